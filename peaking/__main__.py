from peaking.cli.main import main

main()

"""Where pictures go: the window, the browser and files."""

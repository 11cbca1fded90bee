"""The live view: its state, the actions that change it, and the loop."""

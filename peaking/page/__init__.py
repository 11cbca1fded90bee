"""The live view in a browser: one page, and the server behind it."""

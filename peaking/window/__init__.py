"""The desktop window. All of Qt is here, and none elsewhere."""

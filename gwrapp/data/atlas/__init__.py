"""The built-in lists of places and their outlines, for tables that bring only names."""

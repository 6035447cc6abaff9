"""A table's columns as checked arrays."""

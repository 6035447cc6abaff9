"""The chapters of the full document, each a list of blocks."""

"""Rebuild the outlines and the lists of places in data/atlas/."""

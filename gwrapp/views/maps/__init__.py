"""Maps: the shapes, the layers drawn on them, and their rendering."""

"""Several files or sheets as one table, and a wide table as a long one. `assembly.assemble` is the way in."""

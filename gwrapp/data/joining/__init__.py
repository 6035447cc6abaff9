"""Which row of one file is which row of another."""

"""What the pages and the command line share: files, geometry, maps, tables and state."""

"""One reader for each format of table. Each gives a `Grid` of raw cells."""

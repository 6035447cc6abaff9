"""One reader for each format of table. Each gives a `Grid` of raw cells, or a frame if the format has types."""

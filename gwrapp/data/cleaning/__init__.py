"""From a grid of raw cells to a `Table` with a header, typed columns and only places as rows."""

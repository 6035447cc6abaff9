"""Where each row is: its coordinates, and the polygon that it belongs to."""

"""One reader for each format of shapes. `listing.list_layers` picks among them."""

"""One document, in a brief and a full form, rendered as HTML and as Word."""

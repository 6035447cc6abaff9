"""The saved analysis: a ZIP archive of JSON and the uploaded files. docs/saving.md gives the format."""

EXTENSION = "gwr"

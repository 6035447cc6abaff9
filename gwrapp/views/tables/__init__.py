"""The tables that the pages, the report and the spreadsheet all show."""

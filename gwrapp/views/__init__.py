"""Results as they are shown, on pages and in files: maps, tables, charts and exports."""

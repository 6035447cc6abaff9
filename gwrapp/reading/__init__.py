"""From the bytes of an upload to clean tables and boundary layers."""

from gwrapp.reading.tables import read_table

__all__ = ["read_table"]

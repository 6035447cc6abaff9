"""Geographically weighted regression."""

from gwrcore.errors import GWRError

__version__ = "0.1.0"
__all__ = ["GWRError"]

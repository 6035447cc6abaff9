"""Geographically weighted regression: `Dataset` and `Weighting` go in, a `Fit` comes out."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from gwrcore.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """The numerics load on first use, so that messages and errors can be had without NumPy and pandas."""
        if name == "__all__" or not name.startswith("_"):
            public = import_module("gwrcore.public")
            globals().update({each: getattr(public, each) for each in ("__all__", *public.__all__)})
        if name not in globals():
            raise AttributeError(f"module 'gwrcore' has no attribute '{name}'")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})

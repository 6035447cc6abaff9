"""A layer of shapes, as every format's reader gives it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gwrapp.data.files import limits
from gwrapp.data.remarks import Remark, Remarks
from gwrapp.data.table_formats.dbase import decode_text

if TYPE_CHECKING:
    from geopandas import GeoSeries
    from pyproj import CRS

# A format's reader gives attributes, shapes and the declared system.
Features = tuple[pd.DataFrame, np.ndarray, "CRS | None"]


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    attributes: pd.DataFrame
    # All valid polygons or all points, indexed by position; None for a feature without a shape.
    shapes: GeoSeries
    has_polygons: bool
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class LayerSource:
    """A layer that is read only when it is chosen."""

    name: str
    count: int
    has_polygons: bool
    read: Callable[[], Features]
    # For a format whose reader leaves the text undecoded: the encoding that the file names, or "".
    declared_encoding: str | None = None

    def load(self, encoding: str | None = None) -> Layer:
        from gwrapp.data.layer_formats.shape_repair import clean_shapes

        limits.check_shape(self.name, self.count, 1)
        remarks = Remarks()
        with limits.refusing_damage(self.name):
            attributes, shapes, system = self.read()
            limits.check_shape(self.name, *attributes.shape)
            if self.declared_encoding is not None:
                attributes = decode_text(self.name, attributes, encoding, self.declared_encoding, remarks)
            cleaned, has_polygons = clean_shapes(self.name, shapes, system, remarks)
        return Layer(self.name, attributes, cleaned, has_polygons, tuple(remarks))

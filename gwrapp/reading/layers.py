"""The layers of shapes in a set of files, whatever their format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gwrapp.reading import limits
from gwrapp.reading.findings import Finding, Findings
from gwrapp.reading.formats import identify
from gwrapp.study import Upload
from gwrcore.errors import GWRError
from gwrcore.i18n import _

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
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class LayerSource:
    """A layer that is read only when it is chosen."""

    name: str
    count: int
    has_polygons: bool
    read: Callable[[], Features]

    def load(self) -> Layer:
        from gwrapp.reading.shapes import clean_shapes

        limits.check_shape(self.name, self.count, 1)
        findings = Findings()
        with limits.refusing_damage(self.name):
            attributes, shapes, system = self.read()
            limits.check_shape(self.name, *attributes.shape)
            cleaned, has_polygons = clean_shapes(self.name, shapes, system, findings)
        return Layer(self.name, attributes, cleaned, has_polygons, tuple(findings))


def list_layers(files: Sequence[Upload]) -> list[LayerSource]:
    kinds = [(file, identify(file)) for file in files]
    if not any(kind in ("json", "kml", "gpkg", "shapefile") for _file, kind in kinds):
        return []
    from gwrapp.reading import geojson, geopackage, kml, shapefiles

    readers = {"json": geojson.layers, "kml": kml.layers, "gpkg": geopackage.layers}
    sources = shapefiles.layers([file for file, kind in kinds if kind == "shapefile"])
    for file, kind in kinds:
        if kind in readers:
            with limits.refusing_damage(file.name):
                found = [source for source in readers[kind](file) if source.count]
            if not found:
                raise GWRError(
                    _("'{file}' holds no polygons or points. Export the layer of districts.", file=file.name)
                )
            sources += found
    return sources

"""Results as a GIS layer, on the original geometry and in its reference system."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from io import BytesIO

import numpy as np
import pandas as pd

from gwrapp.data.study import Study

DRIVERS = {"gpkg": "GPKG", "geojson": "GeoJSON"}
# A GeoPackage has columns of its own by these names.
_RESERVED = ("fid", "geom", "geometry")


def to_layer(study: Study, results: pd.DataFrame, kind: str) -> bytes:
    """Every row of the study with its own columns. Rows left out of the fit have empty results."""
    import geopandas

    geometry = study.polygons
    if geometry is None:
        x, y = (study.table[column] for column in study.coords)
        geometry = geopandas.GeoSeries.from_xy(x, y, index=study.table.index, crs=study.crs)
    results = results.drop(columns=["name", "x", "y"]).replace([np.inf, -np.inf], np.nan)
    own_name = [] if "name" in study.table else [study.names.rename("name")]
    frame = pd.concat([*own_name, study.table, results.reindex(study.table.index)], axis=1)
    frame.columns = _distinct(frame.columns)
    content = BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        layer = geopandas.GeoDataFrame(frame, geometry=geometry)
        layer.to_file(content, driver=DRIVERS[kind], layer="results", index=False)
    return content.getvalue()


def _distinct(names: Iterable[str]) -> list[str]:
    """GIS formats ignore case in column names."""
    taken, result = set(_RESERVED), []
    for name in names:
        while name.lower() in taken:
            name += "_"
        taken.add(name.lower())
        result.append(name)
    return result

"""A study as JSON. It is saved as it was read, so that a later release's guesses cannot change it."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from gwrapp.data.files import limits
from gwrapp.data.study import Study
from gwrcore.engine.places import DISTANCES
from gwrcore.messages.i18n import localise

if TYPE_CHECKING:
    from geopandas import GeoSeries


def study_to_json(study: Study) -> dict[str, Any]:
    columns = [
        {
            "name": name,
            "type": "integer" if column.dtype.kind in "iu" else "number" if column.dtype.kind in "fb" else "text",
            "values": column.astype(object).where(column.notna(), None).tolist(),
        }
        for name, column in study.table.items()
    ]
    return {
        "title": localise(study.title),
        "credit": localise(study.credit),
        "notes": [localise(note) for note in study.notes],
        "index": study.table.index.tolist(),
        "names": study.names.tolist(),
        "columns": columns,
        "coords": study.coords,
        "distance": study.distance,
        "crs": study.crs,
        "variables": study.variables,
        "polygons": _borders_to_json(study.polygons),
        "empty_polygons": _borders_to_json(study.empty_polygons),
    }


def study_from_json(saved: dict[str, Any]) -> Study:
    """Raises one of Python's own errors if anything is amiss."""
    index = pd.Index(saved["index"], dtype="int64")
    limits.check_shape(str(saved["title"]), len(index), len(saved["columns"]))
    types = {"integer": "int64", "number": "float64", "text": "str"}
    table = pd.DataFrame(
        {str(each["name"]): pd.Series(each["values"], index, types[each["type"]]) for each in saved["columns"]}
    )
    x, y = saved["coords"]
    located = np.isfinite(table[[x, y]].select_dtypes("number").to_numpy()).sum() == 2 * len(index) > 0
    known = saved["distance"] in DISTANCES and set(saved["variables"]) <= set(table.columns)
    polygons = _borders_from_json(saved["polygons"])
    if not (located and known and index.is_unique and (polygons is None or polygons.index.equals(index))):
        raise ValueError("inconsistent study")
    return Study(
        title=str(saved["title"]),
        table=table,
        names=pd.Series(saved["names"], index, "str"),
        coords=(x, y),
        distance=saved["distance"],
        crs=_checked_crs(saved["crs"]),
        variables=tuple(saved["variables"]),
        polygons=polygons,
        empty_polygons=_borders_from_json(saved["empty_polygons"]),
        notes=tuple(map(str, saved["notes"])),
        credit=str(saved["credit"]),
    )


def _checked_crs(text: str | None) -> str | None:
    from pyproj import CRS

    # Only a code or WKT: a PROJ string can name files to load.
    if text is not None and not re.fullmatch(r"\w+:\w+|[A-Z_]+\[.*", text, re.DOTALL):
        raise ValueError("not a reference system")
    if text is not None:
        CRS(text)
    return text


def _borders_to_json(borders: GeoSeries | None) -> dict[str, Any] | None:
    if borders is None:
        return None
    shapes = [shape if isinstance(shape, str) else None for shape in borders.to_wkb(hex=True)]
    return {"index": borders.index.tolist(), "crs": borders.crs and borders.crs.to_wkt(), "wkb": shapes}


def _borders_from_json(saved: dict[str, Any] | None) -> GeoSeries | None:
    if saved is None:
        return None
    import shapely
    from geopandas import GeoSeries

    return GeoSeries(shapely.from_wkb(saved["wkb"]), index=saved["index"], crs=_checked_crs(saved["crs"]))

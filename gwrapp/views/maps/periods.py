"""Which row each shape shows, in a table that may have several periods."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gwrapp.data.study import Study
from gwrapp.views.maps.layer import Layer
from gwrapp.views.maps.shapes import shapes_of
from gwrcore.engine.arrays import Indices


def periods_of(study: Study) -> list[str]:
    """In order, as `View.period` names them. Empty for a table of one period."""
    if study.place is None or study.time is None:
        return []
    return [_name(value) for value in sorted(study.table[study.time].dropna().unique(), key=_order)]


def _name(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _order(value: object) -> object:
    if not isinstance(value, str):
        return value
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", value))]


def shown_period(study: Study, layer: Layer) -> str | None:
    """The period that the layer shows, or None if it is the same in all of them."""
    periods = periods_of(study)
    if not periods:
        return None
    known = layer.entries >= 0
    rows = pd.DataFrame({"shape": shapes_of(study).of_rows, "entry": layer.entries, "text": layer.texts})[known]
    if rows.drop_duplicates()["shape"].is_unique:
        return None
    return layer.period if layer.period in periods else periods[-1]


def shown_rows(study: Study, layer: Layer) -> Indices:
    """For each shape, the position of the row that it shows, or -1."""
    shapes, period = shapes_of(study), shown_period(study, layer)
    # Later rows overwrite earlier ones, so those with data come last.
    positions = np.argsort(layer.entries >= 0, kind="stable")
    if period is not None:
        positions = np.flatnonzero(study.table[study.time].map(_name) == period)
    rows = np.full(len(shapes.polygons), -1)
    rows[shapes.of_rows[positions]] = positions
    return rows


def on_shapes(study: Study, layer: Layer) -> Layer:
    """The layer as it is drawn: an entry for each shape, and the period in the title."""
    return layer.showing(shown_rows(study, layer), shown_period(study, layer))

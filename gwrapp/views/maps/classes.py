"""Values sorted into coloured classes. The ramps are ColorBrewer's, and safe for colour blindness."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gwrapp.formatting import number
from gwrcore.engine.arrays import Floats, Indices
from gwrcore.messages.i18n import _

_REDS = ("#fddbc7", "#f9b79a", "#ee8a6c", "#d6604d", "#b2182b", "#7a0622")
_BLUES = ("#d1e5f0", "#a3cde3", "#6bacd1", "#3a87bd", "#2166ac", "#0b3d74")
_GREENS = ("#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494")
# Okabe and Ito's colours, then Paul Tol's.
CATEGORIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#332288", "#882255")
NOT_SIGNIFICANT = "#bdbdbd"
DROPPED = "#f0e442"
OTHER = "#555555"
NO_DATA = "#ffffff"


@dataclass(frozen=True)
class Scale:
    """Class k holds the values from `breaks[k - 1]` up to, but without, `breaks[k]`."""

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]

    def classify(self, values: Floats) -> Indices:
        return np.searchsorted(self.breaks, values, side="right")


def fixed(breaks: tuple[float, ...], colours: tuple[str, ...] | None = None) -> Scale:
    edges = np.array([-np.inf, *breaks, np.inf])
    return Scale(breaks, colours or _pick(_GREENS, len(breaks) + 1), _labels(edges))


P_VALUES = (0.01, 0.05, 0.1), ("#3f007d", "#807dba", "#cbc9e2", NOT_SIGNIFICANT)


def diverging(values: Floats, open_ends: bool = False) -> Scale:
    """Red is above zero and blue below, and equal depths of colour are equally far from zero.

    Values of one sign use the whole of that sign's ramp, or the map would be one flat colour.
    """
    edges, labels = _equal_steps(values, 9 if (values < 0).any() and (values > 0).any() else 7)
    if open_ends:
        labels = fixed(tuple(edges[1:-1])).labels
    if len(edges) > 2 and edges[1] <= 0 <= edges[-2]:
        below, above = int((edges[1:] <= 0).sum()), int((edges[:-1] >= 0).sum())
        depth = max(below, above)
        colours = _pick(_BLUES, depth)[:below][::-1] + _pick(_REDS, depth)[:above]
    elif edges[-1] > 0 and edges[1] > 0:
        colours = _pick(_REDS, len(labels))
    else:
        colours = _pick(_BLUES, len(labels))[::-1] if edges[0] < 0 else ("#f7f7f7",)
    return Scale(tuple(edges[1:-1]), colours, labels)


def sequential(values: Floats) -> Scale:
    edges, labels = _equal_steps(values, 6)
    return Scale(tuple(edges[1:-1]), _pick(_GREENS, len(labels)), labels)


def quantiles(values: Floats) -> Scale:
    """For raw variables, which are often skewed."""
    finite = values[np.isfinite(values)]
    if len(np.unique(finite)) < 7:
        return sequential(values)
    digits = 3 + max(0, int(np.log10(np.abs(finite).max() / np.ptp(finite))))
    breaks = np.unique([float(f"{value:.{digits}g}") for value in np.quantile(finite, [0.2, 0.4, 0.6, 0.8])])
    return fixed(tuple(breaks))


def _equal_steps(values: Floats, most: int) -> tuple[Floats, tuple[str, ...]]:
    """Round steps over the bulk of the values. An end class is open if outliers lie beyond it."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return np.zeros(2), ("∞",)
    low, high = np.quantile(finite, [0.02, 0.98] if len(finite) >= 50 else [0, 1])
    if high - low <= 1e-9 * abs(high):
        low, high = finite.min(), finite.max()
    if high - low <= 1e-9 * abs(high):
        return np.array([low, high]), (number(high),)
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    for step in unit * np.array([1, 2, 2.5, 4, 5, 10, 20]):
        first, last = math.floor(low / step), math.ceil(high / step)
        if last - first <= most:
            break
    steps = np.arange(first, last + 1)
    # Zero must be a break wherever both signs occur, however few values have the other sign.
    if finite.min() < 0 <= first:
        steps = np.concatenate([[-1, 0], steps[1:]])
    if finite.max() > 0 >= last:
        steps = np.concatenate([steps[:-1], [0, 1]])
    edges = np.array([float(f"{edge:.12g}") for edge in steps * step])
    shown = edges.copy()
    shown[0] = -np.inf if np.nanmin(values) < edges[0] else edges[0]
    shown[-1] = np.inf if np.nanmax(values) > edges[-1] else edges[-1]
    return edges, _labels(shown)


def _labels(edges: Floats) -> tuple[str, ...]:
    labels: list[str] = []
    for low, high in pairwise(edges):
        if low == -np.inf:
            labels.append(f"< {number(high, 10)}")
        elif high == np.inf:
            labels.append(f"≥ {number(low, 10)}")
        else:
            labels.append(_("{low} to {high}", low=number(low, 10), high=number(high, 10)))
    return tuple(labels)


def _pick(ramp: tuple[str, ...], count: int) -> tuple[str, ...]:
    """`count` colours spread evenly along the ramp."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp])
    places = np.linspace(0, len(ramp) - 1, count) if count > 2 else np.linspace(4, 1, count)[::-1]
    mixed = np.column_stack([np.interp(places, np.arange(len(ramp)), channel) for channel in channels.T])
    return tuple("#" + bytes(row.round().astype(np.uint8)).hex() for row in mixed)

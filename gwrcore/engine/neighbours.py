"""Which places lie near a block of places."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwrcore.engine.arrays import Floats, Indices

_LEVELS = np.iinfo(np.uint16).max
_SHARING_A_GAP = 8


class Boxes:
    """The bounding box of each group of points. All its distances are straight ones."""

    def __init__(self, points: Floats, groups: list[Indices]) -> None:
        self.groups, self.axes = groups, np.ascontiguousarray(points.T)
        self.sizes = np.array([len(rows) for rows in groups])
        self.lows, self.highs = (
            np.column_stack([end(points[rows], axis=0) for rows in groups]) for end in (np.min, np.max)
        )

    def around(self, points: Floats, reach: float) -> tuple[Indices, Floats]:
        """Every place within `reach` of the box around `points`, and its distance from that box."""
        low, high, apart = self._apart(points)
        near = [self.groups[number] for number in np.flatnonzero(apart <= reach)]
        columns = np.concatenate(near) if near else np.empty(0, np.intp)
        spots = self.axes.take(columns, axis=1)
        gaps = _lengths(spots - spots.clip(low, high))
        return columns[gaps <= reach], gaps[gaps <= reach]

    def stretches(self, points: Floats, reach: float, width: int) -> list[tuple[slice, float]]:
        """Of all the groups' places in a row, the runs of about `width` that come within `reach`, and how near."""
        firsts = np.arange(0, len(self.groups), max(width // len(self.groups[0]), 1))
        edges = np.append(0, np.add.reduceat(self.sizes, firsts).cumsum()).tolist()
        gaps = np.minimum.reduceat(self._apart(points)[2], firsts).tolist()
        return [(slice(edges[k], edges[k + 1]), gap) for k, gap in enumerate(gaps) if gap <= reach]

    def _apart(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The corners of the box around `points`, and every box's distance from it."""
        low, high = points.min(axis=0)[:, None], points.max(axis=0)[:, None]
        return low, high, _lengths(np.maximum(np.maximum(self.lows - high, low - self.highs), 0))

    def holding(self, point: Floats, count: int) -> float:
        """A distance from `point` within which at least `count` places lie."""
        farthest = _lengths(np.maximum(self.highs - point[:, None], point[:, None] - self.lows))
        order = np.argsort(farthest)
        return float(farthest[order[self.sizes[order].cumsum().searchsorted(count)]])


class Surroundings(NamedTuple):
    """The places nearest to a group's box, in order, held compactly so that every pass can use them."""

    columns: NDArray[np.int32]
    # Of every few columns, the first one's.
    gaps: Floats
    # Every place that is closer than this is among them.
    reach: float

    @classmethod
    def of(cls, boxes: Boxes, points: Floats, count: int) -> Surroundings:
        everyone = count >= boxes.sizes.sum()
        reach = np.inf if everyone else boxes.holding(points.mean(axis=0), count)
        columns, gaps = boxes.around(points, reach)
        order = np.argsort(gaps)
        reach = gaps[order[count]] if len(order) > count else reach
        return cls(columns[order[:count]].astype(np.int32), gaps[order[:count:_SHARING_A_GAP]], float(reach))

    def within(self, reach: float) -> tuple[Indices, Floats]:
        """What `nearest_first` makes of `Boxes.around`, with a few places more."""
        gaps = self.gaps[: self.gaps.searchsorted(reach, side="right")].repeat(_SHARING_A_GAP)[: len(self.columns)]
        return self.columns[: len(gaps)].astype(np.intp), gaps


def nearest_first(columns: Indices, gaps: Floats) -> tuple[Indices, Floats]:
    """Both in rising order. The gaps are rounded down to 16 bits, which sort ten times faster."""
    unit = max(gaps.max(initial=0), 1e-300) / _LEVELS
    levels = (gaps / unit).astype(np.uint16)
    order = np.argsort(levels, kind="stable")
    return columns[order], levels[order] * unit


def _lengths(offsets: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->j", offsets, offsets))

"""Compact groups of places, and the pieces in which their distances are served."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gwrcore.engine.arrays import Floats, Indices

# A reach is widened by this much, so that rounding loses no place on its edge.
MARGIN = 1 + 1e-6
# A block with more distances than this is served a few rows at a time.
_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Block:
    """Some places that lie close together, and the places around them, nearest first."""

    rows: Indices
    columns: Indices
    squared: Floats
    # No row is closer than this to each column. It rises, so any reach is a prefix.
    gaps: Floats

    def count_within(self, reach: Floats) -> Indices:
        return self.gaps.searchsorted(reach * MARGIN, side="right")


class Tile(NamedTuple):
    """Like a block, with its columns counted in `Places.order`."""

    columns: Indices | slice
    squared: Floats
    gaps: Floats

    def count_within(self, reach: Floats) -> Indices:
        if isinstance(self.columns, slice):
            return np.where(self.gaps[0] <= reach * MARGIN, len(self.gaps), 0)
        return self.gaps.searchsorted(reach * MARGIN, side="right")


def portions(rows: Indices, columns: int) -> list[Indices]:
    return np.array_split(rows, min(len(rows) * columns // _MOST_CELLS + 1, len(rows)))


def split(points: Floats, rows: Indices, most: int) -> list[Indices]:
    """Halve `rows` along the longest side until no group has more than `most`."""
    if len(rows) <= most:
        return [rows]
    groups = -(-len(rows) // most)
    middle = len(rows) * (groups // 2) // groups
    side = np.ptp(points[rows], axis=0).argmax()
    rows = rows[np.argsort(points[rows, side], kind="stable")]
    return split(points, rows[:middle], most) + split(points, rows[middle:], most)

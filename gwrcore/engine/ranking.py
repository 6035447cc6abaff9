"""The distance to the k-th nearest place, without sorting every distance."""

from collections.abc import Callable

import numpy as np

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.blocks import MARGIN, portions

_PER_BIN = 8
# The ring's width beyond the centre's own ranks, in units of the farthest row's offset.
# The second always suffices, by the triangle inequality. The first does for most rows.
_LIKELY, _SURE = 1.1, 2.0


def ranked_in_ring(
    squared: Callable[[Indices, Indices], Floats], offsets: Floats, distances: Floats, ranks: Indices
) -> Floats:
    """Rows × ranks of squared distances, for rows that lie around one centre.

    Args:
        squared: From some rows and some columns to their squared distances.
        offsets: Of the rows from the centre.
        distances: Of the columns from the centre. They must fill the widest ring, and all that it encloses.
        ranks: From zero.
    """
    ends = [ranks.min(), ranks.max()]
    nearest, farthest = np.partition(distances, ends)[ends]
    found, rows = np.empty((len(offsets), len(ranks))), np.arange(len(offsets))
    for width in (_LIKELY, _SURE):
        slack = width * offsets[rows].max()
        inside, outside = distances * MARGIN < nearest - slack, distances > (farthest + slack) * MARGIN
        ring = np.flatnonzero(~(inside | outside))
        for some in portions(rows, 2 * len(ring)):
            found[some] = order_statistics(squared(some, ring), ranks - inside.sum())
        # A row's ranks are right if no place that was left out could lie among them.
        low, high = np.sqrt([found.min(axis=1), found.max(axis=1)])
        right = (low >= nearest - slack + offsets) | ~inside.any()
        right &= (high <= farthest + slack - offsets) | ~outside.any()
        if right.all():
            break
        rows = np.flatnonzero(~right)
    return found


def order_statistics(values: Floats, ranks: Indices) -> Floats:
    """What `np.sort(values)[:, ranks]` gives. A histogram of each row leaves only a few values to sort."""
    (count, length), low = values.shape, values.min()
    bins, starts = length // _PER_BIN + 1, np.arange(count)[:, None]
    scaled = values - low
    scaled *= (bins - 1) / max(scaled.max(), 1e-290)
    cells = scaled.astype(np.intp)
    cells += bins * starts
    tallies = np.bincount(cells.ravel(), minlength=count * bins)
    ends, positions = tallies.cumsum(), length * starts + ranks
    holding = ends.searchsorted(positions, side="right")
    wanted = np.zeros(len(ends), dtype=bool)
    wanted[holding] = True
    tallies *= wanted
    kept_ends = tallies.cumsum()
    sizes = np.diff(kept_ends[bins - 1 :: bins], prepend=0)
    used = np.arange(sizes.max()) < sizes[:, None]
    kept = np.full(used.shape, np.inf)
    kept[used] = values.take(np.flatnonzero(wanted.take(cells)))
    kept.sort(axis=1)
    return kept[used][positions - ends[holding] + kept_ends[holding]]

"""Scores of several designs that are all made of one matrix's columns, and so share their weighted sums."""

from collections.abc import Sequence

import numpy as np

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.parallel import pieces
from gwrcore.engine.progress import Progress
from gwrcore.engine.searches.bandwidth_scores import Scan

# Sums are held until there are this many numbers, and solved about this many systems at a time.
_MOST_SUMS = 3_000_000
_SYSTEMS = 4000


def subset_scores(
    scan: Scan, subsets: Sequence[Indices], grids: Sequence[Floats], progress: Progress = None
) -> list[Floats]:
    """For each subset of the columns of `scan`, the scores of the bandwidths in its grid."""
    bandwidths = np.unique(np.concatenate(grids))
    wanted = [bandwidths.searchsorted(grid) for grid in grids]
    slots = [scan.products.slots[np.ix_(columns, np.append(columns, -1))] for columns in subsets]

    def work(rows: Indices, sums: Floats) -> Floats:
        sums, own, y = np.ascontiguousarray(sums.transpose(2, 0, 1)), scan.matrix[rows], scan.y[rows]
        totals = []
        for columns, places, chosen in zip(subsets, slots, wanted, strict=True):
            for some in pieces(len(chosen), max(_SYSTEMS // len(rows), 1)):
                system = sums[places[:, :, None], chosen[some]].reshape(*places.shape, -1)
                totals.append(scan.totals(sums[0, chosen[some]].ravel(), system, own[:, columns], y))
        return np.concatenate(totals, axis=1)

    at_once = _MOST_SUMS // (len(bandwidths) * scan.products.columns.shape[1])
    scores = scan.scores(np.sum(list(scan.map_sums(bandwidths, work, progress, at_once)), axis=0))
    return np.split(scores, np.cumsum([len(grid) for grid in grids[:-1]], dtype=int))

"""Scores of several designs that are all made of one matrix's columns, and so share their weighted sums."""

from collections.abc import Iterator, Sequence

import numpy as np

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.parallel import ordered_map
from gwrcore.engine.progress import Progress
from gwrcore.engine.searches.bandwidth_scores import Scan

# Sums are held until there are this many numbers, and solved about this many systems at a time.
_MOST_SUMS = 6_000_000
_SYSTEMS = 2500


def subset_scores(
    scan: Scan, subsets: Sequence[Indices], grids: Sequence[Floats], progress: Progress = None
) -> list[Floats]:
    """For each subset of the columns of `scan`, the scores of the bandwidths in its grid."""
    bandwidths = np.unique(np.concatenate(grids))
    wanted = [bandwidths.searchsorted(grid) for grid in grids]
    totals = [np.zeros((4, len(grid))) for grid in grids]

    def add(rows: Indices, sums: Floats) -> None:
        own, y, at_once = scan.matrix[rows], scan.y[rows], max(_SYSTEMS // len(rows), 1)

        def work(job: tuple[int, slice]) -> None:
            number, some = job
            columns, chosen = subsets[number], wanted[number][some]
            slots = scan.products.slots[np.ix_(columns, np.append(columns, -1))]
            system = sums[slots[:, :, None], chosen].reshape(*slots.shape, -1)
            totals[number][:, some] += scan.totals(sums[0, chosen].ravel(), system, own[:, columns], y)

        starts = [(number, start) for number, grid in enumerate(grids) for start in range(0, len(grid), at_once)]
        list(ordered_map(work, [(number, slice(start, start + at_once)) for number, start in starts]))

    for rows, sums in _batches(scan.map_sums(bandwidths, lambda rows, sums: (rows, sums), progress)):
        add(rows, sums)
    return [scan.scores(each) for each in totals]


def _batches(blocks: Iterator[tuple[Indices, Floats]]) -> Iterator[tuple[Indices, Floats]]:
    """Several blocks as one, with the sums as products × bandwidths × places."""
    held: list[tuple[Indices, Floats]] = []

    def joined() -> tuple[Indices, Floats]:
        rows = np.concatenate([rows for rows, _sums in held])
        sums = np.empty((held[0][1].shape[2], len(held[0][1]), len(rows)))
        np.concatenate([each.transpose(2, 0, 1) for _rows, each in held], axis=2, out=sums)
        held.clear()
        return rows, sums

    for block in blocks:
        held.append(block)
        if (
            sum(sums.size for _rows, sums in held) > _MOST_SUMS
            or sum(len(rows) for rows, _sums in held) > _SYSTEMS
        ):
            yield joined()
    if held:
        yield joined()

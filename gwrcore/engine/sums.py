"""Weighted sums of columns at every target, for many radii in one pass over the distances."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from gwrcore.engine.arrays import Floats, Indices, long_product, short_buffers
from gwrcore.engine.kernels import Kernel
from gwrcore.engine.parallel import WORKERS, pieces, reported_map
from gwrcore.engine.places import Places
from gwrcore.engine.progress import Progress

Result = TypeVar("Result")

# Each thread's turn takes about this many sets of sums. Python's own time would dominate shorter ones,
_SETS = 4000
# and with more pairs of places than this, Cancel would be slow.
_PAIRS = 60_000_000


def map_sums(
    work: Callable[[Indices, Floats], Result],
    places: Places,
    kernel: Kernel,
    radii: Floats,
    values: Floats,
    targets: Places | None = None,
    progress: Progress = None,
    at_once: int = 0,
    squares: bool = False,
) -> Iterator[Result]:
    """Call `work(rows, sums)` on the targets' groups in order, with the sums as radii × rows × columns.

    Args:
        work: Runs on another thread.
        places: Those that `values` has a row for.
        kernel: A radius of zero gives no weights.
        radii: One row for each bandwidth, one column for each target.
        values: The columns to be summed.
        targets: The places, unless given.
        progress: Called with the share done.
        at_once: The fewest rows that `work` should get, if it has much to do besides.
        squares: Whether the columns follow a second time, summed with every weight squared.
    """
    targets, values = targets or places, np.ascontiguousarray(values[places.order])
    groups, width = targets.groups, values.shape[1]

    def add(number: int, sums: Floats) -> None:
        own = radii[:, groups[number]]
        reach, scales = own.max(axis=1) * kernel.reach, kernel.scales(own)
        for tile in places.tiles(number, float(reach.max()), targets):
            counts = tile.count_within(reach)
            prepared = kernel.prepare(tile.squared[:, : counts.max()])
            near = (
                values[tile.columns]
                if isinstance(tile.columns, slice)
                else values.take(tile.columns[: counts.max()], axis=0)
            )
            for count, scale, total in zip(counts.tolist(), scales[:, :, None], sums, strict=True):
                if count:
                    weights = kernel.shape(prepared[:, :count] * scale)
                    total[:, :width] += long_product(weights, near[:count])
                    if squares:
                        total[:, width:] += long_product(np.square(weights, out=weights), near[:count])
        sums[np.isnan(scales)] = 0

    def run(turn: slice) -> Result:
        rows, start = np.concatenate(groups[turn]), 0
        sums = np.zeros((len(radii), len(rows), width * (1 + squares)))
        with short_buffers():
            for number in range(turn.start, turn.stop):
                add(number, sums[:, start : start + len(groups[number])])
                start += len(groups[number])
            return work(rows, sums)

    wanted = min(max(_SETS // len(radii), at_once), _PAIRS // len(places), len(targets) // (2 * WORKERS))
    turns = pieces(len(groups), max(round(wanted / len(groups[0])), 1))
    yield from reported_map(run, turns, progress)

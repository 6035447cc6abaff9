"""What `sums` gives, for many neighbour counts at once, at a cost that hardly grows with their number.

Bisquare and tricube weights are polynomials in the distance. So with each place's neighbours in order, a count needs
only the sums of the values times each power, and these carry on from those of the count before.
"""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.kernels import Kernel
from gwrcore.engine.parallel import WORKERS, pieces, reported_map
from gwrcore.engine.places import Places
from gwrcore.engine.progress import Progress

Result = TypeVar("Result")

# The powers cancel near the radius. That costs digits if a value is huge, or few places have any weight.
_LARGEST_VALUE = 1e6
_FEWEST = 40
# Gathering each place's neighbours costs as much as weighing them so many times, if there are so many columns.
_PASSES = 5
_COLUMNS = 40
# So many gathered numbers stay in the processor's cache.
_CACHED = 300_000
_FEWEST_ROWS, _MOST_ROWS = 72, 144


def powers_serve(kernel: Kernel, counts: Floats, largest: float) -> bool:
    """Whether sums of powers are accurate. `largest` is the largest value, in units of a typical one."""
    return bool(kernel.polynomial and counts.min() >= _FEWEST and largest <= _LARGEST_VALUE)


def worth_running(counts: Floats, columns: int) -> bool:
    return bool((np.diff(counts) > 0).all() and counts.sum() >= _PASSES * counts[-1] and columns >= _COLUMNS)


def mixes(kernel: Kernel, scales: Floats) -> Floats:
    """Along a new last axis, what each power's sum is multiplied by. A radius of zero gives zeros."""
    terms = np.stack([factor * scales**power for power, factor in enumerate(kernel.polynomial)], axis=-1)
    return np.where(np.isnan(scales)[..., None], 0.0, terms)


def map_running_sums(
    work: Callable[[Indices, Floats], Result],
    places: Places,
    kernel: Kernel,
    counts: Indices,
    values: Floats,
    progress: Progress = None,
    at_once: int = 0,
) -> Iterator[Result]:
    """As `map_sums`, for the radii that reach rising `counts` of places."""
    order, squared = places.neighbours_in_order()
    degrees, values = len(kernel.polynomial), np.ascontiguousarray(values)

    def run(turn: slice) -> Result:
        rows = places.order[turn]
        nearest = order[rows, : counts[-1]].astype(np.intp)
        prepared = kernel.prepare(squared[rows, : counts[-1]])
        scales = kernel.scales(np.sqrt(squared[rows[:, None], counts - 1])).T
        powers = np.ones((len(rows), degrees, counts[-1]))
        for power in range(1, degrees):
            np.multiply(powers[:, power - 1], prepared, out=powers[:, power])
        running = np.zeros((len(rows), degrees, values.shape[1]))
        sums, start = np.empty((len(counts), len(rows), 1, values.shape[1])), 0
        step = max(_CACHED // (len(rows) * values.shape[1]), 8)
        # The farthest of a count's places sets the radius, and has no weight.
        for stop, mix, total in zip((counts - 1).tolist(), mixes(kernel, scales), sums, strict=True):
            for first in range(start, stop, step):
                some = slice(first, min(first + step, stop))
                running += powers[:, :, some] @ values.take(nearest[:, some], axis=0)
            np.matmul(mix[:, None], running, out=total)
            start = stop
        return work(rows, sums[:, :, 0])

    turns = pieces(len(places), max(min(at_once, len(places) // (2 * WORKERS), _MOST_ROWS), _FEWEST_ROWS))
    yield from reported_map(run, turns, progress)

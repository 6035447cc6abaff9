"""What `sums` gives, for any neighbour count in a narrow range, after a single pass over the distances.

The places inside the narrowest radius enter as sums of powers, as in `running_sums`. Those between it and the widest,
the shell, are kept one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from gwrcore.engine.arrays import Floats, Indices, long_product, rows_of
from gwrcore.engine.blocks import MARGIN, Block
from gwrcore.engine.kernels import Kernel
from gwrcore.engine.parallel import pieces, reported_map
from gwrcore.engine.places import Places
from gwrcore.engine.progress import Progress
from gwrcore.engine.running_sums import mixes

Result = TypeVar("Result")

# For all places together: 360 MB.
MOST_NUMBERS = 45e6
# For each place of a block, while it is worked on.
_MOST_GATHERED = 100_000
# A thread's turn takes this many blocks, divided by the number of counts.
_TURN = 36


class TooManyTiesError(Exception):
    """So many places lie at the same distance that the shell would not fit."""


class _Part(NamedTuple):
    rows: Indices
    # How many places lie inside, and their sums: rows × powers × columns.
    inside: Indices
    moments: Floats
    # The shell, nearest first. Short rows end in infinite distances.
    members: NDArray[np.int32]
    squared: Floats


def numbers_kept(places: int, width: float, columns: float) -> float:
    return places * (1.5 * width + 4 * columns)


def has_room_for(places: int, width: int, columns: int) -> bool:
    return numbers_kept(places, width, columns) <= MOST_NUMBERS and width * columns <= _MOST_GATHERED


class Shell:
    def __init__(
        self, places: Places, kernel: Kernel, low: int, high: int, values: Floats, progress: Progress = None
    ) -> None:
        self.places, self.kernel, self.low, self.high = places, kernel, low, high
        self.values = np.ascontiguousarray(values)
        inner, outer = places.ranked_distances(np.array([low, high]) - 1)
        self._bounds = (inner / MARGIN) ** 2, (outer * MARGIN) ** 2
        self._widest = int(1.2 * (high - low)) + 32
        # One large array goes back to the system afterwards. Many small ones would stay with the process.
        self._room = np.empty(int(numbers_kept(len(places), self._widest + 2, values.shape[1])))
        parts = places.map_blocks(self._part, outer * MARGIN, progress=progress)
        self._parts = [_Part._make(self._stored(np.asarray(each)) for each in part) for part in parts]

    def holds(self, counts: Indices) -> bool:
        return bool(self.low <= counts.min() and counts.max() <= self.high)

    def map_sums(
        self, work: Callable[[Indices, Floats], Result], counts: Indices, progress: Progress = None
    ) -> Iterator[Result]:
        radii = np.empty((len(counts), len(self.places)))

        def sums(part: _Part) -> Floats:
            own = np.sqrt(np.take_along_axis(part.squared, counts - 1 - part.inside[:, None], axis=1))
            radii[:, part.rows], scales = own.T, self.kernel.scales(own)
            weights = self.kernel.shape(self.kernel.prepare(part.squared)[:, None] * scales[:, :, None])
            found = weights @ self.values.take(part.members, axis=0) + mixes(self.kernel, scales) @ part.moments
            found[np.isnan(scales)] = 0
            return found.swapaxes(0, 1)

        def run(turn: slice) -> Result:
            parts = self._parts[turn]
            return work(np.concatenate([each.rows for each in parts]), np.hstack(list(map(sums, parts))))

        turns = pieces(len(self._parts), max(_TURN // len(counts), 1))
        yield from reported_map(run, turns, progress)
        self.places.note_ranked(counts - 1, radii)

    def _stored(self, given: np.ndarray) -> np.ndarray:
        own, self._room = np.split(self._room, [-(-given.nbytes // self._room.itemsize)])
        stored = own.view(given.dtype)[: given.size].reshape(given.shape)
        stored[:] = given
        return stored

    def _part(self, block: Block) -> _Part:
        inner, outer = (each[block.rows, None] for each in self._bounds)
        inside = block.squared < inner
        cells = np.flatnonzero((block.squared <= outer) ^ inside)
        rows, columns = np.divmod(cells, len(block.columns))
        sizes = np.bincount(rows, minlength=len(block.rows))
        if sizes.max() > self._widest:
            raise TooManyTiesError
        used = np.arange(sizes.max()) < sizes[:, None]
        squared, members = np.full(used.shape, np.inf), np.zeros(used.shape, np.int32)
        squared[used], members[used] = block.squared.take(cells), block.columns.take(columns)
        nearest = np.argsort(squared, axis=1)

        count = block.count_within(np.sqrt(inner.max()))
        power, prepared = inside[:, :count].astype(float), self.kernel.prepare(block.squared[:, :count])
        near, how_many = rows_of(self.values, block.columns[:count]), power @ np.ones(count)
        moments = [long_product(power, near)]
        for _power in self.kernel.polynomial[1:]:
            power *= prepared
            moments.append(long_product(power, near))
        shell = np.take_along_axis(members, nearest, axis=1), np.take_along_axis(squared, nearest, axis=1)
        return _Part(block.rows, how_many.astype(np.intp), np.stack(moments, axis=1), *shell)

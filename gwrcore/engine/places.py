"""Distances between places, served in blocks of neighbours so that memory grows with n, not n²."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np
import scipy

from gwrcore.engine.arrays import Floats, Indices, rows_of, short_buffers
from gwrcore.engine.blocks import MARGIN, Block, Tile, portions, split
from gwrcore.engine.distances import on_sphere, squared_arcs, squared_chords
from gwrcore.engine.neighbours import Boxes, Surroundings, nearest_first
from gwrcore.engine.parallel import ordered_map, pieces, reported_map, single_threaded_blas
from gwrcore.engine.progress import Progress
from gwrcore.engine.ranking import ranked_in_ring

Result = TypeVar("Result")

DISTANCES = ("euclidean", "great_circle")

_BLOCK_ROWS = 72
_ONE_BLOCK = 260
# Up to here a search keeps all distances, twice, while it runs: 160 MB at most.
MOST_REMEMBERED = 3200
# So many columns of a block stay in the processor's cache.
_TILE = 3200
# Each group keeps a list of so many of its nearest places: 420 bytes for each place.
_MOST_PICKED = 6000
# So many consecutive ranks are found at once for a search that has nearly ended.
_WINDOW = 64


@dataclass
class _Memory:
    blocks: dict[int, Block] = field(default_factory=dict)
    ranked: Floats | None = None
    order: Indices | None = None


class Places:
    def __init__(self, coordinates: Floats, distance: str, block_rows: int = _BLOCK_ROWS) -> None:
        self.coordinates, self.distance = coordinates, distance
        self.points = np.ascontiguousarray(self._embedded())
        self.tree = scipy.spatial.KDTree(self.points)
        everyone = np.arange(len(coordinates))
        self.groups = [everyone] if len(everyone) <= _ONE_BLOCK else split(self.points, everyone, block_rows)
        self._memory: _Memory | None = None
        # While a search runs on many places: a first rank, and the squared chords of that and the next ranks.
        self._window: tuple[int, Floats] | None = None
        self._noted: dict[int, Floats] = {}
        # By the places among which they lie, None for these, and by group.
        self._surroundings: dict[tuple[Places | None, int], Surroundings] = {}

    def __len__(self) -> int:
        return len(self.points)

    @property
    def span(self) -> float:
        """No two places are farther apart than this."""
        chord = 2 * np.linalg.norm(self.points - self.points.mean(axis=0), axis=1).max()
        return float(np.sqrt(self._along_surface(np.array([chord**2]))[0]))

    def squared_distances(self, points: Floats, columns: Indices | slice = slice(None)) -> Floats:
        return self._along_surface(self._squared_chords(points, columns))

    @contextmanager
    def remembering(self, most: int = 0) -> Iterator[None]:
        """Keep the distances of a small data set, or of up to `most` places, until the outermost such context ends."""
        outermost = self._memory is None and len(self) <= max(most, MOST_REMEMBERED)
        if outermost:
            self._memory = _Memory()
        self._window = self._window or (0, np.empty(0))
        try:
            with single_threaded_blas():
                yield
        finally:
            self._window, self._noted = None, {}
            if outermost:
                self._memory = None

    @property
    def remembers(self) -> bool:
        return self._memory is not None

    def ranked_distances(self, ranks: Indices, targets: Places | None = None) -> Floats:
        """For each 0-based rank, the distance from every target to its place of that rank."""
        targets = targets or self
        memory, noted = (self._memory, self._noted) if targets is self else (None, {})
        if noted and all(rank in noted for rank in ranks.tolist()):
            return np.array([noted[rank] for rank in ranks.tolist()])
        if memory is None:
            chords = self._own_chords(ranks) if targets is self else self._ranked_chords(ranks, targets)
            return np.sqrt(self._along_surface(chords))
        return np.sqrt(self._sorted(memory)[:, ranks].T, order="C")

    def note_ranked(self, ranks: Indices, distances: Floats) -> None:
        """Keep `ranked_distances` that a search came by in another way, for the fit that follows it."""
        if self._window is not None:
            latest = [*self._noted.items(), *zip(ranks.tolist(), distances, strict=True)]
            self._noted = dict(latest[-_WINDOW:])

    def neighbours_in_order(self) -> tuple[Indices, Floats]:
        """Two n×n matrices: each place's places from the nearest on, and their squared distances."""
        memory = self._memory or _Memory()
        if memory.order is None:
            memory.order = self._by_rows(
                lambda block: block.columns.take(np.argsort(block.squared, axis=1)), np.min_scalar_type(len(self))
            )
        return memory.order, self._sorted(memory)

    def _sorted(self, memory: _Memory) -> Floats:
        if memory.ranked is None:
            memory.ranked = self._by_rows(lambda block: np.sort(block.squared, axis=1), np.dtype(float))
        return memory.ranked

    def _by_rows(self, work: Callable[[Block], np.ndarray], kind: np.dtype) -> np.ndarray:
        """The n×n matrix whose rows `work` makes from blocks that hold every place."""
        whole = np.empty((len(self), len(self)), kind)

        def fill(block: Block) -> None:
            whole[block.rows] = work(block)

        list(self.map_blocks(fill, np.full(len(self), np.inf)))
        return whole

    def map_blocks(
        self,
        work: Callable[[Block], Result],
        reach: Floats,
        targets: Places | None = None,
        progress: Progress = None,
    ) -> Iterator[Result]:
        """Run `work` on blocks that hold, at least, every place within each target's reach."""
        targets = targets or self
        memory = self._memory if targets is self else None

        def blocks(number: int) -> Iterable[Block]:
            if memory is None:
                return self._blocks(targets, number, float(reach[targets.groups[number]].max()))
            return [self._remembered(memory, number)]

        def run(number: int) -> list[Result]:
            with short_buffers():
                return list(map(work, blocks(number)))

        for results in reported_map(run, range(len(targets.groups)), progress):
            yield from results

    def tiles(self, number: int, reach: float, targets: Places) -> Iterator[Tile]:
        """One group of the targets against a stretch of its surroundings at a time, for work that adds up."""
        memory = self._memory if targets is self else None
        if memory is not None:
            block = self._remembered(memory, number)
            yield Tile(self._positions[block.columns], block.squared, block.gaps)
            return
        points, boxes = targets.points[targets.groups[number]], self._boxes
        if (near := self._around(number, targets)).reach > reach * MARGIN:
            columns, gaps = near.within(reach * MARGIN)
            for some in pieces(len(columns), _TILE):
                yield Tile(
                    self._positions[columns[some]], self.squared_distances(points, columns[some]), gaps[some]
                )
            return
        # Picking out so many places costs more than giving some no weight.
        for stretch, gap in boxes.stretches(points, reach * MARGIN, _TILE):
            squared = self.squared_distances(points, self.order[stretch])
            yield Tile(stretch, squared, np.broadcast_to(gap, squared.shape[1]))

    @cached_property
    def order(self) -> Indices:
        """The places group by group, so that neighbours mostly follow one another."""
        return np.concatenate(self.groups)

    @cached_property
    def _positions(self) -> Indices:
        return np.argsort(self.order)

    def _remembered(self, memory: _Memory, number: int) -> Block:
        if number not in memory.blocks:
            memory.blocks[number] = self._whole_block(self.groups[number])
        return memory.blocks[number]

    @cached_property
    def _boxes(self) -> Boxes:
        return Boxes(self.points, self.groups)

    def _around(self, number: int, targets: Places) -> Surroundings:
        kept, key = targets._surroundings, (None if targets is self else self, number)
        if key not in kept:
            kept[key] = Surroundings.of(self._boxes, targets.points[targets.groups[number]], _MOST_PICKED)
        return kept[key]

    def _blocks(self, targets: Places, number: int, reach: float) -> Iterator[Block]:
        # A chord is no longer than its arc, so the straight reach is wide enough on the sphere too.
        rows, reach = targets.groups[number], reach * MARGIN
        if (near := self._around(number, targets)).reach > reach:
            columns, gaps = near.within(reach)
        else:
            columns, gaps = self._boxes.around(targets.points[rows], reach)
            if len(portions(rows, len(columns))) > 1 and len(columns) > 0.6 * len(self):
                # Picking out so many places costs more than giving the others no weight.
                columns, gaps = np.arange(len(self)), np.zeros(len(self))
            else:
                columns, gaps = nearest_first(columns, gaps)
        for some in portions(rows, len(columns)):
            yield Block(some, columns, self.squared_distances(targets.points[some], columns), gaps)

    def _whole_block(self, rows: Indices) -> Block:
        """A block that is kept is worth the exact gaps."""
        squared = self.squared_distances(self.points[rows])
        columns, gaps = nearest_first(np.arange(len(self)), np.sqrt(squared.min(axis=0)))
        return Block(rows, columns, squared.take(columns, axis=1), gaps)

    def _own_chords(self, ranks: Indices) -> Floats:
        """A search that asks for close ranks asks for their neighbours next, and these cost little more."""
        (first, held), low, high = self._window or (0, np.empty(0)), int(ranks.min()), int(ranks.max())
        if not first <= low <= high < first + len(held):
            if self._window is None or not 0 < high - low <= _WINDOW // 2:
                return self._ranked_chords(ranks, self)
            first = max((low + high - _WINDOW) // 2, 0)
            held = self._ranked_chords(np.arange(first, min(first + _WINDOW, len(self))), self)
            self._window = first, held
        return held[ranks - first]

    def _ranked_chords(self, ranks: Indices, targets: Places) -> Floats:
        chords, last = np.empty((len(ranks), len(targets))), int(ranks.max())

        def run(number: int) -> None:
            rows = targets.groups[number]
            points = targets.points[rows]
            among = targets._squared_chords(points, rows)
            middle = among.max(axis=1).argmin()
            centre, offsets = points[[middle]], np.sqrt(among[middle])
            columns = self._candidates(self._around(number, targets), centre, last + 1, 2 * offsets.max())
            distances = np.sqrt(self._squared_chords(centre, columns)[0])
            chords[:, rows] = ranked_in_ring(
                lambda some, ring: self._squared_chords(points[some], columns[ring]), offsets, distances, ranks
            ).T

        list(ordered_map(run, range(len(targets.groups))))
        return chords

    def _candidates(self, near: Surroundings, centre: Floats, count: int, slack: float) -> Indices:
        """At least the `count` places nearest to `centre`, and all that are up to `slack` farther."""
        if count <= len(near.columns):
            bound = np.sqrt(self._squared_chords(centre, near.columns[:count].astype(np.intp)).max())
            if near.reach > (reach := (bound + slack) * MARGIN):
                return near.within(reach)[0]
        bound = self._longest(self._boxes.holding(centre[0], count))
        return self._boxes.around(centre, (bound + slack) * MARGIN)[0]

    def _embedded(self) -> Floats:
        """Points whose straight distances are no longer than the true ones, and quick to look up."""
        return on_sphere(self.coordinates) if self.distance == "great_circle" else self.coordinates

    def _squared_chords(self, points: Floats, columns: Indices | slice) -> Floats:
        """What neighbours are ranked by, and `_along_surface` turns into squared distances."""
        others = self.points[columns] if isinstance(columns, slice) else rows_of(self.points, columns)
        return squared_chords(points, others)

    def _longest(self, chord: float) -> float:
        """The most that `_squared_chords` can make of a straight distance, unsquared."""
        return chord

    def _along_surface(self, chords: Floats) -> Floats:
        return chords if self.distance == "euclidean" else squared_arcs(chords)

"""‖G'G‖² for a narrow bandwidth. It equals ‖GG'‖², to which only blocks with neighbours in common add."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.least_squares import Operator
from gwrcore.engine.parallel import ordered_map
from gwrcore.weighting import Weights

# Where blocks reach a larger share of the places than this, dense products are quicker.
_WIDEST = 0.5


class _Block(NamedTuple):
    rows: Indices
    columns: Indices
    weights: Floats


class Sizes(NamedTuple):
    """Of G with each column's mean taken off, which is called C."""

    # Gy, and the sum of the squares of G itself.
    values: Floats
    squares: float
    # tr C'C and tr (C'C)².
    trace: float
    trace_of_square: float


class Overlaps:
    """The weights as blocks, and for each pair of blocks where their common neighbours stand in both."""

    def __init__(self, weights: Weights) -> None:
        def trimmed(rows: Indices, columns: Indices, values: Floats) -> _Block:
            used = np.flatnonzero(values.any(axis=0))
            used = used[np.argsort(columns[used])]
            return _Block(rows, columns[used], values[:, used])

        self.weights, self._blocks = weights, list(weights.map(trimmed))
        held = np.zeros((len(self._blocks), len(weights.places)), dtype=bool)
        for row, block in zip(held, self._blocks, strict=True):
            row[block.columns] = True
        self._pairs: list[list[tuple[int, Indices, Indices]]] = [[] for _block in self._blocks]
        if held.mean() > _WIDEST:
            self._blocks = []
        for number, block in enumerate(self._blocks):
            shared = held[:number, block.columns]
            self._pairs[number] = [
                (other, np.flatnonzero(shared[other]), np.flatnonzero(held[number, self._blocks[other].columns]))
                for other in np.flatnonzero(shared.any(axis=1)).tolist()
            ]

    @property
    def narrow(self) -> bool:
        return bool(self._blocks)

    def sizes(self, operator: Operator, y: Floats) -> Sizes:
        """G is `operator`, whose local part L must have these weights."""
        local, count, left, right = operator.local, len(y), operator.left, operator.right
        assert local is not None
        parts = list(
            ordered_map(
                lambda block: np.ascontiguousarray(local.block_rows(operator.contrast, *block).T), self._blocks
            )
        )

        def forth(values: Floats) -> Floats:
            result = np.empty(values.shape)
            for block, part in zip(self._blocks, parts, strict=True):
                result[block.rows] = part.T @ values[block.columns]
            return result

        def back(values: Floats) -> Floats:
            result = np.zeros(values.shape)
            for block, part in zip(self._blocks, parts, strict=True):
                result[block.columns] += part @ values[block.rows]
            return result

        def squares(number: int) -> tuple[float, float]:
            own = parts[number].T @ parts[number]
            total = np.vdot(own, own)
            for other, here, there in self._pairs[number]:
                tile = parts[number].take(here, axis=0).T @ parts[other].take(there, axis=0)
                total += 2 * np.vdot(tile, tile)
            return float(np.trace(own)), float(total)

        trace, total = np.sum(list(ordered_map(squares, range(len(parts)))), axis=0)
        sums = back(np.ones(count)) + left.sum(axis=0) @ right
        values = forth(y) + left @ (right @ y)
        # C is L + left @ right, and so CC' is LL' + first @ second.T.
        left, right = np.column_stack([left, np.full(count, -1 / count)]), np.vstack([right, sums])
        crossed = forth(right.T) + left @ (right @ right.T) / 2
        first, second = np.hstack([crossed, left]), np.hstack([left, crossed])
        trace += np.vdot(first, second)
        total += 2 * np.vdot(back(first), back(second)) + np.vdot(first.T @ first, second.T @ second)
        return Sizes(values, float(trace + sums @ sums / count), float(trace), float(total))

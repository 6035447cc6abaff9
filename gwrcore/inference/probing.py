"""G'G times a set of probes, for several matrices G that share their weights, in one pass over the blocks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gwrcore.engine.arrays import Floats, Indices, rows_of
from gwrcore.engine.least_squares import Operator


class Probed(NamedTuple):
    """Gy, tr G'G, G'G times the probes, and G'1."""

    values: Floats
    squares: float
    image: Floats
    sums: Floats


def probe(operators: Sequence[Operator], y: Floats, probes: Floats, less_identity: bool = False) -> list[Probed]:
    """Each G is one of the `operators`, or that less I. They must come from one solver."""
    local = operators[0].local
    given = np.ascontiguousarray(np.column_stack([y, probes, operators[0].right.T]))
    passes = [_Pass(operator, given, 1 + probes.shape[1], less_identity) for operator in operators]

    def work(rows: Indices, columns: Indices, weights: Floats) -> tuple[Indices, list[tuple[Floats, float]]]:
        near = rows_of(given, columns)
        return columns, [each.through(rows, columns, weights, near) for each in passes]

    for columns, parts in local.weights.map(work) if local else ():
        for each, part in zip(passes, parts, strict=True):
            each.add(columns, *part)
    return [each.result() for each in passes]


class _Pass:
    """One G, applied to the first `width` columns of `given` and then transposed."""

    def __init__(self, operator: Operator, given: Floats, width: int, less_identity: bool) -> None:
        left, right = operator.left, operator.right
        self.operator, self.width, self.less_identity = operator, width, less_identity
        self.forth = left @ (right @ given[:, :width])
        self.back = np.zeros_like(self.forth)
        self.squares = float(np.vdot(left.T @ left, right @ right.T))
        if less_identity:
            self.forth -= given[:, :width]
            self.squares += len(given) - 2 * operator.diagonal().sum()

    def through(self, rows: Indices, columns: Indices, weights: Floats, near: Floats) -> tuple[Floats, float]:
        operator = self.operator
        assert operator.local is not None
        block = operator.local.block_rows(operator.contrast, rows, columns, weights)
        applied = block @ near
        self.forth[rows] += applied[:, : self.width]
        # The response needs no way back, so its column carries the ones.
        returning = self.forth[rows]
        returning[:, 0] = 1
        squares = np.vdot(block, block) + 2 * np.vdot(applied[:, self.width :], operator.left[rows])
        return block.T @ returning, float(squares)

    def add(self, columns: Indices, part: Floats, squares: float) -> None:
        part += rows_of(self.back, columns)
        self.back[columns] = part
        self.squares += squares

    def result(self) -> Probed:
        values, forth, back = self.forth[:, 0].copy(), self.forth, self.back
        forth[:, 0] = 1
        if len(self.operator.right):
            back += self.operator.right.T @ (self.operator.left.T @ forth)
        if self.less_identity:
            back -= forth
        return Probed(values, self.squares, back[:, 1:], back[:, 0])

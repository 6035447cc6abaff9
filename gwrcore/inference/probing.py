"""G'G times a set of probes, for several matrices G that share their weights, in one pass over the blocks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gwrcore.engine.arrays import Floats, Indices, rows_of
from gwrcore.engine.least_squares import Operator

# From so many places on, a narrow bandwidth's probes are multiplied in single precision, twice as fast.
# That moves tr(A²) by about a millionth, and the probes themselves miss it by a hundredth.
SINGLE_FROM = 20_000
# With fewer effective parameters for each term, the forms are small differences of large numbers.
_NARROW = 20


class Probed(NamedTuple):
    """Gy, tr G'G, G'G times the probes, and G'1."""

    values: Floats
    squares: float
    image: Floats
    sums: Floats


def precision(operator: Operator) -> type[np.floating]:
    """Of the probes' products. Everything else is exact."""
    local = operator.local
    if local is None or len(local.matrix) < SINGLE_FROM or len(operator.right):
        return np.float64
    narrow = local.diagonal(local.matrix).sum() >= _NARROW * local.matrix.shape[1]
    return np.float32 if narrow and local.weights.kernel.compact and not local.fragile else np.float64


def probe(
    operators: Sequence[Operator], y: Floats, probes: Floats, less_identity: bool = False
) -> Iterator[Probed]:
    """Each G is one of the `operators`, or that less I. They must come from one solver."""
    local, probes = operators[0].local, probes.astype(precision(operators[0]), copy=False)
    exact = np.column_stack([y, operators[0].right.T])
    passes = [_Pass(operator, y, probes, less_identity) for operator in operators]

    def work(
        rows: Indices, columns: Indices, weights: Floats
    ) -> tuple[Indices, list[tuple[Floats, Floats, float]]]:
        near = rows_of(exact, columns), rows_of(probes, columns)
        return columns, [each.through(rows, columns, weights, *near) for each in passes]

    for columns, parts in local.weights.map(work) if local else ():
        for each, part in zip(passes, parts, strict=True):
            each.add(columns, *part)
    return (each.result() for each in passes)


class _Pass:
    """One G, applied to the response and the probes, and then transposed."""

    def __init__(self, operator: Operator, y: Floats, probes: Floats, less_identity: bool) -> None:
        left, right = operator.left, operator.right
        self.operator, self.less_identity = operator, less_identity
        # A predictor's units must not take single precision out of its range. G then has no global part.
        self.unit = 1.0 if less_identity or probes.dtype == float else float(np.abs(operator.contrast).max())
        self.contrast = operator.contrast / self.unit
        self.values, self.sums = left @ (right @ y), left.sum(axis=0) @ right
        self.forth = left @ (right @ probes) if len(right) else np.zeros_like(probes)
        self.back = np.zeros_like(self.forth)
        self.squares = float(np.vdot(left.T @ left, right @ right.T))
        if less_identity:
            self.values -= y
            self.sums -= 1
            self.forth -= probes
            self.squares += len(y) - 2 * operator.diagonal().sum()

    def through(
        self, rows: Indices, columns: Indices, weights: Floats, exact: Floats, probes: Floats
    ) -> tuple[Floats, Floats, float]:
        operator = self.operator
        assert operator.local is not None
        block = operator.local.block_rows(self.contrast, rows, columns, weights)
        applied = block @ exact
        self.values[rows] += applied[:, 0]
        squares = np.vdot(block, block) + 2 * np.vdot(applied[:, 1:], operator.left[rows])
        sums = np.ones(len(rows)) @ block
        block = block.astype(probes.dtype, copy=False)
        self.forth[rows] += block @ probes
        return block.T @ self.forth[rows], sums, float(squares)

    def add(self, columns: Indices, part: Floats, sums: Floats, squares: float) -> None:
        part += rows_of(self.back, columns)
        # As one item, a row is copied several times faster.
        row = np.dtype((np.void, part[0].nbytes))
        self.back.view(row).put(columns, part.view(row))
        self.sums[columns] += sums
        self.squares += squares

    def result(self) -> Probed:
        image = self.back.astype(float, copy=False)
        if len(self.operator.right):
            image += self.operator.right.T @ (self.operator.left.T @ self.forth)
        if self.less_identity:
            image -= self.forth
        image *= self.unit**2
        return Probed(self.values * self.unit, self.squares * self.unit**2, image, self.sums * self.unit)

"""The engine: weighted least squares at many places, block by block."""

from __future__ import annotations

import numpy as np

from gwrcore.engine.arrays import Flags, Floats, Indices, rows_of
from gwrcore.engine.elimination import RANK_TOLERANCE, Products, invert
from gwrcore.engine.progress import Progress
from gwrcore.weighting import Weights

# Below this relative pivot the normal equations have lost digits worth winning back.
_FRAGILE = 1e-4
# So many numbers stay in the processor's cache while they are gone over again and again.
_CACHED = 130_000


class LocalRegression:
    """Holds (X'WᵢX)⁻¹ for every target. Cᵢ = (X'WᵢX)⁻¹X'Wᵢ is rebuilt in blocks whenever it is needed.

    A contrast is one vector cᵢ per target. Its "rows" are the matrix whose i-th row is cᵢ'Cᵢ:
    with cᵢ = xᵢ that is the hat matrix. `active` leaves terms out, target by target.
    With the `response` that is going to be fitted, one pass also serves its coefficients and their errors.
    """

    def __init__(
        self,
        weights: Weights,
        matrix: Floats,
        active: Flags | None = None,
        progress: Progress = None,
        response: Floats | None = None,
    ) -> None:
        self.weights, self.matrix = weights, np.ascontiguousarray(matrix)
        products, size = Products(matrix, response), matrix.shape[1]
        self._response, self._squared_grams = response, None
        if response is None:
            sums = weights.sums(products.columns, progress=progress)
        else:
            sums, squared = weights.both_sums(products.columns, progress)
            self._squared_grams = squared[:, products.slots[:, :size]]
        self._crossed = sums[:, products.slots[:, size:]]
        totals, system = products.unpack(sums)
        self.inverse, pivots = invert(system[:, :size], totals, None if active is None else active.T)
        if active is not None:
            pivots = np.where(active, pivots, 1.0)
        self.dependent = ~(pivots > RANK_TOLERANCE)
        self.fragile = bool((pivots[~self.dependent] < _FRAGILE).any())

    def coefficients(self, values: Floats) -> Floats:
        """Cᵢ times each column of `values`: targets × terms × columns."""
        count, size = self.matrix.shape
        if self._response is not None and np.array_equal(values, self._response[:, None]):
            estimates = self.inverse @ self._crossed
        else:
            products = (self.matrix[:, :, None] * values[:, None, :]).reshape(count, -1)
            estimates = self.inverse @ self.weights.sums(products).reshape(-1, size, values.shape[1])
        if not self.fragile:
            return estimates

        def refine(rows: Indices, columns: Indices, weights: Floats) -> Floats:
            near = rows_of(self.matrix, columns)
            left_over = [
                (weights * (values[columns, k] - estimates[rows, :, k] @ near.T)) @ near
                for k in range(values.shape[1])
            ]
            return self.inverse[rows] @ np.stack(left_over, axis=2)

        return estimates + self.weights.collect(refine)

    def diagonal(self, contrast: Floats) -> Floats:
        # Every kernel gives a place's own observation the weight one.
        return np.einsum("ip,ipq,iq->i", contrast, self.inverse, self.matrix)

    def block_rows(self, contrast: Floats, rows: Indices, columns: Indices, weights: Floats) -> Floats:
        directions = (contrast[rows, None, :] @ self.inverse[rows])[:, 0]
        block = directions @ rows_of(self.matrix, columns).T
        block *= weights
        return block

    def apply(self, contrast: Floats, values: Floats) -> Floats:
        values = np.ascontiguousarray(values)

        def work(rows: Indices, columns: Indices, weights: Floats) -> Floats:
            return self.block_rows(contrast, rows, columns, weights) @ rows_of(values, columns)

        return self.weights.collect(work)

    def apply_transposed(self, contrast: Floats, values: Floats) -> Floats:
        def work(rows: Indices, columns: Indices, weights: Floats) -> tuple[Indices, Floats]:
            return columns, self.block_rows(contrast, rows, columns, weights).T @ values[rows]

        total = np.zeros((len(self.matrix), values.shape[1]))
        for columns, part in self.weights.map(work):
            total[columns] += part
        return total

    def write_transposed(self, contrast: Floats, position: Indices, out: Floats) -> None:
        """Fill `out`, which holds zeros, with the contrast's rows as columns, each place moved to its `position`."""

        def work(rows: Indices, columns: Indices, weights: Floats) -> None:
            own, block = position[rows], self.block_rows(contrast, rows, columns, weights).T
            if (np.diff(own) == 1).all():
                out[position[columns], own[0] : own[-1] + 1] = block
            else:
                out[position[columns, None], own] = block

        list(self.weights.map(work))

    def squared_norms(self, contrasts: list[Floats], progress: Progress = None) -> Floats:
        """Each row's sum of squares: targets × contrasts. Through X'W²X, unless that cancels badly."""
        # They are asked for once, and too large to keep.
        grams, self._squared_grams = self._squared_grams, None
        if self.fragile or len(contrasts) < self.matrix.shape[1] / 3:
            return self._summed_squares(contrasts, progress)
        if grams is None:
            products = Products(self.matrix)
            grams = self.weights.squared_sums(products.columns, progress)[:, products.slots]
        lengths, norms = np.sqrt(np.einsum("ipp->ip", grams)), np.empty((len(grams), len(contrasts)))
        for k, contrast in enumerate(contrasts):
            directions = np.vecmat(contrast, self.inverse)
            norms[:, k] = np.vecdot(directions, np.matvec(grams, directions))
            if (norms[:, k] < _FRAGILE * np.vecdot(np.abs(directions), lengths) ** 2).any():
                return self._summed_squares(contrasts, None)
        return norms

    def _summed_squares(self, contrasts: list[Floats], progress: Progress) -> Floats:
        def work(rows: Indices, columns: Indices, weights: Floats) -> Floats:
            near, width = rows_of(self.matrix, columns), _CACHED // len(rows)
            directions = np.stack([contrast[rows] for contrast in contrasts], axis=1) @ self.inverse[rows]
            norms = np.zeros((len(rows), len(contrasts)))
            for start in range(0, len(columns), width):
                some = np.ascontiguousarray(near[start : start + width].T)
                for k in range(len(contrasts)):
                    block = directions[:, k] @ some
                    block *= weights[:, start : start + width]
                    norms[:, k] += np.vecdot(block, block)
            return norms

        return self.weights.collect(work, progress)

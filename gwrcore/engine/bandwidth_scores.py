"""Scores of many GWR bandwidths in one pass over the distances."""

import numpy as np

from gwrcore.engine.arrays import Floats
from gwrcore.engine.criteria import FULL_LEVERAGE, deleted_residuals, has_room, information
from gwrcore.engine.elimination import Products, eliminate
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.places import Block, Places
from gwrcore.engine.progress import Progress
from gwrcore.weighting import Weighting, radii


class Scan:
    """Call with bandwidths to get their scores; an inadmissible one scores infinity.

    `spent` is the share of the rows' freedom that other parts of the model have already used.
    """

    def __init__(
        self, places: Places, matrix: Floats, y: Floats, weighting: Weighting, spent: float = 0.0
    ) -> None:
        self.places, self.matrix, self.y, self.weighting = places, matrix, y, weighting
        self.products, self.spent = Products(matrix, y), spent

    def __call__(self, bandwidths: Floats, progress: Progress = None) -> Floats:
        kernel = KERNELS[self.weighting.kernel]
        all_radii = radii(self.places, self.weighting.scheme, bandwidths)

        def work(block: Block) -> Floats:
            block_radii = all_radii[:, block.rows]
            counts = block.count_within(block_radii.max(axis=1) * kernel.reach)
            prepared = kernel.prepare(block.squared[:, : counts.max()])
            near = self.products.columns[block.columns[: counts.max()]]
            scales = kernel.scales(block_radii)
            sums = np.empty((*scales.shape, near.shape[1]))
            for count, scale, out in zip(counts, scales[:, :, None], sums, strict=True):
                np.matmul(kernel.shape(prepared[:, :count] * scale), near[:count], out=out)
            sums[np.isnan(scales)] = 0
            return self._totals(sums, self.matrix[block.rows], self.y[block.rows])

        reach = all_radii.max(axis=0) * kernel.reach
        rss, trace, cv, failures = np.sum(list(self.places.map_blocks(work, reach, progress=progress)), axis=0)
        trace += self.spent * (len(self.y) - trace)
        criterion = self.weighting.criterion
        scores = cv if criterion == "cv" else information(criterion, rss, trace, self.y)
        return np.where((failures == 0) & has_room(trace, len(self.y)), scores, np.inf)

    def _totals(self, sums: Floats, own: Floats, y: Floats) -> Floats:
        """A block's share of the RSS, the trace, the CV and the failed places, per bandwidth."""
        shape = sums.shape[:2]
        totals, system = self.products.unpack(sums.reshape(-1, sums.shape[2]))
        system = np.concatenate([system, np.tile(own.T, shape[0])[:, None]], axis=1)
        inverse_pivots = eliminate(system, totals)[0]
        scaled = system[:, -1] * inverse_pivots
        residuals = y - (scaled * system[:, -2]).sum(axis=0).reshape(shape)
        leverage = (scaled * system[:, -1]).sum(axis=0).reshape(shape)
        failed = (inverse_pivots == 0).any(axis=0).reshape(shape) | (leverage >= FULL_LEVERAGE)
        return np.sum([residuals**2, leverage, deleted_residuals(residuals, leverage) ** 2, failed], axis=2)

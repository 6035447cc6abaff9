"""Moran's I with nearest-neighbour weights and a seeded permutation test."""

from functools import partial
from math import ceil, inf, nan

import numpy as np
from scipy.sparse import csr_array

from gwrcore.dataset import Dataset
from gwrcore.engine.arrays import Floats
from gwrcore.engine.criteria import EXACT_FIT
from gwrcore.engine.kernels import TIE
from gwrcore.inference.hypotheses import Outcome
from gwrcore.messages.i18n import _

PERMUTATIONS = 999


def neighbour_count(places: int) -> int:
    return min(8, max(2, places // 5))


def moran(data: Dataset, residuals: Floats) -> Outcome:
    """One-sided: are neighbours more alike than under a random arrangement?"""
    if residuals.var() <= EXACT_FIT * data.y.var():
        return Outcome.undefined(_("the fit is exact"))
    count, neighbours = len(data), neighbour_count(len(data))
    order = data.canonical_order
    weights = _neighbour_weights(data, neighbours)[order][:, order]
    centred = (residuals - residuals.mean())[order]
    centred /= np.linalg.norm(centred)
    statistic = float(centred @ (weights @ centred))

    random, null = np.random.default_rng(0), np.empty(PERMUTATIONS)
    for batch in np.array_split(np.arange(PERMUTATIONS), 1 + count // 2000):
        shuffled = random.permuted(np.tile(centred, (len(batch), 1)), axis=1).T
        null[batch] = (shuffled * (weights @ shuffled)).sum(axis=0)
    p_value = (int((null >= statistic - 1e-12).sum()) + 1) / (PERMUTATIONS + 1)
    note = _(
        "Moran's I uses the {neighbours} nearest neighbours and {permutations} seeded permutations.",
        neighbours=neighbours,
        permutations=PERMUTATIONS,
    )
    return Outcome(statistic, nan, nan, p_value, partial(_critical, np.sort(null)[::-1]), note)


def _critical(falling: Floats, alpha: float) -> float:
    """The value that the statistic must exceed for its p-value to be below α."""
    allowed = ceil(alpha * (len(falling) + 1) - 1e-9) - 2
    return float(falling[allowed]) if allowed >= 0 else inf


def _neighbour_weights(data: Dataset, neighbours: int) -> csr_array:
    """Rows sum to one. Places tied with the last neighbour count too, so row order plays no part."""
    tree, points = data.places.tree, data.places.points
    reach = tree.query(points, k=[neighbours + 1])[0][:, 0]
    found = tree.query_ball_point(points, reach * TIE)
    sizes = np.array([len(each) for each in found])
    rows, columns = np.repeat(np.arange(len(data)), sizes), np.concatenate(found)
    other = rows != columns
    return csr_array((1 / (sizes[rows[other]] - 1), (rows[other], columns[other])), shape=(len(data),) * 2)

"""Moran's I with nearest-neighbour weights and a seeded permutation test."""

from math import nan

import numpy as np
from scipy.sparse import csr_array

from gwrcore.arrays import Floats
from gwrcore.dataset import Dataset
from gwrcore.hypotheses import Outcome
from gwrcore.i18n import _
from gwrcore.kernels import TIE
from gwrcore.scores import EXACT_FIT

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

    random, as_high = np.random.default_rng(0), 0
    for batch in np.array_split(np.arange(PERMUTATIONS), 1 + count // 2000):
        shuffled = random.permuted(np.tile(centred, (len(batch), 1)), axis=1).T
        as_high += int(((shuffled * (weights @ shuffled)).sum(axis=0) >= statistic - 1e-12).sum())
    note = _(
        "Moran's I uses the {neighbours} nearest neighbours and {permutations} seeded permutations.",
        neighbours=neighbours,
        permutations=PERMUTATIONS,
    )
    return Outcome(statistic, nan, nan, (as_high + 1) / (PERMUTATIONS + 1), note=note)


def _neighbour_weights(data: Dataset, neighbours: int) -> csr_array:
    """Rows sum to one. Places tied with the last neighbour count too, so row order plays no part."""
    tree, points = data.places.tree, data.places.points
    reach = tree.query(points, k=[neighbours + 1])[0][:, 0]
    found = tree.query_ball_point(points, reach * TIE)
    sizes = np.array([len(each) for each in found])
    rows, columns = np.repeat(np.arange(len(data)), sizes), np.concatenate(found)
    other = rows != columns
    return csr_array((1 / (sizes[rows[other]] - 1), (rows[other], columns[other])), shape=(len(data),) * 2)

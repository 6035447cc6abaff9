"""The permutation test and Moran's I against loops that are written out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, places


def in_shuffling_order(frame):
    """With the rows in this order, a seed gives NumPy's own permutations."""
    return frame.iloc[dataset(frame).canonical_order]


def literal_table(x, y, w, is_global, count, seed):
    def variances(rows):
        maps = dense.mixed_maps(x[rows], w, is_global) if is_global.any() else dense.local_maps(x[rows], w)
        return (maps @ y[rows]).var(axis=0)[~is_global]

    def can_be_fitted(rows):
        return all(np.linalg.matrix_rank(x[rows][row > 0]) == x.shape[1] for row in w)

    random = np.random.default_rng(seed)
    null = [variances(rows) for rows in (random.permutation(len(y)) for _ in range(count)) if can_be_fitted(rows)]
    observed = variances(np.arange(len(y)))
    p_values = (1 + (null >= observed).sum(axis=0)) / (1 + len(null))
    return np.column_stack([observed, p_values, np.full(len(observed), len(null))])


@pytest.mark.parametrize("global_terms", [[], ["b"]])
def test_the_permutation_p_value_is_the_observed_variances_rank(global_terms):
    frame = in_shuffling_order(places(30))
    x, y, coordinates = arrays(frame)
    w = dense.weights(coordinates, "bisquare", "adaptive", 20)
    fit = gw.fit_mixed(dataset(frame), gw.Weighting(bandwidth=20), global_terms)
    expected = literal_table(x, y, w, np.isin(fit.terms, global_terms), 59, seed=4)
    assert_allclose(gw.permutation_test(fit, 59, seed=4)[["variance", "p_value", "permutations"]], expected)


def test_shuffles_that_cannot_be_fitted_do_not_count():
    frame = places(24).assign(u=np.arange(24.0) ** 1.01, v=0.0, coast=[1.0, 0.0, 0.0] * 8)
    frame = in_shuffling_order(frame)
    x, y, coordinates = arrays(frame, ["coast"])
    w = dense.weights(coordinates, "bisquare", "adaptive", 8)
    expected = literal_table(x, y, w, np.array([False, False]), 59, seed=0)
    assert 10 < expected[0, 2] < 50
    fit = gw.fit_gwr(dataset(frame, ["coast"]), gw.Weighting(bandwidth=8))
    assert_allclose(gw.permutation_test(fit, 59)[["variance", "p_value", "permutations"]], expected)


@pytest.mark.parametrize(("count", "neighbours"), [(14, 2), (24, 4), (39, 7), (50, 8)])
def test_morans_i_centres_a_local_fits_residuals_and_takes_fewer_neighbours_among_few_places(count, neighbours):
    frame = places(count)
    x, y, coordinates = arrays(frame, ["a"])
    e = dense.results(x, y, dense.weights(coordinates, "gaussian", "fixed", 3.0)).resid
    e = e - e.mean()
    w = dense.weights(coordinates, "boxcar", "adaptive", neighbours + 1) - np.eye(count)
    tests = gw.fit_gwr(dataset(frame, ["a"]), gw.Weighting("gaussian", "fixed", 3.0)).tests()
    assert_allclose(tests.loc["moran", "statistic"], count / w.sum() * (e @ w @ e) / (e @ e))

"""Corrected p-values, by value: flags alone hide a small error in the number of tests."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, places

FRAME = places()
X, Y, COORDINATES = arrays(FRAME)
WEIGHTING = gw.Weighting(bandwidth=30)
W = dense.weights(COORDINATES, "bisquare", "adaptive", 30)
STATSMODELS = {"bonferroni": "bonferroni", "benjamini_hochberg": "fdr_bh"}


@pytest.mark.parametrize("correction", ["adjusted", "bonferroni", "benjamini_hochberg", "none"])
def test_local_terms_are_corrected_and_global_ones_are_not(correction):
    is_global = np.array([False, False, True, True])
    literal = dense.results(X, Y, W, dense.mixed_maps(X, W, is_global))
    expected = literal.pvalues.copy()
    for term in (0, 1):
        if correction == "adjusted":
            expected[:, term] = np.minimum(expected[:, term] * literal.trace / 2, 1)
        elif correction != "none":
            expected[:, term] = multipletests(expected[:, term], method=STATSMODELS[correction])[1]
    fit = gw.fit_mixed(dataset(FRAME), WEIGHTING, ["b", "c"])
    assert_allclose(fit.corrected_pvalues(correction), expected, rtol=1e-6)


@pytest.mark.parametrize("correction", STATSMODELS)
def test_places_where_the_lasso_drops_a_term_are_not_tests(correction):
    fit = gw.fit_lasso(dataset(FRAME), WEIGHTING, shrinkage=0.4)
    kept = fit.params["a"] != 0
    assert 5 < kept.sum() < 55
    corrected = fit.corrected_pvalues(correction)["a"]
    assert_allclose(corrected[kept], multipletests(fit.pvalues["a"][kept], method=STATSMODELS[correction])[1])
    assert corrected[~kept].isna().all()


def test_the_adjustment_never_lowers_a_p_value():
    fit = gw.fit_lasso(dataset(FRAME), gw.Weighting("gaussian", bandwidth=60), shrinkage=0.1)
    assert fit.trace < len(fit.local_terms)
    assert_allclose(fit.corrected_pvalues("adjusted"), fit.pvalues)


def test_multiscale_adjusts_each_term_by_its_own_effective_parameters():
    bandwidths = {"Intercept": 40, "a": 15, "b": 60, "c": 30}
    z = np.column_stack([X[:, 0], (X[:, 1:] - X[:, 1:].mean(axis=0)) / X[:, 1:].std(axis=0)])
    smoothers = [
        dense.hat(z[:, [term]], dense.weights(COORDINATES, "bisquare", "adaptive", count))
        for term, count in enumerate(bandwidths.values())
    ]
    # The fixed point of backfitting: Rₖ + Sₖ·(the sum of the other R) = Sₖ.
    system = np.block([[np.eye(60) if j == k else each for j in range(4)] for k, each in enumerate(smoothers)])
    shares = [np.trace(part) for part in np.split(np.linalg.solve(system, np.vstack(smoothers)), 4)]
    fit = gw.fit_multiscale(dataset(FRAME), bandwidths=bandwidths)
    assert_allclose(fit.corrected_pvalues("adjusted"), np.minimum(fit.pvalues * shares, 1), rtol=1e-6)


def test_a_curves_slopes_are_corrected_from_their_own_p_values():
    trace = np.trace(dense.hat(np.column_stack([X, X[:, 1] ** 2]), W))
    fit = gw.fit_polynomial(dataset(FRAME), WEIGHTING, {"a": 2})
    expected = np.minimum(fit.slope_pvalues * trace / 5, 1)
    assert_allclose(fit.corrected_pvalues("adjusted", slopes=True), expected, rtol=1e-6)
    assert fit.significant(0.2, "adjusted", slopes=True).equals(expected < 0.2)

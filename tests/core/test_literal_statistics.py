"""Statistics with their degrees of freedom, and local R², against the formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, numbers, places

FRAME = places(40)
X, Y, COORDINATES = arrays(FRAME)
WEIGHTING = gw.Weighting(bandwidth=25)
W = dense.weights(COORDINATES, "bisquare", "adaptive", 25)
OLS = dense.projection(X)


def test_the_ols_diagnostics():
    fit, fitted = gw.fit_ols(dataset(FRAME)), OLS @ Y
    squares = (Y - fitted) ** 2
    explained = ((OLS @ squares - squares.mean()) ** 2).sum()
    chi_squares = {"breusch_pagan": explained / (2 * squares.mean() ** 2), "koenker": explained / squares.var()}
    for name, statistic in chi_squares.items():
        assert_allclose(numbers(fit.tests(), name), [statistic, 3, np.nan, stats.chi2.sf(statistic, 3)])
    powers = np.linalg.qr(np.column_stack([X, fitted**2, fitted**3]))[0]
    assert_allclose(numbers(fit.tests(), "reset"), dense.gain(Y, OLS, powers @ powers.T), rtol=1e-6)
    assert_allclose(fit.local_r2, np.corrcoef(Y, fitted)[0, 1] ** 2)


def test_leungs_f2_divides_by_the_ols_mean_square():
    ordinary, own = dense.residual_form(OLS), dense.residual_form(dense.hat(X, W))
    tests = gw.fit_gwr(dataset(FRAME), WEIGHTING).tests()
    assert_allclose(numbers(tests, "leung_f2"), dense.f_test(Y, ordinary - own, ordinary), rtol=1e-6)


@pytest.fixture
def lasso():
    params = np.array([dense.lasso(X, Y, row, 0.6) for row in W])
    assert (params == 0).any()
    return gw.fit_lasso(dataset(FRAME), WEIGHTING, shrinkage=0.6), params


def test_the_lassos_tests_are_those_of_the_refit(lasso):
    fit, params = lasso
    refit = np.array([X[i, kept] @ dense.local_maps(X[:, kept], W[[i]])[0] for i, kept in enumerate(params != 0)])
    tests = fit.tests()
    assert_allclose(numbers(tests, "joint"), dense.gain(Y, dense.hat(X[:, :1], W), refit), rtol=1e-6)
    assert_allclose(numbers(tests, "gain_vs_ols"), dense.gain(Y, OLS, refit), rtol=1e-6)


def test_the_lassos_local_r2_is_of_its_own_residuals(lasso):
    fit, params = lasso
    e, means = Y - (X * params).sum(axis=1), W @ Y / W.sum(axis=1)
    assert_allclose(fit.local_r2, 1 - W @ e**2 / (W * (Y - means[:, None]) ** 2).sum(axis=1), rtol=1e-6)

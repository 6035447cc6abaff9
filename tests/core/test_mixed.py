import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, numbers, places

TERMS = ["Intercept", "a", "b", "c"]
FRAME = places(50)
X, Y, COORDINATES = arrays(FRAME)


@pytest.mark.parametrize("global_terms", [["b"], ["Intercept"], ["Intercept", "b", "c"], ["a", "b", "c"]])
@pytest.mark.parametrize(
    "weights", [("bisquare", "adaptive", 25), ("gaussian", "fixed", 3), ("boxcar", "quantile", 0.4)]
)
def test_the_literal_formulas(global_terms, weights):
    w, is_global = dense.weights(COORDINATES, *weights), np.isin(TERMS, global_terms)
    fit = gw.fit_mixed(dataset(FRAME), gw.Weighting(*weights), global_terms)
    expected, tests = dense.results(X, Y, w, dense.mixed_maps(X, w, is_global)), fit.tests()
    dense.assert_same(fit, expected, skip=["cv"])
    for name, smaller, bigger in (
        ("gain_vs_ols", dense.projection(X), expected.hat),
        ("gwr_vs_mixed", expected.hat, dense.hat(X, w)),
        ("joint_global", dense.hat(X[:, ~is_global], w), expected.hat),
        ("joint_local", dense.projection(X[:, is_global]), expected.hat),
    ):
        if np.trace(dense.residual_form(smaller) - dense.residual_form(bigger)) > 0:
            assert_allclose(numbers(tests, name), dense.gain(Y, smaller, bigger), rtol=1e-6, err_msg=name)
        else:
            assert "undefined" in tests.loc[name, "reading"]

    errors = []
    for i in range(len(Y)):
        rest = np.arange(len(Y)) != i
        beta = (dense.mixed_maps(X[rest], w[rest][:, rest], is_global) @ Y[rest])[0]
        local = dense.local_maps(X[rest][:, ~is_global], w[[i]][:, rest])[0]
        beta[~is_global] = local @ (Y[rest] - X[rest][:, is_global] @ beta[is_global])
        errors.append(Y[i] - X[i] @ beta)
    assert_allclose(fit.cv, np.sum(np.square(errors)), rtol=1e-8)


def test_many_blocks():
    frame = places(330)
    x, y, coordinates = arrays(frame)
    w = dense.weights(coordinates, "bisquare", "adaptive", 30)
    expected = dense.results(x, y, w, dense.mixed_maps(x, w, np.isin(TERMS, ["b", "c"])))
    dense.assert_same(gw.fit_mixed(dataset(frame), gw.Weighting(bandwidth=30), ["b", "c"]), expected, skip=["cv"])


def test_all_local_is_gwr_and_all_global_is_ols():
    data = dataset(FRAME)
    for terms, same in (([], gw.fit_gwr(data)), (TERMS, gw.fit_ols(data))):
        fit = gw.fit_mixed(data, global_terms=terms)
        for name in ("params", "bse", "pvalues", "aicc", "cv"):
            assert_allclose(getattr(fit, name), getattr(same, name))
        assert_allclose(fit.tests().loc[same.tests().index, "p_value"], same.tests()["p_value"])


@pytest.mark.parametrize("criterion", ["aicc", "cv"])
def test_the_search_is_on_the_mixed_models_own_score(criterion):
    data, weighting = dataset(FRAME), gw.Weighting(criterion=criterion)
    scores = {k: getattr(gw.fit_mixed(data, weighting.at(k), ["b", "c"]), criterion) for k in range(6, 51)}
    assert gw.fit_mixed(data, weighting, ["b", "c"]).bandwidth == min(scores, key=scores.get)


def test_the_variability_test_proposes_the_global_terms():
    fit = gw.fit_mixed(dataset(places(150, seed=2)))
    assert fit.local_terms == ("a",) or fit.local_terms == ("Intercept", "a")
    assert fit.variability.query("p_value >= 0.05").index.tolist() == list(fit.global_terms)


def test_a_category_is_made_global_whole_and_unknown_names_are_refused():
    data = dataset(FRAME.assign(c=np.repeat(["x", "y", "z"], [20, 20, 10])))
    assert gw.fit_mixed(data, global_terms=["c"]).global_terms == ("c[y]", "c[z]")
    with pytest.raises(gw.GWRError, match="'d' is not in the model"):
        gw.fit_mixed(data, global_terms=["d"])


def test_a_proposal_far_worse_than_the_full_gwr_is_flagged():
    frame = places(100, seed=1)
    frame["y"] = 0.6 * frame["u"] + frame["a"] + np.random.default_rng(2).normal(size=100)
    fit = gw.fit_mixed(dataset(frame.assign(a=frame["a"] + 100)))
    assert "Intercept" in fit.global_terms
    assert any("Try the intercept as a local term" in warning for warning in fit.warnings)

"""Rankings and selections, with criteria, tests and levels other than the defaults."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, places

FRAME = places(40)
X, Y, COORDINATES = arrays(FRAME)
WEIGHTING = gw.Weighting(bandwidth=25)
W = dense.weights(COORDINATES, "bisquare", "adaptive", 25)


def literal(count):
    return dense.results(X, Y, dense.weights(COORDINATES, "bisquare", "adaptive", count))


def hat(predictors):
    return dense.hat(arrays(FRAME, predictors)[0], W)


@pytest.mark.parametrize("criterion", ["aic", "aic_spgwr", "cv"])
def test_the_criterion_orders_a_ranking_but_akaike_weights_come_from_aicc(criterion):
    counts = sorted([12, 16, 22, 30, 40], key=lambda count: getattr(literal(count), criterion))
    scores, aicc = np.array([(getattr(literal(count), criterion), literal(count).aicc) for count in counts]).T
    assert list(aicc) != sorted(aicc)
    table = gw.rank([gw.fit_gwr(dataset(FRAME), WEIGHTING.at(count)) for count in sorted(counts)], criterion)
    assert table["bandwidth"].tolist() == counts
    assert_allclose(table["delta"], scores - scores[0], atol=1e-8)
    assert_allclose(table["weight"], np.exp(-aicc / 2) / np.exp(-aicc / 2).sum(), rtol=1e-6)


def test_a_comparison_searches_by_its_criterion():
    fits = {count: literal(count) for count in range(8, 41)}
    best = min(fits, key=lambda count: fits[count].cv)
    assert best != min(fits, key=lambda count: fits[count].aicc)
    table = gw.compare(dataset(FRAME), ["bisquare"], ["adaptive"], criterion="cv").set_index("model")
    assert_allclose(table.loc["gwr", ["bandwidth", "cv"]].astype(float), [best, fits[best].cv])


@pytest.mark.parametrize("direction", ["forward", "backward"])
@pytest.mark.parametrize("test", ["gain", "ratio"])
def test_every_stepwise_trial(test, direction):
    steps = gw.stepwise(dataset(FRAME), WEIGHTING, test=test, direction=direction).steps
    assert len(steps) >= 3
    chosen = set() if direction == "forward" else {"a", "b", "c"}
    for _step, trials in steps.groupby("step"):
        for trial in trials.itertuples():
            form = dense.residual_form(hat(sorted(chosen ^ {trial.term})))
            outcome = getattr(dense, test)(
                Y, hat(sorted(chosen - {trial.term})), hat(sorted(chosen | {trial.term}))
            )
            found = [trial.rss, trial.df, trial.statistic, trial.df1, trial.df2, trial.p_value]
            assert_allclose(found, [Y @ form @ Y, dense.df(form), *outcome], rtol=1e-6)
        chosen ^= set(trials["term"][trials["taken"]])


def test_a_predictor_enters_just_above_its_p_value():
    p_value = dense.gain(Y, hat([]), hat(["c"]))[3]
    for alpha, selected in ((p_value * 0.99, []), (p_value * 1.01, ["c"])):
        assert gw.stepwise(dataset(FRAME, ["c"]), WEIGHTING, alpha).selected == selected


def test_a_term_becomes_local_just_above_its_p_value():
    p_value = dense.varies(Y, literal(25), 2)[3]
    for alpha, is_local in ((p_value * 0.99, False), (p_value * 1.01, True)):
        assert ("b" in gw.fit_mixed(dataset(FRAME), WEIGHTING, alpha=alpha).local_terms) == is_local
        assert gw.variability_tests(dataset(FRAME), WEIGHTING, alpha).loc["b", "reject"] == is_local

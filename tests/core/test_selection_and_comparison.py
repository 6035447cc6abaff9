import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests.samples import dataset, places

RANDOM = np.random.default_rng(4)
FRAME = places(90).assign(noise=RANDOM.normal(size=90), kind=RANDOM.choice(["p", "q", "r"], 90))
FRAME["y"] += 3 * (FRAME["kind"] == "q")


@pytest.mark.parametrize("direction", ["both", "forward", "backward"])
def test_stepwise_finds_the_true_predictors_and_searches_again(direction):
    selection = gw.stepwise(dataset(FRAME, ["a", "noise", "b", "kind", "c"]), direction=direction)
    assert set(selection.selected) == {"a", "b", "c", "kind"}
    assert selection.fit.aicc == pytest.approx(gw.fit_gwr(dataset(FRAME, ["a", "b", "kind", "c"])).aicc)
    assert (
        set(selection.steps["action"])
        == {"both": {"add", "drop"}, "forward": {"add"}, "backward": {"drop"}}[direction]
    )


def test_stepwise_drops_a_proxy_once_its_parts_are_in():
    frame = FRAME.assign(y=FRAME["a"] + FRAME["b"] / 2 + FRAME["noise"] / 5)
    frame["proxy"] = frame["a"] + frame["b"] / 2 + np.random.default_rng(0).normal(size=90) / 2
    taken = gw.stepwise(dataset(frame, ["a", "b", "proxy"])).steps.query("taken")
    assert taken[["action", "term"]].iloc[[0, -1]].to_numpy().tolist() == [["add", "proxy"], ["drop", "proxy"]]


def test_compare_ranks_ten_schemes_and_ols():
    data = dataset(FRAME)
    table = gw.compare(data)
    assert len(table) == 11
    assert table["aicc"].is_monotonic_increasing
    likelihood = np.exp(-table["delta"] / 2)
    assert_allclose(table["weight"], likelihood / likelihood.sum())
    for row in table.query("model == 'gwr'").itertuples():
        alone = gw.fit_gwr(data, gw.Weighting(row.kernel, row.scheme))
        assert_allclose(
            [row.bandwidth, row.aicc, row.cv, row.r2], [alone.bandwidth, alone.aicc, alone.cv, alone.rsquared]
        )


def test_a_failed_row_stays_with_its_reason():
    table = gw.compare(dataset(FRAME.assign(c=FRAME["a"])), ["bisquare"], ["adaptive"], ["gwr", "lasso"])
    assert table["model"].tolist() == ["lasso", "ols", "gwr"]
    assert table["reason"].str.contains("collinear").tolist() == [False, True, True]


def test_fits_on_different_rows_or_responses_are_not_ranked():
    fit = gw.fit_ols(dataset(FRAME))
    assert len(gw.rank([fit, gw.fit_ols(dataset(FRAME[::-1], ["a"]))])) == 2
    for other in (dataset(FRAME[1:]), dataset(FRAME, transforms={"y": "log"})):
        with pytest.raises(gw.GWRError, match="different rows or different responses"):
            gw.rank([fit, gw.fit_ols(other)])

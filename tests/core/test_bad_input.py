"""Each gets a sound fit, or an error that names the cause and the remedy."""

import numpy as np
import pandas as pd
import pytest

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, places

FRAME = places()


def changed(column, value, row="P7"):
    frame = FRAME.astype({column: object}) if isinstance(value, str) else FRAME.copy()
    frame.loc[row, column] = value
    return frame


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME[:0], "too few rows.*Add more"),
        (FRAME[:6], "too few rows.*4 terms needs at least 7.*fewer predictors"),
        (FRAME.assign(b=np.nan), "0 of 60.*'b' has the most missing"),
        (FRAME.assign(b=4.0), "'b' is constant.*Leave it out"),
        (FRAME.assign(b=[0.3, 0.1 + 0.2] * 30), "'b' is constant"),
        (FRAME.assign(b="x"), "'b' is constant"),
        (FRAME.assign(y=0), "'y' is constant"),
        (FRAME.assign(c=2 * FRAME["a"] - FRAME["b"] + 1), "'c' is collinear with 'a', 'b'.*lasso"),
        (changed("a", np.inf), "'a' is infinite at P7.*Correct"),
        (changed("u", -np.inf), "'u' is infinite at P7"),
        (changed("a", "12,5"), "'a' must hold numbers.*P7.*'12,5'"),
        (changed("y", "n/a"), "'y' must hold numbers.*P7"),
        (FRAME.assign(b=FRAME.index), "'b' is text with 60 different values"),
        (FRAME.assign(b=pd.date_range("2020", periods=60)), "'b' holds dates"),
        (FRAME.assign(u=1.0, v=2.0), "same coordinates"),
        (FRAME.drop(columns="b"), "no column 'b'.*a, c"),
        (pd.concat([FRAME, FRAME[["b"]]], axis=1), "Several columns are called 'b'"),
    ],
)
def test_unusable_data(frame, message):
    with pytest.raises(gw.GWRError, match=message):
        gw.fit_gwr(dataset(frame))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "cosine"}, "'cosine' is not a valid kernel.*bisquare"),
        ({"bandwidth": 0}, "above zero"),
        ({"bandwidth": float("nan")}, "finite number"),
        ({"bandwidth": "30"}, "finite number"),
        ({"bandwidth": 0.7}, "whole number.*quantile"),
        ({"bandwidth": 61}, "only 60 places"),
        ({"bandwidth": 1}, "too small.*larger"),
        ({"bandwidth": 4}, "too small.*larger"),
        ({"bandwidth": 5}, "too small.*larger"),
        ({"scheme": "quantile", "bandwidth": 30}, "at most 1"),
        ({"scheme": "fixed", "bandwidth": 1e-200}, "too small.*larger"),
        ({"kernel": "gaussian", "scheme": "fixed", "bandwidth": 0.01}, "too small.*larger"),
    ],
)
def test_unusable_weights(options, message):
    with pytest.raises(gw.GWRError, match=message):
        gw.fit_gwr(dataset(FRAME), gw.Weighting(**options))


def test_latitude_beyond_the_poles():
    with pytest.raises(gw.GWRError, match=r"'v' is beyond ±90 at P7.*longitude first"):
        dataset(changed("v", 119.4), distance="great_circle")


def test_the_log_of_zero():
    with pytest.raises(gw.GWRError, match="'c' is zero or negative at P7"):
        dataset(changed("c", 0.0), transforms={"c": "log"})


def assert_literal(frame, fit, predictors=("a", "b", "c"), **options):
    x, y, coordinates = arrays(frame, predictors)
    w = dense.weights(coordinates, fit.weighting.kernel, fit.weighting.scheme, fit.bandwidth)
    dense.assert_same(fit, dense.results(x, y, w), **options)


def test_missing_values_are_left_out_and_listed():
    frame = changed("a", np.nan).astype({"b": "Float64"})
    frame.loc["P9", ["b", "u"]] = None
    fit = gw.fit_gwr(dataset(frame))
    assert list(fit.data.dropped) == ["P7", "P9"]
    assert fit.data.dropped_reasons.tolist() == ["a", "b, u"]
    assert "P7, P9" in fit.warnings[0]
    assert_literal(FRAME.drop(["P7", "P9"]), fit)


def test_zeros_in_the_response():
    frame = FRAME.assign(y=FRAME["y"].where(FRAME["b"] > -1, 0))
    assert_literal(frame, gw.fit_gwr(dataset(frame)))


def test_local_r2_is_missing_where_the_response_does_not_vary():
    frame = FRAME.assign(y=FRAME["y"].where(FRAME["u"] > 6, 0))
    fit = gw.fit_gwr(dataset(frame), gw.Weighting(bandwidth=15))
    assert fit.local_r2[frame["u"] < 1].isna().all()
    assert np.isfinite(fit.local_r2[frame["u"] > 6]).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dummy_that_is_constant_in_some_neighbourhoods(sign):
    frame = FRAME.assign(c=(sign * FRAME["u"] > sign * 7) * 1.0)
    with pytest.raises(gw.GWRError, match=r"'c' is constant in the neighbourhood of P\d.*mixed GWR"):
        gw.fit_gwr(dataset(frame), gw.Weighting(bandwidth=15))
    assert_literal(frame, gw.fit_gwr(dataset(frame)), rtol=1e-5)


@pytest.mark.parametrize("model", ["gwr", "mixed", "polynomial", "multiscale"])
def test_a_category_with_one_place(model):
    data = dataset(FRAME.assign(c=FRAME.index == "P7"))
    with pytest.raises(gw.GWRError, match=r"'c\[True\]' sets only P7 apart.*Merge rare categories"):
        gw.fit_model(model, data, gw.Weighting("gaussian"))
    assert "CV is infinite: P7" in gw.fit_ols(data).warnings[0]


def test_a_dummy_that_holds_the_bandwidth_up_is_named():
    frame = FRAME.assign(c=(FRAME["u"] > 7) * 1, y=FRAME["y"] - 2 * FRAME["c"])
    assert "constant in some neighbourhoods: c" in gw.fit_gwr(dataset(frame)).warnings[-1]


def test_blank_and_padded_categories():
    data = dataset(FRAME.assign(c=["x", "x ", " y", " "] * 15))
    assert (data.terms[-1], len(data.terms), len(data.dropped)) == ("c[y]", 4, 15)


def test_numbered_columns_and_categories():
    frame = FRAME.assign(c=pd.Categorical([0, 1, 2] * 20)).set_axis(range(6), axis=1)
    selection = gw.stepwise(gw.Dataset(frame, 5, [0, 1, 2], (3, 4), "euclidean", names=0))
    assert set(selection.selected) == {0, 1}
    fit = gw.fit_ols(gw.Dataset(frame, 5, [2], (3, 4), "euclidean"))
    new = frame.astype(float)[:2]
    new.iloc[0, 2] = np.nan
    assert fit.predict(new).iloc[1] == pytest.approx(fit.fittedvalues.iloc[1])


def test_arguments_of_another_shape():
    data = dataset(FRAME)
    assert len(gw.compare(data, "gaussian", "fixed", "gwr")) == 2
    assert gw.fit_lasso(data, global_terms=pd.Index(["b", "c"])).global_terms == ("b", "c")
    assert gw.fit_multiscale(data, bandwidths=pd.Series({"a": 30, "b": 40})).bandwidth["b"] == 40
    with pytest.raises(gw.GWRError, match="degrees by name"):
        gw.fit_polynomial(data, degrees=2)
    for model in ("gwr", "mixed", "polynomial", "lasso", "multiscale"):
        with pytest.raises(gw.GWRError, match="must be a Weighting"):
            gw.fit_model(model, data, "gaussian")


def test_shared_coordinates():
    frame = FRAME.copy()
    frame.iloc[:10, [3, 4]] = 5.0
    with pytest.raises(gw.GWRError, match=r"share coordinates.*P0, P1.*larger bandwidth"):
        gw.fit_gwr(dataset(frame), gw.Weighting(bandwidth=10))
    fit = gw.fit_gwr(dataset(frame))
    assert "share coordinates" in fit.warnings[0]
    assert_literal(frame, fit)


@pytest.mark.parametrize("kernel", ["bisquare", "gaussian"])
def test_a_remote_island(kernel):
    frame = changed("u", 300.0)
    with pytest.raises(gw.GWRError, match=r"remote places.*: P7\. Use the adaptive scheme"):
        gw.fit_gwr(dataset(frame), gw.Weighting(kernel, "fixed", 8))
    fit = gw.fit_gwr(dataset(frame), gw.Weighting(kernel, "fixed"))
    assert "remote places: P7" in fit.warnings[-1]
    x, y, coordinates = arrays(frame)
    w = np.sqrt(dense.weights(coordinates, kernel, "fixed", fit.bandwidth))
    np.testing.assert_allclose(fit.params, [np.linalg.lstsq(x * row[:, None], y * row)[0] for row in w], rtol=1e-6)


def test_an_exact_fit_is_called_one():
    fit = gw.fit_gwr(dataset(FRAME.assign(y=1 + 2 * FRAME["a"])))
    np.testing.assert_allclose(fit.params, [[1, 2, 0, 0]] * 60, atol=1e-9)
    assert "exactly" in fit.warnings[0]
    assert fit.tests()["p_value"].isna().all()


def test_a_test_between_equal_models_is_undefined():
    tests = gw.fit_gwr(dataset(FRAME), gw.Weighting("boxcar", bandwidth=60)).tests()
    undefined = tests.drop(["joint", "moran"])
    assert undefined["p_value"].isna().all()
    assert undefined["reading"].str.contains("undefined").all()


def test_unbounded_kernels_have_a_row_limit(monkeypatch):
    monkeypatch.setattr("gwrcore.weighting.MOST_PLACES_UNBOUNDED", 50)
    with pytest.raises(gw.GWRError, match="Use the bisquare kernel"):
        gw.fit_gwr(dataset(FRAME), gw.Weighting("gaussian"))


def test_a_repeated_index_and_the_callers_frame_are_left_alone():
    frame = FRAME.set_axis([0, 1] * 30)
    data = dataset(frame)
    frame["y"] = 0.0
    fit = gw.fit_gwr(data)
    assert fit.params.index.equals(frame.index)
    assert np.isfinite(fit.cooks_distance).all()
    assert_literal(FRAME, fit)

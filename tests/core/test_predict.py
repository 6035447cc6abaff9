import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests import dense
from tests.samples import arrays, dataset, places

FRAME = places(70).assign(coast=["yes", "no"] * 35)
CASES = [
    ("ols", {}),
    ("gwr", {}),
    ("mixed", {"global_terms": ["b"]}),
    ("mixed", {"global_terms": ["Intercept", "coast"]}),
    ("polynomial", {"degrees": {"a": 2}}),
    ("lasso", {"shrinkage": 0.6}),
    ("lasso", {"shrinkage": 0.6, "global_terms": ["b", "c"]}),
    ("multiscale", {}),
]


@pytest.mark.parametrize("scheme", ["adaptive", "fixed", "quantile"])
@pytest.mark.parametrize(("model", "options"), CASES)
def test_the_training_places_get_their_fitted_values_in_any_batch(model, options, scheme):
    data = dataset(FRAME, ["a", "b", "c", "coast"], transforms={"c": "log", "b": "zscore"})
    fit = gw.fit_model(model, data, gw.Weighting(scheme=scheme), **options)
    for rows in (FRAME, FRAME[3:4], FRAME.query("coast == 'no'"), pd.concat([FRAME] * 5)):
        predicted = fit.predict(rows.drop(columns="y"))
        assert predicted.index.equals(rows.index)
        assert_allclose(predicted, fit.fittedvalues[rows.index], rtol=1e-8)


def test_new_places_are_literal():
    (x, y, coordinates), new = arrays(FRAME), places(300, seed=9)
    new_x, _, targets = arrays(new)
    data, weighting = dataset(FRAME), gw.Weighting(bandwidth=30)
    w, at = (dense.weights(coordinates, "bisquare", "adaptive", 30, targets=each) for each in (None, targets))
    assert_allclose(gw.fit_gwr(data, weighting).predict(new), np.vecdot(new_x, dense.local_maps(x, at) @ y))
    is_global = np.array([False, False, True, True])
    for shrinkage, fit in (
        (1, gw.fit_mixed(data, weighting, ["b", "c"])),
        (0.5, gw.fit_lasso(data, weighting, ["b", "c"], 0.5)),
    ):
        assert_allclose(fit.predict(new), np.vecdot(new_x, dense.mixed_lasso(x, y, w, shrinkage, is_global, at)))


@pytest.mark.parametrize("model", ["gwr", "lasso", "multiscale"])
def test_rows_that_cannot_be_predicted(model):
    fit = gw.fit_model(model, dataset(FRAME, ["a", "coast"]), gw.Weighting(scheme="fixed", bandwidth=6))
    assert fit.predict(FRAME[:2].assign(a=[np.nan, 1])).isna().tolist() == [True, False]
    assert fit.predict(FRAME[:0]).empty
    for rows, message in (
        (FRAME.assign(coast="lake"), "has not seen: lake"),
        (FRAME.drop(columns="a"), "no column 'a'"),
        (FRAME[:1].assign(u=500), "No prediction is possible at P0"),
    ):
        with pytest.raises(gw.GWRError, match=message):
            fit.predict(rows)

"""Awkward counts and yes/no responses get a sound fit, or an error with the places and the remedy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from gwrcore.generalised import fit_glm, fit_logistic, fit_negative_binomial, fit_poisson
from tests import dense
from tests import dense_likelihood as literal
from tests.samples import ROOT

FRAME = literal.places()


def dataset(y, predictors=("a", "b"), frame=FRAME, **options):
    return gw.Dataset(frame.assign(y=y), "y", predictors, ("u", "v"), "euclidean", **options)


@pytest.mark.parametrize(
    ("value", "family", "message"),
    [
        (-99, "poisson", "negative at P7.*empty them"),
        (2.5, "negative_binomial", "not a whole number at P7.*exposure"),
        (2, "logistic", "neither 0 nor 1 at P7.*Recode"),
    ],
)
def test_a_value_of_the_wrong_kind_is_named(value, family, message):
    with pytest.raises(gw.GWRError, match=message):
        fit_glm(dataset(FRAME[family].astype(float).mask(FRAME.index == "P7", value)), family)


def test_what_the_model_cannot_take_is_refused():
    with pytest.raises(gw.GWRError, match="Remove the transform of 'y'"):
        fit_poisson(dataset(FRAME["poisson"] + 1, transforms={"y": "log"}))
    with pytest.raises(gw.GWRError, match="no exposure"):
        fit_logistic(dataset(FRAME["logistic"], exposure="people"))
    with pytest.raises(gw.GWRError, match="valid family"):
        fit_glm(dataset(FRAME["poisson"]), "gamma")
    with pytest.raises(gw.GWRError, match="valid dispersion"):
        fit_negative_binomial(dataset(FRAME["poisson"]), dispersion="each")


def test_separation_names_its_predictor():
    with pytest.raises(gw.GWRError, match=r"from 'b' at P.*separation"):
        fit_logistic(dataset(FRAME["b"] > 0))
    with pytest.raises(gw.GWRError, match="from 'a', 'b' at"):
        fit_glm(dataset(FRAME["a"] + FRAME["b"] > 2), "logistic")


@pytest.mark.parametrize("function", [fit_poisson, fit_negative_binomial])
def test_a_category_with_only_zeros_is_named(function):
    island = FRAME.index.isin(["P3", "P4", "P5"])
    frame = FRAME.assign(kind=np.where(island, "island", "mainland"))
    with pytest.raises(gw.GWRError, match="by 'kind' have only counts of zero: P3, P4, P5"):
        function(dataset(FRAME["poisson"].mask(island, 0), ("a", "kind"), frame))


@pytest.mark.parametrize("weighting", [gw.Weighting(bandwidth=15), gw.Weighting("gaussian", "fixed", 0.7)])
@pytest.mark.parametrize(
    ("function", "column", "message"),
    [
        (fit_poisson, "poisson", "only counts of zero around P"),
        (fit_negative_binomial, "negative_binomial", "only counts of zero around P"),
        (fit_logistic, "logistic", "always the same around P"),
    ],
)
def test_a_region_of_zeros_refuses_a_narrow_bandwidth_and_not_the_search(function, column, message, weighting):
    data = dataset(FRAME[column].mask(FRAME["u"] < 4, 0))
    with pytest.raises(gw.GWRError, match=message):
        function(data, weighting)
    searched = function(data, weighting.at(None))
    assert_allclose(function(data, searched.weighting).params, searched.params, atol=1e-7)
    assert np.abs(searched.params[["a", "b"]]).max().max() < 20


def test_local_separation_is_told_from_a_region_of_one_answer():
    data = dataset(np.where(FRAME["u"] < 5, FRAME["a"] > 3, FRAME["logistic"]))
    with pytest.raises(gw.GWRError, match=r"\(separation\) around P"):
        fit_logistic(data, gw.Weighting(bandwidth=25))


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_returned_solves_the_likelihood_equations(seed):
    """On counts from a few to hundreds of millions, with a skewed predictor and no exposure."""
    random = np.random.default_rng(seed)
    frame = FRAME.assign(a=random.lognormal(0, 1.5, len(FRAME)))
    size = 10 ** (1.5 * seed) * np.exp(frame["v"] / 3) * frame["a"] ** 0.5
    data = dataset(random.poisson(random.gamma(0.7, size)), frame=frame)
    for fit in (fit_poisson(data), fit_negative_binomial(data), fit_negative_binomial(data, dispersion="local")):
        w = dense.weights(data.places.coordinates, "bisquare", "adaptive", fit.bandwidth)
        mean = np.exp(np.where(w > 0, fit.params.to_numpy() @ data.x.T, 0))
        damping = 1 if fit.dispersion is None else 1 + fit.dispersion.to_numpy()[:, None] * mean
        sizes = (w * (data.y + mean) / damping) @ np.abs(data.x)
        assert np.abs((w * (data.y - mean) / damping) @ data.x / sizes).max() < 1e-8
        assert np.isfinite([fit.aicc, *fit.bse.to_numpy().ravel()]).all()


def test_counts_without_overdispersion_say_so():
    even = np.round(FRAME["people"] * np.exp(FRAME["a"] / 5 - 5))
    data = dataset(even, exposure="people")
    fit = fit_glm(data, "negative_binomial")
    assert "Poisson model does as well" in fit.warnings[0]
    assert fit.loglik == pytest.approx(fit_glm(data).loglik, abs=1e-3)


def test_a_rare_answer_is_warned_of():
    assert "only 8 places" in fit_glm(dataset(np.arange(90) < 8), "logistic").warnings[0]


@pytest.mark.parametrize("scheme", ["fixed", "quantile"])
def test_a_search_that_ends_near_singular_gives_a_fit_that_can_be_made_again(scheme):
    """Poisson on huge, overdispersed counts wants the narrowest bandwidth there is."""
    frame = pd.read_csv(ROOT / "tests" / "reference" / f"wild_counts_{scheme}.csv")
    data = dataset(frame["y"], ("x0", "x1", "x2"), frame, exposure="E")
    fit = fit_poisson(data, gw.Weighting("exponential", scheme))
    assert (fit.bse > 0).all().all() and fit.overdispersed
    assert fit_poisson(data, fit.weighting).params.equals(fit.params)

"""Figures from R's spgwr, lmtest and GWmodel, from GWR4, and from Nurcahyani's thesis."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwrcore as gw
from tests.samples import georgia, georgia_file, numbers, reference, sulawesi

SPGWR, GWMODEL = reference("south_sulawesi_spgwr"), reference("georgia_gwmodel")


@pytest.mark.parametrize("case", ["gaussian_full", "bisquare_full", "bisquare_two"])
def test_spgwr(case):
    known = SPGWR[case]
    fit = gw.fit_gwr(
        sulawesi(known["terms"][1:]), gw.Weighting(case.split("_")[0], "quantile", known["bandwidth"])
    )
    for name in ("rss", "trace", "aic_spgwr", "aicc", "params", "bse", "local_r2"):
        assert_allclose(getattr(fit, name), known[name], rtol=1e-8, err_msg=name)
    tests = fit.tests()
    for ours, theirs in (("ratio_vs_ols", known["leung_f1"]), ("leung_f2", known["leung_f2"])):
        assert_allclose(numbers(tests, ours), [theirs["statistic"], *theirs["df"], theirs["p_value"]], rtol=1e-8)
    assert_allclose(tests.loc["gain_vs_ols", "statistic"], known["gain_statistic"], rtol=1e-8)
    assert_allclose(tests.filter(like="varies:", axis=0)["statistic"], known["variability_statistic"], rtol=1e-8)


def test_ols_and_lmtest():
    known, fit = SPGWR["ols"], gw.fit_ols(sulawesi())
    assert_allclose(fit.params.iloc[0], list(known["params"].values()), rtol=1e-9)
    assert_allclose(fit.aic, known["aic"], rtol=1e-10)
    for name in ("breusch_pagan", "koenker", "reset"):
        expected = [known[name]["statistic"], *np.atleast_1d(known[name]["df"]), known[name]["p_value"]]
        ours = numbers(fit.tests(), name)
        assert_allclose(ours[~np.isnan(ours)], expected, rtol=1e-8)


@pytest.mark.parametrize("known", GWMODEL["gwr"], ids=lambda known: f"{known['kernel']}-{known['scheme']}")
def test_gwmodel(known):
    fit = gw.fit_gwr(georgia(), gw.Weighting(known["kernel"], known["scheme"], known["bandwidth"]))
    assert_allclose([fit.rss, fit.aicc], [known["rss"], known["aicc"]], rtol=1e-9)
    assert_allclose(fit.params[:3], known["params_first_3"], rtol=1e-9)
    assert_allclose(fit.bse[:3], known["bse_first_3"], rtol=1e-9)


@pytest.mark.parametrize("known", GWMODEL["mixed"], ids=lambda known: "+".join(known["global_terms"]))
def test_gwmodel_mixed(known):
    weighting = gw.Weighting(known["kernel"], known["scheme"], known["bandwidth"])
    fit = gw.fit_mixed(georgia(), weighting, known["global_terms"])
    assert_allclose(fit.params[[name[:-2] for name in known["columns"]]][:3], known["params_first_3"], rtol=1e-8)
    assert_allclose([fit.rss, fit.trace], [known["rss"], known["trace"]], rtol=1e-9)


def test_gwr4():
    known = pd.read_csv(georgia_file("georgia_BS_NN_listwise.csv"), skipinitialspace=True)
    fit = gw.fit_gwr(georgia(), gw.Weighting(bandwidth=90))
    for prefix, table in (("est_", fit.params), ("se_", fit.bse), ("t_", fit.tvalues)):
        assert_allclose(table, known[[prefix + term for term in fit.terms]], atol=1e-6)
    ours = [fit.fittedvalues, fit.std_resid, fit.local_r2, fit.leverage, fit.cooks_distance]
    assert_allclose(
        np.transpose(ours), known[["yhat", "std_residual", "localR2", "influence", "CooksD"]], atol=1e-6
    )
    assert_allclose([fit.aic, fit.aicc, fit.cv / 159], [892.668583, 896.462831, 19.186726], atol=1e-6)


def test_georgias_global_minimum_is_not_where_gwr4_stops():
    fit = gw.fit_gwr(georgia())
    assert (fit.bandwidth, round(fit.aicc, 4)) == (93, 896.35)


def test_the_thesis_bandwidth_is_only_a_local_minimum():
    weighting = gw.Weighting("bisquare", "quantile", criterion="cv")
    best = gw.fit_gwr(sulawesi(), weighting)
    assert (round(best.bandwidth, 4), round(best.cv, 2)) == (0.9167, 285.48)
    assert round(gw.fit_gwr(sulawesi(), weighting.at(0.7399305)).cv, 2) == 297.96


def test_the_thesis_equation_for_makassar():
    fit = gw.fit_gwr(sulawesi(["poverty", "grdp_per_capita"]), gw.Weighting("bisquare", "quantile", 0.9166557))
    assert fit.params.iloc[21].round(3).tolist() == [67.449, -0.716, 0.206]
    assert round(fit.rsquared, 4) == 0.7105


def test_the_lasso_with_equal_weights_is_rs_lars():
    fit = gw.fit_lasso(sulawesi(), gw.Weighting("boxcar", "adaptive", 24), shrinkage=0.6)
    assert_allclose(fit.params.iloc[:, 1:], [[-0.4053139, 0, 0, 0.07419748, 0.7625864]] * 24, rtol=2e-7)


def test_stepwise_on_south_sulawesi():
    weighting = gw.Weighting("bisquare", "quantile", 0.9166557)
    selection = gw.stepwise(sulawesi(), weighting)
    taken = selection.steps[selection.steps["taken"]]
    assert selection.selected == taken["term"].tolist() == ["unemployment", "poverty"]
    assert taken["p_value"].round(4).tolist() == [0.0024, 0.004]
    assert taken[["rss", "df"]].iloc[-1].round(3).tolist() == [118.594, 18.623]
    last = selection.steps.query("action == 'add'").tail(3).sort_values("p_value").iloc[0]
    assert (last["term"], round(last["p_value"], 4)) == ("school_enrolment", 0.0678)

    by_ratio = gw.stepwise(sulawesi(), weighting, test="ratio")
    assert by_ratio.selected == []
    assert round(by_ratio.steps["p_value"].min(), 3) == 0.137
    assert list(by_ratio.fit.params) == ["Intercept"]

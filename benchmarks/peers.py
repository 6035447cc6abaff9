"""The product and mgwr side by side: the AICc search, then the fit with its inference."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from mgwr.gwr import GWR, MGWR
from mgwr.sel_bw import Sel_BW

import gwrcore as gw
from benchmarks.data import PREDICTORS, dataset, frame
from benchmarks.timing import best_time, heading, row


def _inputs(table: pd.DataFrame) -> tuple[np.ndarray, ...]:
    return table[["longitude", "latitude"]].to_numpy(), table[["y"]].to_numpy(), table[PREDICTORS].to_numpy()


def _our_job(table: pd.DataFrame, model: str, weighting: gw.Weighting) -> gw.Fit:
    fit = gw.fit_model(model, dataset(table), weighting)
    _read = fit.bse, fit.pvalues, fit.local_r2
    return fit


def _their_gwr(table: pd.DataFrame, weighting: gw.Weighting, jobs: int) -> Any:
    options = {"kernel": weighting.kernel, "fixed": weighting.scheme == "fixed", "n_jobs": jobs}
    result = GWR(*_inputs(table), Sel_BW(*_inputs(table), **options).search(), **options).fit()
    _read = result.bse, result.filter_tvals(), result.localR2
    return result


def _their_multiscale(table: pd.DataFrame, jobs: int) -> Any:
    selector = Sel_BW(*_inputs(table), multi=True, n_jobs=jobs)
    selector.search()
    result = MGWR(*_inputs(table), selector, n_jobs=jobs).fit()
    _read = result.bse, result.filter_tvals()
    return result


def _their_best(job: Callable[[int], Any], repeats: int) -> tuple[float, Any]:
    return min((best_time(partial(job, jobs), repeats) for jobs in (1, 2)), key=lambda timed: timed[0])


def _report(job: str, places: int, ours: float, theirs: float, our_aicc: float, their_aicc: float) -> None:
    row(job, f"{places:,}", ours, theirs, f"{theirs / ours:.1f}×", f"{our_aicc:.3f}", f"{their_aicc:.3f}")
    # mgwr widens every adaptive radius by one part in ten million.
    assert our_aicc <= their_aicc + 1e-3, "mgwr found a better AICc"


def run(quick: bool) -> None:
    warnings.simplefilter("ignore")
    default, gaussian = gw.Weighting(), gw.Weighting("gaussian", "fixed")
    for jobs in (1, 2):
        _their_gwr(frame(200), default, jobs)
    heading("Job", "Places", "Ours (s)", "mgwr (s)", "Ratio", "Our AICc", "mgwr's AICc")
    for places, weighting in ((514, default), (3000, default), (3000, gaussian), (10_000, default))[
        : 1 if quick else 4
    ]:
        table = frame(places)
        ours, fit = best_time(partial(_our_job, table, "gwr", weighting), 3)
        theirs, result = _their_best(partial(_their_gwr, table, weighting), 3 if places < 1000 else 1)
        _report(f"{weighting.scheme} {weighting.kernel}", places, ours, theirs, fit.aicc, result.aicc)
        same = gw.fit_gwr(fit.data, weighting.at(result.model.bw))
        np.testing.assert_allclose(same.params, result.params, atol=1e-5)
        np.testing.assert_allclose(same.bse / same.sigma, result.bse / np.sqrt(result.sigma2), rtol=1e-5)
        np.testing.assert_allclose(same.local_r2, result.localR2.ravel(), atol=1e-5)
        if places == 514:
            ours, ranking = best_time(lambda: gw.compare(dataset(frame(514))), 3)
            _report(
                "`compare`, against two of the above", places, ours, 2 * theirs, ranking["aicc"][0], result.aicc
            )

    table = frame(514)
    table[["y", *PREDICTORS]] = table[["y", *PREDICTORS]].apply(
        lambda column: (column - column.mean()) / column.std(ddof=0)
    )
    ours, fit = best_time(partial(_our_job, table, "multiscale", default), 3)
    theirs, result = _their_best(partial(_their_multiscale, table), 1)
    _report("multiscale", 514, ours, theirs, fit.aicc, result.aicc)
    same = gw.fit_multiscale(fit.data, bandwidths=dict(zip(fit.terms, result.model.bws, strict=True)))
    # mgwr stops backfitting early.
    np.testing.assert_allclose(same.params, result.params, atol=1e-3)

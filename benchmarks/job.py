"""One fit and its tests in a process of their own, by this checkout or another. Only public names are used."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from math import nan
from multiprocessing import get_context
from time import process_time
from typing import Any

import pandas as pd

from benchmarks.timing import best_time


@dataclass(frozen=True)
class Measured:
    bandwidth: str = "refused"
    aicc: float = nan
    fit_seconds: float = nan
    test_seconds: float = nan
    cpu_seconds: float = nan
    peak_megabytes: float = nan


def measure(
    table: pd.DataFrame, distance: str, model: str, options: dict[str, Any], tests: bool, checkout: str | None
) -> Measured:
    """Time one job. In a new process the peak memory is the job's own.

    Args:
        table: From `benchmarks.data`.
        distance: As `Dataset` takes it.
        model: As `fit_model` takes it.
        options: The model's own arguments.
        tests: Whether to time the tests too.
        checkout: The folder whose `gwrcore` does the work, or None for this one.
    """
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(_work, table, distance, model, options, tests, checkout).result()


def _work(
    table: pd.DataFrame, distance: str, model: str, options: dict[str, Any], tests: bool, checkout: str | None
) -> Measured:
    if checkout:
        sys.path.insert(0, checkout)
    import gwrcore as gw
    from benchmarks.data import dataset, frame

    assert gw.__file__.startswith(checkout or "")
    # So that no figure includes the libraries that are imported on first use.
    gw.fit_model(model, dataset(frame(60)), **options).tests()
    data, start = dataset(table, distance), process_time()
    try:
        seconds, fit = best_time(lambda: gw.fit_model(model, data, **options))
    except gw.GWRError:
        return Measured()
    testing = best_time(fit.tests)[0] if tests else nan
    found = fit.bandwidth.values() if isinstance(fit.bandwidth, dict) else [fit.bandwidth]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Measured(
        "; ".join(f"{each:,}" for each in found), fit.aicc, seconds, testing, process_time() - start, peak
    )

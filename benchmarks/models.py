"""Each model with all its searches, and time and memory on large data.

With BEFORE set to the folder of another checkout, each job is also run by that one, in the row above ours.
"""

from collections.abc import Callable
from functools import partial
from math import isnan
from typing import Any, NamedTuple

import pandas as pd

from benchmarks.data import frame, subdistricts, villages
from benchmarks.job import measure
from benchmarks.timing import Withheld, checkouts, heading, row

_MODELS: dict[str, tuple[str, dict]] = {
    "GWR": ("gwr", {}),
    "Mixed, terms chosen by test": ("mixed", {}),
    "Polynomial, 32 combinations": ("polynomial", {}),
    "Lasso": ("lasso", {}),
    "Mixed lasso": ("lasso", {"global_terms": ["x4"]}),
    "Multiscale": ("multiscale", {}),
}


class _Job(NamedTuple):
    title: str
    table: Callable[[], pd.DataFrame]
    model: str = "gwr"
    options: dict[str, Any] | None = None
    distance: str = "euclidean"
    tests: bool = True
    # False where an earlier release would take the better part of an hour.
    compared: bool = True


def run(quick: bool) -> None:
    sizes = (514,) if quick else (514, 3000)
    jobs = [_Job(name, partial(frame, size), *model) for size in sizes for name, model in _MODELS.items()]
    _report(jobs if quick else [*jobs, _Job("GWR, nothing varies", partial(frame, 3000, flat=True))])


def run_scale(quick: bool) -> None:
    jobs = [
        _Job("GWR", partial(frame, 10_000)),
        _Job("GWR, nothing varies", partial(frame, 14_000, flat=True), tests=False),
        _Job("GWR, subdistricts", subdistricts, distance="great_circle"),
        _Job("Multiscale, subdistricts", subdistricts, "multiscale", distance="great_circle"),
        _Job("GWR", partial(frame, 84_000)),
        _Job("GWR, villages", villages, distance="great_circle"),
        _Job("GWR, nothing varies", partial(frame, 84_000, flat=True), tests=False, compared=False),
    ]
    _report(jobs[:3] if quick else jobs)


def _report(jobs: list[_Job]) -> None:
    heading(
        "Job", "Places", "Bandwidth", "AICc", "Fit (s)", "Tests (s)", "CPU (s)", "Peak memory (MB)", "Withheld"
    )
    for job in jobs:
        table = job.table()
        for suffix, checkout in (checkouts() if job.compared else {"": None}).items():
            withheld = Withheld()
            found = measure(table, job.distance, job.model, job.options or {}, job.tests, checkout)
            times = (found.fit_seconds, found.test_seconds, found.cpu_seconds)
            row(
                job.title + suffix,
                f"{len(table):,}",
                found.bandwidth,
                _cell(found.aicc, ".3f"),
                *(_cell(each, ".3g" if each < 100 else ".0f") for each in times),
                _cell(found.peak_megabytes, ",.0f"),
                withheld,
            )


def _cell(value: float, style: str) -> str:
    return "" if isnan(value) else format(value, style)

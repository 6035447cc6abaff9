"""Each model with all its searches, and memory on large data."""

import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import gwrcore as gw
from benchmarks.data import dataset, frame
from benchmarks.timing import best_time, heading, row

_MODELS: dict[str, tuple[str, dict]] = {
    "GWR": ("gwr", {}),
    "mixed, terms chosen by test": ("mixed", {}),
    "polynomial, 32 combinations": ("polynomial", {}),
    "lasso": ("lasso", {}),
    "mixed lasso": ("lasso", {"global_terms": ["x4"]}),
    "multiscale": ("multiscale", {}),
}


def run(quick: bool) -> None:
    sizes = (514,) if quick else (514, 3000)
    heading("Model", *(f"{part}, {size:,} places (s)" for size in sizes for part in ("Fit", "Tests")))
    for name, (model, options) in _MODELS.items():
        times = []
        for size in sizes:
            seconds, fit = best_time(partial(gw.fit_model, model, dataset(frame(size)), **options))
            times += [seconds, best_time(fit.tests)[0]]
        row(name, *times)


def _measure(size: int) -> tuple[object, ...]:
    seconds, fit = best_time(partial(gw.fit_gwr, dataset(frame(size))))
    testing = best_time(fit.tests)[0]
    return f"{size:,}", fit.bandwidth, seconds, testing, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def run_scale(quick: bool) -> None:
    heading("Places", "Bandwidth found", "Fit (s)", "Tests (s)", "Peak memory (MB)")
    for size in (10_000,) if quick else (10_000, 30_000, 84_000):
        # A process each, so that the peak is this size's own.
        with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
            row(*pool.submit(_measure, size).result())

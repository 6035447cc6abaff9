"""How long a job will take, and how much memory, before it is started."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gwrcore.bootstrap import DRAWS
from gwrcore.dataset import Dataset, as_names
from gwrcore.description import Description
from gwrcore.engine import costs
from gwrcore.engine.costs import SWEEP, Cost, Job
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.parallel import WORKERS
from gwrcore.errors import require_choice
from gwrcore.gwr import DEFAULT
from gwrcore.inference import moran
from gwrcore.inference.bootstrap import linear_bootstrap
from gwrcore.inference.bootstrap.smoothers import GRID_SIZE
from gwrcore.models import MODELS
from gwrcore.weighting import MOST_PLACES_UNBOUNDED, Weighting, require_weighting


@dataclass(frozen=True)
class Estimate:
    """Good to about a factor of two on a machine like that of the benchmarks."""

    seconds: float
    # If nothing varies, so that a search ends at the widest bandwidth. With a given bandwidth it is `seconds`.
    longest: float
    # Bytes at the peak, beyond what the program holds already.
    memory: float


def estimate(
    task: str, data: Dataset, model: str = "gwr", weighting: Weighting = DEFAULT, **options: Any
) -> Estimate:
    """The time and memory that a job will take, without starting it.

    Args:
        task: "fit", "tests", "comparison", "stepwise", "permutations" or "bootstrap".
        data: The table to fit.
        model: As `fit_model` takes it.
        weighting: As it will be passed. For the tests and the permutations of a fit, that fit's `weighting`.
        **options: The job's own arguments: the model's for a fit, `kernels`, `schemes` and `models` for a
            comparison, and the number of `permutations` or `draws`.
    """
    require_choice("task", task, _TASKS)
    require_choice("model", model, MODELS)
    require_weighting(weighting)
    if task == "comparison":
        weighting = weighting.at(None)
    usual, flat = (_TASKS[task](MODELS[model], Job.of(data, weighting, options, each)) for each in (False, True))
    speed = WORKERS**0.85
    return Estimate(usual.seconds / speed, max(usual.seconds, flat.seconds) / speed, (usual + flat).memory)


def _fit(description: Description, job: Job) -> Cost:
    if not description.weighted:
        return Cost(job.rows * job.terms * (job.terms + 100) * 10 * SWEEP, 100 * job.rows * job.terms)
    return (description.cost or costs.gwr)(job)


def _tests(description: Description, job: Job) -> Cost:
    shuffles = Cost(job.rows * moran.PERMUTATIONS * 120 * SWEEP, 5e7)
    if not description.weighted or description.bandwidths_in:
        # With a bandwidth for each term, the F tests are made with the fit.
        return shuffles
    forms = job.terms + 1 if description.permutable else 2
    return shuffles + costs.form(job) * forms + costs.one_pass(job, 2)


def _permutations(description: Description, job: Job) -> Cost:
    each = costs.one_pass(job, costs.products(job)) + costs.one_pass(job, job.terms) + costs.solving(job) * 3
    return each * job.options.get("permutations", 999)


def _stepwise(description: Description, job: Job) -> Cost:
    """About half of the predictors enter, and each step tries adding or dropping every one."""
    trial = replace(job, terms=job.terms // 2 + 1)
    trials = job.terms * (job.terms + 1) / 2
    return costs.gwr(job) * 2 + (costs.one_pass(trial, costs.products(trial)) + costs.form(trial)) * trials


def _bootstrap(description: Description, job: Job) -> Cost:
    """Two families for each test, none of which stops early."""
    return _family(job, job.options.get("draws", DRAWS)) * (3 * job.terms + 3)


def _family(job: Job, draws: float) -> Cost:
    """Each draw smoothed at every bandwidth of the bootstrap's grid."""
    if job.rows > linear_bootstrap.MOST_PLACES:
        return Cost()
    grid = [replace(job, neighbours=job.rows ** (step / GRID_SIZE)) for step in range(1, GRID_SIZE + 1)]
    seconds = sum((costs.local_regression(each) + costs.one_pass(each, draws + 50)).seconds for each in grid)
    return Cost(seconds, 1e8).holding(GRID_SIZE * job.rows * job.terms**2)


def _comparison(description: Description, job: Job) -> Cost:
    models = [MODELS[name] for name in as_names(job.options.get("models", [description.name])) if name in MODELS]
    jobs = [
        replace(job, weighting=Weighting(kernel, scheme), options={})
        for kernel in as_names(job.options.get("kernels", KERNELS))
        for scheme in as_names(job.options.get("schemes", ("adaptive", "fixed")))
        if KERNELS[kernel].compact or job.rows <= MOST_PLACES_UNBOUNDED
    ]
    fits = [_fit(model, each) for each in jobs for model in models if model.weighted]
    total = sum([*fits, *(_family(each, 99) for each in jobs)], Cost())
    return total.holding(len(fits) * job.rows * job.terms * (job.terms + 8))


_TASKS: Mapping[str, Callable[[Description, Job], Cost]] = {
    "fit": _fit,
    "tests": _tests,
    "comparison": _comparison,
    "stepwise": _stepwise,
    "permutations": _permutations,
    "bootstrap": _bootstrap,
}

"""Many weighting schemes and models on one data set, ranked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwrcore.dataset import Dataset, as_names
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.progress import Progress, report, step
from gwrcore.errors import GWRError, require_choice
from gwrcore.fit import Fit
from gwrcore.messages.i18n import _, localise
from gwrcore.models import MODELS, fit_model
from gwrcore.weighting import CRITERIA, Weighting

_SCORES = {
    "aicc": "aicc",
    "aic": "aic",
    "aic_spgwr": "aic_spgwr",
    "cv": "cv",
    "r2": "rsquared",
    "trace": "trace",
}


@dataclass(frozen=True)
class Candidate:
    """A fit, or the reason why there is none."""

    model: str
    weighting: Weighting | None
    fit: Fit | None
    reason: str = ""


def compare(
    data: Dataset,
    kernels: Iterable[str] = tuple(KERNELS),
    schemes: Iterable[str] = ("adaptive", "fixed"),
    models: Iterable[str] = ("gwr",),
    criterion: str = "aicc",
    *,
    progress: Progress = None,
) -> pd.DataFrame:
    """Each model with each kernel and scheme at its own best bandwidth, and OLS, best first.

    The `fit` column holds the fits. One that could not be made keeps its row, with a `reason`.
    """
    return ranking(fit_candidates(data, kernels, schemes, models, criterion, progress), criterion)


def fit_candidates(
    data: Dataset,
    kernels: Iterable[str],
    schemes: Iterable[str],
    models: Iterable[str],
    criterion: str,
    progress: Progress = None,
) -> list[Candidate]:
    schemes, models = (
        list(dict.fromkeys(as_names(schemes))),
        [model for model in dict.fromkeys(as_names(models)) if model != "ols"],
    )
    for model in models:
        require_choice("model", model, MODELS)
    weightings = [
        Weighting(kernel, scheme, None, criterion)
        for kernel in dict.fromkeys(as_names(kernels))
        for scheme in schemes
    ]
    jobs = [("ols", Weighting()), *((model, weighting) for model in models for weighting in weightings)]
    candidates = []
    with data.places.remembering():
        for done, (model, weighting) in enumerate(jobs):
            shown = None if model == "ols" else weighting
            try:
                fit = fit_model(model, data, weighting, progress=step(progress, done, len(jobs)))
                candidates.append(Candidate(model, shown, fit))
            except GWRError as error:
                candidates.append(Candidate(model, shown, None, error.args[0]))
            report(progress, (done + 1) / len(jobs))
    return candidates


def rank(fits: Iterable[Fit], criterion: str = "aicc") -> pd.DataFrame:
    """The table of `compare` for fits of your own."""
    return ranking([Candidate(fit.model, fit.weighting, fit) for fit in fits], criterion)


def ranking(candidates: Sequence[Candidate], criterion: str) -> pd.DataFrame:
    """`delta` is the distance from the best in `criterion`; `weight` is Akaike's, always from AICc."""
    require_choice("criterion", criterion, CRITERIA)
    if not candidates:
        raise GWRError(_("There are no fits to rank."))
    _require_comparable([candidate.fit for candidate in candidates if candidate.fit])
    rows = [
        {
            "model": each.model,
            "kernel": each.weighting.kernel if each.weighting else None,
            "scheme": each.weighting.scheme if each.weighting else None,
            "bandwidth": each.fit.bandwidth if each.fit else None,
            **{column: getattr(each.fit, name, np.nan) for column, name in _SCORES.items()},
            "reason": localise(each.reason),
            "fit": each.fit,
        }
        for each in candidates
    ]
    table = pd.DataFrame(rows).sort_values(criterion, kind="stable", ignore_index=True)
    likelihood = np.exp(-(table["aicc"] - table["aicc"].min()) / 2)
    position = table.columns.get_loc("reason")
    table.insert(position, "weight", likelihood / likelihood.sum())
    table.insert(position, "delta", table[criterion] - table[criterion].min())
    return table


def _require_comparable(fits: list[Fit]) -> None:
    responses = [fit.data.y[np.lexsort((fit.data.y, *fit.data.places.coordinates.T))] for fit in fits]
    if any(not np.array_equal(response, responses[0]) for response in responses):
        raise GWRError(
            _(
                "These fits use different rows or different responses, so their scores cannot be ranked "
                "together. Fit them all to the same rows and the same response."
            )
        )

"""Polynomial GWR: local curves in each predictor, without cross terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from gwrcore.dataset import Dataset
from gwrcore.description import Description, Option
from gwrcore.engine.arrays import Floats
from gwrcore.engine.bandwidth_scores import Scan
from gwrcore.engine.design import Design
from gwrcore.engine.elimination import independent_columns
from gwrcore.engine.least_squares import Solver
from gwrcore.engine.progress import Progress, open_step, report, stage, step
from gwrcore.errors import GWRError, by_name, require_choice
from gwrcore.fit import Fit
from gwrcore.gwr import DEFAULT, Geographic, choose_weights, search_gwr
from gwrcore.inference.hypotheses import Outcome, Outcomes
from gwrcore.inference.linear_bootstrap import curves_trial, variation_trials
from gwrcore.inference.quadratic_forms import Forms, gain, ratio
from gwrcore.inference.resampling import Trial
from gwrcore.messages import refusals
from gwrcore.messages.i18n import Message, _
from gwrcore.ols import ols_baseline
from gwrcore.weighting import Weighting, require_weighting

HIGHEST_DEGREE = 6
MOST_COMBINATIONS = 256
CURVES_ALPHA = 0.05
# Every combination gets a quick bandwidth search, and this many of the best a thorough one.
_FINALISTS = 4

Degrees = tuple[int, ...]


def fit_polynomial(
    data: Dataset,
    weighting: Weighting = DEFAULT,
    degrees: Mapping[str, int] | None = None,
    max_degree: int = 2,
    *,
    progress: Progress = None,
) -> Fit:
    """Predictors not named in `degrees` get degree 1. With None, degrees up to `max_degree` are searched."""
    require_weighting(weighting)
    refusals.require_estimable(Design(data))
    weighting.check(len(data))
    tables = {}
    tried: list[Degrees] = []
    notes: list[Message] = []
    with data.places.remembering():
        if degrees is None:
            trials = _Trials(data, weighting)
            chosen, notes = trials.search(_checked_degree(max_degree), stage(progress, 0, 0.9))
            tables["degrees"], tried = trials.table(), list(trials.results)
            progress = stage(progress, 0.9, 1)
        else:
            chosen = _given(data, degrees)
        design = _design(data, chosen)
        weights, search = choose_weights(design, weighting, stage(progress, 0, 0.8))
        model = Polynomial(design, Solver.all_local(design.matrix, weights), weighting, tuple(tried or [chosen]))
        fit = model.to_fit(POLYNOMIAL, search, stage(progress, 0.8, 1))
    by_term = {"degree": dict(zip(data.predictors, chosen, strict=True))}
    return replace(fit, _by_term=by_term, _tables=tables, _warnings=(*notes, *fit.warnings))


def highest_degrees(data: Dataset) -> dict[str, int]:
    """A predictor with v distinct values supports degree v − 1, and a category only degree 1."""
    return {
        variable.column: 1 if variable.levels else min(data.frame[variable.column].nunique() - 1, HIGHEST_DEGREE)
        for variable in data.variables
    }


def _checked_degree(degree: object) -> int:
    if isinstance(degree, bool) or not isinstance(degree, Integral) or not 1 <= int(degree) <= HIGHEST_DEGREE:
        raise GWRError(
            _(
                "A degree is a whole number from 1 to {most}, not {degree}.",
                most=HIGHEST_DEGREE,
                degree=degree,
            )
        )
    return int(degree)


def _given(data: Dataset, degrees: Mapping[str, int]) -> Degrees:
    by_term = {
        term: _checked_degree(degree)
        for name, degree in by_name("degrees", degrees).items()
        for term in data.terms_of(name)
    }
    if by_term.get(data.terms[0], 1) > 1:
        raise GWRError(_("The intercept has no degree. Give degrees for predictors only."))
    chosen = tuple(max(by_term.get(term, 1) for term in variable.terms) for variable in data.variables)
    for (column, most), degree in zip(highest_degrees(data).items(), chosen, strict=True):
        if degree > most:
            raise GWRError(
                _(
                    "'{column}' has too few distinct values for degree {degree}. Use degree {most} at most.",
                    column=column,
                    degree=degree,
                    most=most,
                )
            )
    return chosen


def _design(data: Dataset, degrees: Degrees) -> Design:
    return Design(
        data, degrees={each.terms[0]: degree for each, degree in zip(data.variables, degrees, strict=True)}
    )


def _can_fit(design: Design) -> bool:
    return len(design.data) >= len(design.terms) + 3 and bool(independent_columns(design.matrix).all())


class _Trials:
    """The combinations of degrees tried so far, each with its score and bandwidth."""

    def __init__(self, data: Dataset, weighting: Weighting) -> None:
        self.data, self.weighting = data, weighting
        self.results: dict[Degrees, tuple[float, float]] = {}

    def search(self, max_degree: int, progress: Progress) -> tuple[Degrees, list[Message]]:
        choices = [range(1, min(most, max_degree) + 1) for most in highest_degrees(self.data).values()]
        count, notes = prod(map(len, choices)), []
        if count <= MOST_COMBINATIONS:
            self._try(list(product(*choices)), stage(progress, 0, 0.8))
        else:
            self._climb(choices, stage(progress, 0, 0.8))
            notes.append(
                _(
                    "There are {count:,} combinations of degrees, so they were searched greedily, one "
                    "predictor at a time. A better combination may exist.",
                    count=count,
                )
            )
        if self.weighting.bandwidth is None:
            self._try(self._ranked()[:_FINALISTS], stage(progress, 0.8, 1), thorough=True)
        return self._ranked()[0], notes

    def table(self) -> pd.DataFrame:
        rows = [
            (dict(zip(self.data.predictors, degrees, strict=True)), *self.results[degrees][::-1])
            for degrees in self._ranked()
        ]
        return pd.DataFrame(rows, columns=["degrees", "bandwidth", "score"])

    def _ranked(self) -> list[Degrees]:
        return sorted(self.results, key=lambda degrees: (self.results[degrees][0], sum(degrees)))

    def _climb(self, choices: list[range], progress: Progress) -> None:
        best, number = (1,) * len(choices), 0
        while True:
            around = {(*best[:k], degree, *best[k + 1 :]) for k, each in enumerate(choices) for degree in each}
            self._try(sorted(around - set(self.results)), open_step(progress, number, 0.35))
            if self._ranked()[0] == best:
                return
            best, number = self._ranked()[0], number + 1

    def _try(self, combinations: list[Degrees], progress: Progress, thorough: bool = False) -> None:
        for done, degrees in enumerate(combinations):
            self.results[degrees] = self._score(degrees, step(progress, done, len(combinations)), thorough)

    def _score(self, degrees: Degrees, progress: Progress, thorough: bool) -> tuple[float, float]:
        data, design, bandwidth = self.data, _design(self.data, degrees), self.weighting.bandwidth
        if not _can_fit(design):
            return np.inf, np.nan
        if bandwidth is not None:
            scan = Scan(data.places, design.matrix, data.y - data.y.mean(), self.weighting)
            return float(scan(np.array([bandwidth], float), progress)[0]), bandwidth
        search = search_gwr(design, self.weighting, progress, thorough)
        return float(search.scores.min()), search.best if search.found else np.nan


@dataclass(frozen=True)
class Polynomial(Geographic):
    asked: Weighting
    tried: tuple[Degrees, ...]

    def bootstrap(self, draws: int, seed: int, progress: Progress) -> dict[str, Trial]:
        """Where curves are shown, variation is tested with them: a curve left out would pass for variation."""
        data, straight = self.design.data, Design(self.design.data)
        designs = (_design(data, degrees) for degrees in sorted(self.tried) if max(degrees, default=1) > 1)
        curved = [design for design in designs if _can_fit(design)]
        curves = curves_trial(straight, curved, self.asked, draws, seed, stage(progress, 0, 0.6))
        design = self.design if curves.p_value < CURVES_ALPHA else straight
        return variation_trials(design, self.asked, draws, seed, stage(progress, 0.6, 1)) | {"curves": curves}

    def tests(self, progress: Progress) -> Outcomes:
        assert self.weights is not None
        forms, straight = Forms(self.design.data), Design(self.design.data)
        own = forms.residual(self.solver)
        if self.design.powers.max() == 1:
            outcomes = dict.fromkeys(("gain_vs_gwr", "ratio_vs_gwr"), Outcome.undefined(_("every degree is 1")))
        else:
            outcomes = {"gain_vs_gwr": gain(forms.residual(Solver.all_local(straight.matrix, self.weights)), own)}
            report(progress, 0.1)
            its_own = choose_weights(straight, self.asked, stage(progress, 0.1, 0.25))[0]
            outcomes["ratio_vs_gwr"] = ratio(forms.residual(Solver.all_local(straight.matrix, its_own)), own)
        return outcomes | self.local_tests(forms, own, stage(progress, 0.3, 1))


def local_curve(fit: Fit, label: object, term: str, values: Floats) -> tuple[Floats, Floats]:
    """The curve of the place with this index label, as one term runs over `values` and the rest stay its own.

    Also every place's response, moved by that local equation to the same values of the other terms.
    """
    model, data, position = fit._model, fit.data, fit.position(label)
    if not isinstance(model, Geographic):
        raise GWRError(_("Only a GWR or a polynomial fit has local curves."))
    require_choice("term", term, data.terms[1:])
    source, coefficients = data.terms.index(term), model.coefficients()[position]

    def along(run: Floats) -> Floats:
        x = np.tile(data.x[position], (len(run), 1))
        x[:, source] = run
        return model.design.basis(x) @ coefficients

    return along(np.asarray(values)), along(data.x[:, source]) + data.y - model.design.matrix @ coefficients


def _methods(fit: Fit, options: Mapping[str, Any]) -> list[Message]:
    if fit.degree_search is None:
        return []
    return [
        _(
            "The degrees, up to {most}, were the best of {count} combinations tried.",
            most=options["max_degree"],
            count=len(fit.degree_search),
        )
    ]


POLYNOMIAL = Description(
    name="polynomial",
    title=_("Polynomial GWR (GWPolR)"),
    advice=_("Use it when a relationship is curved, such as one that levels off."),
    function=fit_polynomial,
    options=(
        Option(
            "degrees",
            "degrees",
            found="degrees",
            convert=lambda degrees, predictors: {name: degrees.get(name, 1) for name in predictors},
        ),
        Option("max_degree", "max_degree", steers="degrees"),
    ),
    baseline=ols_baseline,
    layers=("slope",),
    details=("degree_search", "local_curve"),
    methods=_methods,
    permutable=True,
)

"""One user's analysis: the data, the choices, and the results with the inputs that they came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import gwrcore as gw
from gwrapp.analysis.outcomes import Comparison, ComparisonPlan, Result, Stepwise, StepwisePlan
from gwrapp.analysis.settings import Settings
from gwrapp.analysis.view import View
from gwrapp.data.recipe import Recipe
from gwrapp.data.study import Study, Upload
from gwrcore.comparison import Candidate, fit_candidates
from gwrcore.engine.progress import Progress


@dataclass
class Session:
    """Every part is immutable and replaced whole, so a shallow copy is an independent session."""

    uploads: tuple[Upload, ...] = ()
    recipe: Recipe = field(default_factory=Recipe)
    study: Study | None = None
    example: str | None = None
    settings: Settings = field(default_factory=Settings)
    view: View = field(default_factory=View)
    comparison_plan: ComparisonPlan = field(default_factory=ComparisonPlan)
    stepwise_plan: StepwisePlan = field(default_factory=StepwisePlan)
    language: str = "en"
    last_result: Result | None = None
    last_comparison: Comparison | None = None
    last_stepwise: Stepwise | None = None
    _dataset: tuple[Study, tuple[object, ...], gw.Dataset] | None = None

    def use(self, uploads: Sequence[Upload], recipe: Recipe, study: Study | None) -> None:
        """Take new data. Model choices stay, as far as their columns do."""
        if not set(self.uploads) & set(uploads):
            self.example = None
            self.view = replace(self.view, place=None, term=None)
            self.settings = replace(self.settings, bandwidth=None, bandwidths=None)
        elif study and self.study and study.credit != self.study.credit and self.example:
            study = replace(study, title=self.study.title, credit=self.study.credit)
        self.uploads, self.recipe, self.study = tuple(uploads), recipe, study
        if study is not None:
            self.settings = self.settings.fitting(study)

    def become(self, other: Session) -> None:
        """Take over another analysis, in this user's language."""
        vars(self).update(vars(other), language=self.language)

    def dataset(self) -> gw.Dataset:
        assert self.study is not None
        if self._dataset is None or self._dataset[:2] != (self.study, self.settings.variables):
            self._dataset = self.study, self.settings.variables, self.settings.dataset(self.study)
        return self._dataset[2]

    @property
    def result(self) -> Result | None:
        """The last fit, if nothing that went into it has changed since."""
        last = self.last_result
        return last if last and last.study is self.study and last.settings.same_fit_as(self.settings) else None

    @property
    def comparison(self) -> Comparison | None:
        last = self.last_comparison
        if last and last.study is self.study and last.settings.variables == self.settings.variables:
            return last
        return None

    @property
    def stepwise(self) -> Stepwise | None:
        last = self.last_stepwise
        if last is None or last.study is not self.study:
            return None
        same = (
            last.settings.with_variables(predictors=self.settings.predictors).variables == self.settings.variables
        )
        chosen = set(self.settings.predictors) in (set(last.settings.predictors), set(last.selection.selected))
        weights = last.settings.plain_weighting == self.settings.plain_weighting
        return last if same and chosen and weights else None

    def run_fit(self, progress: Progress = None) -> Result:
        assert self.study is not None
        self.last_result = Result(self.study, self.settings, self.settings.fit(self.dataset(), progress))
        return self.last_result

    def run_permutations(self, count: int, progress: Progress = None) -> None:
        assert self.result is not None
        table = gw.permutation_test(self.result.fit, count, progress=progress)
        self.last_result = replace(self.result, permutations=count, permutation_table=table)

    def run_comparison(self, progress: Progress = None) -> None:
        assert self.study is not None
        plan = self.comparison_plan
        found = fit_candidates(self.dataset(), plan.kernels, plan.schemes, plan.models, plan.criterion, progress)
        self.last_comparison = Comparison(self.study, self.settings, plan, found)

    def run_stepwise(self, progress: Progress = None) -> None:
        assert self.study is not None
        plan, weighting = self.stepwise_plan, self.settings.plain_weighting
        selection = gw.stepwise(
            self.dataset(), weighting, plan.alpha, plan.test, plan.direction, progress=progress
        )
        self.last_stepwise = Stepwise(self.study, self.settings, plan, selection)

    def adopt(self, candidate: Candidate) -> None:
        """Make a row of the comparison the current result, without fitting again."""
        assert self.study is not None and candidate.fit is not None
        weighting = candidate.weighting or self.settings.weighting
        self.settings = Settings(
            self.settings.response,
            self.settings.predictors,
            self.settings.transforms,
            candidate.model,
            weighting.kernel,
            weighting.scheme,
            weighting.criterion,
        )
        self.last_result = Result(self.study, self.settings, candidate.fit)

"""Dataclasses from JSON that came from outside, checked against their annotations."""

from __future__ import annotations

from typing import TypeVar, get_type_hints

from gwrapp.session import ComparisonPlan, StepwisePlan, View
from gwrapp.settings import Settings
from gwrcore.columns import TRANSFORMS
from gwrcore.errors import GWRError, require_alpha, require_choice
from gwrcore.i18n import _
from gwrcore.kernels import KERNELS
from gwrcore.selection import DIRECTIONS, TESTS
from gwrcore.significance import CORRECTIONS
from gwrcore.summary import MODELS
from gwrcore.weighting import CRITERIA, SCHEMES, Weighting

Record = TypeVar("Record")


def from_record(kind: type[Record], saved: object) -> Record:
    from gwrapp.reading.recipe import _restore

    if not isinstance(saved, dict):
        raise GWRError(_("The saved settings are damaged. Use another copy of the file."))
    hints, values = get_type_hints(kind), {}
    for name, value in saved.items():
        try:
            values[name] = _restore(value, hints[name])
        except (KeyError, ValueError, OverflowError):
            raise GWRError(_("The setting '{name}' has a value that cannot be used.", name=name)) from None
    return kind(**values)


def check_view(view: View) -> View:
    require_alpha(view.alpha)
    require_choice("correction", view.correction, CORRECTIONS)
    return view


def check_settings(settings: Settings) -> Settings:
    require_choice("model", settings.model, MODELS)
    Weighting(settings.kernel, settings.scheme, None, settings.criterion)
    require_alpha(settings.variability_alpha)
    for transform in settings.transforms.values():
        require_choice("transform", transform, TRANSFORMS)
    return settings


def check_plans(comparison: ComparisonPlan, stepwise: StepwisePlan) -> None:
    require_alpha(stepwise.alpha)
    for argument, values, choices in (
        ("kernel", comparison.kernels, KERNELS),
        ("scheme", comparison.schemes, SCHEMES),
        ("model", comparison.models, set(MODELS) - {"ols"}),
        ("criterion", [comparison.criterion], CRITERIA),
        ("test", [stepwise.test], TESTS),
        ("direction", [stepwise.direction], DIRECTIONS),
    ):
        for value in values:
            require_choice(argument, value, choices)

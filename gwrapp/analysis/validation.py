"""Checks on choices that came from a link or a saved file."""

from gwrapp.analysis.outcomes import ComparisonPlan, StepwisePlan
from gwrapp.analysis.settings import Settings
from gwrapp.analysis.view import View
from gwrcore.engine.kernels import KERNELS
from gwrcore.errors import require_alpha, require_choice
from gwrcore.inference.corrections import CORRECTIONS
from gwrcore.inputs.columns import TRANSFORMS
from gwrcore.models import MODELS, local_models
from gwrcore.selection import DIRECTIONS, TESTS
from gwrcore.weighting import CRITERIA, SCHEMES, Weighting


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
        ("model", comparison.models, local_models()),
        ("criterion", [comparison.criterion], CRITERIA),
        ("test", [stepwise.test], TESTS),
        ("direction", [stepwise.direction], DIRECTIONS),
    ):
        for value in values:
            require_choice(argument, value, choices)

"""Every model by name."""

from typing import Any

from gwrcore import generalised, gwr, lasso, mixed, multiscale, ols, panel, polynomial, space_time
from gwrcore.dataset import Dataset
from gwrcore.engine.progress import Progress
from gwrcore.errors import require_choice
from gwrcore.fit import Fit
from gwrcore.messages.i18n import Message
from gwrcore.weighting import Weighting

# In the order in which they are offered. The names are in links and saved analyses.
MODELS = {
    description.name: description
    for description in (
        gwr.GWR,
        mixed.MIXED,
        polynomial.POLYNOMIAL,
        lasso.LASSO,
        multiscale.MULTISCALE,
        ols.OLS,
        generalised.POISSON,
        generalised.NEGATIVE_BINOMIAL,
        generalised.LOGISTIC,
        *generalised.GLOBAL.values(),
        panel.PANEL,
        space_time.SPACE_TIME,
        panel.FIXED_EFFECTS,
    )
}


def model_title(model: str) -> Message:
    return MODELS[model].title


def local_models() -> list[str]:
    return [name for name, description in MODELS.items() if description.weighted]


def peers(model: str) -> list[str]:
    """The local models whose scores compare with this one's."""
    own = MODELS[model]
    return [
        name
        for name in local_models()
        if (MODELS[name].likelihood, MODELS[name].periods) == (own.likelihood, own.periods)
    ]


def fit_model(
    model: str, data: Dataset, weighting: Weighting = gwr.DEFAULT, *, progress: Progress = None, **options: Any
) -> Fit:
    """Fit a model by its name.

    Args:
        model: The name after `fit_`, such as "gwr" or "mixed".
        data: The table to fit.
        weighting: The kernel and bandwidth. A global model ignores it.
        progress: Called with the share done. Raising from it cancels the work.
        **options: The named model's own arguments.
    """
    require_choice("model", model, MODELS)
    if not MODELS[model].weighted:
        own = [option.argument for option in MODELS[model].options]
        return MODELS[model].function(data, **{name: options[name] for name in own if name in options})
    return MODELS[model].function(data, weighting, progress=progress, **options)

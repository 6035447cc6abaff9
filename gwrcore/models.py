"""Every model by name."""

from collections.abc import Callable
from typing import Any

from gwrcore.dataset import Dataset
from gwrcore.errors import require_choice
from gwrcore.fit import Fit
from gwrcore.gwr import DEFAULT, fit_gwr
from gwrcore.lasso import fit_lasso
from gwrcore.mixed import fit_mixed
from gwrcore.multiscale import fit_multiscale
from gwrcore.ols import fit_ols
from gwrcore.polynomial import fit_polynomial
from gwrcore.progress import Progress
from gwrcore.summary import MODELS
from gwrcore.weighting import Weighting

_FITTERS: dict[str, Callable[..., Fit]] = {
    "gwr": fit_gwr,
    "mixed": fit_mixed,
    "polynomial": fit_polynomial,
    "lasso": fit_lasso,
    "multiscale": fit_multiscale,
}


def fit_model(
    model: str, data: Dataset, weighting: Weighting = DEFAULT, *, progress: Progress = None, **options: Any
) -> Fit:
    """`fit_<model>`, with that function's own options."""
    require_choice("model", model, MODELS)
    if model == "ols":
        return fit_ols(data)
    return _FITTERS[model](data, weighting, progress=progress, **options)

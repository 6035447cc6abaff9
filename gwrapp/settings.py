"""Everything that decides a fit, apart from the data."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import gwrcore as gw
from gwrapp.study import Study
from gwrcore.progress import Progress


@dataclass(frozen=True)
class Settings:
    """None asks for a search or a test to decide. The field names are written to saved analyses."""

    response: str | None = None
    predictors: tuple[str, ...] = ()
    transforms: dict[str, str] = field(default_factory=dict)
    model: str = "gwr"
    kernel: str = "bisquare"
    scheme: str = "adaptive"
    criterion: str = "aicc"
    bandwidth: float | None = None
    global_terms: tuple[str, ...] | None = None
    variability_alpha: float = 0.05
    degrees: dict[str, int] | None = None
    max_degree: int = 2
    lasso_global_terms: tuple[str, ...] = ()
    shrinkage: float | None = None
    bandwidths: dict[str, float] | None = None

    @property
    def complete(self) -> bool:
        return self.response is not None

    @property
    def weighting(self) -> gw.Weighting:
        bandwidth = None if self.model == "multiscale" else self.bandwidth
        return gw.Weighting(self.kernel, self.scheme, bandwidth, self.criterion)

    @property
    def used_transforms(self) -> dict[str, str]:
        return {name: kind for name, kind in self.transforms.items() if name in (self.response, *self.predictors)}

    @property
    def variables(self) -> tuple[object, ...]:
        """What decides the dataset."""
        return self.response, self.predictors, self.used_transforms

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of the chosen model's own function."""
        if self.model == "mixed":
            if self.global_terms is None:
                return {"global_terms": None, "alpha": self.variability_alpha}
            return {"global_terms": list(self.global_terms)}
        if self.model == "polynomial":
            if self.degrees is None:
                return {"degrees": None, "max_degree": self.max_degree}
            return {"degrees": {name: self.degrees.get(name, 1) for name in self.predictors}}
        if self.model == "lasso":
            return {"global_terms": list(self.lasso_global_terms), "shrinkage": self.shrinkage}
        return {"bandwidths": self.bandwidths} if self.model == "multiscale" else {}

    def same_fit_as(self, other: Settings) -> bool:
        """Choices that the model ignores do not make a result stale."""
        if (self.variables, self.model, self.options) != (other.variables, other.model, other.options):
            return False
        return self.model == "ols" or self.weighting == other.weighting

    def with_variables(self, **changes: Any) -> Settings:
        """Change the response, predictors or transforms, and forget choices about terms that are gone."""
        new = replace(self, **changes)
        new = replace(new, predictors=tuple(name for name in new.predictors if name != new.response))
        if new.variables == self.variables:
            return new
        kept = tuple(name for name in new.lasso_global_terms if name in ("Intercept", *new.predictors))
        return replace(new, global_terms=None, bandwidths=None, lasso_global_terms=kept)

    def fitting(self, study: Study) -> Settings:
        """These settings without the columns that the study lacks."""
        return self.with_variables(
            response=self.response if self.response in study.table else None,
            predictors=tuple(name for name in self.predictors if name in study.table),
        )

    def pinned(self, fit: gw.Fit) -> Settings:
        """The settings that give this fit again without any search."""
        if fit.model == "multiscale":
            return replace(self, bandwidths=fit.bandwidth)
        own: dict[str, dict[str, Any]] = {
            "mixed": {"global_terms": fit.global_terms},
            "polynomial": {"degrees": fit.degrees},
            "lasso": {"shrinkage": fit.shrinkage},
        }
        return replace(self, bandwidth=fit.bandwidth or self.bandwidth, **own.get(fit.model, {}))

    def dataset(self, study: Study) -> gw.Dataset:
        assert self.response is not None
        return gw.Dataset(
            study.table,
            self.response,
            self.predictors,
            study.coords,
            study.distance,
            names=study.names,
            transforms=self.used_transforms,
        )

    def fit(self, data: gw.Dataset, progress: Progress = None) -> gw.Fit:
        return gw.fit_model(self.model, data, self.weighting, progress=progress, **self.options)

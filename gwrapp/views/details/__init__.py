"""What only some models show. A key in a model's `details` names a file here, which holds its `DETAIL`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

import pandas as pd

from gwrapp.analysis.view import View
from gwrapp.data.study import Study
from gwrapp.views.documents.blocks import Block
from gwrapp.views.tables.table import Table
from gwrcore import Dataset, Fit


@dataclass(frozen=True, kw_only=True)
class Detail:
    # For the Search tab, the workbook and the full document.
    tables: Callable[[Fit, View], Sequence[Table]] = lambda fit, view: []
    # For the full document, after the global model.
    sections: Callable[[Fit, View], Sequence[Block]] = lambda fit, view: []
    # Further results by place, on the data's index.
    columns: Callable[[Fit, View], pd.DataFrame | None] = lambda fit, view: None
    # For the District tab, given the place's position.
    place_tables: Callable[[Fit, View, int], Sequence[Table]] = lambda fit, view, position: []
    # The whole equation, from its linear predictor and the place's position, if it is one place's.
    equation: Callable[[Fit, View, str, int | None], str] | None = None
    # For the Explore page, where no model is chosen yet: every file is asked.
    explore: Callable[[Study, Dataset, View], Sequence[Block]] = lambda study, data, view: []
    # Further arguments of `Dataset` in the Python code.
    code: Callable[[Fit], dict[str, object]] = lambda fit: {}
    # The usual parts that do not apply: "moran", "weights" or "kernels".
    omits: frozenset[str] = frozenset()


@cache
def registry() -> dict[str, Detail]:
    """Every detail, by its key."""
    return {each.name: import_module(f"{__name__}.{each.name}").DETAIL for each in iter_modules(__path__)}


def details_of(fit: Fit) -> list[Detail]:
    """Those that the fit's model names."""
    return [registry()[key] for key in fit.description.details if key in registry()]


def omitted(fit: Fit, part: str) -> bool:
    """Whether the fit's model does without this usual part."""
    return any(part in detail.omits for detail in details_of(fit))

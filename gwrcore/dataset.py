"""A table checked and turned into what the models need."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from gwrcore.engine.arrays import Flags, Floats, Indices
from gwrcore.engine.places import DISTANCES, Places
from gwrcore.errors import GWRError, require_choice
from gwrcore.inputs.columns import (
    learn_number,
    learn_predictor,
    missing_values,
    name_places,
    numbers,
    require_columns,
)
from gwrcore.messages.i18n import Message, _, listing

INTERCEPT = "Intercept"
FEWEST_ROWS = 4


class Dataset:
    """A response, its predictors and the places where they were measured.

    `coords` names the (x, y) or (longitude, latitude) columns, and `distance` is "euclidean" or
    "great_circle". Text predictors become dummies. `transforms` maps columns to "log" or "zscore".
    `names` is a column, or one label per row, by which messages name places.

    Rows with missing values are left out: `dropped` holds their index labels and `dropped_reasons`
    the columns that were missing.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        response: str,
        predictors: Iterable[str],
        coords: Sequence[str],
        distance: str,
        *,
        names: str | Iterable[object] | None = None,
        transforms: Mapping[str, str] | None = None,
    ) -> None:
        require_choice("distance", distance, DISTANCES)
        self.response, self.distance = response, distance
        self.predictors = as_names(predictors)
        self.coords = tuple(coords)
        self.transforms = dict(transforms or {})
        self._check_roles()
        used = list(dict.fromkeys([response, *self.predictors, *self.coords]))
        require_columns(frame, used)

        missing = missing_values(frame[used])
        complete = ~missing.any(axis=1).to_numpy()
        labels = row_names(frame, names)
        self.dropped = frame.index[~complete]
        self.dropped_names = labels[~complete]
        self.dropped_reasons = pd.Series(
            [", ".join(map(str, missing.columns[row])) for row in missing.to_numpy()[~complete]],
            index=self.dropped,
            dtype=str,
        )
        if complete.sum() < FEWEST_ROWS:
            raise _too_few_rows(int(complete.sum()), missing)

        self.frame = pd.DataFrame(frame.loc[complete, used])
        self.index, self.names = self.frame.index, labels[complete]
        self.outcome = learn_number(self.frame[response], self.names, self.transforms.get(response))
        self.variables = tuple(
            learn_predictor(self.frame[column], self.names, self.transforms.get(column))
            for column in self.predictors
        )
        require_distinct_terms(self.terms)
        self.y = self.outcome.encode(self.frame[response], self.names)[:, 0]
        self.x = self.encode(self.frame, self.names)
        self.places = self.locate(self.frame, self.names)

    def __len__(self) -> int:
        return len(self.index)

    def __repr__(self) -> str:
        return f"<Dataset of {len(self)} places: {self.response_term} ~ {' + '.join(self.terms)}>"

    @property
    def terms(self) -> tuple[str, ...]:
        return (INTERCEPT, *(term for variable in self.variables for term in variable.terms))

    @property
    def response_term(self) -> str:
        return self.outcome.terms[0]

    @property
    def canonical_order(self) -> Indices:
        """An order that does not depend on the rows' order, for random draws to be made in."""
        return np.lexsort((*self.x.T, self.y, *self.places.coordinates.T))

    def name(self, which: Flags) -> Message:
        return name_places(self.names, which)

    def terms_of(self, name: str) -> tuple[str, ...]:
        """The terms meant by the name of a predictor or of a term."""
        for variable in self.variables:
            if variable.column == name:
                return variable.terms
        if name in self.terms:
            return (name,)
        raise GWRError(
            _(
                "'{name}' is not in the model. Choose from: {terms}.",
                name=name,
                terms=listing(self.terms, 20),
            )
        )

    def select(self, predictors: Iterable[str]) -> Dataset:
        """The same rows with only some of the predictors, so that fits stay comparable."""
        wanted = list(predictors)
        for name in wanted:
            require_choice("predictor", name, self.predictors)
        chosen = copy.copy(self)
        chosen.variables = tuple(variable for variable in self.variables if variable.column in wanted)
        chosen.predictors = tuple(variable.column for variable in chosen.variables)
        chosen.transforms = {
            column: transform
            for column, transform in self.transforms.items()
            if column in (self.response, *wanted)
        }
        chosen.x = self.x[:, [self.terms.index(term) for term in chosen.terms]]
        return chosen

    def encode(self, frame: pd.DataFrame, names: pd.Series) -> Floats:
        """Complete rows as one column per term, with this data's dummies and transforms."""
        columns = [variable.encode(frame[variable.column], names) for variable in self.variables]
        return np.column_stack([np.ones(len(frame)), *columns])

    def locate(self, frame: pd.DataFrame, names: pd.Series) -> Places:
        x, y = (numbers(frame[column], names) for column in self.coords)
        if self.distance == "great_circle":
            if (np.abs(y) > 90).any():
                raise GWRError(
                    _(
                        "The latitude in column '{column}' is beyond ±90 at {places}. Give longitude first "
                        "and latitude second, in degrees; for projected coordinates use Euclidean distance.",
                        column=self.coords[1],
                        places=name_places(names, np.abs(y) > 90),
                    )
                )
            if ((x < -180) | (x > 360)).any():
                raise GWRError(
                    _(
                        "The longitude in column '{column}' is outside −180 to 360 at {places}. Correct it; "
                        "for projected coordinates use Euclidean distance.",
                        column=self.coords[0],
                        places=name_places(names, (x < -180) | (x > 360)),
                    )
                )
        return Places(np.column_stack([x, y]), self.distance)

    def _check_roles(self) -> None:
        if len(self.coords) != 2 or self.coords[0] == self.coords[1]:
            raise GWRError(_("Give two different coordinate columns: longitude and latitude, or x and y."))
        for column, count in Counter([self.response, *self.predictors]).items():
            if count > 1:
                raise GWRError(
                    _(
                        "Column '{column}' is used twice among the response and the predictors. Use it once.",
                        column=column,
                    )
                )
        for column in self.transforms:
            if column not in (self.response, *self.predictors):
                raise GWRError(
                    _(
                        "Column '{column}' has a transform but is not in the model. Remove the transform.",
                        column=column,
                    )
                )


def as_names(names: Iterable[str] | None) -> tuple[str, ...]:
    """One name may stand for a list of one."""
    return () if names is None else (names,) if isinstance(names, str) else tuple(names)


def require_distinct_terms(terms: Sequence[str]) -> None:
    for term, count in Counter(terms).items():
        if count > 1:
            raise GWRError(_("Two terms would be called '{term}'. Rename the column.", term=term))


def row_names(frame: pd.DataFrame, names: str | Iterable[object] | None = None) -> pd.Series:
    if isinstance(names, str | int):
        require_columns(frame, [names])
        names = frame[names]
    if names is None:
        names = (label if isinstance(label, str) else _("row {label}", label=label) for label in frame.index)
    labels = [str(name) for name in names]
    if len(labels) != len(frame):
        raise GWRError(
            _("There are {names} names for {rows} rows. Give one each.", names=len(labels), rows=len(frame))
        )
    return pd.Series(labels, index=frame.index, dtype=str)


def _too_few_rows(count: int, missing: pd.DataFrame) -> GWRError:
    if not missing.to_numpy().any():
        return GWRError(_("There are too few rows for any model: {count}. Add more places.", count=count))
    return GWRError(
        _(
            "Too few rows are complete: {count} of {total}. Column '{column}' has the most missing values. "
            "Fill them in or leave that column out.",
            count=count,
            total=len(missing),
            column=missing.sum().idxmax(),
        )
    )

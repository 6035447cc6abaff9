"""From uploads and the user's choices to a study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import pandas as pd

from gwrapp.data.cleaning import column_roles
from gwrapp.data.cleaning.row_selection import repeating_column, select_rows
from gwrapp.data.cleaning.table import Table
from gwrapp.data.joining.join import Join
from gwrapp.data.locating import axes
from gwrapp.data.locating.lookup import add_lookup
from gwrapp.data.locating.placing import Placement, place_rows
from gwrapp.data.locating.points import Points, report_shared_points
from gwrapp.data.recipe import GUESS, Recipe
from gwrapp.data.remarks import Remarks
from gwrapp.data.sources import Sources, sort_uploads
from gwrapp.data.study import Study, Upload
from gwrapp.data.table_formats.grid import shown
from gwrcore.messages.i18n import _, listing


@dataclass(frozen=True, eq=False)
class Preparation:
    # The cleaned rows that the filters let through, whether or not they could be located.
    table: pd.DataFrame
    study: Study | None
    remarks: Remarks
    sources: Sources
    placement: Placement
    lookup_join: Join | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.remarks.messages("note", "doubt")

    @property
    def problems(self) -> tuple[str, ...]:
        return self.remarks.messages("problem")


def prepare(uploads: Sequence[Upload], recipe: Recipe = GUESS) -> Preparation:
    """Read, clean and locate. What cannot be read raises GWRError; what cannot be located is a problem."""
    sources = sort_uploads(uploads, recipe)
    table = sources.table
    remarks = Remarks([*table.remarks, *sources.remarks])
    if recipe.name_column not in (None, table.name_column):
        remarks.problem("rows", _("There is no column '{column}' to take names from.", column=recipe.name_column))
    frame = select_rows(table, recipe, remarks)
    if remarks.messages("problem"):
        return Preparation(frame, None, remarks, sources, Placement())
    repeats = repeating_column(frame, table.name_column, remarks)

    frame = axes.split_pair_column(frame, remarks)
    coords, lookup_join = table.coords, None
    if sources.lookup is not None:
        frame, looked_up, lookup_join = add_lookup(table, frame, sources.lookup, recipe, remarks)
        coords = looked_up if looked_up and lookup_join.pairs else coords
    placement = place_rows(sources, frame, coords, recipe, remarks)

    study = None
    if (points := placement.points) is not None and not remarks.messages("problem"):
        located = _located_rows(table, points, placement.join if placement.from_polygons else lookup_join, remarks)
        if repeats is None:
            report_shared_points(table, points.xy.loc[located], remarks)
        distance = _distance(points, recipe, remarks)
        if not remarks.messages("problem"):
            study = _study(table, frame.loc[located], placement, points, distance, recipe, remarks)
    return Preparation(frame, study, remarks.settled(recipe.accepted_doubts), sources, placement, lookup_join)


def _located_rows(table: Table, points: Points, join: Join | None, remarks: Remarks) -> pd.Index:
    usable = points.xy.notna().all(axis=1)
    if not usable.any():
        message = _("No row has a location. Check the coordinate columns, or the columns that join the files.")
        remarks.problem("coordinates", message)
    elif not usable.all():
        rows = table.describe_all(usable.index[~usable])
        # Rows that found no match have been pointed out beside the join's controls.
        explained = join is not None and set(usable.index[~usable]) <= set(join.unmatched)
        report = remarks.note if explained else remarks.doubt
        report("coordinates", _("These rows have no usable location, and were left out: {rows}.", rows=rows))
    return usable.index[usable]


def _distance(points: Points, recipe: Recipe, remarks: Remarks) -> str:
    if recipe.distance == "great_circle" and not points.in_degrees:
        message = _("Great-circle distance needs longitude and latitude. Choose straight-line distance.")
        remarks.problem("coordinates", message)
    if recipe.distance == "euclidean" and points.in_degrees:
        remarks.note("coordinates", _("Distances are straight lines measured in degrees, not kilometres."))
        if points.xy["x"].max() - points.xy["x"].min() > 180:
            message = _("Straight lines in degrees do not cross the date line. Choose great-circle distance.")
            remarks.doubt("coordinates", message, grave=True)
    if points.crs is None and recipe.crs is None:
        message = _("The coordinate system is unknown, so the map is plain. An EPSG code puts it on the Earth.")
        remarks.note("coordinates", message)
    return recipe.distance or ("great_circle" if points.in_degrees else "euclidean")


def _study(
    table: Table,
    frame: pd.DataFrame,
    placement: Placement,
    points: Points,
    distance: str,
    recipe: Recipe,
    remarks: Remarks,
) -> Study:
    variables = _variables(table, frame, placement, points, recipe, remarks)
    x, y = points.coords
    remarks = remarks.settled(recipe.accepted_doubts)
    return Study(
        title=PurePosixPath(table.name).stem,
        table=frame.assign(**{x: points.xy["x"], y: points.xy["y"]}),
        names=_names(table, frame.index, placement.join),
        coords=points.coords,
        distance=distance,
        crs=points.crs,
        variables=variables,
        polygons=None if placement.polygons is None else placement.polygons.loc[frame.index],
        empty_polygons=placement.empty_polygons,
        notes=remarks.messages("note", "doubt"),
        doubts=tuple(remark for remark in remarks if remark.level == "doubt"),
    )


def _variables(
    table: Table, frame: pd.DataFrame, placement: Placement, points: Points, recipe: Recipe, remarks: Remarks
) -> tuple[str, ...]:
    if recipe.variables is not None:
        return tuple(column for column in frame if column in recipe.variables)
    taken = {table.name_column, *points.coords}
    taken.update(placement.column_points.coords if placement.column_points else ())
    for pair in axes.coordinate_pairs(frame):
        # An unused X and Y are variables, unless they are far too large to be anything but metres.
        if not axes.is_bare(pair) or frame[list(pair)].abs().min(axis=None) > 1e5:
            taken.update(pair)
    if placement.join is not None and placement.join.key is not None:
        taken.add(placement.join.key[0])
    # Judged on all rows, since a filter can hide that a column only counts them.
    taken.update(column for column in table.frame if column_roles.is_row_number(table.frame[column]))
    variables = column_roles.guess_variables(frame, taken)
    if constant := [column for column in frame if frame[column].nunique() < 2 and column not in recipe.filters]:
        remarks.note(
            "numbers",
            _("These columns never vary, so they are not offered as variables: {names}.", names=listing(constant)),
        )
    if not variables:
        remarks.doubt("numbers", _("There is no column to model. Upload a table of figures for these places."))
    return variables


def _names(table: Table, rows: pd.Index, join: Join | None) -> pd.Series:
    """A different name for each row."""
    names = pd.Series("", rows, dtype="str")
    if table.name_column is not None:
        names = table.frame.loc[rows, table.name_column].map(shown).astype("str")
    if join is not None and join.other.name_column is not None:
        # The boundaries know which Malang is the city, and which place a code stands for.
        coded = table.name_column is None or column_roles.is_code(table.frame[table.name_column])
        for row in rows[names.duplicated(keep=False) | coded].intersection(list(join.pairs)):
            names[row] = join.other.place_name(join.pairs[row]) or names[row]
    unclear = rows[names.duplicated(keep=False) | (names == "")]
    # Without words, so that a name is the same in every language.
    names[unclear] = [
        f"{name} #{number}".lstrip()
        for name, number in zip(names[unclear], table.row_numbers[unclear], strict=True)
    ]
    return names

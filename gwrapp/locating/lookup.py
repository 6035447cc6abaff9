"""Bring coordinates into the table from a second file."""

from __future__ import annotations

import pandas as pd

from gwrapp.locating import axes
from gwrapp.locating.joining import Choices, Join, join_tables
from gwrapp.reading import roles
from gwrapp.reading.findings import Findings
from gwrapp.reading.recipe import Recipe
from gwrapp.reading.table import Table
from gwrcore.i18n import _, listing


def add_lookup(
    table: Table, frame: pd.DataFrame, lookup: Table, recipe: Recipe, findings: Findings
) -> tuple[pd.DataFrame, tuple[str, str] | None, Join]:
    """The table with the other file's columns of numbers, the coordinates among them, and the join."""
    for finding in lookup.findings:
        message = _("In '{file}': {message}", file=lookup.name, message=finding.message)
        (findings.note if finding.level == "note" else findings.doubt)("lookup", message)
    choices = Choices(recipe.lookup_key, recipe.lookup_matches)
    join = join_tables(table, frame, lookup, choices, {}, "lookup", findings)
    other = axes.split_pair_column(lookup.frame, findings).select_dtypes("number")
    names: dict[str, str] = {}
    for column in other:
        if not (roles.is_code(other[column]) or roles.is_row_number(other[column])):
            name = column
            while name in frame or name in names.values():
                name += " (2)"
            names[column] = name
    added = other[list(names)].reindex([join.pairs.get(row, -1) for row in frame.index])
    if names:
        message = _("These columns come from '{file}': {names}.", file=lookup.name, names=listing(names.values()))
        findings.note("lookup", message)
    coords = lookup.coords or axes.guess_coords(other[list(names)])
    frame = frame.join(added.set_axis(frame.index).rename(columns=names))
    if coords is None or not set(coords) <= set(names):
        return frame, None, join
    return frame, (names[coords[0]], names[coords[1]]), join

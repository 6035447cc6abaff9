"""Controls for how the file is read: its sheet, header, separator, encoding and numbers."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gwrapp.data.cleaning.header_rows import MAX_HEADER_ROWS
from gwrapp.data.files.decoding import ENCODINGS
from gwrapp.data.files.limits import MAX_ROWS
from gwrapp.data.recipe import Recipe
from gwrapp.data.table_formats.delimited import SEPARATORS, separator_name
from gwrapp.ui import widgets
from gwrapp.ui.data_page.state import Work, attempt, show_remark
from gwrcore.messages.i18n import _

_GUESS = "guess"
_READINGS = {
    "decimal_comma": _("1.033 is a thousand and 33; 1,5 is one and a half"),
    "decimal_point": _("1,033 is a thousand and 33; 1.5 is one and a half"),
    "text": _("Text, not numbers"),
}


def _reread(work: Work, **choices: Any) -> None:
    """Other rows and columns come out, so the choices about the old ones are dropped."""
    old = work.recipe
    kept = Recipe(
        old.sheet, old.header_rows, old.separator, old.encoding, crs=old.crs, boundary_layer=old.boundary_layer
    )
    attempt(work.session, "layout", lambda: (work.session.uploads, replace(kept, **choices)))


def layout_section(work: Work) -> None:
    table, recipe = work.table, work.recipe
    if table.sheet is None and table.separator is None and not work.open_points("layout"):
        return
    with work.section("layout", _("Sheet and header") if table.sheet else _("Header, separator and encoding")):
        if len(table.sheets) > 1:
            widgets.choice(
                _("Sheet"),
                "data_sheet",
                table.sheets,
                table.sheet,
                lambda name: _reread(work, sheet=name, header_rows=None),
            )
        if table.sheet is not None or table.separator is not None:
            _header_controls(work)
        if table.sheet is None and table.separator is not None:
            left, right = st.columns(2)
            with left:
                separators = {each: separator_name(each) for each in (*SEPARATORS, table.separator)}
                widgets.choice(
                    _("Separator"),
                    "data_separator",
                    separators,
                    table.separator,
                    lambda each: _reread(work, separator=each),
                )
            with right:
                chosen = recipe.encoding or _GUESS
                widgets.choice(
                    _("Encoding"),
                    "data_encoding",
                    {each: each for each in (_GUESS, *ENCODINGS, chosen)} | {_GUESS: _("As detected")},
                    chosen,
                    lambda name: _reread(work, encoding=None if name == _GUESS else name),
                )


def _header_controls(work: Work) -> None:
    rows = work.table.header_rows
    first, count = (rows[0], min(len(rows), MAX_HEADER_ROWS)) if rows else (0, 1)

    def choose(first: int, count: int) -> None:
        _reread(work, header_rows=tuple(range(first, first + count)) if first else ())

    left, right = st.columns(2)
    with left:
        widgets.number(
            _("Header starts in row"),
            "data_header_start",
            first,
            lambda value: choose(value, count),
            min_value=0,
            max_value=max(MAX_ROWS, first),
            help=_("0 if the table has no header."),
        )
    with right:
        widgets.number(
            _("Rows in the header"),
            "data_header_count",
            count,
            partial(choose, first),
            min_value=1,
            max_value=MAX_HEADER_ROWS,
            disabled=not first,
        )


def columns_section(work: Work) -> None:
    table, readings = work.table, work.recipe.number_readings
    columns = list(table.frame)

    def reading_control(column: str) -> None:
        def choose(reading: str) -> None:
            others = {name: each for name, each in work.recipe.number_readings.items() if name != column}
            work.change("numbers", number_readings=others if reading == _GUESS else others | {column: reading})

        widgets.choice(
            _("How '{column}' is written", column=column),
            f"data_reading_{columns.index(column)}",
            {_GUESS: _("As detected"), **_READINGS},
            readings.get(column, _GUESS),
            choose,
        )

    with work.section("numbers", _("Columns and numbers")):
        doubted = [remark for remark in work.open_points("numbers") if remark.column]
        shown = [
            column for column in columns if column in readings or any(each.column == column for each in doubted)
        ]
        for column in shown:
            with st.container():
                for remark in doubted:
                    if remark.column == column:
                        show_remark(remark)
            reading_control(column)
        widgets.choice(
            _("Names of the places"),
            "data_names",
            columns,
            table.name_column,
            lambda name: work.change("numbers", name_column=name),
        )
        if (study := work.session.study) is not None:
            widgets.several(
                _("Columns offered as variables"),
                "data_variables",
                list(study.table),
                study.variables,
                lambda chosen: work.change("numbers", variables=chosen),
            )
        rest = [column for column in columns if column not in shown]
        other, set_other = widgets.kept("data_other_column", None, rest)
        widgets.choice(_("Change how a column is read"), "data_other_column", rest, other, set_other)
        if other is not None:
            reading_control(other)

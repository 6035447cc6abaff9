"""Give each column one type, numbers or text, and say what that took."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gwrapp.data.cleaning import heading_hints
from gwrapp.data.cleaning.cell_numbers import Number, is_missing, parse_angle, parse_number
from gwrapp.data.cleaning.decimal_marks import Convention, hidden_thousands, weigh_mark
from gwrapp.data.files.decoding import tidy
from gwrapp.data.remarks import Remarks
from gwrapp.data.table_formats.grid import shown
from gwrcore.messages.i18n import _, listing

# The share of a column's values that must be numbers for the rest to count as slips.
_MOSTLY = 0.6
_PLAIN = r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]+)?"
_OPEN = r"-?[1-9][0-9]{0,2}[.,][0-9]{3}"
# In text, "Nan" and "None" can be names.
_MISSING_TEXT = re.compile(r"[-–—.…]*|NA|NaN|NULL|[Nn]/[Aa]|#N/A")


@dataclass(eq=False)
class _Column:
    name: str
    cells: np.ndarray
    values: np.ndarray
    # For each cell, the mark that may be decimal or thousands, as in 1.033; otherwise "".
    open_marks: np.ndarray
    convention: Convention = field(default_factory=Convention)
    unreadable: list[int] = field(default_factory=list)
    missing_marks: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    has_angles: bool = False
    has_codes: bool = False
    # Whether the user said how to read it.
    chosen: bool = False
    percentages: list[int] = field(default_factory=list)

    @property
    def numeric(self) -> bool:
        count = np.isfinite(self.values).sum()
        return not self.has_codes and count >= _MOSTLY * (count + len(self.unreadable))


def type_columns(
    names: list[str],
    body: np.ndarray,
    readings: Mapping[str, str],
    separator: str | None,
    describe: Callable[[int], str | None],
    remarks: Remarks,
) -> pd.DataFrame:
    """`describe` names a row for a message, or gives None for one that is not worth a message."""
    columns = [_scan(name, body[:, position]) for position, name in enumerate(names)]
    for column in columns:
        column.chosen = column.name in readings
    numeric = [
        column for column in columns if readings.get(column.name) != "text" and (column.numeric or column.chosen)
    ]
    file = _shared_convention(numeric)
    # Coordinates are often pasted in from elsewhere, so they and the other columns may differ in style.
    axes = [column for column in numeric if heading_hints.axis_of(column.name)]
    axes = axes if len(axes) > 1 else []
    measures = _shared_convention([column for column in numeric if column not in axes])
    of_axes = _shared_convention(axes)
    if not of_axes.grouping and all(np.nanmax(np.abs(each.values), initial=0) <= 360 for each in axes):
        of_axes.decimal.update(".,")
    typed = {}
    for column in numeric:
        own = of_axes if column in axes else measures
        convention = own if own.decimal or own.grouping else file
        _settle_marks(column, readings.get(column.name), convention, separator, remarks)
        _report_mixed_percentages(column, remarks)
        _report_slips(column, describe, remarks)
        whole = (column.values % 1 == 0).all() and np.abs(column.values).max() < 2**53
        typed[column.name] = pd.Series(column.values.astype("int64") if whole else column.values)
    _report_conversions(numeric, [each for each in columns if each.name not in typed], remarks)
    return pd.DataFrame(
        {column.name: typed[column.name] if column.name in typed else _as_text(column.cells) for column in columns}
    )


def _shared_convention(columns: list[_Column]) -> Convention:
    return Convention(
        {mark for column in columns for mark in column.convention.decimal},
        {mark for column in columns for mark in column.convention.grouping},
    )


def _scan(name: str, cells: np.ndarray) -> _Column:
    column = _Column(name, cells, np.full(len(cells), np.nan), np.full(len(cells), ""))
    is_text = np.fromiter((isinstance(cell, str) for cell in cells), bool, len(cells))
    column.values[~is_text] = cells[~is_text].astype(float)
    infinite = np.isinf(column.values)
    column.values[infinite] = np.nan
    column.unreadable += np.flatnonzero(infinite).tolist()

    # Ordinary numbers are converted in bulk, and only the rest one by one.
    text = pd.Series([tidy(cell) for cell in cells[is_text]], index=np.flatnonzero(is_text), dtype="str")
    text = text[text != ""]
    is_plain = text.str.fullmatch(_PLAIN)
    plain = text[is_plain]
    column.values[plain.index] = plain.str.replace(",", ".").to_numpy(object).astype(float)
    is_open = plain.str.fullmatch(_OPEN)
    for mark in ".,":
        marked = plain.str.contains(mark, regex=False)
        column.open_marks[plain.index[marked & is_open]] = mark
        if (marked & ~is_open).any():
            column.convention.decimal.add(mark)

    is_coordinate = heading_hints.axis_of(name) is not None
    parsed: dict[str, Number | None] = {}
    for position, cell in text[~is_plain].items():
        if cell not in parsed:
            parsed[cell] = _parse(cell, column, is_coordinate)
        if number := parsed[cell]:
            column.values[position], column.open_marks[position] = number.value, number.open_mark
            column.percentages += [position] * (number.unit == "%")
        else:
            column.unreadable.append(position)
    if not is_coordinate and len(text):
        padded = text.str.fullmatch(r"0[0-9]+|[0-9]{16,}").any() and not column.convention.decimal
        dotted = heading_hints.is_code(name) and text.str.fullmatch(r"[0-9]+(\.[0-9]+)+").mean() > _MOSTLY
        digits = text.str.fullmatch(r"[-0-9.]+").mean() > _MOSTLY
        column.has_codes = bool((padded and digits) or dotted)
    return column


def _parse(cell: str, column: _Column, is_coordinate: bool) -> Number | None:
    if is_missing(cell):
        column.missing_marks.add(cell)
        return Number(np.nan)
    if number := parse_number(cell):
        column.convention.decimal.update(number.decimal_mark)
        column.convention.grouping.update(number.group_mark)
        column.units.update([number.unit] if number.unit else [])
        return number
    angle = parse_angle(cell, bare=is_coordinate)
    if angle is None:
        return None
    column.has_angles = True
    return Number(angle)


def _settle_marks(
    column: _Column, reading: str | None, file: Convention, separator: str | None, remarks: Remarks
) -> None:
    is_coordinate = heading_hints.axis_of(column.name) in ("longitude", "latitude") or column.has_angles
    settled = column.values[column.open_marks == ""]
    for mark in ".,":
        where = column.open_marks == mark
        stored = mark == "." and not where.any() and not is_coordinate
        if stored and separator is None:
            where = hidden_thousands(column.values)
        if not where.any():
            continue
        if reading:
            thousands, sure = (mark == ".") == (reading == "decimal_comma"), True
        elif is_coordinate or stored:
            thousands, sure = False, is_coordinate
        else:
            thousands, sure = weigh_mark(
                mark, column.values[where], settled, column.convention, file, column.units, separator
            )
        first = int(np.argmax(where))
        decimal_value = float(column.values[first])
        larger_value = round(decimal_value * 1000)
        if thousands:
            column.values[where] = np.round(column.values[where] * 1000)
        (column.convention.grouping if thousands else column.convention.decimal).add(mark)
        if not sure:
            remarks.doubt(
                "numbers",
                _(
                    "In '{column}', {text} was read as {value}, but it could mean {other}. Choose how this "
                    "column writes its numbers.",
                    column=column.name,
                    text=shown(column.cells[first]),
                    value=larger_value if thousands else decimal_value,
                    other=decimal_value if thousands else larger_value,
                ),
                column.name,
            )


def _report_mixed_percentages(column: _Column, remarks: Remarks) -> None:
    """A spreadsheet stores 12% as 0.12, but leaves a cell that it takes for text as 12."""
    if not column.percentages:
        return
    others = np.delete(column.values, column.percentages)
    largest = np.nanmax(np.abs(others), initial=0)
    if 0 < largest <= 1 < np.median(np.abs(column.values[column.percentages])):
        remarks.doubt(
            "numbers",
            _(
                "'{column}' mixes percentages such as {percentage} with what look like fractions, such as "
                "{fraction}. Write them all in one way in the file.",
                column=column.name,
                percentage=column.cells[column.percentages[0]],
                fraction=shown(largest),
            ),
            column.name,
        )


def _report_slips(column: _Column, describe: Callable[[int], str | None], remarks: Remarks) -> None:
    slips = [
        _("'{text}' in {row}", text=tidy(shown(column.cells[position]))[:40], row=row)
        for position in sorted(column.unreadable)
        if (row := describe(position))
    ]
    if slips:
        (remarks.note if column.chosen else remarks.doubt)(
            "numbers",
            _(
                "In '{column}', these cells are not numbers and count as missing: {cells}. Correct them in "
                "the file, or read the column as text.",
                column=column.name,
                cells=listing(slips),
            ),
            column.name,
        )


def _report_conversions(numeric: list[_Column], text: list[_Column], remarks: Remarks) -> None:
    def names(columns: list[_Column], test: Callable[[_Column], object]) -> str:
        found = [column.name for column in columns if test(column)]
        return listing(found) if found else ""

    if found := names(numeric, lambda column: column.convention.decimal == {","}):
        remarks.note("numbers", _("Decimal commas were read in: {columns}.", columns=found))
    if found := names(numeric, lambda column: len(column.convention.decimal) > 1):
        remarks.note("numbers", _("Both commas and points are decimal marks in: {columns}.", columns=found))
    if found := names(numeric, lambda column: column.convention.grouping):
        remarks.note("numbers", _("Thousands separators were removed in: {columns}.", columns=found))
    if found := names(numeric, lambda column: column.units):
        remarks.note("numbers", _("Percent and currency signs were removed in: {columns}.", columns=found))
    if found := names(numeric, lambda column: column.has_angles):
        remarks.note("numbers", _("Angles were converted to decimal degrees in: {columns}.", columns=found))
    if found := names(numeric, lambda column: column.missing_marks):
        marks = listing(sorted({f"'{mark}'" for column in numeric for mark in column.missing_marks}))
        remarks.note("numbers", _("{marks} was read as missing in: {columns}.", marks=marks, columns=found))
    if found := names(text, lambda column: column.has_codes):
        remarks.note("numbers", _("Codes were kept as text, digit for digit, in: {columns}.", columns=found))
    for column in text:
        uneven = column.has_codes and len({len(shown(cell)) for cell in column.cells if cell != ""}) > 1
        if uneven and not heading_hints.is_code(column.name) and not column.chosen:
            message = _(
                "'{column}' was taken for codes, because of leading zeros or very long numbers. If it holds "
                "amounts, choose how it writes them.",
                column=column.name,
            )
            remarks.doubt("numbers", message, column.name)
        if not column.has_codes and np.isfinite(column.values).sum() > len(column.unreadable) / 2 > 0:
            example = tidy(shown(column.cells[column.unreadable[0]]))[:40]
            remarks.note(
                "numbers",
                _(
                    "'{column}' was read as text, because many of its cells, such as '{text}', are not numbers.",
                    column=column.name,
                    text=example,
                ),
                column.name,
            )


def _as_text(cells: np.ndarray) -> pd.Series:
    text = pd.Series([tidy(shown(cell)) for cell in cells], dtype="str")
    missing = {value for value in text.unique() if _MISSING_TEXT.fullmatch(value)}
    if text.str.fullmatch("[A-Z]{2}|").all():
        missing.discard("NA")  # Among two-letter codes it is Namibia.
    return text.mask(text.isin(missing))

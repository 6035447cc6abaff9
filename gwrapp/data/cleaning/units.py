"""Units of measurement, as headings and cells write them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from gwrapp.data.cleaning.cell_numbers import is_missing, parse_number
from gwrapp.data.table_formats.grid import Cell
from gwrcore.inputs.periods import calendar_time

_KNOWN = re.compile(
    r"[%‰$€£¥°]|(?<![^\W\d])(per ?cent(age)?|persen(tase)?|pct|jiwa|orang|people|persons?|tahun|years?|bulan|months?"
    r"|hari|days?|jam|hours?|menit|minutes?|rp|rupiah|idr|usd|eur|dollars?|ribu|juta|mil[iy]ar|triliun|thousands?"
    r"|millions?|billions?|[kcm]?m[23²³]?|mdpl|met(er|re)s?|ha|hektare?|hectares?|acres?|sq|ft|miles?|kg|ton(ne)?s?"
    r"|kuintal|gram|lit(er|re)s?|kwh|kkal|kcal|units?|buah|ekor|kasus|cases|kk|poin|points|per)(?![^\W\d])",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_AFTER = re.compile(
    r"(?P<number>[-−+]?[\d.,' ’]*\d)(?P<gap> ?)(?P<unit>(?:[^\W\d_]|[°‰₽₹₱฿₫₩₺/])\S{0,11}(?: \S{1,8})?)"
)
_BEFORE = re.compile(r"(?P<unit>[₽₹₱฿₫₩₺]|[A-Z]{1,2}\$|RM|EUR|GBP|CHF|BYN|RUB|INR|PHP|Rs\.?) ?(?P<number>-?\d.*)")
# What follows a number without being its unit: hemispheres, ordinals and the marks of an angle.
_NO_UNIT = re.compile(r"°? ?(LU|LS|BT|BB|[NSEWUTB])|°[^CF]*|(?i:st|nd|rd|th)|.*['\"′″]")


def split_unit(heading: str) -> tuple[str, str]:
    """`Poverty (%) 2022` as `Poverty 2022` and `%`. Brackets that hold no unit, as in `(P0)`, stay."""
    for found in reversed(list(_BRACKETED.finditer(heading))):
        label = " ".join((heading[: found.start()] + heading[found.end() :]).split())
        if is_unit(found[1]) and label:
            # "(000) (persons)" counts in thousands.
            if scaled := re.fullmatch(r"(?i)(.*\S) ?\(('?000|ribu|juta|thousands?|millions?)\)", label):
                return scaled[1], f"{scaled[2]} {found[1].strip()}"
            return label, found[1].strip()
    return heading, ""


def is_unit(text: str) -> bool:
    return len(text) <= 40 and _KNOWN.search(text) is not None and calendar_time(text) is None


def _parts(cell: Cell) -> tuple[str, str] | None:
    """The number and the unit of a cell that is no plain number."""
    if not isinstance(cell, str) or len(cell) > 40 or parse_number(cell):
        return None
    text = " ".join(cell.split())
    found = _AFTER.fullmatch(text) or _BEFORE.fullmatch(text)
    if found is None or not parse_number(found["number"]) or _NO_UNIT.fullmatch(found["unit"]):
        return None
    # 12A is a code, and 2021 Q3 a period.
    coded = found.groupdict().get("gap") == "" and not _KNOWN.search(found["unit"])
    dated = re.fullmatch(r"(19|20)\d\d|\d\d?", found["number"]) and calendar_time(text) is not None
    return None if coded or dated else (found["number"], found["unit"])


def shared_unit(cells: Iterable[Cell]) -> str:
    """The one unit that the cells write beside their numbers, if they mostly hold numbers."""
    filled = [cell for cell in cells if cell != "" and not (isinstance(cell, str) and is_missing(cell))]
    units = Counter(parts[1] for cell in filled if (parts := _parts(cell)))
    if not units:
        return ""
    unit, count = units.most_common(1)[0]
    return unit if count >= max(2, len(filled) / 2) else ""


def without_unit(cells: np.ndarray) -> tuple[np.ndarray, str]:
    """One column's cells without the unit that they share, and that unit. Cells in any other unit stay text."""
    unit = shared_unit(cells[:150])
    if not unit:
        return cells, ""
    bare = {cell: parts[0] for cell in set(cells) if (parts := _parts(cell)) and parts[1].lower() == unit.lower()}
    return np.array([bare.get(cell, cell) for cell in cells], dtype=object), unit

"""Variables and terms under the labels and units that the user gave them."""

from __future__ import annotations

import re

from gwrapp.analysis.view import View
from gwrcore.dataset import INTERCEPT
from gwrcore.messages.i18n import _, localise


def label(view: View, term: str) -> str:
    """For a column, or a term made of one: `log(x)`, `x^2` and `x[yes]` keep their marks around the label."""
    if term == INTERCEPT:
        return localise(_("Intercept"))
    for column in sorted(view.labels, key=len, reverse=True):
        if view.labels[column] and (found := _term_of(column).fullmatch(term)):
            return f"{found['before'] or ''}{view.labels[column]}{found['after']}"
    return term


def unit(view: View, term: str) -> str:
    """Empty if there is none, as for a transformed column."""
    return view.units.get(term, "")


def with_unit(view: View, term: str) -> str:
    return f"{label(view, term)} ({unit(view, term)})" if unit(view, term) else label(view, term)


def _term_of(column: str) -> re.Pattern[str]:
    return re.compile(rf"(?P<before>\w+\()?{re.escape(column)}(?P<after>(?(before)\))(\^\d|\[.*\])?)", re.DOTALL)

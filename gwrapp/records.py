"""Dataclasses from JSON that came from outside, checked against their annotations."""

from __future__ import annotations

from typing import TypeVar, get_type_hints

from gwrapp.session import View
from gwrcore.errors import GWRError, require_alpha, require_choice
from gwrcore.i18n import _
from gwrcore.significance import CORRECTIONS

Record = TypeVar("Record")


def from_record(kind: type[Record], saved: object) -> Record:
    from gwrapp.reading.recipe import _restore

    if not isinstance(saved, dict):
        raise GWRError(_("The saved settings are damaged. Use another copy of the file."))
    hints, values = get_type_hints(kind), {}
    for name, value in saved.items():
        try:
            values[name] = _restore(value, hints[name])
        except (KeyError, ValueError, OverflowError):
            raise GWRError(_("The setting '{name}' has a value that cannot be used.", name=name)) from None
    return kind(**values)


def check_view(view: View) -> View:
    require_alpha(view.alpha)
    require_choice("correction", view.correction, CORRECTIONS)
    return view

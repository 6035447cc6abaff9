"""Dataclasses from JSON that came from outside, checked against their annotations."""

from __future__ import annotations

import math
import types
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _

Record = TypeVar("Record")


def from_record(kind: type[Record], saved: object) -> Record:
    if not isinstance(saved, dict):
        raise GWRError(_("The saved settings are damaged. Use another copy of the file."))
    hints, values = get_type_hints(kind), {}
    for name, value in saved.items():
        try:
            values[name] = restore(value, hints[name])
        except (KeyError, ValueError, OverflowError):
            raise GWRError(_("The setting '{name}' has a value that cannot be used.", name=name)) from None
    return kind(**values)


def restore(value: Any, hint: Any) -> Any:
    """The JSON value as the annotated type, or ValueError."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (types.UnionType, Union):
        return None if value is None else restore(value, arguments[0])
    if origin is Literal and value in arguments:
        return value
    if origin is tuple and isinstance(value, list | tuple):
        hints = [arguments[0]] * len(value) if arguments[-1] is ... else arguments
        return tuple(restore(item, each) for item, each in zip(value, hints, strict=True))
    if origin is dict and isinstance(value, dict):
        key_type, item_hint = arguments
        return {restore(key_type(key), key_type): restore(item, item_hint) for key, item in value.items()}
    if hint is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if hint in (str, bool, int) and type(value) is hint and (hint is not int or 0 <= value < 2**31):
        return value
    raise ValueError(value)

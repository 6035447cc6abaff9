"""Numbers as people read them."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

from gwrcore.messages.i18n import _, digits, localise

Format = Callable[[Any], str]

MISSING = "–"


def number(value: float, figures: int = 4) -> str:
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value:.0f}" if 10**figures - 1 <= abs(value) < 1e15 else f"{value + 0.0:.{figures}g}"
    return digits(text).replace("-", "−")


def score(value: float) -> str:
    """Scores are read by their differences, so large ones keep their decimals."""
    return digits(f"{value:.2f}").replace("-", "−") if 10 <= abs(value) < 1e7 else number(value)


def probability(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return digits("< 0.0001" if value < 1e-4 else f"{value:.4f}")


def cell(value: object) -> str:
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, Integral):
        return str(value)
    return number(float(value), 5) if isinstance(value, Real) else localise(value)

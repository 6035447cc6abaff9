"""The choices that change how results are shown, and never the results."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class View:
    """How results are shown. Nothing here needs a refit. The field names are written to saved analyses."""

    alpha: float = 0.05
    correction: str = "adjusted"
    grey: bool = True
    # None picks what suits the fit.
    layer: str | None = None
    term: str | None = None
    # The index label of the chosen place.
    place: int | None = None
    base_map: bool = False
    # By column: what to call a variable, and its unit.
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)

"""Which columns are names, codes and row numbers, and which are worth modelling."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from gwrapp.data.cleaning import heading_hints

_MOST_CATEGORIES = 20


def is_whole(values: pd.Series) -> bool:
    return is_numeric_dtype(values) and bool((values.dropna() % 1 == 0).all())


def is_row_number(values: pd.Series) -> bool:
    if not is_whole(values):
        return False
    counts_up = len(values) > 4 and values.iloc[0] in (0, 1) and (np.diff(values.dropna()) == 1).all()
    return bool(counts_up) or heading_hints.is_row_number(str(values.name))


def is_code(values: pd.Series) -> bool:
    if is_numeric_dtype(values):
        return heading_hints.is_code(str(values.name)) and is_whole(values)
    return bool(values.dropna().head(500).str.fullmatch(r"[A-Za-z]{0,4}[-._ ]?[0-9][-._0-9]*").mean() > 0.8)


def guess_name_column(frame: pd.DataFrame) -> str | None:
    """The text column that best tells the rows apart; failing that, a code."""

    def merit(column: str) -> float:
        values = frame[column]
        wordy = values.dropna().head(500).str.len().mean() > 60 or heading_hints.is_code(column)
        return values.nunique() / len(values) + 0.3 * heading_hints.is_name(column) - 0.5 * wordy

    varied = [column for column in frame if frame[column].nunique() > (len(frame) > 1)]
    text = [
        column
        for column in varied
        if not is_numeric_dtype(frame[column])
        and not is_code(frame[column])
        and frame[column].dropna().head(500).str.contains(r"[^-+.,;:()0-9 ]").mean() > 0.5
    ]
    if text and merit(best := max(text, key=merit)) > 0.15:
        return best
    codes = [column for column in varied if is_code(frame[column])]
    # Of equally telling codes the longest, which is the official one rather than a serial number.
    return max(codes, key=lambda name: (frame[name].nunique(), len(str(frame[name].iloc[0]))), default=None)


def guess_variables(frame: pd.DataFrame, taken: Collection[str | None]) -> tuple[str, ...]:
    def is_variable(values: pd.Series) -> bool:
        levels = values.nunique()
        if levels < 2:
            return False
        if is_numeric_dtype(values):
            # ArcInfo numbers its features twice, as NAME_ and NAME_ID.
            return not (is_code(values) or is_row_number(values) or f"{values.name}ID" in frame)
        return levels <= min(_MOST_CATEGORIES, max(2, len(values) // 2))

    return tuple(column for column in frame if column not in taken and is_variable(frame[column]))

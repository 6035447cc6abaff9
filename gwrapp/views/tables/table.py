"""A titled table that keeps its numbers as numbers until it is shown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd

from gwrapp import formatting
from gwrapp.formatting import Format
from gwrcore.messages.i18n import localise


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    note: str = ""
    # By column position.
    formats: Mapping[int, Format] = field(default_factory=dict)
    # This many of the last columns are sentences, and are shown on a line below their row.
    sentences: int = 0

    def to_html(self) -> str:
        width = self.frame.shape[1] - self.sentences
        numeric = [pd.api.types.is_numeric_dtype(kind) for kind in self.frame.dtypes]

        def row(tag: str, texts: Iterable[str]) -> str:
            starts = [f'<{tag} class="number">' if flag else f"<{tag}>" for flag in numeric]
            cells = (f"{start}{escape(text)}</{tag}>" for start, text in zip(starts, texts, strict=False))
            return f"<tr>{''.join(cells)}</tr>"

        body = []
        for values in self.frame.itertuples(index=False):
            texts = [self.formats.get(k, formatting.cell)(value) for k, value in enumerate(values)]
            body.append(row("td", texts[:width]))
            if detail := " ".join(texts[width:]).strip():
                body.append(f'<tr class="detail"><td colspan="{width}">{escape(detail)}</td></tr>')
        note = f"<small>{escape(localise(self.note))}</small>" if self.note else ""
        return (
            f'<div class="figures"><table><caption>{escape(localise(self.title))}</caption>'
            f"<thead>{row('th', self.frame.columns[:width])}</thead><tbody>{''.join(body)}</tbody></table>{note}</div>"
        )


def table(
    title: str,
    columns: Sequence[tuple[str, Iterable[Any]] | tuple[str, Iterable[Any], Format]],
    note: str = "",
    sentences: int = 0,
) -> Table:
    """Each column is a heading, its values and, if it needs one, a format."""
    values = [[localise(value) if isinstance(value, str) else value for value in column[1]] for column in columns]
    frame = pd.DataFrame(dict(enumerate(values))).set_axis([localise(column[0]) for column in columns], axis=1)
    formats = {k: column[2] for k, column in enumerate(columns) if len(column) == 3}
    return Table(title, frame, note, formats, sentences)

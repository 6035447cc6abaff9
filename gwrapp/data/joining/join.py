"""Join a table to another file: choose the key, apply the user's matches and report what is left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from gwrapp.data.cleaning.table import Table
from gwrapp.data.joining.keys import name_keys
from gwrapp.data.joining.matching import Match, clashes, is_serial, key_columns, match_on, rank_keys
from gwrapp.data.joining.suggestions import suggest
from gwrapp.data.remarks import Remarks, Topic
from gwrapp.data.table_formats.grid import shown
from gwrcore.messages.i18n import _, listing


@dataclass(frozen=True, eq=False)
class Join:
    other: Table
    # None for a join by location, and when nothing matches.
    key: tuple[str, str] | None
    by_location: bool
    pairs: dict[int, int]
    suggestions: dict[int, int]
    unmatched: tuple[int, ...]

    def label(self, position: int) -> str:
        return self.other.place_name(position) or self.other.describe(position)


@dataclass(frozen=True)
class Choices:
    key: tuple[str, str] | None
    matches: Mapping[int, int | None]
    by_location: bool | None = False


def join_tables(
    table: Table,
    frame: pd.DataFrame,
    other: Table,
    choices: Choices,
    inside: Mapping[int, int],
    topic: Topic,
    remarks: Remarks,
) -> Join:
    """`inside` gives the other file's polygon for each row whose point lies in one."""
    ranked = rank_keys(frame, other.frame)
    match = _choose_key(frame, other, choices.key, ranked, topic, remarks)
    by_location = choices.by_location
    if by_location is None:
        weak = match is None or is_serial(match) or len(match.pairs) < min(len(inside), len(other.frame)) / 2
        by_location = bool(inside) and weak and choices.key is None
    if by_location:
        match, pairs = None, dict(inside)
        remarks.note(topic, _("Rows were joined to the polygons that hold their points."))
    else:
        pairs = dict(match.pairs) if match else {}
    if match:
        _report_key(table, other, match, ranked, choices, topic, remarks)

    decided = {
        row: partner
        for row, partner in choices.matches.items()
        if row in frame.index and (partner is None or partner in other.frame.index)
    }
    pairs = {row: partner for row, partner in (pairs | decided).items() if partner is not None}
    if decided:
        remarks.note(topic, _("You chose the matches of: {rows}.", rows=table.describe_all(decided)))
    unmatched = tuple(row for row in frame.index if row not in pairs)
    undecided = [row for row in unmatched if row not in decided]
    suggestions = _suggestions(table, other, match, undecided, set(pairs.values()), inside)
    join = Join(other, match.key if match else None, by_location, pairs, suggestions, unmatched)
    _report_rest(table, join, undecided, topic, remarks)
    _suggest_filter(frame, join, remarks)
    return join


def _suggest_filter(frame: pd.DataFrame, join: Join, remarks: Remarks) -> None:
    """A national table beside one province's boundaries wants a filter, not hundreds of matches."""
    if len(join.pairs) < 3 or len(join.unmatched) < 3:
        return
    for column in key_columns(frame):
        matched = frame.loc[list(join.pairs), column].value_counts(normalize=True)
        if len(matched) and matched.iloc[0] > 0.8:
            value = matched.index[0]
            if (frame.loc[list(join.unmatched), column] == value).mean() < 0.2:
                message = _(
                    "'{file}' seems to cover only the rows where '{column}' is {value}. Filter on that column.",
                    file=join.other.name,
                    column=column,
                    value=shown(value),
                )
                remarks.doubt("rows", message, column)
                return


def _choose_key(
    frame: pd.DataFrame,
    other: Table,
    key: tuple[str, str] | None,
    ranked: list[Match],
    topic: Topic,
    remarks: Remarks,
) -> Match | None:
    if key is not None:
        if key[0] in frame and key[1] in other.frame:
            return match_on(frame, other.frame, key)
        remarks.doubt(
            topic,
            _("The columns '{ours}' and '{theirs}' are gone, so the key was guessed.", ours=key[0], theirs=key[1]),
        )
    for match in ranked:
        # Numbers agree by chance: a few of them anywhere, and row numbers everywhere.
        few = len(set(match.pairs.values())) < min(len(set(match.ours.values())), len(other.frame)) / 2
        unrelated = is_serial(match) and match.key[0].casefold() != match.key[1].casefold()
        if not (match.by_code and (few or unrelated)):
            return match
    return None


def _report_key(
    table: Table,
    other: Table,
    match: Match,
    ranked: list[Match],
    choices: Choices,
    topic: Topic,
    remarks: Remarks,
) -> None:
    ours, theirs = match.key
    remarks.note(
        topic, _("'{ours}' was joined to '{theirs}' in '{file}'.", ours=ours, theirs=theirs, file=other.name)
    )
    if is_serial(match) and choices.key is None:
        remarks.doubt(
            topic,
            _("'{column}' only counts the rows. Check that both files number the places alike.", column=ours),
        )
    by_name = next((each for each in ranked if not each.by_code), None)
    if match.by_code and by_name:
        disputed = [row for row in clashes(match, by_name) if row not in choices.matches]
        if disputed:
            remarks.doubt(
                topic,
                _(
                    "The code and the name point to different places for: {rows}. The files may use different "
                    "lists of codes; if so, join by name.",
                    rows=table.describe_all(disputed),
                ),
            )


def _suggestions(
    table: Table, other: Table, match: Match | None, rows: list[int], taken: set[int], inside: Mapping[int, int]
) -> dict[int, int]:
    if not rows:
        return {}
    if match and not match.by_code:
        ours, theirs = match.ours, match.theirs
    elif table.name_column and other.name_column:
        ours, theirs = name_keys(table.frame, table.name_column), name_keys(other.frame, other.name_column)
    else:
        return {}
    free = {position: name for position, name in theirs.items() if position not in taken}
    return suggest({row: ours[row] for row in rows if row in ours}, free, inside)


def _report_rest(table: Table, join: Join, undecided: list[int], topic: Topic, remarks: Remarks) -> None:
    file = join.other.name
    if not join.pairs and not join.suggestions:
        remarks.doubt(
            topic,
            _(
                "No row matches anything in '{file}'. Choose the columns to join on, or remove that file.",
                file=file,
            ),
        )
        return
    if join.suggestions:
        pairs = listing(
            _("{ours} → {theirs}", ours=table.place_name(row) or table.describe(row), theirs=join.label(partner))
            for row, partner in sorted(join.suggestions.items())
        )
        remarks.doubt(topic, _("These near matches are not used until you confirm them: {pairs}.", pairs=pairs))
    if rest := [row for row in undecided if row not in join.suggestions]:
        remarks.doubt(
            topic, _("Nothing in '{file}' matches these rows: {rows}.", file=file, rows=table.describe_all(rest))
        )
    taken = {*join.pairs.values(), *join.suggestions.values()}
    if spare := [position for position in join.other.frame.index if position not in taken]:
        places = listing((join.label(position) if count < 8 else "" for count, position in enumerate(spare)), 8)
        remarks.note(topic, _("These places in '{file}' have no row: {places}.", file=file, places=places))

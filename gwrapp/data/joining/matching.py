"""Match the rows of a table to those of another file, by code or by name."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

import pandas as pd
from pandas.api.types import is_numeric_dtype

from gwrapp.data.cleaning import column_roles, heading_hints
from gwrapp.data.joining.keys import Kind, Name, code_keys, name_keys

_MOST_KEY_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class Match:
    key: tuple[str, str]
    by_code: bool
    # The other file's row, for each row of the table that has exactly one.
    pairs: dict[int, int]
    ours: dict[int, Name]
    theirs: dict[int, Name]


def key_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that could identify a place."""
    return [
        column
        for column in frame
        if not is_numeric_dtype(frame[column])
        or column_roles.is_whole(frame[column])
        or heading_hints.is_code(column)
    ]


def _is_coded(values: pd.Series) -> bool:
    return is_numeric_dtype(values) or column_roles.is_code(values)


def match_on(ours: pd.DataFrame, theirs: pd.DataFrame, key: tuple[str, str]) -> Match:
    by_code = _is_coded(ours[key[0]]) and _is_coded(theirs[key[1]])
    keys = code_keys if by_code else name_keys
    left, right = keys(ours, key[0]), keys(theirs, key[1])
    return Match(key, by_code, _pair(left, right), left, right)


def rank_keys(ours: pd.DataFrame, theirs: pd.DataFrame) -> list[Match]:
    """Every key that matches something, the best first."""
    left, right = _candidates(ours), _candidates(theirs)
    matches = []
    for our_column, (coded, our_keys) in left.items():
        bases = {name.base for name in our_keys.values()}
        for their_column, (also_coded, their_keys) in right.items():
            if coded == also_coded and any(name.base in bases for name in their_keys.values()):
                pairs = _pair(our_keys, their_keys)
                matches.append(Match((our_column, their_column), coded, pairs, our_keys, their_keys))

    by_name = max(
        (match for match in matches if not match.by_code), key=lambda match: len(match.pairs), default=None
    )

    def merit(match: Match) -> tuple[float, bool]:
        # Any two files count 1, 2, 3; and two agencies give the same code to different districts.
        disputed = match.by_code and by_name and len(clashes(match, by_name)) > len(by_name.pairs) / 10
        weight = 0.1 if is_serial(match) else 0.5 if disputed else 1
        return weight * len(set(match.pairs.values())), match.by_code and not (by_name and clashes(match, by_name))

    return sorted(matches, key=merit, reverse=True)


def clashes(match: Match, other: Match) -> list[int]:
    """The rows to which the two keys give different partners."""
    return [row for row, partner in match.pairs.items() if other.pairs.get(row, partner) != partner]


def is_serial(match: Match) -> bool:
    """Whether either side of the key merely counts its rows."""

    def counts(keys: dict[int, Name]) -> bool:
        codes = {name.base for name in keys.values()}
        return all(code.isdecimal() and len(code) < 7 and int(code) <= 2 * len(codes) + 10 for code in codes)

    return match.by_code and (counts(match.ours) or counts(match.theirs))


def _candidates(frame: pd.DataFrame) -> dict[str, tuple[bool, dict[int, Name]]]:
    distinct = {column: frame[column].nunique() for column in key_columns(frame)}

    def rank(column: str) -> tuple[bool, int]:
        labelled = (
            not is_numeric_dtype(frame[column]) or heading_hints.is_code(column) or heading_hints.is_name(column)
        )
        return labelled, distinct[column]

    varied = [column for column, count in distinct.items() if count > (len(frame) > 1)]
    found = {}
    for column in sorted(varied, key=rank, reverse=True)[:_MOST_KEY_COLUMNS]:
        coded = _is_coded(frame[column])
        found[column] = coded, (code_keys if coded else name_keys)(frame, column)
    return found


def _pair(ours: dict[int, Name], theirs: dict[int, Name]) -> dict[int, int]:
    by_base: dict[str, list[int]] = defaultdict(list)
    for row, name in theirs.items():
        by_base[name.base].append(row)
    our_default, their_default = _unmarked_kind(ours, theirs), _unmarked_kind(theirs, ours)
    our_names = set(ours.values())
    kinds_of_base = Counter(base for base, _kind in {(name.base, name.kind) for name in our_names})
    repeats = Counter((name.base, name.kind) for name in ours.values())
    usual = min(repeats.values(), default=1)
    # Where every other place comes once, two rows called Malang are the regency and the city.
    regular = list(repeats.values()).count(usual) >= len(repeats) / 2
    doubled = {base for (base, kind), count in repeats.items() if not kind and count == 2 * usual and regular}

    def partner(name: Name) -> int | None:
        rows = by_base.get(name.base, [])
        # "Kota Baru" and "Kotabaru" are one name, spaced in two ways.
        if not rows and name.kind == "city":
            rows = by_base.get("kota" + name.base, [])
            return rows[0] if len(rows) == 1 else None
        if not rows and name.base.startswith("kota"):
            rows = [row for row in by_base.get(name.base[4:], []) if theirs[row].kind == "city"]
            return rows[0] if len(rows) == 1 else None
        if len(rows) > 50 or (not name.kind and name.base in doubled):
            return None
        if len(rows) == 1 and theirs[rows[0]].kind == name.kind:
            return rows[0]
        kind = name.kind or our_default
        alike = [row for row in rows if kind and (theirs[row].kind or their_default) == kind]
        if not alike and len(rows) == 1 and kinds_of_base[name.base] == 1:
            alike = rows if not (kind and (theirs[rows[0]].kind or their_default)) else []
        return alike[0] if len(alike) == 1 else None

    partners = {name: partner(name) for name in our_names}
    return {row: found for row, name in ours.items() if (found := partners[name]) is not None}


def _unmarked_kind(names: dict[int, Name], others: dict[int, Name]) -> Kind:
    """What a name without a prefix stands for in one file, if that can be told."""
    marked = {name.kind for name in names.values()} - {""}
    if "city" in marked:
        return "regency"
    bare = [name.base for name in names.values() if not name.kind]
    if {name.base for name in names.values() if name.kind} & set(bare):
        return "city"
    # With no prefixes at all, it is a list of regencies only if none of its names can only be a city.
    cities = {name.base for name in others.values() if name.kind == "city"}
    rest = {name.base for name in others.values() if name.kind != "city"}
    only_regencies = cities and not set(bare) & (cities - rest) and len(set(bare) & (rest - cities)) > 2
    return "regency" if only_regencies else ""

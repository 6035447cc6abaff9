"""Near matches for names that found no partner. They are offered, never applied."""

from __future__ import annotations

from collections.abc import Mapping

from gwrapp.data.joining.keys import Name

_LEAST_SCORE = 75
# Beyond this many comparisons the key is wrong, and guessing would only take time.
_MOST_PAIRS = 250_000
_DIRECTIONS = {"utara", "selatan", "timur", "barat", "tengah", "tenggara", "north", "south", "east", "west"}


def suggest(ours: Mapping[int, Name], theirs: Mapping[int, Name], inside: Mapping[int, int]) -> dict[int, int]:
    """At most one free partner for each row. `inside` gives the polygon that holds a row's point."""
    if len(ours) * len(theirs) > _MOST_PAIRS:
        return {}
    scored = []
    for row, name in ours.items():
        for other, candidate in theirs.items():
            if name.kind and candidate.kind and name.kind != candidate.kind:
                continue
            score = _similarity(name, candidate)
            if inside.get(row) == other:
                score = max(score, _LEAST_SCORE) + 10
            if score >= _LEAST_SCORE:
                # Between equals, official lists give the regencies first.
                scored.append((-score, row, candidate.kind == "city", other))
    suggestions: dict[int, int] = {}
    taken: set[int] = set()
    for _score, row, _is_city, other in sorted(scored):
        if row not in suggestions and other not in taken:
            suggestions[row] = other
            taken.add(other)
    return suggestions


def _similarity(name: Name, other: Name) -> float:
    from rapidfuzz import fuzz
    from rapidfuzz.distance import LCSseq

    short, long = sorted((name, other), key=lambda each: len(each.base))
    short_words, long_words = set(short.words.split()), set(long.words.split())
    # Luwu is not Luwu Utara, and Luwu Utara is not Luwu Timur.
    if (long_words - short_words) & _DIRECTIONS and (short_words - long_words) <= _DIRECTIONS:
        return 0
    score = fuzz.ratio(short.base, long.base)
    if short_words < long_words:
        score = max(score, 88)
    elif len(long_words) > 1 and short.base == "".join(word[0] for word in long.words.split()):
        score = max(score, 80)
    elif len(short.base) >= 5 and len(long_words) > 1 and short.base[:2] == long.base[:2]:
        # A contraction, as Sidrap is of Sidenreng Rappang.
        contracted = LCSseq.similarity(short.base, long.base) == len(short.base)
        score = max(score, 82 * contracted)
    return score

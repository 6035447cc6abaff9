"""Controls for joining the table to boundaries or to a file of coordinates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import pandas as pd
import streamlit as st

from gwrapp.data.joining.join import Join
from gwrapp.data.joining.matching import key_columns
from gwrapp.data.recipe import Recipe
from gwrapp.ui import text, widgets
from gwrapp.ui.data_page.state import Work, attempt, row_options
from gwrcore.messages.i18n import _, localise

JoinTopic = Literal["boundaries", "lookup"]
# The recipe's fields for each join.
_KEY = {"boundaries": "boundary_key", "lookup": "lookup_key"}
_MATCHES = {"boundaries": "boundary_matches", "lookup": "lookup_matches"}
_NO_MATCH = -1


def lookup_section(work: Work) -> None:
    if (join := work.preparation.lookup_join) is not None:
        with work.section("lookup", _("Second file")):
            _join_controls(work, join, "lookup")


def boundaries_section(work: Work) -> None:
    sources, placement = work.preparation.sources, work.preparation.placement
    if sources.boundaries is None or (placement.join is None and len(sources.layers) < 2):
        return
    with work.section("boundaries", _("Boundaries")):
        if placement.join is not None:
            _join_controls(work, placement.join, "boundaries")
        if sources.has_pieces:
            widgets.switch(
                _("Merge polygons with the same names and codes"),
                "data_merge",
                work.recipe.merge_pieces is not False,
                lambda value: work.change("boundaries", merge_pieces=value, boundary_matches={}),
            )
        if len(sources.layers) > 1:
            widgets.choice(
                _("Layer"),
                "data_layer",
                sources.layers,
                sources.boundaries.name,
                lambda name: _choose_layer(work, name),
            )


def _choose_layer(work: Work, name: str) -> None:
    if work.preparation.sources.boundary_table is None:
        # The layer is the table too, so no choice about its rows or columns still holds.
        attempt(
            work.session,
            "boundaries",
            lambda: (work.session.uploads, Recipe(boundary_layer=name, crs=work.recipe.crs)),
        )
    else:
        work.change("boundaries", boundary_layer=name, boundary_key=None, boundary_matches={})


def _join_controls(work: Work, join: Join, topic: JoinTopic) -> None:
    def match(pairs: Mapping[int, int | None]) -> None:
        work.change(topic, **{_MATCHES[topic]: {**getattr(work.recipe, _MATCHES[topic]), **pairs}})

    with st.container():
        counts = {"matched": len(join.pairs), "rows": len(join.pairs) + len(join.unmatched)}
        with st.container(horizontal=True, vertical_alignment="center"):
            if join.suggestions:
                st.button(
                    text.md(_("Confirm the suggested matches")),
                    key=f"data_{topic}_confirm",
                    type="primary",
                    on_click=lambda: match(join.suggestions),
                )
            text.caption(_("Rows matched: {matched:,} of {rows:,}.", **counts))
        _unmatched(work, join)
    rows = row_options(work.table, join.suggestions, join.unmatched, sorted(join.pairs))
    row, set_row = widgets.kept(f"data_{topic}_row", None, rows)
    left, right = st.columns(2)
    with left:
        widgets.choice(_("Correct the match of"), f"data_{topic}_row", rows, row, set_row)
    if row is not None:
        others = join.other.frame.index
        likely = [pairs[row] for pairs in (join.pairs, join.suggestions) if row in pairs]
        partners = row_options(join.other, likely, others.difference(list(join.pairs.values())), others)
        refused = row in getattr(work.recipe, _MATCHES[topic])
        with right:
            widgets.choice(
                _("Its match"),
                f"data_{topic}_partner",
                {_NO_MATCH: _("No match"), **partners},
                join.pairs.get(row, _NO_MATCH if refused else None),
                lambda partner: match({row: None if partner == _NO_MATCH else partner}),
            )
    if topic == "boundaries" and work.preparation.placement.column_points is not None:
        widgets.switch(
            _("Join each point to the polygon that holds it"),
            "data_by_location",
            join.by_location,
            lambda value: work.change(topic, join_by_location=value, boundary_matches={}),
        )
    if not join.by_location:
        _key_controls(work, join, topic)


def _unmatched(work: Work, join: Join) -> None:
    rows = [*join.suggestions, *(row for row in join.unmatched if row not in join.suggestions)]
    spare = join.other.frame.index.difference([*join.pairs.values(), *join.suggestions.values()])
    lists = []
    if rows:
        lists.append(
            {localise(_("Row without a match")): list(map(localise, row_options(work.table, rows).values()))}
        )
        if join.suggestions:
            lists[0][localise(_("Suggested"))] = [
                localise(join.label(partner)) for partner in join.suggestions.values()
            ]
    if len(spare):
        lists.append(
            {localise(_("Place without a row")): list(map(localise, row_options(join.other, spare).values()))}
        )
    for columns in lists:
        table = pd.DataFrame({title: pd.Series(names) for title, names in columns.items()})
        st.dataframe(table, hide_index=True, placeholder="", height="auto" if len(table) < 5 else 180)


def _key_controls(work: Work, join: Join, topic: JoinTopic) -> None:
    ours, theirs = key_columns(work.table.frame), key_columns(join.other.frame)
    half_chosen, remember = widgets.kept(f"data_{topic}_half_key", (None, None))
    our_key, their_key = join.key or half_chosen
    our_key, their_key = our_key if our_key in ours else None, their_key if their_key in theirs else None

    def choose(*key: str | None) -> None:
        remember(key if None in key else (None, None))
        if None not in key:
            work.change(topic, **{_KEY[topic]: key, _MATCHES[topic]: {}})

    left, right = st.columns(2)
    with left:
        widgets.choice(_("Join on"), f"data_{topic}_ours", ours, our_key, lambda column: choose(column, their_key))
    with right:
        widgets.choice(
            _("In the other file"),
            f"data_{topic}_theirs",
            theirs,
            their_key,
            lambda column: choose(our_key, column),
        )

"""The tables of hypothesis tests."""

from __future__ import annotations

from math import isnan

import pandas as pd

from gwrapp.formatting import number, probability
from gwrapp.views.tables.table import Table, table
from gwrcore import Fit
from gwrcore.messages.i18n import _, joined
from gwrcore.messages.summary import given_bandwidth_note


def _decision(row: pd.Series) -> str:
    if isnan(row["p_value"]):
        return _("undefined")
    return _("reject H₀") if row["reject"] else _("keep H₀")


def tests(results: pd.DataFrame, alpha: float, title: str = _("Tests"), note: str = "") -> Table:
    """`results` is what `Fit.tests` returns."""
    notes = [
        " ".join(filter(None, (row.reading, row.note * (row.note != row.reading)))) for row in results.itertuples()
    ]
    return table(
        title,
        [
            (_("Test"), results["title"]),
            (_("Statistic"), results["statistic"], number),
            (_("df 1"), results["df1"], number),
            (_("df 2"), results["df2"], number),
            (_("Critical"), results["critical"], number),
            (_("p"), results["p_value"], probability),
            (_("At α = {alpha:g}", alpha=alpha), [_decision(row) for _test, row in results.iterrows()]),
            (_("Hypothesis"), [_("H₀: {hypothesis}", hypothesis=each) for each in results["hypothesis"]]),
            (_("Reading"), [f"→ {each}" for each in notes]),
        ],
        note,
        sentences=2,
    )


def model_tests(fit: Fit, alpha: float) -> Table:
    results, notes = fit.tests(alpha), []
    if fit.weighting is not None:
        notes.append(given_bandwidth_note())
        notes.append(
            _("A ratio test rejects below its critical value, and often misses real effects: trust the gain.")
        )
    if results.index.str.startswith("varies:").any():
        notes.append(
            _("spgwr and GWmodel give F3 other degrees of freedom, which makes their p-values too small.")
        )
    return tests(results, alpha, note=joined(notes))


def brief_tests(results: pd.DataFrame, alpha: float, title: str = _("Tests"), note: str = "") -> Table:
    return table(
        title,
        [
            (_("Test"), results["title"]),
            (_("Statistic"), results["statistic"], number),
            (_("p"), results["p_value"], probability),
            (_("Below α = {alpha:g}", alpha=alpha), results["reject"].tolist()),
        ],
        note,
    )


def permutations(results: pd.DataFrame, alpha: float) -> Table:
    return table(
        _("Permutation test"),
        [
            (_("Term"), results.index),
            (_("Variance"), results["variance"], number),
            (_("p"), results["p_value"], probability),
            (_("Varies at α = {alpha:g}", alpha=alpha), (results["p_value"] < alpha).tolist()),
        ],
        _(
            "The variance of each coefficient over the places, against {count} seeded shuffles of the rows.",
            count=int(results["permutations"].iloc[0]),
        ),
    )

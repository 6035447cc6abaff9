"""A fit in words and plain text."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from gwrcore.i18n import Message, _, localise

if TYPE_CHECKING:
    from gwrcore.fit import Fit

MODELS = ("gwr", "mixed", "polynomial", "lasso", "multiscale", "ols")


def model_title(model: str) -> Message:
    return {
        "ols": _("OLS"),
        "gwr": _("GWR"),
        "mixed": _("Mixed GWR (MGWR)"),
        "polynomial": _("Polynomial GWR (GWPolR)"),
        "lasso": _("Lasso GWR"),
        "multiscale": _("Multiscale GWR"),
    }[model]


def bandwidth_text(bandwidth: float, scheme: str, distance: str) -> Message:
    if scheme == "adaptive":
        return _("{count:.0f} neighbours", count=bandwidth)
    if scheme == "quantile":
        return _("a share of {share:.7g}", share=bandwidth)
    if distance == "great_circle":
        return _("{distance:,.6g} km", distance=bandwidth)
    return _("{distance:,.7g} coordinate units", distance=bandwidth)


def given_bandwidth_note() -> Message:
    return _(
        "The tests take the bandwidth as given. If it was chosen from the same data, their p-values are too small."
    )


def spread(table: pd.DataFrame) -> pd.DataFrame:
    """Five quantiles of each column, one row per column."""
    return table.quantile([0, 0.25, 0.5, 0.75, 1]).T.set_axis(["min", "q1", "median", "q3", "max"], axis=1)


def summarise(fit: Fit) -> str:
    data = fit.data
    lines: list[str] = [
        _(
            "{model} of {response} at {count} places",
            model=model_title(fit.model),
            response=data.response_term,
            count=fit.nobs,
        )
    ]
    if fit.weighting is not None:
        weighting = fit.weighting
        lines.append(f"kernel: {weighting.kernel}, scheme: {weighting.scheme}, distance: {data.distance}")
        by_term = fit.bandwidth if isinstance(fit.bandwidth, dict) else {"": fit.bandwidth}
        for term, bandwidth in by_term.items():
            label = f"bandwidth, {term}" if term else "bandwidth"
            lines.append(f"{label}: {bandwidth_text(bandwidth, weighting.scheme, data.distance)}")
    if fit.shrinkage is not None:
        lines.append(f"shrinkage: {fit.shrinkage:g}")
    scores = {
        "RSS": fit.rss,
        "R²": fit.rsquared,
        "tr S": fit.trace,
        "AICc": fit.aicc,
        "AIC": fit.aic,
        "AIC (spgwr)": fit.aic_spgwr,
        "CV": fit.cv,
    }
    lines += ["", *(f"{name:<12}{value:>14.7g}" for name, value in scores.items())]
    if fit.global_terms:
        parts = {"estimate": fit.params, "se": fit.bse, "t": fit.tvalues, "p_value": fit.pvalues}
        table = pd.DataFrame({name: part.iloc[0] for name, part in parts.items()})
        lines += ["", _("Global coefficients"), _text(table.loc[list(fit.global_terms)])]
    if fit.local_terms:
        lines += ["", _("Local coefficients"), _text(spread(fit.params[list(fit.local_terms)]))]
    tests = fit.tests()
    lines += ["", _("Tests"), _text(tests[["statistic", "df1", "df2", "p_value"]].rename_axis(None))]
    lines += [f"{test}: {note}" for test, note in tests["note"].items() if note]
    if fit.weighting is not None:
        lines.append(given_bandwidth_note())
    if fit.warnings:
        lines += ["", _("Warnings"), *(f"- {warning}" for warning in fit.warnings)]
    return "\n".join(localise(line) for line in lines)


def _text(table: pd.DataFrame) -> str:
    return table.to_string(float_format="{:.5g}".format, na_rep="")

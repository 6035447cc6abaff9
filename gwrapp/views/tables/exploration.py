"""The tables of the Explore page, and the advice drawn from them."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

import gwrcore as gw
from gwrapp.formatting import number, probability
from gwrapp.views.tables.table import Table, table
from gwrcore.engine.progress import Progress
from gwrcore.inference.collinearity import HIGH_VIF, inflation_factors
from gwrcore.messages.i18n import _, listing

# The advice fits a default GWR, which above this is too slow to do unasked.
_MOST_FOR_TRIAL = 5000


@dataclass(frozen=True, eq=False)
class Exploration:
    data: gw.Dataset
    ols: gw.Fit | None
    ols_failure: str
    # A default GWR. Residual tests miss slopes that vary while the level does not.
    trial: gw.Fit | None


def explore(data: gw.Dataset, progress: Progress = None) -> Exploration:
    try:
        ols = gw.fit_ols(data)
    except gw.GWRError as error:
        return Exploration(data, None, error.args[0], None)
    ols.tests()
    try:
        trial = gw.fit_gwr(data, progress=progress) if len(data) <= _MOST_FOR_TRIAL else None
    except gw.GWRError:
        trial = None
    return Exploration(data, ols, "", trial)


def model_columns(data: gw.Dataset) -> pd.DataFrame:
    """The response and the terms as the model sees them."""
    frame = pd.DataFrame(data.x[:, 1:], index=data.index, columns=list(data.terms[1:]))
    frame.insert(0, data.response_term, data.y, allow_duplicates=True)
    return frame


def summary(frame: pd.DataFrame) -> Table:
    numeric = frame.select_dtypes("number")
    return table(
        _("Summary statistics"),
        [
            (_("Variable"), numeric.columns),
            ("n", numeric.count()),
            (_("Mean"), numeric.mean()),
            (_("Std. deviation"), numeric.std()),
            (_("Min"), numeric.min()),
            (_("Median"), numeric.median()),
            (_("Max"), numeric.max()),
        ],
    )


def collinearity(data: gw.Dataset) -> Table:
    return table(
        _("Collinearity"),
        [
            (_("Term"), data.terms[1:]),
            (_("Correlation with the response"), model_columns(data).corr().iloc[1:, 0], number),
            (_("VIF"), inflation_factors(data.x), number),
        ],
        _("A variance inflation factor (VIF) above 10 means that the other predictors nearly determine this one."),
    )


def advice(exploration: Exploration, alpha: float) -> list[str]:
    data, ols, trial = exploration.data, exploration.ols, exploration.trial
    found: list[str] = []
    collinear = [
        term for term, vif in zip(data.terms[1:], inflation_factors(data.x), strict=True) if vif > HIGH_VIF
    ]
    if collinear:
        found.append(
            _(
                "These predictors are collinear: {terms}. Remove one, or use the lasso model.",
                terms=listing(collinear),
            )
        )
    if ols is None:
        return found
    tests = ols.tests(alpha)
    rejects = tests["reject"]
    if rejects["reset"]:
        found.append(
            _(
                "RESET finds curvature (p: {p}). Try the polynomial model, or a log transform.",
                p=probability(tests.loc["reset", "p_value"]),
            )
        )
    signs = []
    if rejects["moran"]:
        signs.append(_("neighbouring places have similar residuals"))
    if trial is not None and trial.aicc < ols.aicc - 3:
        signs.append(_("a trial GWR lowers AICc by {lead:.1f}", lead=ols.aicc - trial.aicc))
    if signs:
        found.append(
            _("There are signs of spatial variation: {signs}. GWR is worth fitting.", signs=listing(signs))
        )
    elif trial is not None:
        found.append(
            _(
                "There is no sign of spatial variation: the residuals do not cluster, and a trial GWR does not "
                "clearly lower AICc. OLS may do."
            )
        )
    else:
        found.append(_("The residuals do not cluster, so OLS may do. Fit a GWR and compare AICc to be sure."))
    if rejects[["koenker", "breusch_pagan", "glejser"]].any():
        found.append(
            _(
                "The size of the errors changes with the predictors. Coefficients that vary over space can look "
                "like this, and so can a response that needs a log transform."
            )
        )
    if rejects["normality"]:
        found.append(_("The residuals are not normal. Look for outliers, and treat p-values as approximate."))
    return found

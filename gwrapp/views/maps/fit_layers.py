"""The maps that a fit offers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gwrapp import formatting
from gwrapp.analysis import labels
from gwrapp.analysis.view import View
from gwrapp.data.study import Study
from gwrapp.views.maps import classes
from gwrapp.views.maps.layer import Layer, category_layer, numeric_layer
from gwrcore import Fit
from gwrcore.messages.i18n import _, localise

# The keys appear in links and saved analyses, so they must not change.
KINDS = {
    "coefficient": _("Coefficient"),
    "slope": _("Local slope"),
    "kept": _("Kept or dropped"),
    "p": _("P-value"),
    "se": _("Standard error"),
    "t": _("t statistic"),
    "local_r2": _("Local R²"),
    "groups": _("Significant predictors"),
    "fitted": _("Fitted value"),
    "residual": _("Residual"),
    "vif": _("Local VIF"),
    "condition": _("Condition number"),
    "leverage": _("Leverage"),
    "cook": _("Cook's distance"),
}
GREYED = ("coefficient", "slope", "t")
# Offered only where the model's description names them.
_SPECIAL = ("slope", "kept")


def kinds(fit: Fit) -> list[str]:
    offered = [kind for kind in KINDS if kind not in _SPECIAL or kind in fit.description.layers]
    return [kind for kind in offered if fit.data.predictors or kind not in ("slope", "kept", "vif", "groups")]


def terms_for(fit: Fit, kind: str | None) -> list[str]:
    """The terms that this kind of layer exists for: local ones first, and the intercept last among them."""
    if kind in ("slope", "kept", "vif"):
        return list(fit.data.terms[1:])
    if kind in ("coefficient", "p", "se", "t"):
        return sorted(fit.terms, key=lambda term: (term in fit.global_terms, term == fit.terms[0]))
    return []


def settled(fit: Fit, view: View) -> View:
    """The view with a layer and a term that this fit has."""
    # A raw power's coefficient can have the opposite sign to the effect, so curves open on their slopes.
    usual = "slope" if "slope" in kinds(fit) else "coefficient"
    kind = view.layer if view.layer in kinds(fit) else usual
    terms = terms_for(fit, kind)
    if view.term in terms or not terms:
        return replace(view, layer=kind)
    # The predictor that is significant in most places makes the most telling first map.
    shares = fit.significant(slopes=True).mean()
    local = [term for term in terms if term in shares.index and term not in fit.global_terms]
    return replace(view, layer=kind, term=max(local, key=shares.get) if local else terms[0])


def layer_values(fit: Fit, kind: str, term: str | None, view: View) -> pd.Series:
    by_term = {"coefficient": "params", "slope": "slopes", "se": "bse", "t": "tvalues", "vif": "local_vif"}
    if kind in by_term:
        return getattr(fit, by_term[kind])[term]
    if kind == "p":
        return fit.corrected_pvalues(view.correction)[term]
    by_place = {
        "fitted": "fittedvalues",
        "residual": "resid",
        "condition": "condition_number",
        "cook": "cooks_distance",
    }
    return getattr(fit, by_place.get(kind, kind))


def significant_sets(fit: Fit, view: View) -> pd.Series:
    """For each place, the predictors whose slope is significant there, as text."""
    flags = fit.significant(view.alpha, view.correction, slopes=True)
    patterns, inverse = np.unique(flags.to_numpy(), axis=0, return_inverse=True)
    names = [", ".join(flags.columns[pattern]) or localise(_("none significant")) for pattern in patterns]
    return pd.Series(np.array(names, dtype=object)[inverse], index=flags.index)


def significance_text(view: View) -> str:
    return _("α = {alpha:g} ({correction})", alpha=view.alpha, correction=labels.CORRECTIONS[view.correction])


def fit_layer(study: Study, fit: Fit, view: View, shared_with: Sequence[Fit] = ()) -> Layer:
    """The layer that the view asks for. The classes are those of all the fits in `shared_with`, if any."""
    view = settled(fit, view)
    kind, term = str(view.layer), view.term
    title = f"{localise(KINDS[kind])}: {term}" if terms_for(fit, kind) else localise(KINDS[kind])
    if kind == "groups":
        none = localise(_("none significant"))
        shared = [significant_sets(each, view) for each in shared_with]
        return category_layer(study, significant_sets(fit, view), title, significance_text(view), none, shared)

    dropped = (
        fit.params[term] == 0
        if "kept" in fit.description.layers and kind in ("kept", "coefficient", "p", "se", "t")
        else None
    )
    if kind == "kept":
        layer = category_layer(study, pd.Series(localise(_("kept")), index=fit.data.index), title)
    else:
        values = layer_values(fit, kind, term, view)
        everything = np.concatenate([layer_values(each, kind, term, view) for each in shared_with or [fit]])
        if kind == "coefficient" and everything.any():
            # Zeros are terms that a lasso dropped, and have a colour of their own.
            everything = everything[everything != 0]
        text = formatting.probability if kind == "p" else formatting.number
        layer = numeric_layer(study, values, title, _unit(fit, view), _scale(kind, everything, fit.nobs), text)
        if view.grey and kind in GREYED:
            weak = ~fit.significant(view.alpha, view.correction, slopes=kind == "slope")[term]
            weak = weak if dropped is None else weak & ~dropped
            layer = layer.marking(
                weak, classes.NOT_SIGNIFICANT, _("not significant at {level}", level=significance_text(view))
            )
    if dropped is not None:
        layer = layer.marking(dropped, classes.DROPPED, _("dropped by the lasso"), keep_text=False)
    return layer


def _scale(kind: str, values: np.ndarray, count: int) -> classes.Scale:
    if kind in ("coefficient", "slope", "t", "residual"):
        return classes.diverging(values)
    if kind == "p":
        return classes.fixed(*classes.P_VALUES)
    usual = {"vif": (2.5, 5.0, 10.0), "condition": (10.0, 30.0, 100.0)}
    if kind == "cook":
        return classes.fixed(tuple(float(f"{level / count:.2g}") for level in (0.25, 1, 4)))
    return classes.fixed(usual[kind]) if kind in usual else classes.sequential(values)


def _unit(fit: Fit, view: View) -> str:
    response, kind = fit.data.response_term, str(view.layer)
    if kind in ("coefficient", "slope", "se"):
        if view.term == fit.terms[0]:
            return _("in units of {response}", response=response)
        if (kind != "slope" and f"{view.term}^2" in fit.terms) or view.term not in fit.data.terms:
            return _("one part of a curve; the local slope gives the effect")
        unit = _("{response} per unit of {term}", response=response, term=view.term)
        return _("{unit}; global, so the same everywhere", unit=unit) if view.term in fit.global_terms else unit
    return {
        "p": _("uncorrected")
        if view.correction == "none"
        else _("corrected for many tests: {correction}", correction=labels.CORRECTIONS[view.correction]),
        "t": _("standard errors from zero"),
        "local_r2": _("share of the nearby variation that is explained"),
        "fitted": _("in units of {response}", response=response),
        "residual": _("observed minus fitted {response}", response=response),
        "vif": _("above 10 signals collinearity"),
        "condition": _("above 30 signals collinearity"),
        "leverage": _("the weight of a place's own value in its fit"),
        "cook": _("influence on the fit; the top class deserves a look"),
    }[kind]

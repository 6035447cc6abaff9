"""The tables of a stepwise selection and of a comparison, with their readings."""

from __future__ import annotations

import pandas as pd

from gwrapp import formatting
from gwrapp.analysis import labels
from gwrapp.analysis.outcomes import Comparison, Stepwise
from gwrapp.formatting import number, probability, score
from gwrapp.views.tables.results import describe_bandwidth
from gwrapp.views.tables.table import Table, table
from gwrcore.comparison import Candidate, ranking
from gwrcore.messages.cautions import boxcar_caution
from gwrcore.messages.i18n import _, joined, listing
from gwrcore.messages.summary import bandwidth_text
from gwrcore.models import MODELS, model_title

# Differences in AICc below this are no ground for preferring a model.
NEGLIGIBLE = 2


def steps(stepwise: Stepwise) -> Table:
    trials, weighting = stepwise.selection.steps, stepwise.selection.weighting
    actions = {"add": _("add"), "drop": _("drop")}
    return table(
        _("Stepwise selection"),
        [
            (_("Step"), trials["step"]),
            (_("Trial"), [actions[action] for action in trials["action"]]),
            (_("Predictor"), trials["term"]),
            (_("RSS"), trials["rss"], score),
            (_("df"), trials["df"]),
            (_("F"), trials["statistic"], number),
            (_("p"), trials["p_value"], probability),
            (_("Taken"), ["✓" if taken else "" for taken in trials["taken"]]),
        ],
        _(
            "At α = {alpha:g}, all with a bandwidth of {bandwidth}. RSS and df are those of the model that the "
            "trial would lead to.",
            alpha=stepwise.plan.alpha,
            bandwidth=bandwidth_text(weighting.bandwidth or 0, weighting.scheme, stepwise.study.distance),
        ),
    )


def selected_text(stepwise: Stepwise) -> str:
    if not stepwise.selection.selected:
        return _("No predictor passed the test. The local intercept alone is the selected model.")
    return _("Selected: {predictors}.", predictors=listing(stepwise.selection.selected, 50))


def candidate_name(candidate: Candidate) -> str:
    weighting, parts = candidate.weighting, [model_title(candidate.model)]
    if weighting is not None:
        parts += [labels.KERNELS[weighting.kernel], labels.SCHEMES[weighting.scheme]]
    return joined(parts, " · ")


def ranked(comparison: Comparison) -> tuple[list[Candidate], pd.DataFrame]:
    """The candidates, best first, and their scores."""
    criterion = comparison.plan.criterion
    candidates = sorted(
        comparison.candidates, key=lambda each: (each.fit is None, getattr(each.fit, criterion, 0))
    )
    return candidates, ranking(candidates, criterion)


def ranking_table(comparison: Comparison) -> Table:
    candidates, scores = ranked(comparison)
    criterion = labels.CRITERIA[comparison.plan.criterion]
    ranked_by = _(
        "Ranked by {criterion}; lower is better. The Akaike weight is each row's share of the support, by AICc.",
        criterion=criterion,
    )
    return table(
        _("Comparison"),
        [
            (_("Rank"), range(1, len(candidates) + 1)),
            (_("Model"), map(candidate_name, candidates)),
            (
                _("Bandwidth"),
                [describe_bandwidth(each.fit) if each.fit else formatting.MISSING for each in candidates],
            ),
            (_("AICc"), scores["aicc"], score),
            (_("Δ {criterion}", criterion=criterion), scores["delta"], _fixed(2)),
            (_("Akaike weight"), scores["weight"], _fixed(3)),
            (_("AIC"), scores["aic"], score),
            (_("AIC (spgwr)"), scores["aic_spgwr"], score),
            (_("CV"), scores["cv"], score),
            (_("R²"), scores["r2"], _fixed(4)),
            (_("Effective parameters"), scores["trace"], _fixed(2)),
            (_("Why it failed"), scores["reason"]),
        ],
        joined([ranked_by, *filter(None, (MODELS[model].scores_note for model in comparison.plan.models))]),
        sentences=1,
    )


def _fixed(decimals: int) -> formatting.Format:
    return lambda value: f"{value:.{decimals}f}" if 0 <= value < 1e7 else number(value)


def readings(comparison: Comparison) -> list[str]:
    fitted = [(each, each.fit) for each in comparison.candidates if each.fit is not None]
    if not fitted:
        return [_("No model could be fitted. The table gives the reasons.")]
    winners = {name: min(fitted, key=lambda pair: getattr(pair[1], name)) for name in labels.CRITERIA}
    best, best_fit = winners["aicc"]
    found: list[str] = [_("The lowest AICc is that of {name}.", name=candidate_name(best))]
    close = [each for each, fit in fitted if each is not best and fit.aicc - best_fit.aicc < NEGLIGIBLE]
    if close:
        found.append(
            _(
                "These are within {margin} of it, a difference too small to matter: {names}.",
                margin=NEGLIGIBLE,
                names=joined([*map(candidate_name, close[:4]), *(["…"] * (len(close) > 4))], "; "),
            )
        )
    ols = next((fit for each, fit in fitted if each.weighting is None), None)
    local = [(each.weighting.kernel, fit.aicc) for each, fit in fitted if each.weighting]
    if best.weighting and best.weighting.kernel == "boxcar":
        found.append(boxcar_caution())
    if ols is not None and local:
        # A boxcar often beats OLS on pure noise, so the smooth kernels decide if there are any.
        lead = ols.aicc - min([aicc for kernel, aicc in local if kernel != "boxcar"] or [best_fit.aicc])
        if lead > 3:
            found.append(_("OLS is {gap:.1f} behind, so a local model is worth it.", gap=lead))
        else:
            found.append(_("OLS is not clearly behind, so one equation for all places will do."))
    others = [
        _("{criterion} prefers {name}", criterion=labels.CRITERIA[name], name=candidate_name(each))
        for name, (each, _fit) in winners.items()
        if each is not best
    ]
    if others:
        found.append(_("The criteria disagree: {others}.", others=joined(others, "; ")))
    if winners["aic"][0] is not best or winners["aic_spgwr"][0] is not best:
        found.append(_("The two uncorrected AICs favour overfitting, so prefer AICc."))
    return found

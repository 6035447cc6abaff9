"""The tables that only one kind of model has."""

from __future__ import annotations

from collections.abc import Callable

from gwrapp.analysis import labels
from gwrapp.formatting import number, probability, score
from gwrapp.views.tables.table import Table, table
from gwrcore import Fit
from gwrcore.messages.i18n import _, listing
from gwrcore.messages.summary import bandwidth_text


def degree_search(fit: Fit) -> Table | None:
    tried = fit.degree_search
    if tried is None or fit.weighting is None:
        return None
    return table(
        _("Degrees tried"),
        [
            (_("Degrees"), [", ".join(map(str, degrees.values())) for degrees in tried["degrees"]]),
            (_("Bandwidth"), tried["bandwidth"]),
            (labels.CRITERIA[fit.weighting.criterion], tried["score"], score),
        ],
        _(
            "Best first; ∞ cannot be fitted. The degrees are in this order: {predictors}.",
            predictors=listing(fit.data.predictors, 50),
        ),
    )


def kept_shares(fit: Fit) -> Table:
    shares = (fit.params.iloc[:, 1:] != 0).mean()
    return table(
        _("Predictors kept"),
        [(_("Term"), shares.index), (_("Share of places"), shares, "{:.0%}".format)],
        _("At shrinkage {shrinkage:g}, where 1 is least squares and 0 drops everything.", shrinkage=fit.shrinkage),
    )


def term_bandwidths(fit: Fit) -> Table:
    assert fit.weighting is not None
    texts = [bandwidth_text(value, fit.weighting.scheme, fit.data.distance) for value in fit.bandwidth.values()]
    return table(
        _("Bandwidth of each term"),
        [
            (_("Term"), fit.terms),
            (_("Bandwidth"), texts),
            (_("Effective parameters"), fit.effective_parameters.values(), number),
        ],
        _("The intercept is the level at the predictors' means."),
    )


def variability(fit: Fit) -> Table | None:
    tests = fit.variability
    if tests is None:
        return None
    return table(
        _("Local or global"),
        [
            (_("Term"), tests.index),
            (_("F"), tests["statistic"], number),
            (_("p"), tests["p_value"], probability),
            (_("Made"), [_("local") if reject else _("global") for reject in tests["reject"]]),
        ],
        _(
            "Leung's F3 in the full GWR. A term is local when the test finds that it varies. When one "
            "term varies strongly, the test too often finds that others do."
        ),
    )


# By the keys in a model's `details`.
_TABLES: dict[str, Callable[[Fit], Table | None]] = {
    "degree_search": degree_search,
    "variability": variability,
    "kept_shares": kept_shares,
    "term_bandwidths": term_bandwidths,
}


def model_choices(fit: Fit) -> list[Table]:
    """The tables that only this kind of model has."""
    found = (_TABLES[key](fit) for key in fit.description.details if key in _TABLES)
    return [each for each in found if each is not None]

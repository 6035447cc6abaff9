"""What the user should know about a fit that was made."""

from __future__ import annotations

import numpy as np

from gwrcore.dataset import Dataset
from gwrcore.engine.bandwidth_search import Search
from gwrcore.engine.criteria import EXACT_FIT, FULL_LEVERAGE
from gwrcore.engine.design import Design
from gwrcore.engine.local_regression import LocalRegression
from gwrcore.inference.collinearity import HIGH_VIF, inflation_factors
from gwrcore.messages.i18n import Message, _, listing
from gwrcore.messages.refusals import shared_places
from gwrcore.weighting import Weighting, Weights

# A place is remote when its neighbours are this many times farther off than is usual.
_REMOTE = 8


def data_warnings(data: Dataset, rss: float, allows_collinearity: bool = False) -> list[Message]:
    found = []
    if len(data.dropped):
        found.append(
            _(
                "Rows left out for missing values ({count}): {places}.",
                count=len(data.dropped),
                places=listing(data.dropped_names),
            )
        )
    if (shared := shared_places(data)).any():
        found.append(
            _(
                "Some places share coordinates: {places}. Check that they are not repeated rows.",
                places=data.name(shared),
            )
        )
    if not allows_collinearity and (high := inflation_factors(data.x) > HIGH_VIF).any():
        found.append(
            _(
                "These predictors are strongly collinear (VIF above 10), so their coefficients are unstable: "
                "{terms}. Remove one, or try the lasso model.",
                terms=listing(np.array(data.terms[1:])[high]),
            )
        )
    if rss <= EXACT_FIT * len(data) * data.y.var():
        found.append(
            _(
                "The predictors give the response exactly, so the scores and tests mean nothing. "
                "Check whether the response was computed from them."
            )
        )
    return found


def search_warnings(data: Dataset, weighting: Weighting, search: Search | None, terms: int) -> list[Message]:
    if search is None or weighting.bandwidth is None:
        return []
    found = []
    fixed = weighting.scheme == "fixed"
    if weighting.bandwidth >= min(0.99 * search.widest, 2 * data.places.span if fixed else np.inf):
        found.append(
            _(
                "The best bandwidth is at the wide end of the range, so the model is effectively global. "
                "Compare it with OLS before reading anything into the maps."
            )
        )
    elif weighting.bandwidth <= 1.01 * search.narrowest:
        found.append(
            _(
                "The best bandwidth is the smallest that can be fitted, which is a sign of overfitting. "
                "Read the local results with care, and compare other weighting schemes by AICc."
            )
        )
    if weighting.kernel == "boxcar":
        found.append(boxcar_caution())
    if fixed:
        needed = data.places.ranked_distances(np.array([min(terms, len(data) - 1)]))[0]
        if np.median(needed) > 0 and (remote := needed > _REMOTE * np.median(needed)).any():
            found.append(
                _(
                    "A fixed bandwidth must be wide enough for these remote places: {places}. "
                    "The adaptive scheme may suit the other places better.",
                    places=data.name(remote),
                )
            )
    return found


def boxcar_caution() -> Message:
    return _(
        "A boxcar's score jumps from one bandwidth to the next, so its search often finds a low score by chance, "
        "and its tests then reject far too often. Confirm the result with a smooth kernel such as bisquare."
    )


def global_intercept_caution() -> Message:
    return _(
        "With a global intercept, every local line passes through the same point at zero, so the fit depends on "
        "where the predictors' zeros lie. If those zeros mean nothing, keep the intercept local, or use z-scores."
    )


def limiting_terms(design: Design, weighting: Weighting, search: Search | None) -> list[Message]:
    """Names the dummies that kept the search from going below the bandwidth it chose."""
    if search is None or search.best > 1.01 * search.narrowest or search.narrowest == search.bandwidths[0]:
        return []
    narrower = Weights(
        design.data.places, weighting.at(search.bandwidths[search.bandwidths < search.narrowest][-1])
    )
    limiting = []
    for column in np.flatnonzero(design.is_local):
        values = design.matrix[:, column]
        if len(np.unique(values)) == 2:
            alone = LocalRegression(narrower, design.matrix[:, [0, int(column)]])
            if alone.dependent.any() or alone.diagonal(alone.matrix).max() >= FULL_LEVERAGE:
                limiting.append(design.terms[column])
    if not limiting:
        return []
    return [
        _(
            "A narrower bandwidth might fit better, but these terms would be constant in some neighbourhoods: "
            "{terms}. Try them as global terms in mixed GWR.",
            terms=listing(limiting),
        )
    ]

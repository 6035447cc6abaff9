"""The search for the best bandwidth: a grid over the whole range, then every promising dip refined."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwrcore.engine.arrays import Floats
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.places import Places
from gwrcore.engine.progress import Progress, open_step, report, step
from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _
from gwrcore.weighting import Weighting

Scorer = Callable[[Floats, Progress], Floats]

# Up to this many places every neighbour count is tried.
EXHAUSTIVE = 200
# Above this many the grid starts short of the widest bandwidth, and widens while that pays.
BOUNDED = 4000
_FIRST_BOUND = 1000
# Above this many, one neighbour more or less no longer makes the score jitter.
_SMOOTH = 20_000
_GRID_RATIO = 1.25
_WIDENING = 1.5
_BATCH = 64
# The smallest z at which a kernel that never reaches zero is too faint to fit with.
_FAINT = {"gaussian": 7.0, "exponential": 24.0}


@dataclass(frozen=True)
class Search:
    """The bandwidths that were tried, in rising order, and their scores; infinity is inadmissible."""

    criterion: str
    bandwidths: Floats
    scores: Floats
    widest: float

    @property
    def found(self) -> bool:
        return bool(np.isfinite(self.scores).any())

    @property
    def best(self) -> float:
        """The widest of the bandwidths that share the lowest score, up to rounding."""
        lowest = self.scores.min()
        return float(
            self.bandwidths[self.scores <= lowest + 1e-13 * abs(lowest)][-1] if self.found else self.widest
        )

    @property
    def narrowest(self) -> float:
        return float(self.bandwidths[np.isfinite(self.scores).argmax()])

    def curve(self) -> pd.DataFrame:
        admissible = np.isfinite(self.scores)
        return pd.DataFrame({"bandwidth": self.bandwidths[admissible], "score": self.scores[admissible]})


def search_bandwidth(
    scorer: Scorer,
    places: Places,
    weighting: Weighting,
    terms: int,
    progress: Progress = None,
    thorough: bool = True,
) -> Search:
    """Minimise `scorer`. Without `thorough`, for costly scores, fewer near-ties are followed up."""
    weighting.check(len(places))
    grid, widest = _grid(places, weighting, terms, thorough)
    bandwidths, scores = np.empty(0), np.empty(0)
    number = 0
    while len(grid):
        batches = np.array_split(grid, -(-len(grid) // _BATCH))
        this_round = open_step(progress, number, 0.4)
        fresh = [scorer(batch, step(this_round, k, len(batches))) for k, batch in enumerate(batches)]
        bandwidths, scores = np.concatenate([bandwidths, grid]), np.concatenate([scores, *fresh])
        order = np.argsort(bandwidths)
        bandwidths, scores = bandwidths[order], scores[order]
        grid = _wider(bandwidths, scores, widest)
        if not len(grid):
            grid = _finer(bandwidths, scores, weighting, len(places), thorough)
        grid = np.setdiff1d(np.round(grid) if weighting.scheme == "adaptive" else grid, bandwidths)
        number += 1
    report(progress, 1)
    return Search(weighting.criterion, bandwidths, scores, widest)


def _grid(places: Places, weighting: Weighting, terms: int, thorough: bool) -> tuple[Floats, float]:
    """The first bandwidths to try, and the widest that makes sense."""
    count = len(places)
    if places.span == 0 or np.ptp(places.coordinates, axis=0).max() == 0:
        raise GWRError(_("All places have the same coordinates. Check the coordinate columns."))
    compact = KERNELS[weighting.kernel].compact
    bounded = compact and count > BOUNDED
    small = count <= EXHAUSTIVE
    # With many places the curve is smooth, and each bandwidth costly.
    ratio = _GRID_RATIO ** (0.15 if small and thorough else 1 if count <= 1000 else 1.5)

    if weighting.scheme == "fixed":
        needed = float(places.ranked_distances(np.array([min(terms, count - 1)])).max())
        low = max(needed / _FAINT.get(weighting.kernel, 1.0), places.span * 1e-6)
        # Ten spans make even the farthest place count almost fully.
        high = places.span * (1 if weighting.kernel == "boxcar" else 10)
        bound = high
        if bounded:
            typical = float(np.median(places.ranked_distances(np.array([_FIRST_BOUND]))))
            bound = min(max(typical, 2 * low), high)
        knee = min(bound, max(places.span, low))
        grid = np.union1d(_geometric(low, knee, ratio), _geometric(knee, bound, ratio**3))
        if weighting.kernel == "boxcar" and count <= 64:
            # The score is a step function, and this is the middle of every step.
            steps = np.unique(places.ranked_distances(np.arange(1, count)))
            apart = np.diff(steps) > 1e-6 * steps[1:]
            grid = np.append((steps[1:] + steps[:-1])[apart] / 2, high)
        return grid, float(high)

    low = min(terms + 1, count) if compact else 2
    counts = np.unique(np.round(_geometric(low, max(_FIRST_BOUND, low) if bounded else count, ratio)))
    if small:
        counts = np.arange(float(low), count + 1)
    if weighting.scheme == "adaptive":
        return counts, count
    # The quantile curve has a corner at every whole count, and may dip between two of them.
    between = np.linspace(0.25 if not compact else low - 2, count, 100) if small else np.empty(0)
    shares = np.unique(np.round(np.concatenate([counts, counts[:1] - 1, between]), 2))
    return shares[shares > 0] / count, 1.0


def _geometric(low: float, high: float, ratio: float) -> Floats:
    return np.geomspace(low, high, int(np.ceil(np.log(high / low) / np.log(ratio))) + 1)


def _wider(bandwidths: Floats, scores: Floats, widest: float) -> Floats:
    """More bandwidths, while the best one is within a factor of two of the widest tried."""
    last = bandwidths[-1]
    if last >= widest or (np.isfinite(scores).any() and bandwidths[scores.argmin()] < last / 2):
        return np.empty(0)
    return np.array([min(last * _WIDENING, widest)])


def _finer(bandwidths: Floats, scores: Floats, weighting: Weighting, count: int, thorough: bool) -> Floats:
    """New bandwidths beside each one that could hide a score below the best so far."""
    if not np.isfinite(scores).any():
        return np.empty(0)
    padded = np.concatenate([scores[:1], scores, scores[-1:]])
    admissible = np.flatnonzero(np.isfinite(scores))
    here, before, after = scores[admissible], padded[admissible], padded[admissible + 2]
    # Between two grid points a dip can fall about as far again as it already has.
    hopeful = (here <= np.minimum(before, after)) & (2 * here - np.maximum(before, after) <= here.min())
    dips = admissible[hopeful][np.argsort(here[hopeful])][: 4 if thorough else 2]

    careful = thorough and count <= BOUNDED
    # Scores jitter as single places cross the radius, most of all under a boxcar.
    jagged = weighting.kernel == "boxcar"
    if careful and (jagged or weighting.scheme != "fixed"):
        dips = np.union1d(dips, admissible[np.argsort(here)[: 8 if jagged else 4]])
    resolution = (1e-5 if count <= EXHAUSTIVE else 2e-4) if careful else 5e-3
    fresh = []
    if not jagged and count > (EXHAUSTIVE if weighting.scheme == "fixed" else _SMOOTH):
        inside = np.isfinite(padded[dips] + padded[dips + 2]) & (dips > 0) & (dips < len(scores) - 1)
        fresh = [
            _around_vertex(
                bandwidths[dip - 1 : dip + 2], scores[dip - 1 : dip + 2], 1e-3 if careful else 2 * resolution
            )
            for dip in dips[inside]
        ]
        dips = dips[~inside]
    for left in np.union1d(dips - 1, dips):
        if 0 <= left < len(scores) - 1 and bandwidths[left + 1] > bandwidths[left] * (1 + resolution):
            fresh.append(np.linspace(bandwidths[left], bandwidths[left + 1], 4 if careful else 3)[1:-1])
    return np.concatenate(fresh) if fresh else np.empty(0)


def _around_vertex(bandwidths: Floats, scores: Floats, narrow: float) -> Floats:
    """For a smooth dip: the bottom of the parabola through it, and a guard on each side, unless it is flat."""
    left, middle, right = np.log(bandwidths)
    falling, rising = np.diff(scores) / (middle - left, right - middle)
    bend = (rising - falling) / (right - left)
    if bend * (right - left) ** 2 <= 1e-6 * abs(scores[1]) or right - left < narrow:
        return np.empty(0)
    vertex = (left + middle) / 2 - falling / (2 * bend)
    return np.exp(vertex + (right - left) * np.array([-0.07, 0, 0.07]))

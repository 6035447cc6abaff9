"""The search for the distance that one unit of time is worth, together with the bandwidth."""

from __future__ import annotations

import numpy as np
import pandas as pd

from gwrcore.dataset import Dataset
from gwrcore.engine.arrays import Floats
from gwrcore.engine.bandwidth_scores import Scan
from gwrcore.engine.bandwidth_search import search_bandwidth
from gwrcore.engine.design import Design
from gwrcore.engine.places import SpaceTime
from gwrcore.engine.progress import Progress, report, stage, step
from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _
from gwrcore.weighting import Weighting

# Up to this many rows the grid of scales is finer, and the best two dips are followed.
_SMALL = 600


def scale_range(data: Dataset) -> tuple[float, float]:
    """From all periods being nearer than the next place, to the next period being farther than any place."""
    panel = data.require_panel()
    spots = np.unique(panel.sites.points, axis=0)
    if len(spots) < 2:
        raise GWRError(_("All places have the same coordinates. Check the coordinate columns."))
    gaps = panel.sites.tree.query(spots, k=[2])[0]
    spacing = float(np.median(gaps[gaps > 0])) if gaps.any() else panel.sites.span / len(spots)
    times = panel.periods.times
    return 0.25 * spacing / float(np.ptp(times)), 2 * panel.sites.span / float(np.median(np.diff(times)))


def rows_in_time(data: Dataset, scale: float) -> SpaceTime:
    return SpaceTime(data.places, data.require_panel().periods.row_times, scale)


def search_time_scale(design: Design, weighting: Weighting, progress: Progress = None) -> pd.DataFrame:
    """The scales that were tried, in rising order, each with its best bandwidth and that one's score."""
    data, small = design.data, len(design.data) <= _SMALL
    y, tried = data.y - data.y.mean(), {}

    def attempt(scales: Floats, progress: Progress) -> None:
        for done, scale in enumerate(scales):
            rows = rows_in_time(data, scale)
            scan, turn = Scan(rows, design.matrix, y, weighting), step(progress, done, len(scales))
            with rows.remembering():
                if weighting.bandwidth is None:
                    search = search_bandwidth(scan, rows, weighting, len(design.terms), turn, thorough=False)
                    tried[scale] = search.best, search.scores.min()
                else:
                    weighting.check(len(rows))
                    tried[scale] = weighting.bandwidth, scan(np.array([float(weighting.bandwidth)]), turn)[0]

    low, high = scale_range(data)
    count = int(np.ceil(np.log(high / low) / np.log(1.6 if small else 4))) + 1
    attempt(_rounded(np.geomspace(low, high, max(count, 3))), stage(progress, 0, 0.55))
    for turn in range(3):
        scales = np.array(sorted(tried))
        attempt(
            np.setdiff1d(
                _beside_dips(scales, np.array([tried[scale][1] for scale in scales]), 2 if small else 1), scales
            ),
            step(stage(progress, 0.55, 1), turn, 3),
        )
    report(progress, 1)
    rows = [(scale, *tried[scale]) for scale in sorted(tried)]
    return pd.DataFrame(rows, columns=["time_scale", "bandwidth", "score"])


def _beside_dips(scales: Floats, scores: Floats, most: int) -> Floats:
    padded = np.concatenate([[np.inf], scores, [np.inf]])
    dips = np.flatnonzero(np.isfinite(scores) & (scores <= np.minimum(padded[:-2], padded[2:])))
    dips = dips[np.argsort(scores[dips], kind="stable")][:most]
    left = np.intersect1d(np.union1d(dips - 1, dips), np.arange(len(scales) - 1))
    return _rounded(np.sqrt(scales[left] * scales[left + 1]))


def _rounded(scales: Floats) -> Floats:
    """To three digits, so that the scale as it is printed gives the same fit."""
    return np.array([float(f"{scale:.3g}") for scale in scales])

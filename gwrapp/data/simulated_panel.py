"""Simulated places over several years, whose true coefficients are known."""

from __future__ import annotations

import numpy as np
import pandas as pd

SIDE = 8
YEARS = np.arange(2018, 2024)


def simulate_years(own_levels: bool, seed: int = 2) -> pd.DataFrame:
    """x2's slope is −1 throughout, and x1's runs from 0 in the west to 2 in the east.

    With `own_levels`, each place has a level that goes with its x1, which misleads the pooled model.
    Without, x1's slope also rises by 2 from the first year to the last.
    """
    random, places = np.random.default_rng(seed), SIDE**2
    east, north = (np.indices((SIDE, SIDE)).reshape(2, -1) + random.uniform(-0.2, 0.2, (2, places))).round(2)
    place, year = np.divmod(np.arange(places * len(YEARS)), len(YEARS))
    usual = random.normal(size=places)[place]
    x1, x2 = (usual + random.normal(size=len(place))).round(3), random.normal(size=len(place)).round(3)
    slope, level = 2 * east[place] / (SIDE - 1), np.full(len(place), 10.0)
    if own_levels:
        level = level - 3 * usual + random.normal(size=places)[place]
    else:
        slope += 2 * year / (len(YEARS) - 1) - 1
    return pd.DataFrame(
        {
            "place": [f"Place {k + 1}" for k in place],
            "year": YEARS[year],
            "response": (level + slope * x1 - x2 + random.normal(size=len(place))).round(4),
            "x1": x1,
            "x2": x2,
            "east": east[place],
            "north": north[place],
        }
    )

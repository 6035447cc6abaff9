"""Seeded data with five predictors whose coefficients vary at different scales."""

import numpy as np
import pandas as pd

import gwrcore as gw

PREDICTORS = ["x1", "x2", "x3", "x4", "x5"]


def frame(count: int, seed: int = 0) -> pd.DataFrame:
    """The places lie in a square of 10° in Borneo, though distances are taken as Euclidean."""
    random = np.random.default_rng(seed)
    u, v = random.uniform(size=(2, count))
    x = random.normal(size=(count, 5))
    slopes = np.column_stack(
        [1 + 2 * u, np.sin(2 * np.pi * v), 2 * u * v, np.ones(count), np.cos(np.pi * (u + v))]
    )
    y = 3 + u - v + (slopes * x).sum(axis=1) + random.normal(size=count)
    return pd.DataFrame(x, columns=PREDICTORS).assign(y=y, longitude=109 + 10 * u, latitude=-4 + 10 * v)


def dataset(table: pd.DataFrame) -> gw.Dataset:
    return gw.Dataset(table, "y", PREDICTORS, ("longitude", "latitude"), "euclidean")

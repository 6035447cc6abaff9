"""Seeded data with five predictors, whose coefficients vary at different scales or not at all."""

import numpy as np
import pandas as pd

import gwrcore as gw

PREDICTORS = ["x1", "x2", "x3", "x4", "x5"]


def frame(count: int, seed: int = 0, flat: bool = False) -> pd.DataFrame:
    """Places scattered over a square of 10° in Borneo.

    Args:
        count: The number of places.
        seed: Of the places, the predictors and the errors.
        flat: Whether every coefficient is the same everywhere.
    """
    random = np.random.default_rng(seed)
    u, v = random.uniform(size=(2, count))
    return _simulated(u, v, random, flat).assign(longitude=109 + 10 * u, latitude=-4 + 10 * v)


def subdistricts(flat: bool = False) -> pd.DataFrame:
    """Like `frame`, at a point in each of Indonesia's subdistricts."""
    from gwrapp.data.atlas.levels import levels

    points = levels()["indonesia/subdistricts"].shapes.representative_point()
    return _at(points.x.to_numpy(), points.y.to_numpy(), flat)


def villages(flat: bool = False) -> pd.DataFrame:
    """Like `frame`, at Indonesia's villages."""
    from gwrapp.data.atlas.levels import village_points

    points = village_points()
    return _at(points["longitude"].to_numpy(), points["latitude"].to_numpy(), flat)


def dataset(table: pd.DataFrame, distance: str = "euclidean") -> gw.Dataset:
    return gw.Dataset(table, "y", PREDICTORS, ("longitude", "latitude"), distance)


def _at(longitude: np.ndarray, latitude: np.ndarray, flat: bool) -> pd.DataFrame:
    u, v = ((each - each.min()) / np.ptp(each) for each in (longitude, latitude))
    return _simulated(u, v, np.random.default_rng(0), flat).assign(longitude=longitude, latitude=latitude)


def _simulated(u: np.ndarray, v: np.ndarray, random: np.random.Generator, flat: bool) -> pd.DataFrame:
    """`u` and `v` run from 0 to 1, eastwards and northwards."""
    count = len(u)
    x = random.normal(size=(count, 5))
    slopes = np.column_stack(
        [1 + 2 * u, np.sin(2 * np.pi * v), 2 * u * v, np.ones(count), np.cos(np.pi * (u + v))]
    )
    signal = 3 + x.sum(axis=1) if flat else 3 + u - v + (slopes * x).sum(axis=1)
    return pd.DataFrame(x, columns=PREDICTORS).assign(y=signal + random.normal(size=count))

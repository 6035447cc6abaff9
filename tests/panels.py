"""Small panels for the tests."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import gwrcore as gw


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


def as_data(frame, predictors=("x1", "x2"), distance="euclidean", **options):
    options = {"place": "id", "time": "year", **options}
    return gw.Dataset(frame, "y", predictors, ("u", "v"), distance, **options)


def simulated(places=30, periods=5, varying=0.0, levels=2.0, carry=0.0, trend=0.0, seed=0):
    """x1's slope is 1, plus `varying` from west to east and `trend` from first to last. x2's is −0.5."""
    rng = np.random.default_rng(seed)
    place, period = np.divmod(np.arange(places * periods), periods)
    u, v = rng.uniform(0, 10, (2, places))[:, place]
    x1, x2, errors = rng.normal(size=(3, places, periods))
    for now in range(1, periods):
        errors[:, now] = carry * errors[:, now - 1] + np.sqrt(1 - carry**2) * errors[:, now]
    slope = 1 + varying * (u / 10 - 0.5) + trend * (period / (periods - 1) - 0.5)
    y = levels * rng.normal(size=places)[place] + slope * x1.ravel() - 0.5 * x2.ravel() + errors.ravel()
    columns = {"id": [f"P{each:03}" for each in place], "year": 2015 + period, "u": u, "v": v}
    return pd.DataFrame({**columns, "x1": x1.ravel(), "x2": x2.ravel(), "y": y})

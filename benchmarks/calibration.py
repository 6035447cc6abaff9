"""How often the tests reject, when the null is true and when an effect is planted."""

import numpy as np
import pandas as pd

import gwrcore as gw


def rejection_rates(
    data: gw.Dataset, weighting: gw.Weighting, draws: int, effect: float = 0.0, seed: int = 0
) -> pd.Series:
    """At α = 0.05, with unit normal errors on the data's own places and predictors.

    `effect` is the standard deviation, over the places, of the first predictor's standardised slope.
    """
    random = np.random.default_rng(seed)
    x, north = (
        (values - values.mean()) / values.std() for values in (data.x[:, 1], data.places.coordinates[:, 1])
    )
    rejected = []
    for _draw in range(draws):
        frame = data.frame.assign(**{data.response: x + effect * north * x + random.normal(size=len(data))})
        drawn = gw.Dataset(frame, data.response, data.predictors, data.coords, data.distance)
        rejected.append(gw.fit_gwr(drawn, weighting).tests()["reject"])
    return pd.concat(rejected, axis=1).mean(axis=1)

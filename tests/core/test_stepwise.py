import numpy as np
import pandas as pd

import gwrcore as gw


def test_a_predictor_that_raises_the_rss_has_an_f_of_zero():
    frame = pd.DataFrame(np.random.default_rng(8).normal(size=(30, 4)), columns=["u", "v", "a", "y"])
    data, weighting = gw.Dataset(frame, "y", ["a"], ("u", "v"), "euclidean"), gw.Weighting("boxcar", bandwidth=24)
    trial = gw.stepwise(data, weighting).steps.iloc[0]
    assert trial["rss"] > gw.fit_gwr(data.select([]), weighting).rss
    assert (trial["statistic"], trial["p_value"], trial["taken"]) == (0, 1, False)

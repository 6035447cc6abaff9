"""Data for the tests."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import gwrcore as gw

ROOT = Path(__file__).resolve().parent.parent
FIVE = ["poverty", "grdp_per_capita", "labour_participation", "school_enrolment", "unemployment"]
THREE = ["PctRural", "PctPov", "PctBlack"]


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def sulawesi(predictors=FIVE):
    frame = pd.read_csv(ROOT / "data" / "south_sulawesi_2014.csv")
    return gw.Dataset(frame, "hdi", predictors, ("longitude", "latitude"), "euclidean", names="district")


def georgia_file(name):
    import libpysal

    return Path(libpysal.__file__).parent / "examples" / "georgia" / name


def georgia():
    return gw.Dataset(pd.read_csv(georgia_file("GData_utm.csv")), "PctBach", THREE, ("X", "Y"), "euclidean")


def places(count=60, seed=0):
    """The slope of `a` varies; those of `b` and `c` do not."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.normal([3, -1, 10], [1, 2, 0.5], (count, 3)), columns=["a", "b", "c"])
    frame[["u", "v"]] = random.uniform(0, 10, (count, 2))
    frame["y"] = (
        5 + (frame["u"] - 5) / 2 * (frame["a"] - 3) + frame["b"] + 2 * frame["c"] + random.normal(size=count)
    )
    return frame.set_axis([f"P{k}" for k in range(count)])


def dataset(frame, predictors=("a", "b", "c"), distance="euclidean", **options):
    return gw.Dataset(frame, "y", predictors, ("u", "v"), distance, **options)


def arrays(frame, predictors=("a", "b", "c")):
    """The design with its intercept, the response and the coordinates."""
    x = np.column_stack([np.ones(len(frame)), frame[list(predictors)]])
    return x, frame["y"].to_numpy(), frame[["u", "v"]].to_numpy()


def numbers(tests, name):
    return tests.loc[name, ["statistic", "df1", "df2", "p_value"]].to_numpy(dtype=float)

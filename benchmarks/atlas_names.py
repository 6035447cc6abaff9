"""How often a table of subdistrict names alone is matched rightly, asked about, or matched wrongly.

python -m benchmarks.atlas_names

Tables are drawn from the atlas's own list, with no column of regions. A tenth of the names lose a letter.
"""

import numpy as np
import pandas as pd

from benchmarks.timing import heading, row
from gwrapp.data.atlas.guessing import guess
from gwrapp.data.atlas.levels import levels

_TABLES = 100


def draw(places: pd.DataFrame, within: str | None, share: float, in_order: bool, seed: int) -> pd.Series:
    random = np.random.default_rng(seed)
    if within is not None:
        places = places[places[within] == places[within].iloc[random.integers(len(places))]]
    names = places["name"].sample(max(round(share * len(places)), 3), random_state=seed)
    for place in names.index[random.random(len(names)) < 0.1]:
        lost = random.integers(len(names[place]))
        names[place] = names[place][:lost] + names[place][lost + 1 :]
    return names.sort_index() if in_order else names


if __name__ == "__main__":
    level = levels()["indonesia/subdistricts"]
    heading("Table", "Rows", "Right", "Asked or suggested", "Wrong")
    for title, within, share, in_order in (
        ("One regency", "regency", 1.0, False),
        ("One province, in order", "province", 1.0, True),
        ("One province, shuffled", "province", 1.0, False),
        ("A fifth of a province, in order", "province", 0.2, True),
        ("A fifth of a province, shuffled", "province", 0.2, False),
        ("73 from the whole country", None, 0.01, False),
    ):
        rows = right = matched = 0
        for seed in range(_TABLES):
            names = draw(level.places, within, share, in_order, seed)
            found = guess(pd.DataFrame({"Kecamatan": names.to_numpy()}), "Kecamatan")
            pairs = found[1].pairs if found else {}
            rows, matched = rows + len(names), matched + len(pairs)
            right += sum(names.index[position] == place for position, place in pairs.items())
        row(title, rows, *(f"{count / rows:.2%}" for count in (right, rows - matched, matched - right)))

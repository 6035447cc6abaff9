"""Tables of real place names with invented figures."""

import numpy as np
import pandas as pd

from gwrapp.data.atlas.levels import levels
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from tests.reading.files import csv

# Town centres, from a street map.
TOWNS = pd.DataFrame(
    [
        ("Kota Surabaya", 112.74, -7.26),
        ("Kota Malang", 112.63, -7.98),
        ("Jember", 113.70, -8.17),
        ("Pacitan", 111.10, -8.19),
        ("Tuban", 112.05, -6.91),
        ("Ngawi", 111.44, -7.41),
        ("Sumenep", 113.86, -7.01),
        ("Banyuwangi", 114.35, -8.22),
    ],
    columns=["place", "longitude", "latitude"],
)


def places(key, **regions):
    found = levels()[key].places
    for column, value in regions.items():
        found = found[found[column] == value]
    return found


def looked_up(table, **choices):
    """`table` is a frame, a dictionary of columns or a list of names."""
    frame = pd.DataFrame({"place": table} if isinstance(table, list) else table).reset_index(drop=True)
    return prepare([csv(frame.assign(rate=np.arange(len(frame)) * 7 % 11 + 0.5))], Recipe(**choices))


def found(preparation, column="name"):
    """For each row, what the atlas has in this column for its match."""
    join = preparation.placement.join
    return [
        join.other.frame.at[join.pairs[row], column] if row in join.pairs else None
        for row in preparation.table.index
    ]


def ids(preparation):
    return [preparation.placement.join.pairs.get(row) for row in preparation.table.index]

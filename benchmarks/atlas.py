"""How well the atlas's outlines of Indonesia's regencies overlap official ones.

python -m benchmarks.atlas east_java.geojson south_sulawesi.geojson

Each file needs a column with Statistics Indonesia's code of each regency, such as 3501 or id3501.
"""

import sys
from pathlib import Path

import geopandas
import pandas as pd

from benchmarks.timing import heading, row
from gwrapp.data.atlas.levels import levels

_EQUAL_AREA = 6933


def overlaps(path: str) -> pd.Series:
    """Intersection over union, by the name of each regency in the file."""
    level, official = levels()["indonesia/regencies"], geopandas.read_file(path)
    ids = {int(code): place for place, codes in level.spellings["bps_code"].items() for code in codes}
    columns = (official[column].astype(str).str.extract(r"^\D*(\d{4})$")[0] for column in official)
    codes = next(column for column in columns if column.notna().all() and column.is_unique)
    places = [ids[int(code)] for code in codes]
    ours = level.shapes[places].to_crs(_EQUAL_AREA).make_valid()
    theirs = official.geometry.to_crs(_EQUAL_AREA).make_valid().set_axis(places)
    return (ours.intersection(theirs).area / ours.union(theirs).area).set_axis(level.places["name"][places])


if __name__ == "__main__":
    heading("Official outlines", "Places", "Median overlap", "Least overlap", "Where")
    for file in sys.argv[1:]:
        found = overlaps(file)
        row(Path(file).stem, len(found), found.median(), found.min(), found.idxmin())

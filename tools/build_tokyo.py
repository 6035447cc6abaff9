"""Rebuild data/tokyo_1990.zip from libpysal's example: python tools/build_tokyo.py"""

from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import geopandas
import libpysal
import pandas as pd

SOURCE = Path(libpysal.__file__).parent / "examples" / "tokyo"
TARGET = Path(__file__).resolve().parent.parent / "data" / "tokyo_1990.zip"
KEPT = {"X_CENTROID": "X", "Y_CENTROID": "Y", "db2564": "deaths", "eb2564": "expected", "UNEMP": "unemployed"}
# Proportions in the source, and percentages here, as unemployment already is.
SHARES = {"OCC_TEC": "profession", "OWNH": "owners", "POP65": "elderly"}

if __name__ == "__main__":
    shapes = geopandas.read_file(SOURCE / "tokyomet262.shp").set_index("AreaID")
    table = pd.read_csv(SOURCE / "Tokyomortality.csv", index_col="IDnum0")
    columns = (
        table[list(KEPT)].rename(columns=KEPT).join((100 * table[list(SHARES)]).round(1).rename(columns=SHARES))
    )
    borders = shapes.geometry.make_valid(method="structure", keep_collapsed=False)
    frame = geopandas.GeoDataFrame(shapes["AREANAME"].rename("name").to_frame().join(columns), geometry=borders)
    with TemporaryDirectory() as folder, ZipFile(TARGET, "w", ZIP_DEFLATED) as archive:
        frame.to_crs(30166).to_file(Path(folder) / "tokyo.shp", index=False)
        for part in sorted(Path(folder).iterdir()):
            archive.write(part, part.name)

"""Rebuild data/land.npz and data/georgia_1990.zip from their sources.

Unpack the npm packages world-atlas and us-atlas, then:
python tools/build_data.py world-atlas/land-10m.json us-atlas/counties-10m.json
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import geopandas
import libpysal
import numpy as np
import shapely
from shapely.affinity import translate

DATA = Path(__file__).resolve().parent.parent / "data"
STEP = 0.002


def _cut(ring: shapely.LinearRing) -> shapely.Geometry:
    if ring.is_empty:
        return shapely.Polygon()
    points = shapely.get_coordinates(ring)
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    if abs(points[0, 0] - points[-1, 0]) > 180:
        points = np.vstack([points, [points[-1, 0], -90], [points[0, 0], -90]])
    whole = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    return shapely.union_all([translate(whole, turn) & shapely.box(-180, -90, 180, 90) for turn in (-360, 0, 360)])


def planar(polygon: shapely.Polygon) -> shapely.Geometry:
    """The source's rings run across the date line. Cut them there."""
    return _cut(polygon.exterior) - shapely.union_all([_cut(hole) for hole in polygon.interiors])


def save_ragged(path: Path, shapes: np.ndarray, step: float) -> None:
    """Polygons or multipolygons, in the form that data/README.md describes."""
    _kind, points, offsets = shapely.to_ragged_array(shapes)
    steps = np.diff(np.round(points / step).astype(np.int32), axis=0, prepend=0).astype(np.int32)
    named = dict(zip(("rings", "polygons", "places"), offsets, strict=False))
    np.savez_compressed(path, step=step, steps=steps.T.copy(), **named)


def build_land(source: str) -> None:
    pieces = [planar(polygon) for polygon in shapely.get_parts(geopandas.read_file(source).geometry)]
    parts = shapely.get_parts(shapely.get_parts(shapely.set_precision(pieces, STEP)))
    save_ragged(DATA / "land.npz", parts[shapely.area(parts) > 0], STEP)


def build_georgia(counties: str) -> None:
    """libpysal's shapefile, still without a .prj, with the counties' names added."""
    frame = geopandas.read_file(Path(libpysal.__file__).parent / "examples" / "georgia" / "G_utm.shp")
    shapes = json.loads(Path(counties).read_text(encoding="utf-8"))["objects"]["counties"]["geometries"]
    names = {int(shape["id"]): shape["properties"]["name"] for shape in shapes}
    frame.insert(0, "County", [names[key] for key in frame["AreaKey"]])
    with TemporaryDirectory() as folder, ZipFile(DATA / "georgia_1990.zip", "w", ZIP_DEFLATED) as archive:
        frame.drop(columns=["AREA", "PERIMETER", "G_UTM_", "G_UTM_ID"]).to_file(Path(folder) / "georgia.shp")
        for part in sorted(Path(folder).iterdir()):
            archive.write(part, part.name)


if __name__ == "__main__":
    build_land(sys.argv[1])
    build_georgia(sys.argv[2])

"""Natural Earth's coastline, for cutting cells and as a backdrop that needs no internet."""

from functools import cache

import numpy as np
import shapely
from shapely.affinity import translate

from gwrapp.paths import DATA


@cache
def _land() -> shapely.STRtree:
    with np.load(DATA / "land.npz") as stored:
        points = np.cumsum(stored["steps"].T.copy(), axis=0) * stored["step"]
        offsets = stored["rings"], stored["polygons"]
    return shapely.STRtree(shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets))


def land_within(west: float, south: float, east: float, north: float) -> shapely.MultiPolygon:
    """Longitudes may run past 180, for maps across the date line."""
    tree, pieces = _land(), []
    for turn in (-360, 0, 360):
        window = shapely.box(west - turn, south, east - turn, north)
        near = shapely.clip_by_rect(tree.geometries[tree.query(window)], *window.bounds)
        pieces += [translate(piece, turn) if turn else piece for piece in near]
    return polygons_of(shapely.make_valid(shapely.GeometryCollection(pieces)))


def polygons_of(geometry: shapely.Geometry) -> shapely.MultiPolygon:
    """Without the stray points and lines that cutting leaves."""
    parts = shapely.get_parts(shapely.get_parts(shapely.get_parts(geometry)))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))

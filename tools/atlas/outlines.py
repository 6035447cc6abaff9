"""Outlines from points: each piece of land is shared among the villages on it, nearest first."""

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree, Voronoi

from tools.atlas.files import only_polygons

# Indonesia lies on the equator, so a degree is about as long in every direction.
KM = 1 / 111.2
STEP = 0.0005


def strays(xy: np.ndarray, units: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Which points are misplaced. `centres` has the point of each one's unit."""
    to_nearest = KDTree(xy).query(xy, k=[2])[0][:, 0]
    to_fellow, spread = np.zeros(len(xy)), np.zeros(len(xy))
    to_centre = np.hypot(*(xy - centres).T)
    for members in pd.Series(units).groupby(units).indices.values():
        spread[members] = np.median(to_centre[members])
        # The second nearest, since villages also stray in pairs.
        to_fellow[members] = KDTree(xy[members]).query(xy[members], k=[min(3, len(members))])[0][:, 0]
    among_strangers = (to_fellow > 4 * to_nearest) & (to_centre > np.maximum(3 * spread, 5 * KM))
    # An archipelago's villages are all far from its centre.
    return among_strangers | (to_centre > np.maximum(4 * spread, 50 * KM))


def with_islets(land: shapely.Geometry, xy: np.ndarray, units: np.ndarray) -> shapely.Geometry:
    """The coastline lacks the smallest islands and cuts through some towns. Add land under their villages."""
    points = shapely.points(xy)
    shapely.prepare(land)
    at_sea = ~shapely.contains(land, points)
    coast = shapely.STRtree(shapely.get_parts(land))
    offshore = np.zeros(len(xy))
    offshore[at_sea] = coast.query_nearest(points[at_sea], return_distance=True, all_matches=False)[1]
    drowned = at_sea & (pd.Series(at_sea).groupby(units).transform("mean").to_numpy() >= 0.5)
    islets = offshore > 3 * KM
    added = list(shapely.buffer(points[islets], 0.9 * KM, quad_segs=2))
    for position in np.flatnonzero(drowned & ~islets):
        reach = points[position].buffer(offshore[position] + KM)
        shore = shapely.union_all(shapely.intersection(coast.geometries[coast.query(reach)], reach))
        added.append(shapely.union(shore, points[position].buffer(0.6 * KM, quad_segs=2)).convex_hull)
    islands = shapely.get_parts(only_polygons(shapely.union_all([land, *added], grid_size=STEP)))
    # Without the lagoons that the additions close off.
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(islands)), grid_size=STEP)


def share_out(land: shapely.Geometry, xy: np.ndarray, units: np.ndarray) -> pd.Series:
    """The outline of each unit. Neighbours have the same vertices along their border."""
    islands = shapely.get_parts(only_polygons(land))
    home = shapely.STRtree(islands).query_nearest(shapely.points(xy), all_matches=False)[1]
    everyone = KDTree(xy)
    faces, owners = [], []
    for number, island in enumerate(islands):
        on_it = home == number
        if on_it.any():
            pieces = _split(island, xy[on_it], units[on_it])
            inside = shapely.get_coordinates(shapely.point_on_surface(pieces))
            owners += list(units[on_it][KDTree(xy[on_it]).query(inside)[1]])
            faces += list(pieces)
        else:
            owners.append(units[everyone.query(island.centroid.coords[0])[1]])
            faces.append(island)
    return merged(np.array(faces), np.array(owners))


def _split(island: shapely.Polygon, xy: np.ndarray, units: np.ndarray) -> np.ndarray:
    if len(set(units)) == 1:
        return np.array([island])
    # Four distant points close every cell.
    cells = Voronoi(np.vstack([xy, xy.mean(axis=0) + 100 * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])]))
    real = (cells.ridge_points < len(xy)).all(axis=1)
    left, right = cells.ridge_points[real].T
    borders = shapely.linestrings(
        cells.vertices[np.array(cells.ridge_vertices)[real][units[left] != units[right]]]
    )
    lines = shapely.union(shapely.multilinestrings(borders), island.boundary, grid_size=STEP)
    pieces = shapely.get_parts(shapely.polygonize([lines]))
    shapely.prepare(island)
    return pieces[shapely.contains(island, shapely.point_on_surface(pieces))]


def merged(shapes: np.ndarray, groups: np.ndarray) -> pd.Series:
    members = pd.Series(groups).groupby(groups).indices
    return pd.Series({group: shapely.union_all(shapes[rows], grid_size=STEP) for group, rows in members.items()})


def simplified(shapes: np.ndarray, tolerance: float) -> np.ndarray:
    """Rounding and simplifying drop the thinnest pieces. The gap that one leaves goes to a neighbour."""
    shapes = shapely.set_precision(shapely.coverage_simplify(shapes, tolerance), 0)
    tree = shapely.STRtree(shapes)
    for island in shapely.get_parts(shapely.coverage_union_all(shapes)):
        for gap in map(shapely.Polygon, island.interiors):
            neighbour = max(tree.query(gap), key=lambda other: (gap.boundary & shapes[other]).length)
            shapes[neighbour] = shapely.union(shapes[neighbour], gap)
    return shapes

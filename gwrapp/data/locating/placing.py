"""Give each row its point and its polygon, from whichever of the two the uploads have."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd
from pandas.api.types import is_numeric_dtype

from gwrapp.data.cleaning.table import Table
from gwrapp.data.joining.join import Choices, Join, join_tables
from gwrapp.data.locating import axes
from gwrapp.data.locating.points import Points, read_points
from gwrapp.data.locating.sea import report_points_at_sea
from gwrapp.data.recipe import PLAIN, Recipe
from gwrapp.data.remarks import Remarks
from gwrapp.data.sources import Sources
from gwrcore.messages.i18n import _, listing

if TYPE_CHECKING:
    from geopandas import GeoSeries


@dataclass(frozen=True, eq=False)
class Placement:
    # The points in use, and those from the table's own columns, which may have been set aside.
    points: Points | None = None
    column_points: Points | None = None
    join: Join | None = None
    polygons: GeoSeries | None = None
    empty_polygons: GeoSeries | None = None

    @property
    def from_polygons(self) -> bool:
        return self.points is not None and self.points is not self.column_points


def place_rows(
    sources: Sources, frame: pd.DataFrame, preferred: tuple[str, str] | None, recipe: Recipe, remarks: Remarks
) -> Placement:
    """`preferred` are coordinate columns that need no guessing."""
    if recipe.coords is not None and not _check_columns(frame, recipe.coords, remarks):
        return Placement()
    chosen = recipe.coords or preferred
    pairs = [chosen] if chosen else axes.coordinate_pairs(frame)
    if sources.boundaries is not None:
        return _place_in_boundaries(sources, sources.boundaries.shapes, frame, pairs, recipe, remarks)
    if not pairs:
        remarks.problem(
            "coordinates",
            _(
                "No coordinates were found. Choose the columns that hold them, or upload boundaries or a "
                "file of coordinates for these places."
            ),
        )
        return Placement()
    points = read_points(sources.table, frame, pairs[0], recipe, remarks)
    if points.in_degrees and recipe.flip_latitude is None and recipe.swap_coords is None:
        report_points_at_sea(points.xy.dropna(), remarks)
    return Placement(points, points)


def _check_columns(frame: pd.DataFrame, coords: tuple[str, str], remarks: Remarks) -> bool:
    for column in coords:
        if column not in frame or not is_numeric_dtype(frame[column]):
            message = _(
                "There is no column of numbers called '{column}'. Choose the coordinates again.", column=column
            )
            remarks.problem("coordinates", message)
            return False
    if coords[0] == coords[1]:
        remarks.problem("coordinates", _("Both coordinates are '{column}'. Choose two columns.", column=coords[0]))
    return coords[0] != coords[1]


def _place_in_boundaries(
    sources: Sources,
    shapes: GeoSeries,
    frame: pd.DataFrame,
    pairs: list[tuple[str, str]],
    recipe: Recipe,
    remarks: Remarks,
) -> Placement:
    from gwrapp.data.locating import borders

    table = sources.table
    points, inside, about_points = _points_among(table, frame, pairs, shapes, recipe)
    apart = points is not None and not borders.comparable(points, shapes)
    use_own = recipe.use_polygon_points
    if use_own is None:
        use_own = points is None or (recipe.coords is None and (apart or points.xy["x"].isna().all()))
        if use_own and points is not None:
            message = _(
                "'{x}' and '{y}' cannot be placed on these boundaries, and are not used.",
                x=points.coords[0],
                y=points.coords[1],
            )
            remarks.note("coordinates", message)
    if points is not None and not use_own:
        remarks += about_points
        if apart:
            remarks.doubt(
                "coordinates",
                _(
                    "The boundaries are not drawn, because they and the coordinates are in different systems. "
                    "Enter the EPSG code of the one in metres, or use a point inside each polygon."
                ),
            )
            return Placement(points, points)

    join, partners = None, {row: row for row in frame.index}
    if sources.boundary_table is not None:
        choices = Choices(recipe.boundary_key, recipe.boundary_matches, recipe.join_by_location)
        join = join_tables(table, frame, sources.boundary_table, choices, inside, "boundaries", remarks)
        partners = join.pairs
    polygons = shapes.reindex([partners.get(row, -1) for row in frame.index]).set_axis(frame.index)

    used = points
    if points is None or use_own:
        xy, crs = borders.inner_points(polygons)
        used = Points(axes.free_names(frame, crs is not None, "polygon"), xy, crs)
        remarks.note("coordinates", _("Each place takes a point inside its polygon."))
    else:
        _report_strays(table, points, shapes, partners, remarks)
        used = points = _fill_from_polygons(table, points, polygons, remarks)
        if join is not None:
            polygons = _without_shared(table, points, polygons, partners, remarks)
    empty = shapes[shapes.notna() & ~shapes.index.isin([partners.get(row) for row in used.xy.dropna().index])]
    owner = sources.boundary_table or table
    empty.index = pd.Index([owner.place_name(position) or owner.describe(position) for position in empty.index])
    if polygons.isna().all():
        return Placement(used, points, join)
    return Placement(used, points, join, polygons, empty if len(empty) else None)


def _points_among(
    table: Table, frame: pd.DataFrame, pairs: list[tuple[str, str]], shapes: GeoSeries, recipe: Recipe
) -> tuple[Points | None, dict[int, int], Remarks]:
    """The likeliest pair of columns that fits the polygons, with the polygon that holds each point."""
    from gwrapp.data.locating import borders

    fallback: tuple[Points | None, dict[int, int], Remarks] = None, {}, Remarks()
    for coords in pairs:
        remarks = Remarks()
        points = read_points(table, frame, coords, recipe, remarks)
        comparable = borders.comparable(points, shapes)
        inside = borders.containing(points.xy, points.crs, shapes) if comparable else {}
        if len(inside) >= min(len(frame), len(shapes)) / 2:
            # The polygons confirm the columns, so there is no need to ask about their names.
            remarks = Remarks()
            settled = replace(recipe, coords=coords, swap_coords=None if points.in_degrees else points.swapped)
            points = read_points(
                table,
                frame,
                coords,
                settled if recipe.coords is None and recipe.swap_coords is None else recipe,
                remarks,
            )
            if points.crs is None and shapes.crs is not None and recipe.crs != PLAIN:
                points = replace(points, crs=shapes.crs.to_string())
            return points, inside, remarks
        mirrored = comparable and _suggest_mirror(points, shapes, len(inside), remarks)
        if fallback[0] is None and (mirrored or recipe.coords or not axes.is_bare(coords)):
            fallback = points, inside, remarks
    return fallback


def _suggest_mirror(points: Points, shapes: GeoSeries, held: int, remarks: Remarks) -> bool:
    from gwrapp.data.locating import borders

    x, y = points.xy["x"], points.xy["y"]
    options = [
        ({"x": y, "y": x}, _("The points miss the boundaries, but fit once the two coordinates are swapped."))
    ]
    if points.in_degrees:
        flip = _("The points miss the boundaries, but fit once the sign of the latitudes is flipped.")
        options.append(({"x": x, "y": -y}, flip))
    for columns, message in options:
        if len(borders.containing(pd.DataFrame(columns), points.crs, shapes)) > max(2 * held, 2):
            remarks.doubt("coordinates", message, grave=True)
            return True
    return False


def _report_strays(
    table: Table, points: Points, shapes: GeoSeries, partners: dict[int, int], remarks: Remarks
) -> None:
    from gwrapp.data.locating import borders

    strays = borders.strays(points, shapes, partners)
    far = strays[strays["far"]].sort_values("distance", ascending=False)
    if len(far):
        places = listing(
            (
                _("{row} by {distance:,.0f}", row=table.describe(row), distance=distance)
                if shapes.crs is None
                else _("{row} by {distance:,.0f} km", row=table.describe(row), distance=distance)
                for row, distance in far["distance"].items()
            ),
            8,
        )
        message = _(
            "These points miss their own polygon: {places}. Correct them, or use a point inside each polygon.",
            places=places,
        )
        remarks.doubt("coordinates", message, grave=True)
    if len(near := strays.index[~strays["far"]]):
        remarks.note(
            "coordinates", _("These points lie just outside their polygon: {rows}.", rows=table.describe_all(near))
        )


def _fill_from_polygons(table: Table, points: Points, polygons: GeoSeries, remarks: Remarks) -> Points:
    from geopandas import GeoSeries

    from gwrapp.data.locating import borders

    lacking = points.xy["x"].isna() & polygons.notna()
    if not lacking.any():
        return points
    inner, crs = borders.inner_points(polygons[lacking])
    moved = GeoSeries.from_xy(inner["x"], inner["y"], index=inner.index, crs=crs)
    if crs is not None:
        moved = moved.to_crs(points.crs or polygons.crs)
    message = _(
        "These rows have no usable coordinates, and take a point inside their polygon: {rows}.",
        rows=table.describe_all(inner.index),
    )
    remarks.note("coordinates", message)
    return replace(points, xy=points.xy.fillna({"x": moved.x, "y": moved.y}))


def _without_shared(
    table: Table, points: Points, polygons: GeoSeries, partners: dict[int, int], remarks: Remarks
) -> GeoSeries:
    """One polygon has one colour, so it cannot stand for rows at different points."""
    spots = points.xy.loc[list(partners)].assign(polygon=list(partners.values())).drop_duplicates()
    crowded = {polygon for polygon, count in Counter(spots["polygon"]).items() if count > 1}
    rows = sorted(row for row, polygon in partners.items() if polygon in crowded)
    if rows:
        message = _(
            "These rows share a polygon with other places, so they are drawn without it: {rows}.",
            rows=table.describe_all(rows),
        )
        remarks.doubt("boundaries", message)
    return polygons.mask(polygons.index.isin(rows))

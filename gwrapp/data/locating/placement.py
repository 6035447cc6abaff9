"""Where the rows ended up: their points, their polygons, and how those were found."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from gwrapp.data.atlas.joining import Lookup
from gwrapp.data.joining.joined_rows import Join
from gwrapp.data.locating.points import Points
from gwrapp.data.recipe import Recipe

if TYPE_CHECKING:
    from geopandas import GeoSeries


@dataclass(frozen=True, eq=False)
class Placement:
    # The points in use, and those from the table's own columns, which may have been set aside.
    points: Points | None = None
    column_points: Points | None = None
    # To the uploaded boundaries, or else to the atlas.
    join: Join | None = None
    polygons: GeoSeries | None = None
    empty_polygons: GeoSeries | None = None
    atlas: Lookup | None = None
    # The rows whose own point is unusable or far from their polygon.
    misplaced: tuple[int, ...] = ()

    @property
    def from_polygons(self) -> bool:
        return self.points is not None and self.points is not self.column_points

    def with_matches(self, recipe: Recipe, matches: dict[int, int | None]) -> Recipe:
        """The recipe with these rows matched to these places of the join's other side, or to none."""
        if self.atlas is None:
            return replace(recipe, boundary_matches=recipe.boundary_matches | matches)
        codes = {row: None if place is None else str(place) for row, place in matches.items()}
        # A match means nothing at another level, so the level is no longer left to a guess.
        return replace(
            recipe, atlas=recipe.atlas or self.atlas.level.key, atlas_matches=recipe.atlas_matches | codes
        )

    def with_suggestions(self, recipe: Recipe) -> Recipe:
        """The recipe with the next remedy taken: near matches, then repaired points, then the polygons' points."""
        if self.join is not None and self.join.suggestions:
            return self.with_matches(recipe, dict(self.join.suggestions))
        if (points := self.column_points) is None or self.from_polygons:
            return recipe
        if points.suggested_divisors:
            return replace(recipe, coordinate_divisors=points.suggested_divisors)
        if points.repairs.items() - recipe.corrected_points.items():
            return replace(recipe, corrected_points=recipe.corrected_points | points.repairs)
        return replace(recipe, use_polygon_points=True) if self.misplaced else recipe

"""Take every repair and near match that a preparation offers, as its buttons on the Data page would."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gwrapp.data.preparation import Preparation, prepare
from gwrapp.data.recipe import Recipe
from gwrapp.data.study import Upload

# One repair can bring the next to light, as a transposed table does its near matches.
_ROUNDS = 4


def accept_suggestions(uploads: Sequence[Upload], recipe: Recipe) -> Recipe:
    """The recipe with the suggested matches, points and scales of these `uploads` written into it."""
    for _round in range(_ROUNDS):
        before, recipe = recipe, _accepted(prepare(uploads, recipe), recipe)
        if recipe == before:
            break
    return recipe


def _accepted(preparation: Preparation, recipe: Recipe) -> Recipe:
    placement = preparation.placement
    if (join := preparation.lookup_join) is not None:
        recipe = replace(recipe, lookup_matches=recipe.lookup_matches | join.suggestions)
    if (join := placement.join) is not None:
        recipe = replace(recipe, boundary_matches=recipe.boundary_matches | join.suggestions)
    if (points := placement.column_points) is not None and not placement.from_polygons:
        if points.suggested_divisors:
            return replace(recipe, coordinate_divisors=points.suggested_divisors)
        recipe = replace(recipe, corrected_points=recipe.corrected_points | points.repairs)
    return recipe

"""Decide whether newly uploaded files add to the current ones or take their place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gwrapp.data.cleaning.table import Table
from gwrapp.data.files.formats import SHAPEFILE_EXTRAS, SHAPEFILE_PARTS, suffix, tables_among, unpack
from gwrapp.data.joining.join import Join
from gwrapp.data.layer_formats.listing import list_layers
from gwrapp.data.locating.axes import guess_coords, split_pair_column
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import GUESS, Recipe
from gwrapp.data.remarks import Remarks
from gwrapp.data.sources import sort_uploads, variables_of
from gwrapp.data.study import Upload

Uploads = tuple[Upload, ...]


def data_set(upload: Upload) -> str:
    """One name for all the parts of a shapefile, and its own for any other file."""
    return upload.name.rpartition(".")[0] + ".shp" if suffix(upload) in SHAPEFILE_PARTS else upload.name


def data_sets(uploads: Sequence[Upload]) -> dict[str, Uploads]:
    names = dict.fromkeys(map(data_set, uploads))
    return {name: tuple(upload for upload in uploads if data_set(upload) == name) for name in names}


def add_uploads(
    current: Uploads, recipe: Recipe, arrived: Sequence[Upload], disposable: bool = False
) -> tuple[Uploads, Recipe]:
    """The files and choices to go on with. `disposable` files, an example's, stay only if the new ones join them."""
    new = tuple(upload for upload in arrived if suffix(upload) not in SHAPEFILE_EXTRAS) or tuple(arrived)
    if set(new) <= set(current):
        return current, recipe
    if all(suffix(upload) == "prj" and data_set(upload) in data_sets(current) for upload in new):
        return (*(old for old in current if old.name not in {upload.name for upload in new}), *new), recipe
    new_tables, new_borders = _split(new)
    tables, borders = _split(current)
    if not current or (new_tables and new_borders) or len(data_sets(new_tables)) > 1:
        return new, GUESS
    if new_borders:
        both, kept = (*tables, *new), without_boundaries(recipe)
        if tables and (not disposable or _joins(prepare(both, kept).placement.join)):
            return both, kept
        return new, GUESS

    newcomer = sort_uploads(new, GUESS).table
    others = tables
    if tables:
        sources = sort_uploads(current, recipe)
        first, *rest = data_sets(tables).values()
        is_first = sources.lookup is None or sort_uploads(first, GUESS).table.name == sources.table.name
        main, others = (first, sum(rest, ())) if is_first else (rest[0], first)
        if newcomer.name != sources.table.name and _has_coords(newcomer):
            both = (*main, *new, *borders)
            kept = without_lookup(recipe)
            lacking = not _has_coords(sources.table) and not borders and not disposable
            if not variables_of(newcomer) or (lacking and _joins(prepare(both, kept).lookup_join)):
                return both, kept
        if not others and not variables_of(sources.table):
            others = main
    if disposable:
        return new, GUESS
    # A new table keeps whichever of the old coordinates and boundaries suit it.
    if others and (_has_coords(newcomer) or not _joins(prepare((*new, *others)).lookup_join)):
        others = ()
    if borders and tables and not _joins(prepare((*new, *others, *borders)).placement.join):
        borders = ()
    return (*new, *others, *borders), Recipe(crs=recipe.crs if borders else None)


def remove_data_set(current: Uploads, recipe: Recipe, name: str) -> tuple[Uploads, Recipe]:
    rest = tuple(upload for upload in current if data_set(upload) != name)
    tables, _borders = _split(data_sets(current)[name])
    if not rest or sort_uploads(rest, GUESS).table.name != sort_uploads(current, recipe).table.name:
        return rest, GUESS
    return rest, without_lookup(recipe) if tables else without_boundaries(recipe)


def without_boundaries(recipe: Recipe) -> Recipe:
    return replace(
        recipe,
        boundary_layer=None,
        merge_pieces=None,
        boundary_key=None,
        boundary_matches={},
        join_by_location=None,
        use_polygon_points=None,
    )


def without_lookup(recipe: Recipe) -> Recipe:
    return replace(
        recipe,
        lookup_key=None,
        lookup_matches={},
        coords=None,
        swap_coords=None,
        flip_latitude=None,
        corrected_points={},
    )


def _split(uploads: Uploads) -> tuple[Uploads, Uploads]:
    """The uploads that hold a table or points, and those that hold only polygons."""
    tables: Uploads = ()
    borders: Uploads = ()
    for parts in data_sets(uploads).values():
        files = [file for part in parts for file in unpack(part)]
        if not tables_among(files) and any(layer.has_polygons for layer in list_layers(files)):
            borders += parts
        else:
            tables += parts
    return tables, borders


def _has_coords(table: Table) -> bool:
    return bool(table.coords or guess_coords(split_pair_column(table.frame, Remarks())))


def _joins(join: Join | None) -> bool:
    """Whether more than a chance name or two are shared."""
    if join is None:
        return False
    rows = len(join.pairs) + len(join.unmatched)
    return len(join.pairs) + len(join.suggestions) > min(rows, len(join.other.frame)) / 4

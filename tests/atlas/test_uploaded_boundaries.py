"""What uploaded boundaries share with the atlas: keys of several columns, aliases and the choice of points."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from tests.reading.files import CLEAN, FIGURES, NAMES, csv, doubts, geojson, said, saved_layer, squares


def joined(table, layer, **choices):
    frame = pd.DataFrame(table)
    return prepare([csv(frame.assign(rate=np.arange(len(frame)) % 3 + 0.5)), geojson(layer)], Recipe(**choices))


def test_a_second_column_tells_places_of_one_name_apart():
    layer = squares(["Oak", "Elm", "Oak", "Ash"], shire=["North", "North", "South", "South"])
    table = {"region": ["SOUTH", "SOUTH", "NORTH", "NORTH"], "place": ["Oak", "Ash", "Oak", "Elm"]}
    join = joined(table, layer).placement.join
    assert (join.pairs, join.context) == ({0: 2, 1: 3, 2: 0, 3: 1}, (("region", "shire"),))
    alone = joined(table, layer, boundary_context=()).placement.join
    assert (alone.suggestions, alone.questions) == ({}, {0: (0, 2), 2: (0, 2)})


def test_everyday_names_join_two_files():
    table = {"provinsi": ["DKI JAKARTA", "DI YOGYAKARTA", "KEP. BANGKA BELITUNG", "JABAR", "BALI"]}
    preparation = joined(table, squares(["JakartaRaya", "Yogyakarta", "BangkaBelitung", "JawaBarat", "Bali"]))
    assert preparation.placement.join.pairs == {row: row for row in range(5)}


def test_a_renamed_place_is_suggested_by_its_code():
    table = {"code": [3301, 3302, 3303, 3304, 3305, 3306, 3401, 3402], "place": ["Newhaven", *NAMES[1:]]}
    preparation = joined(table, squares(code=range(3301, 3309)))
    assert preparation.placement.join.suggestions == {0: 0}
    assert preparation.study.doubts[0].grave
    assert preparation.placement.with_suggestions(Recipe()) == Recipe(boundary_matches={0: 0})


def test_a_code_that_the_name_contradicts_is_not_used():
    names = [f"Place {chr(97 + number // 6)}{chr(97 + number % 6)}" for number in range(30)]
    table = {"code": [3302, 3301, *range(3303, 3331)], "place": [*names[:27], "Uno", "Dos", "Tres"]}
    join = joined(table, squares(names, code=range(3301, 3331))).placement.join
    assert (join.key, join.unmatched, join.suggestions) == (("code", "code"), (0, 1), {0: 0, 1: 1})


def test_one_polygon_serves_all_the_years_of_a_place():
    table = pd.concat(
        [CLEAN.assign(year=2020 + step, longitude=CLEAN["longitude"] + step / 1e4) for step in range(3)]
    )
    study = joined(table, squares(), all_periods=True).study
    assert (study.polygons.count(), study.doubts) == (24, ())


def test_a_remote_point_in_its_own_polygon_is_no_slip():
    layer, table = squares(), CLEAN.copy()
    layer.loc[7, "geometry"], table.loc[7, ["longitude", "latitude"]] = (
        shapely.box(55, -22, 56, -21),
        (55.5, -21.1),
    )
    assert doubts(joined(table, layer)) == ()


def blocks(crs, west, south):
    shapes = [shapely.box(west + 1000 * k, south, west + 1000 * (k + 1), south + 1000) for k in range(8)]
    return saved_layer(gpd.GeoDataFrame(FIGURES, geometry=shapes, crs=crs), "blocks.gpkg")


def test_straight_lines_on_a_projected_layer_are_in_its_own_metres():
    uploads = blocks(32618, 480_000, 4_420_000)
    study = prepare(uploads, Recipe(distance="euclidean")).study
    assert (study.crs, study.doubts) == ("EPSG:32618", ())
    assert study.table.loc[1, list(study.coords)].tolist() == [481_500, 4_420_500]
    assert prepare(uploads).study.distance == "great_circle"


def test_web_mercator_is_doubted_where_it_stretches_and_great_circles_settle_it():
    table = FIGURES.assign(easting=np.arange(8) * 1000.0 + 1_113_195, northing=np.arange(8) % 3 * 700 + 8_399_738)
    uploads = [csv(table)]
    assert said(doubts(prepare(uploads, Recipe(crs="EPSG:3857"))), "Mercator", "2.00 times")
    study = prepare(uploads, Recipe(crs="EPSG:3857", distance="great_circle")).study
    assert study.table.loc[0, list(study.coords)].tolist() == pytest.approx([10, 60])
    assert (study.doubts, study.variables) == ((), ("poverty", "income"))
    assert doubts(prepare(blocks(3857, 12_300_000, -780_000), Recipe(distance="euclidean"))) == ()


def test_centroids_can_replace_inside_points():
    layer = squares(poverty=CLEAN["poverty"])
    layer.loc[0, "geometry"] = shapely.box(100, -8, 102, -7) | shapely.box(104, -8, 107, -7)
    layer.loc[1, "geometry"] = shapely.box(179, -8, 180, -7) | shapely.box(-180, -8, -177, -7)
    for point, expected in (("inside", [105.5, -178.5]), ("centroid", [103.7, -179])):
        study = prepare([geojson(layer)], Recipe(polygon_point=point)).study
        assert study.table["longitude"][:2].tolist() == pytest.approx(expected)

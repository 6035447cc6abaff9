import numpy as np
import pandas as pd
import pytest

from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import NO_ATLAS, Recipe
from gwrapp.views.exports.gis import to_layer
from tests.atlas.tables import TOWNS, looked_up
from tests.reading.files import csv, doubts, geojson, said, squares


def moved(**points):
    table = TOWNS.set_index("place")
    for name, point in points.items():
        table.loc[name] = point
    return table.reset_index()


@pytest.mark.parametrize(
    "table",
    [
        TOWNS,
        moved(Tuban=(115.17, -8.74)),
        moved(Tuban=(np.nan, np.nan)),
        TOWNS.set_axis(["place", "X", "Y"], axis=1),
    ],
)
def test_a_table_with_coordinates_keeps_its_numbers(table):
    drawn, plain = looked_up(table).study, looked_up(table, atlas=NO_ATLAS).study
    pd.testing.assert_frame_equal(drawn.table, plain.table)
    assert (drawn.coords, drawn.crs, drawn.variables) == (plain.coords, plain.crs, plain.variables)
    assert drawn.names.equals(plain.names)
    assert drawn.borders_only_drawn
    assert drawn.polygons.notna().all()


def test_a_table_with_coordinates_keeps_its_gis_export():
    table = TOWNS.assign(kode=[3578, 3573, 3509, 3501, 3523, 3521, 3529, 3510]).drop(columns="place")
    drawn, plain = looked_up(table).study, looked_up(table, atlas=NO_ATLAS).study
    results = pd.DataFrame({"name": "", "x": 0, "y": 0, "fitted": 1.5}, table.index)
    assert drawn.atlas == "indonesia/regencies"
    assert to_layer(drawn, results, "geojson") == to_layer(plain, results, "geojson")


def test_a_mild_doubt_that_was_accepted_returns_when_rows_would_be_lost():
    table = TOWNS.replace("Ngawi", "Ngawii")
    (mild,) = looked_up(table).study.doubts
    assert not mild.grave
    assert looked_up(table, accepted_doubts=(mild.key,)).study.doubts == ()
    assert looked_up(table, accepted_doubts=(mild.key,), use_polygon_points=True).study.doubts[0].grave


def test_good_points_raise_no_doubt():
    assert doubts(looked_up(TOWNS)) == ()


def test_a_point_in_another_province_is_a_grave_doubt_that_the_atlas_settles():
    # A geocoder's Tuban, in Bali.
    table = moved(Tuban=(115.17, -8.74))
    preparation = looked_up(table)
    assert said(
        [doubt.message for doubt in preparation.study.doubts if doubt.grave], "Tuban (row 6) by 37", "atlas's"
    )
    assert preparation.placement.with_suggestions(Recipe()) == Recipe(use_polygon_points=True)
    mended = looked_up(table, use_polygon_points=True).study
    assert (mended.doubts, mended.variables, mended.borders_only_drawn) == ((), ("rate",), False)
    assert said(mended.notes, "'longitude' and 'latitude', are not used")
    assert mended.table.loc[4, list(mended.coords)].tolist() == pytest.approx([111.9, -6.95], abs=0.1)


def test_shuffled_points_are_caught():
    table = TOWNS.assign(place=np.roll(TOWNS["place"], 1))
    assert len(looked_up(table).placement.misplaced) >= 7


def test_a_lost_sign_is_named_as_such():
    assert said(doubts(looked_up(TOWNS.assign(latitude=-TOWNS["latitude"]))), "sign of the latitudes")


def test_a_row_without_a_point_is_offered_the_atlass():
    preparation = looked_up(moved(Ngawi=(np.nan, np.nan)))
    assert len(preparation.study.table) == 7
    (point,) = preparation.placement.with_suggestions(Recipe()).corrected_points.values()
    assert point == pytest.approx((111.35, -7.44), abs=0.1)


def test_a_remote_place_at_its_own_outline_is_no_slip():
    table = pd.concat([TOWNS, pd.DataFrame([["Merauke", 140.4, -8.45]], columns=TOWNS.columns)])
    assert said(doubts(looked_up(table, atlas=NO_ATLAS)), "Merauke")
    assert doubts(looked_up(table)) == ()


def test_an_x_and_a_y_that_are_not_on_the_map_are_variables():
    study = looked_up({"place": TOWNS["place"], "X": np.arange(8) * 1.5, "Y": np.arange(8) % 3 + 2.5}).study
    assert (study.coords, study.variables) == (("longitude", "latitude"), ("X", "Y", "rate"))


def test_metres_of_an_unknown_system_are_kept_and_said_to_be_unchecked():
    study = looked_up(
        {"place": TOWNS["place"], "X": TOWNS["longitude"] * 5e3, "Y": 9e6 + TOWNS["latitude"] * 1e5}
    ).study
    assert (study.coords, study.crs, study.polygons.count()) == (("X", "Y"), None, 8)
    assert said(study.notes, "cannot be checked")


def test_many_points_in_each_district_stay_points():
    houses = pd.concat([TOWNS.assign(longitude=TOWNS["longitude"] + step / 20) for step in range(4)])
    assert looked_up(houses).study.polygons is None


def test_uploaded_boundaries_win():
    uploads = [csv(TOWNS[["place"]].assign(rate=range(3, 27, 3))), geojson(squares(TOWNS["place"]))]
    study = prepare(uploads, Recipe(atlas="indonesia/regencies")).study
    assert (study.atlas, study.borders_note, study.table["longitude"][0]) == (None, "", 110.5)

import json

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from gwrapp.data.upload import Upload
from gwrapp.paths import DATA
from gwrcore import GWRError
from tests.reading.files import CLEAN, FIGURES, NAMES, csv, doubts, said

POINTS = CLEAN[["longitude", "latitude"]].to_numpy()
EAST, NORTH = Transformer.from_crs(4326, 32749, always_xy=True).transform(*POINTS.T)


def points_of(preparation):
    return preparation.study.table[list(preparation.study.coords)].to_numpy()


def with_point(row, longitude, latitude):
    frame = CLEAN.copy()
    frame.loc[row, ["longitude", "latitude"]] = longitude, latitude
    return csv(frame)


def repaired(uploads):
    suspects = prepare(uploads).placement.points.suspects
    return prepare(uploads, Recipe(corrected_points={row: (x, y) for row, x, y in suspects.itertuples()}))


def test_the_example_needs_nothing_settled():
    upload = Upload("south_sulawesi_2014.csv", (DATA / "south_sulawesi_2014.csv").read_bytes())
    preparation = prepare([upload], Recipe(atlas="none"))
    study = preparation.study
    assert doubts(preparation) == preparation.problems == ()
    assert (study.coords, study.distance, study.crs) == (("longitude", "latitude"), "great_circle", "EPSG:4326")
    assert (study.names[0], study.variables[0], len(study.variables)) == ("Selayar", "hdi", 6)
    flat = prepare([upload], Recipe(distance="euclidean")).study
    assert (flat.distance, flat.crs) == ("euclidean", "EPSG:4326")


@pytest.mark.parametrize(
    "coords",
    [
        ("Bujur", "Lintang"),
        ("V", "U"),
        ("u", "v"),
        ("X", "Y"),
        ("LNG", "LAT"),
        ("x_coord", "y_coord"),
        ("Garis Bujur (BT)", "Garis Lintang (LS)"),
        ("Koordinat X", "Koordinat Y"),
        ("centroidLon", "centroidLat"),
    ],
)
def test_headings_of_coordinates(coords):
    preparation = prepare([csv(CLEAN.rename(columns={"longitude": coords[0], "latitude": coords[1]}))])
    assert preparation.study.coords == coords
    assert (points_of(preparation) == POINTS).all()
    assert doubts(preparation) == ()


def test_a_response_called_y_is_no_coordinate():
    frame = CLEAN.rename(columns={"poverty": "Y", "income": "X"})
    assert prepare([csv(frame)]).study.variables == ("Y", "X")
    assert said(doubts(prepare([csv(frame.iloc[:, :3])])), "names alone")
    assert said(prepare([csv(frame.iloc[:, :3].rename(columns={"X": "X1"}))]).problems, "No coordinates")


def test_row_numbers_codes_and_constants_are_no_variables():
    frame = CLEAN.assign(
        No=range(1, 9), KODE2010=range(3501, 3509), year=2022, coast=list("yynnyynn"), no_car=NORTH
    )
    assert prepare([csv(frame)]).study.variables == ("poverty", "income", "coast", "no_car")
    assert prepare([csv(frame)], Recipe(variables=("No", "income"))).study.variables == ("income", "No")


def test_degrees_minutes_and_seconds():
    frame = FIGURES.assign(
        bujur=[f"{int(x)}°30'0\" BT" for x in POINTS[:, 0]], lintang=[f"{-int(y)}° 30' LS" for y in POINTS[:, 1]]
    )
    assert (points_of(prepare([csv(frame)])) == POINTS).all()


@pytest.mark.parametrize("pattern", ["{y}, {x}", "{y},{x}", "({y}; {x})", "POINT ({x} {y})"])
def test_both_coordinates_in_one_column(pattern):
    frame = FIGURES.assign(koordinat=[pattern.format(x=x, y=y) for x, y in POINTS])
    assert (points_of(prepare([csv(frame)])) == POINTS).all()


def test_projected_coordinates_with_and_without_a_code():
    uploads = [csv(FIGURES.assign(X=EAST, Y=NORTH))]
    plain = prepare(uploads)
    assert (plain.study.crs, plain.study.distance, doubts(plain)) == (None, "euclidean", ())
    assert prepare(uploads, Recipe(crs="32749")).study.crs == "EPSG:32749"
    assert said(doubts(prepare(uploads, Recipe(crs="EPSG:27700"))), "outside the area")
    assert said(prepare(uploads, Recipe(distance="great_circle")).problems, "needs longitude")


@pytest.mark.parametrize("code", ["EPSG:999999", "5703", "+init=/etc/hosts", "UTM"])
def test_a_bad_code_is_refused(code):
    with pytest.raises(GWRError, match="not the EPSG code"):
        prepare([csv(CLEAN)], Recipe(crs=code))


def test_a_simulated_grid_is_a_plain_map():
    assert prepare([csv(FIGURES.assign(x=[0, 1, 2, 3] * 2, y=[0] * 4 + [1] * 4))]).study.crs is None
    assert prepare([csv(CLEAN)], Recipe(crs="plain")).study.crs is None


def test_swapped_columns_are_put_right_and_reported():
    uploads = [csv(CLEAN.rename(columns={"longitude": "Lat", "latitude": "Long"}))]
    preparation = prepare(uploads)
    assert (points_of(preparation) == POINTS).all()
    assert said(doubts(preparation), "'Long' and 'Lat' are swapped")
    assert said(prepare(uploads, Recipe(swap_coords=False)).problems, "do not hold degrees")


@pytest.mark.parametrize(
    ("point", "cause", "kept"),
    [
        ((112.5, -750000), "decimal point", False),
        ((1125, -7.5), "decimal point", False),
        ((-7.5, 112.5), "swapped", False),
        ((11.25, -7.5), "far from", True),
        ((112.5, 7.5), "far from", True),
        ((112.5, -75), "far from", True),
    ],
)
def test_one_wrong_point_is_named_and_a_repair_offered(point, cause, kept):
    uploads = [with_point(2, *point)]
    preparation = prepare(uploads)
    assert preparation.study.crs == "EPSG:4326"
    assert said(doubts(preparation), cause, "Candi (row 4)")
    assert (2 in preparation.study.table.index) == kept
    assert (points_of(repaired(uploads)) == POINTS).all()


@pytest.mark.parametrize("point", [(np.nan, -7.5), (0, 0), (-3.4e38, -3.4e38)])
def test_a_row_without_a_location_is_left_out_by_name(point):
    study = prepare([with_point(2, *point)]).study
    assert study.table.index.tolist() == [0, 1, 3, 4, 5, 6, 7]
    assert said(study.notes, "left out", "Candi (row 4)")


def test_columns_that_lost_every_decimal_point():
    longitude = [97.51923, 99.36731, 100.1284, 98.7041, 99.10135, 98.11677, 99.63414, 98.30884]
    latitude = [1.170837, 0.743237, 2.327428, 1.84933, 2.040525, 2.912158, 3.149159, 3.865392]
    frame = FIGURES.assign(lon=longitude, lat=latitude)
    uploads = [
        csv(
            frame.assign(
                **{axis: frame[axis].astype(str).str.replace(".", "").astype(int) for axis in ("lon", "lat")}
            )
        )
    ]
    assert said(prepare(uploads).problems, "decimal points were lost", "Arjosari")
    assert points_of(repaired(uploads)).T.tolist() == [longitude, latitude]


def test_shared_points_are_named():
    assert said(
        doubts(prepare([with_point(2, 110.5, -7.5)])), "share a point", "Arjosari (row 2)", "Candi (row 4)"
    )


def test_latitudes_can_be_flipped_and_a_southern_heading_flips_them():
    unsigned = CLEAN.assign(latitude=-CLEAN["latitude"])
    assert (points_of(prepare([csv(unsigned)], Recipe(flip_latitude=True))) == POINTS).all()
    assert (points_of(prepare([csv(unsigned.rename(columns={"latitude": "Lintang Selatan"}))])) == POINTS).all()


def test_places_at_sea_whose_mirror_image_is_on_land_are_doubted():
    inland = CLEAN.assign(longitude=np.linspace(110, 112, 8), latitude=-7.5)
    assert said(doubts(prepare([csv(inland.assign(latitude=7.5))])), "at sea", "sign")
    assert doubts(prepare([csv(inland)])) == ()
    brazil = CLEAN.assign(longitude=np.linspace(-20, -15, 8), latitude=-48)
    assert said(doubts(prepare([csv(brazil)])), "at sea", "swapped")


def test_the_date_line_is_no_gap():
    uploads = [csv(CLEAN.assign(longitude=[177.5, 178, 178.5, 179, 179.5, 178.2, 179.9, -179.8]))]
    assert doubts(prepare(uploads)) == ()
    assert said(doubts(prepare(uploads, Recipe(distance="euclidean"))), "date line")


@pytest.mark.parametrize("order", [1, -1])
def test_coordinates_from_a_second_file(order):
    places = CLEAN[["district", "latitude", "longitude"]].assign(
        district=[f"KAB. {name.upper()}" for name in NAMES]
    )
    preparation = prepare([csv(FIGURES), csv(places[::-1], "places.csv")][::order])
    assert preparation.study.names.tolist() == NAMES
    assert (points_of(preparation) == POINTS).all()


def test_a_panel_is_noticed_and_can_be_filtered():
    uploads = [csv(pd.concat([CLEAN.assign(Tahun=year) for year in (2020, 2021, 2022)]))]
    pooled = prepare(uploads)
    assert len(doubts(pooled)) == 1
    assert said(doubts(pooled), "appears 3 times", "'Tahun'")
    assert pooled.study.names.is_unique
    one_year = prepare(uploads, Recipe(filters={"Tahun": ("2021",)}, left_out_rows=(9,)))
    assert one_year.study.table.index.tolist() == [8, 10, 11, 12, 13, 14, 15]
    assert doubts(one_year) == ()
    assert said(prepare(uploads, Recipe(filters={"Tahun": ("1999",)})).problems, "No rows")


@pytest.mark.parametrize(
    "recipe", [Recipe(coords=("gone", "latitude")), Recipe(name_column="gone"), Recipe(filters={"gone": ("1",)})]
)
def test_a_choice_of_a_missing_column_blocks_the_study_but_not_the_table(recipe):
    preparation = prepare([csv(CLEAN)], recipe)
    assert said(preparation.problems, "'gone'")
    assert preparation.study is None
    assert len(preparation.table) == 8


def test_a_recipe_survives_json():
    recipe = Recipe(
        header_rows=(1, 2),
        number_readings={"a": "text"},
        filters={"year": ("2022",)},
        coords=("x", "y"),
        corrected_points={3: (1.5, -2.0)},
        boundary_matches={0: 4, 1: None},
        flip_latitude=False,
    )
    assert Recipe.from_json(json.loads(json.dumps(recipe.to_json()))) == recipe
    assert Recipe.from_json({}) == Recipe()


@pytest.mark.parametrize(
    "saved",
    [
        [],
        {"colour": 1},
        {"coords": ["x"]},
        {"coords": "xy"},
        {"kept_rows": [-1]},
        {"kept_rows": [True]},
        {"filters": None},
        {"distance": "miles"},
        {"separator": ";;"},
        {"number_readings": {"a": "roman"}},
        {"boundary_matches": {"one": 1}},
        {"corrected_points": {"1": [1, float("nan")]}},
    ],
)
def test_a_damaged_recipe_is_refused(saved):
    with pytest.raises(GWRError):
        Recipe.from_json(saved)

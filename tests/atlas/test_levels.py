import numpy as np
import pandas as pd
import pytest
import shapely

from gwrapp.data.atlas.levels import ATLAS, levels, village_points

COUNTS = {
    "indonesia/provinces": 38,
    "indonesia/provinces_34": 34,
    "indonesia/regencies": 514,
    "indonesia/subdistricts": 7285,
    "usa/states": 56,
    "usa/counties": 3231,
    "world/countries": 239,
}


def holding(key, longitude, latitude):
    level = levels()[key]
    return level.places["name"][level.shapes.contains(shapely.Point(longitude, latitude))].tolist()


@pytest.mark.parametrize("key", COUNTS)
def test_every_place_has_its_own_id_and_a_valid_outline(key):
    level = levels()[key]
    assert len(level.places) == level.places.index.nunique() == COUNTS[key]
    assert level.shapes.is_valid.all()
    assert (shapely.area(level.shapes.to_numpy()) > 0).all()
    for column, parent in level.parents.items():
        assert set(level.places[column]) <= set(levels()[f"{level.folder.name}/{parent}"].places["name"])


@pytest.mark.parametrize("name", ["provinces", "regencies", "subdistricts"])
def test_indonesias_outlines_have_no_overlaps_and_no_gaps(name):
    shapes = levels()[f"indonesia/{name}"].shapes
    assert shapely.coverage_is_valid(shapes.to_numpy())
    inland_java = shapely.box(107, -7.3, 112, -7.05)
    assert shapely.area(shapely.intersection(shapes.to_numpy(), inland_java)).sum() == pytest.approx(
        inland_java.area
    )
    # Statistics Indonesia gives 1.89 million square kilometres.
    assert shapes.to_crs(6933).area.sum() / 1e6 == pytest.approx(1.89e6, rel=0.01)


@pytest.mark.parametrize(
    ("key", "longitude", "latitude", "names"),
    [
        ("indonesia/regencies", 106.827, -6.175, ["Kota Jakarta Pusat"]),  # The National Monument.
        ("indonesia/regencies", 110.204, -7.608, ["Kabupaten Magelang"]),  # Borobudur.
        ("indonesia/regencies", 123.58, -5.32, ["Kabupaten Wakatobi"]),
        ("indonesia/subdistricts", 115.262, -8.507, ["Ubud"]),
        ("indonesia/provinces", 140.5, -8.3, ["Papua Selatan"]),
        ("indonesia/provinces_34", 140.5, -8.3, ["Papua"]),
        ("indonesia/provinces", 110.34, 1.5, []),  # Kuching.
        ("indonesia/provinces", 125.6, -8.7, []),  # Timor-Leste.
        ("indonesia/provinces", 141.2, -6, []),  # Papua New Guinea.
        ("usa/counties", -84.39, 33.75, ["Fulton County"]),
        ("world/countries", 178, -17.8, ["Fiji"]),
        ("world/countries", -175, 67, ["Russia"]),
    ],
)
def test_landmarks_lie_where_they_should(key, longitude, latitude, names):
    assert holding(key, longitude, latitude) == names


def test_the_two_lists_of_codes_are_kept_apart():
    names = levels()["indonesia/regencies"].places.set_index
    assert names("bps_code").at["1101", "name"] == "Kabupaten Simeulue"
    assert names("kemendagri_code").at["1101", "name"] == "Kabupaten Aceh Selatan"


def test_every_alias_belongs_to_a_place():
    for path in ATLAS.glob("*/aliases.csv"):
        for level, name, aliases in pd.read_csv(path).itertuples(index=False):
            spellings = levels()[f"{path.parent.name}/{level}"].spellings["name"].values()
            assert sum(name in each and aliases.split("|")[0] in each for each in spellings) == 1, name


def test_villages_lie_in_their_subdistricts():
    villages = village_points()
    own = levels()["indonesia/subdistricts"].shapes[villages["subdistrict"]].to_numpy()
    distance = shapely.distance(own, shapely.points(villages[["longitude", "latitude"]]))
    assert len(villages) > 83_000
    assert np.mean(distance == 0) > 0.95
    assert np.mean(distance > 0.05) < 0.001


def test_the_atlas_stays_small():
    assert sum(path.stat().st_size for path in ATLAS.rglob("*.*")) < 6e6

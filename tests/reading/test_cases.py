"""Small files that each stand for a kind of fault met in a real one."""

import pytest

import gwrcore as gw
from gwrapp.analysis.settings import Settings
from gwrapp.data.loading import load_table
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from tests.reading.files import CLEAN, FIGURES, NAMES, case, csv, doubts, said


def test_latitudes_divided_by_ten_give_the_fit_of_the_true_points():
    study = prepare([case("lat_times_ten.csv")], Recipe(coordinate_divisors=(1, 10))).study
    data = gw.Dataset(study.table, "rate", ["a", "b"], study.coords, study.distance)
    assert gw.fit_gwr(data, gw.Weighting()).aicc == pytest.approx(58.67, abs=0.005)


@pytest.mark.parametrize(
    ("longitude", "latitude", "divisors"),
    [
        ([96, 97, 98, 96.5, 97.2, 97.8], [50, 45, 30, 42, 33, 41], (1, 10)),  # Aceh, on land in Mongolia
        ([32, 44, 61, 37, 55, 58], [50.2, 51.6, 50.9, 51.1, 50.4, 52], (10, 1)),  # Belgium, across Russia
        ([-70, -70.7, -71.2, -72.6, -73, -71.5], [-23, -33.4, -30, -38.7, -41, -35], None),  # Chile
        ([-40, -38, -42, -39, -41, -37], [30, 31, 33, 29, 32, 34], None),  # buoys
    ],
)
def test_a_misplaced_point_is_told_from_a_long_country(longitude, latitude, divisors):
    prepared = prepare([csv(CLEAN[:6].assign(longitude=longitude, latitude=latitude))])
    assert prepared.placement.points.suggested_divisors == divisors


def test_provinces_abroad_are_places():
    prepared = prepare([case("belgian_provinces.csv")])
    assert (len(prepared.study.table), doubts(prepared)) == (14, ())


@pytest.mark.parametrize(
    ("name", "coords"), [("x_coor.csv", ("x_coor", "y_coor")), ("cen_x.csv", ("cen_x", "cen_y"))]
)
def test_shortened_headings_of_coordinates(name, coords):
    study = prepare([case(name)]).study
    assert (study.coords, study.distance, study.variables) == (coords, "great_circle", ("a", "b", "rate"))


def test_geometry_names_no_place_and_can_locate_it():
    study = prepare([case("wkb_names.csv")]).study
    assert study.names.tolist()[:2] == ["#2", "#3"]
    alone = prepare([csv(study.table.drop(columns=["lon", "lat"]))]).study
    assert alone.table.loc[0, list(alone.coords)].tolist() == [110.1713, -7.7988]


def test_units_in_cells_are_kept_apart():
    table = load_table(case("units_in_cells.csv"))
    assert table.frame.loc[0, ["district", "price", "area"]].tolist() == ["Alder", 234937, 53.3]
    assert table.units == {"price": "BYN", "area": "м2"}


def test_a_cell_in_another_unit_is_never_taken_at_face_value():
    table = load_table(csv(FIGURES.assign(road=[*(f"{n}.5 km" for n in range(7)), "800 m"])))
    assert table.frame["road"].fillna(-1).tolist()[6:] == [6.5, -1]
    assert said([each.message for each in table.remarks if each.level == "doubt"], "800 m")


@pytest.mark.parametrize(
    ("heading", "pattern"),
    [("kelurahan", "{} Ilir"), ("block", "{}A"), ("period", "201{} Q1"), ("ward", "Ward {}")],
)
def test_names_codes_and_periods_have_no_unit(heading, pattern):
    cells = [pattern.format(number + 1) for number in range(len(NAMES))]
    assert load_table(csv(FIGURES.assign(**{heading: cells}))).frame[heading].tolist() == cells


def test_units_in_headings():
    table = load_table(csv(FIGURES.set_axis(["district", "Poverty (P0)", "Income (ribu rupiah)"], axis=1)))
    assert (table.labels, table.units) == (
        {"Income (ribu rupiah)": "Income"},
        {"Income (ribu rupiah)": "ribu rupiah"},
    )


def test_columns_written_alike_share_one_doubt():
    table = load_table(case("thousands_wide.csv"))
    assert len([each for each in table.remarks if each.level == "doubt"]) == 1
    assert table.alike == {"gdp_2015": tuple(f"gdp_{year}" for year in range(2015, 2023))}
    assert table.frame.loc[0, "gdp_2022"] == 14074


def test_codes_read_as_text_are_categories():
    table = csv(CLEAN.assign(zone=[1, 2, 3, 1, 2, 3, 1, 2]))
    study = prepare([table], Recipe(number_readings={"zone": "text"})).study
    assert list(Settings("poverty", ("zone",)).dataset(study).terms) == ["Intercept", "zone[2]", "zone[3]"]

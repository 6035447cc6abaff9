import pandas as pd
import pytest

from gwrapp.data.cleaning.repeats import periods_in_order
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from tests.reading.files import CLEAN, NAMES, case, csv, doubts, geojson, rows_of, said, squares, workbook

ALL = Recipe(all_periods=True)
YEARS = {year: CLEAN.assign(poverty=(CLEAN["poverty"] + year - 2020).round(2)) for year in (2020, 2021, 2022)}
LONG = pd.concat([table.assign(year=year) for year, table in YEARS.items()], ignore_index=True)
FIXED = CLEAN.drop(columns="poverty")
WIDE = FIXED.assign(**{f"poverty_{year}": table["poverty"] for year, table in YEARS.items()})
STEPPED = [[*FIXED, "poverty", None, None], [None] * 4 + list(YEARS), *rows_of(WIDE)[1:]]
SHOUTED = YEARS[2021].assign(district=[f"KAB. {name.upper()}" for name in NAMES]).rename(columns=str.title)
SHAPES = {
    "long": lambda: [csv(LONG)],
    "wide": lambda: [csv(WIDE)],
    "two header rows": lambda: [workbook(data=STEPPED)],
    "sheets": lambda: [workbook(**{f"Tahun {year}": rows_of(table) for year, table in YEARS.items()})],
    "files": lambda: [csv(table, f"data_{year}.csv") for year, table in (YEARS | {2021: SHOUTED}).items()],
    "wide polygons": lambda: [geojson(squares(**WIDE.drop(columns=["district", "longitude", "latitude"])))],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_panel(shape):
    prepared = prepare(SHAPES[shape](), ALL)
    study = prepared.study
    assert (study.time, doubts(prepared)) == ("year", ())
    assert study.table[study.place].tolist() == study.names.tolist() == NAMES * 3
    assert study.table[["year", "poverty", "income"]].to_dict("list") == LONG[
        ["year", "poverty", "income"]
    ].to_dict("list")
    assert set(study.variables) == {"poverty", "income"}
    assert said(prepared.notes, "never change within a place", "income")


def test_repeated_places_are_a_grave_doubt_until_one_period_or_all_are_chosen():
    uploads = [case("panel_long.csv")]
    (doubt,) = prepare(uploads).study.doubts
    assert (doubt.grave, doubt.column) == (True, "year")
    assert prepare(uploads, Recipe(filters={"year": ("2020",)})).study.doubts == ()
    study = prepare(uploads, ALL).study
    assert (study.doubts, study.place, study.time) == ((), "place", "year")


def test_a_place_and_period_given_twice_is_named():
    prepared = prepare([csv(pd.concat([LONG, LONG[9:10]]))], ALL)
    assert said(prepared.problems, "Bandar (row 26) in 2021", "Leave them out")
    assert prepared.repeats.surplus == (24,)


def test_a_panel_may_be_unbalanced_and_a_place_seen_once_is_named():
    prepared = prepare([csv(LONG.drop(index=[0, 1, 9]))], ALL)
    assert len(prepared.study.table) == 21
    assert said(doubts(prepared), "one period only", "Bandar")
    assert said(prepared.notes, "unbalanced", "3")


@pytest.mark.parametrize("further", [{}, {"kode": list(range(3501, 3509)) * 3}])
def test_places_of_one_name_stay_apart(further):
    study = prepare([csv(LONG.replace({"district": {"Kemlagi": "Arjosari"}}).assign(**further))], ALL).study
    assert study.table[study.place].value_counts().tolist() == [3] * 8


def test_places_without_names_are_told_by_their_points():
    study = prepare([csv(LONG.drop(columns="district"))], ALL).study
    assert study.table.groupby(study.place)["longitude"].nunique().tolist() == [1] * 8


def test_years_and_quarters_make_one_period():
    quarters = pd.concat([LONG.assign(triwulan=quarter) for quarter in ("IV", "I")])
    study = prepare([csv(quarters)], ALL).study
    assert periods_in_order(study.table[study.time])[:3] == [
        "2020 triwulan I",
        "2020 triwulan IV",
        "2021 triwulan I",
    ]


def test_many_periods_do_not_hide_the_names():
    labels = [f"{month} {year}" for year in range(2015, 2021) for month in ("Sep", "Mar")]
    table = pd.concat([CLEAN.rename(columns={"district": "unit"}).assign(when=label) for label in labels])
    study = prepare([csv(table)], ALL).study
    assert (study.place, study.time) == ("unit", "when")
    assert periods_in_order(study.table["when"])[:3] == ["Mar 2015", "Sep 2015", "Mar 2016"]


def test_houses_of_one_street_are_no_panel():
    houses = pd.concat(
        [table.assign(built=year, longitude=table["longitude"] + year % 5 / 9) for year, table in YEARS.items()]
    )
    assert prepare([csv(houses)]).repeats is None
    assert said(prepare([csv(houses)], ALL).problems, "No places that repeat")

import argparse

import pytest

from gwrapp.commands import data_options
from gwrapp.data.layer_formats.systems import distance_unit
from gwrcore import GWRError
from tests.reading.files import CASES, CLEAN, FIGURES, NAMES, csv, geojson, said, squares


@pytest.fixture
def opened(tmp_path):
    def open_data(*arguments, **model):
        def path(argument):
            if not hasattr(argument, "content"):
                return str(argument)
            (tmp_path / argument.name).write_bytes(argument.content)
            return str(tmp_path / argument.name)

        parser = argparse.ArgumentParser()
        data_options.add_arguments(parser)
        return data_options.open_data(parser.parse_args(map(path, arguments), argparse.Namespace(**model)))[2]

    return open_data


def test_totals_can_be_kept_and_rows_left_out(opened):
    table = csv(CLEAN.assign(district=[*NAMES[:7], "Total"]))
    assert opened(table).study.names.tolist() == NAMES[:7]
    assert opened(table, "--keep-totals", "--leave-out", 2).study.names.tolist() == [*NAMES[1:7], "Total"]
    with pytest.raises(GWRError, match="no data in these rows: 1"):
        opened(table, "--leave-out", 1)


def test_suggested_matches_and_points_can_be_accepted(opened):
    files = csv(FIGURES), "--boundaries", geojson(squares(["Arjosary", *NAMES[1:]]))
    assert len(opened(*files).study.table) == 7
    assert len(opened(*files, "--accept-suggestions").study.table) == 8
    table = csv(CLEAN.assign(latitude=[-750000, *CLEAN["latitude"][1:]]))
    assert opened(table, "--accept-suggestions").study.table["latitude"][0] == -7.5


def test_a_column_ten_times_too_large_is_doubted_then_divided_or_accepted(opened):
    prepared = opened(CASES / "lat_times_ten.csv")
    (doubt,) = prepared.study.doubts
    assert doubt.grave and said([doubt.message], "'lat'", "divided by 10")
    assert said(data_options.notes(prepared), f"--accept-doubt {doubt.key}")
    mended = opened(CASES / "lat_times_ten.csv", "--accept-suggestions").study
    assert mended.doubts == () and mended.table["lat"][0] == -6.5368
    kept = opened(CASES / "lat_times_ten.csv", "--accept-doubt", doubt.key).study
    assert kept.doubts == () and kept.table["lat"][0] == -65.368


def test_the_flags_in_use_are_listed():
    parser = argparse.ArgumentParser()
    data_options.add_arguments(parser)
    assert data_options.given(parser.parse_args(["a.gwr"])) == []
    assert data_options.given(parser.parse_args(["a.gwr", "--keep-totals"])) == ["--keep-totals"]


@pytest.mark.parametrize(
    ("distance", "crs", "unit"),
    [
        ("great_circle", "EPSG:4326", "km"),
        ("euclidean", "EPSG:4326", "°"),
        ("euclidean", "EPSG:32750", "m"),
        ("euclidean", "EPSG:2263", "ft"),
        ("euclidean", None, None),
    ],
)
def test_the_unit_of_distances(distance, crs, unit):
    assert distance_unit(distance, crs) == unit


def test_guessed_coordinates_give_way_to_the_variables(opened):
    with pytest.raises(GWRError, match=r"uses X, Y.*No coordinates"):
        opened(CASES / "y_and_x.csv", response="Y", predictors=["X"])
    trend = opened(csv(CLEAN), response="poverty", predictors=["latitude"])
    assert trend.study.coords == ("longitude", "latitude")


def test_several_files_a_transposed_one_and_a_panel(opened):
    borders = "--boundaries", CASES / "twelve.geojson"
    files = [CASES / f"one_variable_{name}.csv" for name in "abc"]
    assert opened(*files, *borders).study.variables == ("a", "b", "c")
    study = opened(CASES / "places_in_columns.csv", *borders, "--transpose", "--all-periods").study
    assert study.table.loc[12, ["place", "year", "value"]].tolist() == ["Alder", 2020, 63.5]
    assert opened(CASES / "panel_long.csv", "--place", "place", "--time", "year").study.time == "year"

import math

import pandas as pd
import pytest

from gwrapp.data.cleaning.cell_numbers import parse_angle, parse_number
from gwrapp.data.loading import read_table
from gwrapp.data.recipe import Recipe
from tests.reading.files import NAMES, csv, said, workbook


def read_column(cells, recipe=None, beside=None, name="value", sep=";"):
    columns = {"district": NAMES[: len(cells)], name: cells, "other": beside or [7] * len(cells)}
    frame, notes = read_table(csv(pd.DataFrame(columns), sep=sep), recipe or Recipe())
    return frame[name].tolist(), notes


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234 567", 1234567),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("12,5 %", 12.5),
        ("Rp 1.250.000,-", 1250000),
        ("Rp.2.500,00", 2500),
        ("-$3.5", -3.5),
        ("(4,5)", -4.5),
        ("4.5-", -4.5),
        ("−0,033", -0.033),
        ("1,5E+03", 1500),
        ("１２.５", 12.5),
        ("12.5*", 12.5),
        ("12.5²", 12.5),
    ],
)
def test_numbers_as_people_write_them(cell, value):
    assert parse_number(cell).value == value


@pytest.mark.parametrize(
    "cell", ["1.2.3", "12-15", "2022-01-05", "<5", "1,23,4", "inf", "1e999", "1_000", "12 13"]
)
def test_what_is_no_number(cell):
    assert parse_number(cell) is None


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("7°15'36\" LS", -7.26),
        ("7º 15′ 36″ LU", 7.26),
        ("112°45' BT", 112.75),
        ("112°45'00,0\"BB", -112.75),
        ("S 7 15 36", -7.26),
        ("W7:15:36", -7.26),
        ("7,26 S", -7.26),
        ("-0°30'", -0.5),
        ("7d15m36s", 7.26),
        ("7d15m36sS", -7.26),
        ("7°75'", None),
    ],
)
def test_angles(cell, value):
    assert parse_angle(cell, bare=True) == pytest.approx(value)


def test_commas_and_points_in_one_column():
    assert read_column(["7,61", "7.56", "10", "8.3"])[0] == [7.61, 7.56, 10, 8.3]


@pytest.mark.parametrize("counts", [["789", "1.033", "466", "2.710"], ["9", "1.033", "4", "7"]])
def test_thousands_beside_plain_counts_are_doubted_and_can_be_settled(counts):
    rates = ["35.2", "30.4", "27", "19.9"]
    values, notes = read_column(counts, beside=rates)
    assert values[1] == 1033
    assert said(notes, "'value'", "1.033 was read as 1033")
    for reading, value in (("decimal_point", 1.033), ("decimal_comma", 1033)):
        values, notes = read_column(counts, Recipe(number_readings={"value": reading}), rates)
        assert values[1] == value
        assert not said(notes, "could mean")


def test_three_decimals_in_a_clean_file_are_decimals():
    assert read_column(["1.033", "2.710", "3", "4.125"], sep=",") == ([1.033, 2.71, 3, 4.125], ())


def test_the_other_columns_settle_an_open_mark():
    assert read_column(["8.887", "12.743"], beside=["7,5", "1.200,25"])[0] == [8887, 12743]
    assert read_column(["8,887", "12,743"], beside=["7.5", "8.25"])[0] == [8887, 12743]
    assert read_column(["8,887", "12,743"], beside=["7,5", "8,25"])[0] == [8.887, 12.743]
    assert read_column(["Rp 8.887", "Rp 12.743"], beside=["7.5", "8.25"])[0] == [8887, 12743]
    assert said(read_column(["8.887", "12.743"])[1], "could mean 8887")


def test_coordinates_keep_their_own_style():
    table = pd.DataFrame({"rate": ["7,5", "8,25"], "X": ["110.125", "111.250"], "Y": ["-7.125", "-7.250"]})
    assert read_table(csv(table, sep=";"))[0]["X"].tolist() == [110.125, 111.25]
    table = pd.DataFrame({"rate": ["7.5", "8.25"], "X": ["510.125", "511.250"], "Y": ["9.100.125", "9.200.250"]})
    assert read_table(csv(table, sep=";"))[0]["X"].tolist() == [510125, 511250]


def test_thousands_that_a_spreadsheet_stored_as_fractions_are_doubted():
    upload = workbook(data=[["district", "midwives"], *zip(NAMES, [789, 1.033, 466, 2.71, 130], strict=False)])
    assert said(read_table(upload)[1], "1.033", "could mean 1033")
    frame, _notes = read_table(upload, Recipe(number_readings={"midwives": "decimal_comma"}))
    assert frame["midwives"].tolist() == [789, 1033, 466, 2710, 130]


def test_percentages_among_fractions_are_doubted():
    assert said(read_column(["0.12", "13,5%", "0.2"])[1], "mixes percentages", "13,5%")


@pytest.mark.parametrize("mark", ["-", "–", "…", "...", "NA", "n/a", "#DIV/0!", ""])
def test_marks_for_missing_values(mark):
    values, notes = read_column(["1.5", mark, "2.5"])
    assert values[::2] == [1.5, 2.5]
    assert math.isnan(values[1])
    assert not said(notes, "not numbers")


def test_a_word_among_numbers_is_named_by_row():
    cells = ["1.5", "about 2", "2.5", "3.5"]
    values, notes = read_column(cells)
    assert math.isnan(values[1])
    assert said(notes, "'about 2' in row 3")
    assert read_column(cells, Recipe(number_readings={"value": "text"}))[0] == cells


@pytest.mark.parametrize(
    "codes",
    [
        ["0101", "1102", "0203"],
        ["35.01", "35.10", "35.20"],
        ["3501010101010001", "3501010101010002"],
        ["NA", "ID", "MY"],
    ],
)
def test_codes_stay_as_typed(codes):
    assert read_column(codes, name="kode")[0] == codes


def test_codes_protected_as_formulas():
    assert read_column(['="0101"', '="1102"'])[0] == ["0101", "1102"]


def test_a_leading_zero_among_amounts_is_doubted():
    assert said(read_column(["05", "150", "7"])[1], "taken for codes")
    assert read_column(["05", "150", "7"], Recipe(number_readings={"value": "decimal_point"}))[0] == [5, 150, 7]

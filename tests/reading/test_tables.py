"""An ordinary file gives the same table as its clean twin."""

import unicodedata
from io import BytesIO

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from gwrapp.data.loading import read_table
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from gwrapp.data.upload import Upload
from gwrcore import GWRError
from tests.reading.files import CLEAN, FIGURES, NAMES, csv, doubts, rows_of, said, text, workbook, zipped

PLAIN = CLEAN.to_csv(index=False)
HEADER, *LINES = PLAIN.splitlines()
BODY = "\n".join(LINES)
SEMICOLONS = CLEAN.to_csv(index=False, sep=";", decimal=",")
ROWS = rows_of(CLEAN)


def saved(name, write):
    content = BytesIO()
    write(content)
    return Upload(name, content.getvalue())


def write_xls(target):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(target)


TWINS = {
    "bom": text(PLAIN, encoding="utf-8-sig"),
    "utf-16 with tabs": text(PLAIN.replace(",", "\t"), "table.txt", "utf-16"),
    "utf-16 without a mark": text(PLAIN, encoding="utf-16-le"),
    "no-break spaces": text(PLAIN.replace("\nB", "\n\xa0B"), encoding="cp1252"),
    "old mac line ends": text(PLAIN.replace("\n", "\r")),
    "decimal commas": text(SEMICOLONS),
    "quoted decimal commas": csv(CLEAN, decimal=","),
    "bars": csv(CLEAN, sep="|"),
    "aligned with spaces": text(CLEAN.to_string(index=False), "table.txt"),
    "declared separator": text("sep=;\n" + SEMICOLONS),
    "trailing separators": text(PLAIN.replace("\n", ",,\n") + ",,,,,,\n"),
    "whole lines quoted": text("\n".join(f'"{line}"' for line in PLAIN.splitlines())),
    "title and notes": text(f"Table 1. Poverty, 2022\n\n{PLAIN}\nSource: a survey, 2023\n*) estimate"),
    "title without a gap": text(f"Poverty by district,,,,\n{PLAIN}Sumber: survei,,,,"),
    "key and value lines": text(f"Year,2022\nExported by,someone\n{PLAIN}"),
    "numbered columns": text(f"{HEADER}\n(1),(2),(3),(4),(5)\n{BODY}"),
    "header on each page": text("\n".join([HEADER, *LINES[:4], "", HEADER, *LINES[4:]])),
    "csv called xls": text(PLAIN, "table.xls"),
    "zipped": zipped(text(PLAIN), Upload("__MACOSX/._table.csv", b"\0\5")),
    "xlsx": workbook(data=ROWS),
    "xlsx with numbers as text": workbook(data=[[str(cell) for cell in row] for row in ROWS]),
    "xlsx away from the corner": workbook(data=[["Title"], [], *([None, None, *row] for row in ROWS)]),
    "xlsx with a merged title": workbook(data=[["Poverty"], *ROWS], merges=["A1:E1"]),
    "xlsx with lines in one column": workbook(data=[[line] for line in PLAIN.splitlines()]),
    "xlsx with a legend": workbook(
        data=[[*ROWS[0], None, "Key"], [*ROWS[1], None, "poor", 1], [*ROWS[2], None, "not", 0], *ROWS[3:]]
    ),
    "xlsx after a cover sheet": workbook(cover=[["About"], ["Year", 2022]], data=ROWS),
    "xls": saved("book.xls", write_xls),
    "ods": saved("book.ods", lambda target: CLEAN.to_excel(target, index=False, engine="odf")),
    "parquet": saved("table.parquet", CLEAN.set_axis([9, 8, 1, 2, 3, 5, 7, 0]).to_parquet),
}


@pytest.mark.parametrize("kind", TWINS)
def test_reads_as_its_clean_twin(kind):
    frame, _notes = read_table(TWINS[kind])
    assert_frame_equal(frame, CLEAN)


def test_a_clean_file_leaves_nothing_to_say():
    assert read_table(csv(CLEAN))[1] == ()


def test_what_was_left_out_is_listed():
    notes = read_table(TWINS["title and notes"])[1]
    assert said(notes, "above", "Table 1. Poverty")
    assert said(notes, "below", "row 13", "Source")
    assert said(read_table(TWINS["xlsx with a legend"])[1], "beside", "Key")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_accents_survive(encoding):
    frame, notes = read_table(text(PLAIN.replace("Candi", "São José"), encoding=encoding))
    assert frame["district"][2] == "São José"
    assert said(notes, "cp1252", "São") == (encoding == "cp1252")


def test_the_encoding_can_be_chosen_and_a_wrong_one_is_refused():
    upload = text(PLAIN.replace("Candi", "Łódź"), encoding="cp1250")
    assert read_table(upload, Recipe(encoding="cp1250"))[0]["district"][2] == "Łódź"
    with pytest.raises(GWRError, match="cannot be read as utf-8"):
        read_table(upload, Recipe(encoding="utf-8"))


def test_decomposed_accents_are_composed():
    frame, _notes = read_table(text(PLAIN.replace("Candi", unicodedata.normalize("NFD", "José"))))
    assert frame["district"][2] == "José"


TWO_ROWS = [["District", "Poverty", None, "Income"], [None, 2021, 2022, None]]
VALUES = [[name, 1.5 + number, 2.5, 700 + number] for number, name in enumerate(NAMES)]


@pytest.mark.parametrize(
    "upload",
    [
        workbook(data=TWO_ROWS + VALUES, merges=["A1:A2", "B1:C1", "D1:D2"]),
        workbook(data=[["A title"], *TWO_ROWS, *VALUES]),
        csv(pd.DataFrame(TWO_ROWS + VALUES, dtype=object), header=False),
    ],
)
def test_two_row_headers_are_combined(upload):
    frame, _notes = read_table(upload)
    assert list(frame) == ["District", "Poverty 2021", "Poverty 2022", "Income"]
    assert frame.to_numpy().tolist() == VALUES


def test_a_staircase_header_as_statistics_offices_export_it():
    lines = "".join(f"{name},{number}.5\n" for number, name in enumerate(NAMES))
    frame, _notes = read_table(text(f"Kabupaten/Kota,\n,Persentase Miskin\n,2022\n{lines}"))
    assert list(frame) == ["Kabupaten/Kota", "Persentase Miskin 2022"]
    assert len(frame) == 8


@pytest.mark.parametrize("years", [["2022"], ["2021", "2022"]])
def test_years_can_be_headings_or_values(years):
    wide = pd.DataFrame({"district": NAMES} | dict.fromkeys(years, CLEAN["poverty"]))
    assert_frame_equal(read_table(csv(wide))[0], wide)
    rain = [2010, 1500, 2600, 3100, 900, 1700, 2800, 1999]
    wet = pd.DataFrame({"district": NAMES} | {f"rain {year}": rain for year in years})
    assert_frame_equal(read_table(csv(wet))[0], wet)


def test_repeated_and_empty_headers_get_names():
    frame, notes = read_table(text(f"district,rate,rate,,rate (2)\n{BODY}"))
    assert list(frame) == ["district", "rate", "rate (3)", "column_4", "rate (2)"]
    assert said(notes, "Repeated", "rate (3)")


def test_without_a_header_no_row_is_lost():
    frame, notes = read_table(text(BODY))
    assert frame["column_1"].tolist() == NAMES
    assert said(notes, "No header")


def test_the_header_and_separator_can_be_chosen():
    frame, _notes = read_table(text("a!b\nc!d\nx!1\ny!2"), Recipe(header_rows=(2,), separator="!"))
    assert frame.to_dict("list") == {"c": ["x", "y"], "d": [1, 2]}


def test_row_names_from_r_do_not_shift_the_columns():
    lines = [f"{number},{line}" for number, line in enumerate(LINES, 1)]
    frame, _notes = read_table(text("\n".join([HEADER, *lines])))
    assert_frame_equal(frame.iloc[:, 1:], CLEAN)


@pytest.mark.parametrize("row", [0, 3, 7])
def test_a_place_with_few_values_is_kept_wherever_it_stands(row):
    sparse = CLEAN.astype({"income": float})
    sparse.loc[row, ["income", "longitude", "latitude"]] = None
    assert_frame_equal(read_table(csv(sparse))[0], sparse)


def test_a_row_with_an_unquoted_comma_is_left_out_by_name():
    frame, notes = read_table(text(PLAIN.replace("Candi", "Candi, Kab.")))
    assert_frame_equal(frame, CLEAN.drop(index=2), check_dtype=False)
    assert said(notes, "more values", "Candi (row 4)")


def test_a_short_row_is_named():
    assert said(read_table(text(PLAIN.replace("10.96,", "")))[1], "fewer values", "4")


def test_unquoted_decimal_commas_between_commas_are_refused():
    with pytest.raises(GWRError, match="Row 2 has 8 values, but the header has 5"):
        read_table(text(SEMICOLONS.replace(";", ",")))


def test_a_stray_quote_does_not_swallow_rows():
    frame, notes = read_table(text(PLAIN.replace("Candi", '"Candi')))
    assert frame["poverty"].tolist() == CLEAN["poverty"].tolist()
    assert said(notes, "quotation mark")


def test_a_second_table_below_is_left_out_and_can_be_chosen():
    upload = workbook(data=[*rows_of(FIGURES), [], ["Table 2"], ["crop", "area", "yield"], *rows_of(FIGURES)[1:4]])
    frame, notes = read_table(upload)
    assert_frame_equal(frame, FIGURES)
    assert said(notes, "Another table", "row 12")
    assert read_table(upload, Recipe(header_rows=(12,)))[0].shape == (3, 3)


def test_cells_merged_down_a_column_fill_it():
    rows = [["zone", *ROWS[0]], *(["North" if row is ROWS[1] else None, *row] for row in ROWS[1:])]
    assert read_table(workbook(data=rows, merges=["A2:A9"]))[0]["zone"].tolist() == ["North"] * 8


def test_sheets_are_listed_and_can_be_chosen():
    upload = workbook(first=ROWS, second=rows_of(FIGURES))
    assert said(read_table(upload)[1], "'first'", "second")
    assert_frame_equal(read_table(upload, Recipe(sheet="second"))[0], FIGURES)
    with pytest.raises(GWRError, match=r"no sheet 'third'.*first, second"):
        read_table(upload, Recipe(sheet="third"))


@pytest.mark.parametrize("label", ["Total", "JUMLAH", "Rata-rata", "Jawa Timur", "Provinsi Bali", "INDONESIA"])
@pytest.mark.parametrize("position", [0, 8])
def test_totals_are_left_out_until_the_user_keeps_them(label, position):
    rows = ROWS[1:]
    rows.insert(position, [label, 10.2, 5000, 112, -7])
    upload = workbook(data=[ROWS[0], *rows])
    preparation = prepare([upload])
    assert preparation.table["district"].tolist() == NAMES
    assert said(doubts(preparation), "Left out", label)
    assert len(prepare([upload], Recipe(kept_rows=(position,))).study.table) == 9


def test_a_total_is_known_by_its_sum_or_its_code():
    summed = [*rows_of(FIGURES), ["The region", FIGURES["poverty"].sum(), int(FIGURES["income"].sum())]]
    assert read_table(workbook(data=summed))[0]["district"].tolist() == NAMES
    coded = pd.DataFrame({"kode": range(3500, 3508), "rate": CLEAN["poverty"]})
    assert read_table(csv(coded))[0]["kode"].min() == 3501


@pytest.mark.parametrize(
    "names",
    [
        ["Aceh", "Riau", "Jambi", "Bali", "Banten", "Papua", "Maluku", "Jawa Timur"],
        ["Malaysia", "Laos", "Brunei", "Thailand", "Myanmar", "Cambodia", "Singapore", "Indonesia"],
        ["Boalemo", "Gorontalo", "Pohuwato", "Sumber", "Nan", "Totalan", "Kota Jambi", "Kota Gorontalo"],
    ],
)
def test_places_are_not_taken_for_totals(names):
    ratings = ["Good", "Good", "Average", "Poor", "Good", "Poor", "Good", "Poor"]
    assert read_table(csv(CLEAN.assign(district=names, rating=ratings)))[0]["district"].tolist() == names


@pytest.mark.parametrize(
    "labels", [["Min", "Max", "Std. Dev"], ["Jumlah", "2021", "2020"], [None], ["Kabupaten Mojokerto"]]
)
def test_summaries_below_the_places_are_left_out(labels):
    frame, _notes = read_table(workbook(data=[*ROWS, *([label, 10.2, 5000, 112, -7] for label in labels)]))
    assert frame["district"].tolist() == NAMES


@pytest.mark.parametrize("headings", [["2019", "2020"], ["1", "2", "3"]])
def test_counting_headings_over_values_of_the_same_look(headings):
    wide = pd.DataFrame({"district": NAMES} | dict.fromkeys(headings, range(1950, 2030, 10)))
    assert_frame_equal(read_table(csv(wide))[0], wide)


def test_names_may_hold_another_separator():
    frame = FIGURES[["district", "poverty"]].assign(district=[f"{name}, Kab." for name in NAMES])
    assert_frame_equal(read_table(csv(frame, sep=";", decimal=","))[0], frame)
    aligned = "district   rate\nKota Batu   1.5\nBandar      2.5\nCandi       3.5\n"
    assert read_table(text(aligned))[0]["district"].tolist() == ["Kota Batu", "Bandar", "Candi"]


def test_section_headings_are_no_places():
    upload = text("\n".join([HEADER, "Kabupaten,,,,", *LINES[:6], "Kota,,,,", *LINES[6:]]))
    frame, _notes = read_table(upload)
    assert frame["district"].tolist() == NAMES


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.integers(-(10**8), 10**8), st.integers(0, 10**7)), min_size=8, max_size=8),
    st.sampled_from([";", "\t", ",", "|"]),
    st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", " ")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_numbers_survive_any_usual_way_of_writing_them(pairs, separator, marks, encoding):
    style = str.maketrans(dict(zip(".,", marks, strict=True)))
    written = pd.DataFrame(
        {
            "district": NAMES,
            "rate": [f"{cents / 100:,.2f}".translate(style) for cents, _count in pairs],
            "count": [f"{count:,}".translate(style) for _cents, count in pairs],
        }
    )
    upload = text(written.to_csv(index=False, sep=separator), encoding=encoding)
    frame, notes = read_table(upload, Recipe(kept_rows=tuple(range(8))))
    assert frame["rate"].tolist() == [cents / 100 for cents, _count in pairs]
    assert frame["count"].tolist() == [count for _cents, count in pairs] or said(notes, "could mean")


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.text(alphabet='xy1290.,;\t"\n\n -%', max_size=60))
def test_any_text_gives_a_result_or_a_clear_error(content):
    try:
        preparation = prepare([text(content)])
    except GWRError as error:
        assert "table.csv" in str(error)
    else:
        assert (preparation.study is None) == bool(preparation.problems)

import pandas as pd
import pytest

from gwrapp.data.additions import add_uploads, remove_data_set
from gwrapp.data.combining.titles import shortened, split_period
from gwrapp.data.loading import read_table
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import GUESS, Recipe
from gwrapp.data.suggested import accept_suggestions
from gwrapp.data.upload import Upload
from tests.reading.files import CASES, CLEAN, NAMES, case, csv, doubts, geojson, said, squares, text, workbook

BORDERS = geojson(squares())
POVERTY, INCOME = CLEAN["poverty"].tolist(), CLEAN["income"].tolist()
POVERTY_TITLE = "Persentase Penduduk Miskin Menurut Kabupaten/Kota di Jawa Timur (Persen)"
INCOME_TITLE = "Pengeluaran per Kapita Menurut Kabupaten/Kota (Ribu Rupiah)"


def download(layout, title, years, names=NAMES):
    """A table as Statistics Indonesia's sites give it. `years` holds the values for each year."""
    body = [list(row) for row in zip(names, *years.values(), strict=True)]
    gap = [None] * (len(years) - 1)
    head = {
        "stepped": [["Kabupaten/Kota", None, *gap], [None, title, *gap], [None, *years]],
        "merged": [["Kabupaten/Kota", title, *gap], [None, *years]],
        "titled": [[title], [], ["Kabupaten/Kota", *years]],
        "bare": [["Kabupaten/Kota", *years]],
    }[layout]
    rows = [*head, *body, ["Jawa Timur", *[10.5] * len(years)], [], ["Catatan"], ["Sumber: Susenas Maret"]]
    name = title.replace("/", "_")
    if layout == "stepped":
        return text("\n".join(",".join(str(cell or "") for cell in row) for row in rows), f"{name}.csv")
    return Upload(f"{name}.xlsx", workbook(Sheet1=rows).content)


def test_three_files_of_one_variable_make_one_table():
    prepared = prepare([*(case(f"one_variable_{name}.csv") for name in "abc"), case("twelve.geojson")])
    assert (prepared.study.variables, doubts(prepared)) == (("a", "b", "c"), ())
    for name in "abc":
        given = pd.read_csv(CASES / f"one_variable_{name}.csv", index_col="name")[name]
        assert prepared.study.table.set_index("name")[name].to_dict() == given.to_dict()


@pytest.mark.parametrize("layout", ["stepped", "merged", "titled", "bare"])
def test_downloads_are_joined_by_place_and_named_by_their_titles(layout):
    names = [f"KAB. {name.upper()}" for name in NAMES]
    uploads = [
        download(layout, POVERTY_TITLE, {2022: POVERTY}),
        download(layout, INCOME_TITLE, {2022: INCOME[::-1]}, names[::-1]),
    ]
    prepared = prepare([*uploads, BORDERS])
    study = prepared.study
    assert study.units == {"Persentase Penduduk Miskin": "Persen", "Pengeluaran per Kapita": "Ribu Rupiah"}
    assert study.table[list(study.variables)].to_dict("list") == {
        "Persentase Penduduk Miskin": POVERTY,
        "Pengeluaran per Kapita": INCOME,
    }
    assert len(doubts(prepared)) == 1 and said(doubts(prepared), "Left out", "Jawa Timur")


@pytest.mark.parametrize("layout", ["stepped", "merged", "titled"])
def test_downloads_of_several_years_make_a_panel(layout):
    later = [value + 1 for value in INCOME]
    uploads = [
        download(layout, POVERTY_TITLE, {2021: POVERTY, 2022: POVERTY[::-1]}),
        download(layout, INCOME_TITLE, {2021: INCOME}),
        download(layout, INCOME_TITLE, {2022: later}),
        BORDERS,
    ]
    assert "Pengeluaran per Kapita 2022" in prepare(uploads).study.variables
    table = prepare(uploads, Recipe(all_periods=True)).study.table
    assert table["year"].tolist() == [2021] * 8 + [2022] * 8
    assert table["Persentase Penduduk Miskin"].tolist() == POVERTY + POVERTY[::-1]
    assert table["Pengeluaran per Kapita"].tolist() == INCOME + later


def test_leftovers_are_listed_and_near_matches_wait():
    other = pd.DataFrame({"place": ["Arjosary", *NAMES[1:7], "Elsewhere"], "income": INCOME})
    uploads = [csv(CLEAN[["district", "poverty"]]), csv(other, "income.csv"), BORDERS]
    prepared = prepare(uploads)
    assert prepared.study.table["income"].isna().tolist() == [True, *[False] * 6, True]
    assert said(doubts(prepared), "Arjosari → Arjosary") and said(doubts(prepared), "income.csv", "Kemlagi")
    assert said(prepared.notes, "income.csv", "Elsewhere")
    assert prepare(uploads, accept_suggestions(uploads, GUESS)).study.table["income"][0] == 8887


def test_a_doubtful_number_in_any_file_is_settled_under_its_new_name():
    counts = ["789", "1.033", "466", "2.712", "376", "609", "405", "759"]
    uploads = [download("bare", "Poverty", {2022: POVERTY}), download("bare", "Midwives", {2022: counts}), BORDERS]
    assert [each.column for each in prepare(uploads).remarks if "1.033" in each.message] == ["Midwives"]
    assert prepare(uploads, Recipe(number_readings={"Midwives": "decimal_point"})).table["Midwives"][1] == 1.033


def test_long_files_are_joined_by_place_and_period():
    def long(name, values, years):
        parts = [pd.DataFrame({"nama": NAMES, name: [v + year for v in values], "tahun": year}) for year in years]
        return csv(pd.concat(parts), f"{name}.csv")

    uploads = [long("poverty", POVERTY, [2020, 2021, 2022]), long("income", INCOME, [2022, 2021]), BORDERS]
    prepared = prepare(uploads, Recipe(all_periods=True))
    assert prepared.table["income"].fillna(0).tolist()[::8] == [0, 8887 + 2021, 8887 + 2022]
    assert said(doubts(prepared), "income.csv", "place and period")


def test_one_file_for_each_region_gives_more_rows():
    study = prepare([csv(CLEAN[:4], "south.csv"), csv(CLEAN[4:], "north.csv")]).study
    assert (study.names.tolist(), study.table["poverty"].tolist()) == (NAMES, POVERTY)


def test_files_may_come_one_by_one_and_go_again():
    uploads, recipe = (), GUESS
    for name in ["one_variable_a.csv", "twelve.geojson", "one_variable_b.csv", "one_variable_c.csv"]:
        uploads, recipe = add_uploads(uploads, recipe, [case(name)])
    assert prepare(uploads, recipe).study.variables == ("a", "b", "c")
    assert prepare(*remove_data_set(uploads, recipe, "one_variable_b.csv")).study.variables == ("a", "c")


def test_an_earlier_analysis_keeps_its_second_table_as_a_lookup():
    uploads = [download("bare", name, {2022: POVERTY}) for name in ("Poverty", "Income", "Third")]
    assert prepare([*uploads, BORDERS], Recipe(several_tables="lookup")).study.variables == ("2022", "2022 (2)")


def test_places_in_the_columns_are_noticed_and_transposed():
    uploads = [case("places_in_columns.csv"), case("twelve.geojson")]
    assert said(prepare(uploads).problems, "headings", "are the places (Alder")
    study = prepare(uploads, Recipe(transposed=True)).study
    assert study.variables == ("2019", "2020", "2021", "2022")
    assert study.table.loc[1, ["place", "2019", "2022"]].tolist() == ["Birch", 47.1, 47.3]


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("gdp_2015", ("gdp", "2015")),
        ("X1_2019", ("X1", "2019")),
        ("Y 2019", ("Y", "2019")),
        ("2019 X2", ("X2", "2019")),
        ("pov2019", ("pov", "2019")),
        ("Poverty 2021 Q3", ("Poverty", "2021 Q3")),
        ("Kemiskinan Maret 2021", ("Kemiskinan", "Maret 2021")),
        ("PDRB Triwulan II 2020", ("PDRB", "Triwulan II 2020")),
        ("IPM Tahun 2020", ("IPM", "2020")),
        ("Schooling (tahun) 2020", ("Schooling (tahun)", "2020")),
        ("Pupils 2019/2020", ("Pupils", "2019/2020")),
        ("Growth 2010-2020", ("Growth 2010-2020", "")),
        ("code 120190", ("code 120190", "")),
    ],
)
def test_the_period_in_a_heading(heading, parts):
    assert split_period(heading) == parts


def test_a_title_is_cut_to_its_subject():
    assert shortened("Tabel 3.1 [Metode Baru] Indeks Pembangunan Manusia, 2023") == "Indeks Pembangunan Manusia"


def test_one_download_is_labelled_by_its_title():
    study = prepare(
        [download("titled", "Penduduk Menurut Kabupaten (000) (Jiwa)", {2022: POVERTY}), BORDERS]
    ).study
    assert (study.labels, study.units) == ({"2022": "Penduduk 2022"}, {"2022": "000 Jiwa"})


def test_the_sheets_of_a_workbook_can_be_its_variables():
    sheets = {name: [["district", 2022], *zip(NAMES, CLEAN[name], strict=True)] for name in ("poverty", "income")}
    frame, _notes = read_table(workbook(**sheets), Recipe(all_sheets=True))
    assert frame.to_dict("list") == {"district": NAMES, "poverty": POVERTY, "income": INCOME}


def test_headings_that_the_atlas_knows_are_places():
    regencies = ["Pacitan", "Ponorogo", "Trenggalek", "Tulungagung", "Lumajang", "Jember", "Banyuwangi", "Sampang"]
    table = csv(pd.DataFrame([["poverty", *POVERTY], ["income", *INCOME]], columns=["indicator", *regencies]))
    assert said(prepare([table]).problems, "are the places", "Pacitan")
    assert prepare([table], Recipe(transposed=True)).study.table["income"].tolist() == INCOME


def test_years_in_different_units_are_a_grave_doubt():
    years = {2021: "{} km", 2022: "{} m"}
    uploads = [
        csv(CLEAN.assign(road=list(map(form.format, INCOME))), f"{year}.csv") for year, form in years.items()
    ]
    (doubt,) = prepare(uploads, Recipe(all_periods=True)).study.doubts
    assert doubt.grave and "different units: km, m" in doubt.message

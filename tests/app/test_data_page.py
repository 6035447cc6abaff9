import re

import pandas as pd
import pytest
from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df
from streamlit.testing.v1 import AppTest

from gwrapp.analysis.examples import open_example
from gwrapp.data.recipe import Recipe
from gwrapp.paths import ROOT
from tests.reading.files import (
    CLEAN,
    FIGURES,
    NAMES,
    case,
    csv,
    geojson,
    rows_of,
    said,
    saved_layer,
    squares,
    text,
    workbook,
)


class DataPage:
    def __init__(self):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60).run()
        self.visit("data")

    @property
    def session(self):
        return self.app.session_state["session"]

    @property
    def study(self):
        return self.session.study

    def points(self):
        return self.study.table[list(self.study.coords)].to_numpy().tolist()

    def shown(self, kind):
        return [re.sub(r"\\(.)", r"\1", alert.value) for alert in self.app.get(kind)]

    def _run(self):
        self.app.run()
        assert not self.app.exception
        assert not said(self.shown("error"), "Something went wrong")
        return self

    def visit(self, name):
        self.app.switch_page(f"pages/{name}.py")
        return self._run()

    def upload(self, *uploads):
        (uploader,) = (each for each in self.app.file_uploader if each.key.startswith("data_upload"))
        uploader.set_value([(upload.name, upload.content, "application/octet-stream") for upload in uploads])
        return self._run()

    def set(self, key, value):
        self.app.get_by_key(f"data_{key}").set_value(value)
        return self._run()

    def click(self, key):
        self.app.button(f"data_{key}").click()
        return self._run()


POINTS = CLEAN[["longitude", "latitude"]].to_numpy().tolist()


@pytest.fixture
def page():
    return DataPage()


def test_a_clean_file_leaves_nothing_to_settle(page):
    page.upload(csv(CLEAN))
    assert said(page.shown("success"), "Places: 8", "Variables: 2")
    assert page.shown("warning") == page.shown("error") == []
    assert page.app.dataframe[0].value["district"].tolist() == NAMES


def test_pasted_cells(page):
    page.app.text_area("data_pasted").set_value(CLEAN.to_csv(index=False, sep="\t", decimal=","))
    assert page.click("use_pasted").points() == POINTS


def test_a_failed_upload_or_choice_changes_nothing(page):
    study = page.upload(csv(CLEAN)).study
    page.upload(text("", "empty.csv"))
    assert said(page.shown("error"), "'empty.csv' is empty")
    page.set("header_start", 50)
    assert said(page.shown("error"), "no rows of data")
    assert page.app.number_input("data_header_start").value == 1
    assert page.study is study


def test_files_and_choices_survive_a_page_change_and_the_study_is_not_renewed(page):
    study = page.upload(csv(CLEAN)).set("distance", "euclidean").study
    page.visit("model").visit("data")
    assert page.study is study
    assert page.app.selectbox("data_distance").value == "euclidean"


def test_an_example_fills_the_controls_and_is_left_as_it_is(page):
    page.session.become(example := open_example("georgia"))
    page.visit("data")
    assert page.study is example.study
    assert page.app.selectbox("data_x").value == example.study.coords[0]
    assert page.app.selectbox("data_distance").value == example.study.distance
    assert page.upload(csv(CLEAN)).session.example is None


def test_sheets(page):
    page.upload(workbook(first=rows_of(CLEAN), second=rows_of(CLEAN[:6]))).set("left_out", [0])
    assert said(page.shown("warning"), "also has: second")
    assert len(page.set("sheet", "second").study.table) == 6
    assert page.shown("warning") == []


def test_a_doubtful_number_is_settled_beside_its_warning(page):
    page.upload(csv(CLEAN.assign(income=["789", "1.033", "466", "2.712", "376", "609", "405", "759"])))
    assert said(page.shown("warning"), "1.033 was read as 1033, but it could mean the decimal number 1.033")
    assert page.set("reading_2", "decimal_point").study.table["income"][1] == 1.033
    assert page.shown("warning") == []


def test_a_total_can_be_put_back_and_a_place_left_out(page):
    page.upload(csv(CLEAN.assign(district=[*NAMES[:7], "Total"])))
    assert page.app.multiselect("data_left_out").value == [7]
    assert page.set("left_out", [1]).study.table.index.tolist() == [0, 2, 3, 4, 5, 6, 7]
    assert page.click("reset").session.recipe == Recipe()


def test_repeated_places_ask_for_one_period_or_all_and_any_column_can_filter(page):
    page.upload(csv(pd.concat([CLEAN.assign(year=year) for year in (2021, 2022)])))
    assert said(page.shown("warning"), "Every place appears 2 times")
    assert (page.set("period", "\0all").study.time, page.shown("warning")) == ("year", [])
    assert len(page.set("period", "2022").study.table) == 8
    page.set("filter_column", "latitude").set("filter_4", ["-6.5"])
    assert page.study.names.tolist() == NAMES[4:]


def test_the_rows_that_spoil_a_panel_can_be_left_out(page):
    years = [CLEAN.assign(year=2021), CLEAN[1:].assign(year=2022), CLEAN[3:4].assign(year=2022)]
    page.upload(csv(pd.concat(years))).set("period", "\0all")
    assert said(page.shown("error"), "Dlanggu (row 17) in 2022")
    assert page.click("surplus").click("lone").study.names.tolist() == NAMES[1:] * 2


def test_a_wide_table_becomes_a_panel_and_its_columns_share_one_control(page):
    page.upload(case("thousands_wide.csv"), case("twelve.geojson"))
    assert len(page.shown("warning")) == 1
    assert page.set("reading_1", "decimal_comma").study.table["gdp_2022"][0] == 14.074
    assert page.set("lengthen", True).study.table["gdp"][0] == 52.701


def test_a_doubt_stands_above_the_way_on_until_it_is_accepted_or_mended(page):
    def order():
        return [each.type for each in page.app.main if each.type in ("warning", "page_link")]

    page.upload(case("lat_times_ten.csv"))
    assert order() == ["warning", "page_link", "page_link"]
    next(button for button in page.app.button if button.label == "The data are right").click()
    assert page.visit("data").study.doubts == () and page.points()[0][1] == -65.368
    assert page.click("reset").click("divide").points()[0][1] == -6.5368
    assert order() == ["page_link", "page_link"]


def test_a_table_of_places_in_columns_is_transposed(page):
    page.upload(case("places_in_columns.csv"), case("twelve.geojson"))
    assert len(page.click("transpose").study.table) == 12


def test_letters_taken_for_coordinates_can_be_variables(page):
    page.upload(case("y_and_x.csv")).click("not_coords")
    assert page.study is None and said(page.shown("error"), "No coordinates")


def test_further_tables_are_joined_and_their_matches_confirmed(page):
    other = pd.DataFrame({"place": ["Arjosary", "Elsewhere", *NAMES[2:]], "rain": CLEAN["income"]})
    page.upload(csv(FIGURES), geojson(squares())).upload(csv(other, "rain.csv")).click("tables_confirm")
    page.set("tables_row", 1).set("tables_partner", 1)
    assert page.study.table["rain"].tolist() == CLEAN["income"].tolist()


def test_coordinates_with_unknown_headings_can_be_chosen_swapped_and_flipped(page):
    page.upload(csv(FIGURES.assign(a=CLEAN["longitude"] - 70, b=CLEAN["latitude"])))
    assert said(page.shown("error"), "No coordinates")
    assert page.set("x", "a").set("y", "b").points()[0] == [40.5, -7.5]
    assert page.set("swap", True).points()[0] == [-7.5, 40.5]
    assert page.set("flip", True).points()[0] == [-7.5, -40.5]
    assert page.set("crs", "plain").study.crs is None


def test_a_lost_decimal_point_is_repaired_by_suggestion_or_by_hand(page):
    page.upload(csv(CLEAN.assign(latitude=[-750000, *CLEAN["latitude"][1:]])))
    assert page.click("repair").points() == POINTS
    assert len(page.click("unmove").points()) == 7
    page.set("moved_row", 0)
    next(field for field in page.app.number_input if field.key.startswith("data_move_y")).set_value(-7.25)
    assert page.click("move_place").points()[0] == [110.5, -7.25]


def test_later_boundaries_join_and_matches_are_confirmed_or_corrected(page):
    page.upload(csv(FIGURES)).upload(geojson(squares(["Arjosary", "Elsewhere", *NAMES[2:]])))
    assert len(page.study.table) == 6
    assert len(page.click("boundaries_confirm").study.table) == 7
    assert page.set("boundaries_row", 1).set("boundaries_partner", 1).points() == POINTS
    assert page.shown("warning") == []
    assert page.click("remove_1").study is None
    assert page.click("remove_0").session.uploads == ()


def test_the_key_can_be_chosen(page):
    page.upload(csv(FIGURES.assign(No=range(1, 9))), geojson(squares(list("ABCDEFGH"), FID=range(1, 9))))
    assert page.study is None
    assert page.set("boundaries_ours", "No").set("boundaries_theirs", "FID").points() == POINTS


def test_polygons_offer_their_own_points(page):
    page.upload(csv(CLEAN.assign(longitude=[114, *CLEAN["longitude"][1:]])), geojson(squares()))
    assert said(page.shown("warning"), "Arjosari", "331 km")
    assert page.click("take_polygon_points").points() == POINTS


def test_the_map_marks_a_place_whose_point_lies_elsewhere_until_it_is_mended(page, monkeypatch):
    drawn = []
    for module in ("gwrapp.ui.map_view", "gwrapp.ui.data_page.overview"):
        monkeypatch.setattr(f"{module}.show_map", lambda _study, layer, *_rest: drawn.append(layer))
    page.upload(csv(CLEAN.assign(longitude=[114, *CLEAN["longitude"][1:]])), geojson(squares()))
    labels = [drawn[-1].legend[entry][1] for entry in drawn[-1].entries]
    assert labels == ["its point lies elsewhere", *["the other places"] * 7]
    page.click("take_polygon_points")
    assert [label for _colour, label in drawn[-1].legend] == ["8 places"]


def test_later_coordinates_join(page):
    page.upload(csv(FIGURES)).upload(csv(CLEAN[["district", "longitude", "latitude"]], "places.csv"))
    assert page.points() == POINTS


def test_the_parts_of_a_shapefile_may_come_one_by_one(page):
    parts = {file.name[-3:]: file for file in saved_layer(squares(rate=CLEAN["poverty"]), "a.shp")}
    page.upload(parts["shp"])
    assert said(page.shown("error"), "missing: .shx, .dbf")
    assert page.upload(parts["shx"]).upload(parts["dbf"]).points() == POINTS


def test_a_dbase_table_joins_the_rest_of_its_shapefile(page):
    parts = {file.name[-3:]: file for file in saved_layer(squares(rate=CLEAN["poverty"]), "a.shp")}
    assert page.upload(parts["dbf"]).upload(parts["shp"]).upload(parts["shx"]).points() == POINTS


def test_a_table_that_takes_anothers_place_says_so_and_can_be_undone_or_joined(page):
    study = page.upload(csv(CLEAN)).study
    other = csv(CLEAN[["district"]].assign(rain=range(3, 11), heat=[5, 1, 4, 8, 2, 9, 3, 7]), "other.csv")
    assert said(page.upload(other).shown("warning"), "took the place of")
    assert page.click("undo").study is study
    assert page.shown("warning") == []
    assert set(page.upload(other).click("use_both").study.variables) == {*study.variables, "rain", "heat"}


def test_the_preview_has_decimal_commas_in_indonesian(page):
    page.app.session_state["session"].language = "id"
    years = [csv(CLEAN.assign(poverty=CLEAN["poverty"] + 0.25), f"figures {year}.csv") for year in (2020, 2021)]
    (preview,) = (each for each in page.upload(*years).app.dataframe if "poverty" in each.value)
    shown = convert_arrow_bytes_to_pandas_df(preview.proto.arrow_data.styler.display_values)
    assert shown["poverty"].iloc[0] == f"{CLEAN['poverty'][0] + 0.25:g}".replace(".", ",")

from io import BytesIO

import pandas as pd
import pyreadstat
import pytest

from gwrapp.data.loading import load_table, read_table
from gwrapp.data.preparation import prepare
from gwrapp.data.recipe import Recipe
from gwrapp.data.upload import Upload
from gwrcore import GWRError
from tests.reading.files import (
    CASES,
    CLEAN,
    FIGURES,
    case,
    doubts,
    rows_of,
    said,
    saved_layer,
    squares,
    text,
    workbook,
)

RUSSIAN = ["Москва", "Тверская область", "Калуга", "Рязань", "Владимир", "Смоленск", "Ярославль", "Тула"]


@pytest.mark.parametrize("name", ["districts.dta", "districts.sav", "districts.dbf", "empty_sheets.xlsx"])
def test_the_same_districts_in_other_formats(name):
    prepared = prepare([case(name)])
    expected = pd.read_csv(CASES / "x_coor.csv").set_axis(["place", "lon", "lat", "a", "b", "rate"], axis=1)
    pd.testing.assert_frame_equal(prepared.study.table, expected)
    assert doubts(prepared) == ()


@pytest.mark.parametrize("name", ["districts.dta", "districts.sav", "districts.dbf"])
def test_a_file_that_was_cut_short_is_refused(name):
    content = case(name).content
    with pytest.raises(GWRError, match="damaged"):
        prepare([Upload(name, content[: len(content) * 2 // 3])])


@pytest.mark.parametrize(("name", "write"), [("a.dta", pyreadstat.write_dta), ("a.sav", pyreadstat.write_sav)])
def test_variable_and_value_labels_are_kept(tmp_path, name, write):
    write(
        FIGURES.assign(zone=[1, 2, 3, 1, 2, 3, 1, 2], city=[0, 1] * 4),
        tmp_path / name,
        column_labels={"poverty": "People below the poverty line (%)", "zone": "Zone"},
        variable_value_labels={"zone": {1: "coast", 2: "plain", 3: "hills"}, "city": {0: "no", 1: "yes"}},
    )
    upload = Upload(name, (tmp_path / name).read_bytes())
    table = load_table(upload)
    assert table.labels == {"poverty": "People below the poverty line", "zone": "Zone"}
    assert table.units == {"poverty": "%"}
    assert table.frame.loc[:1, ["zone", "city"]].to_numpy().tolist() == [["coast", 0], ["plain", 1]]
    assert load_table(upload, Recipe(number_readings={"zone": "decimal_point"})).frame["zone"][1] == 2


def test_single_precision_gives_the_numbers_that_were_typed():
    saved = BytesIO()
    FIGURES.astype({"poverty": "float32"}).to_stata(saved, write_index=False, version=118)
    assert load_table(Upload("a.dta", saved.getvalue())).frame["poverty"].tolist() == FIGURES["poverty"].tolist()


def test_a_web_page_saved_as_xls():
    page = """<html><head><meta charset="windows-1252"><style>td {color: red}</style></head><body>
    <table><tr><td><table><tr><td>Home</td></tr></table></td></tr></table>
    <table><caption>Poverty by district</caption>
    <tr><th rowspan=2>District<th colspan=2>Poverty<br>(%)
    <tr><th>2021<th>2022
    <tr><td>José&nbsp;Alto<td x:num="13.8123">13,81<td>12,5<sup>1</sup>
    <tr><td><b>Bandar</b><td>9,32<td>-
    <tr><td>Candi &amp; Co<td>10,96<td>11
    <tr><td colspan=3>Source: a survey</table></body></html>"""
    table = load_table(text(page, "poverty.xls", "cp1252"))
    assert table.frame.fillna(0).to_dict("list") == {
        "District": ["José Alto", "Bandar", "Candi & Co"],
        "Poverty (%) 2021": [13.8123, 9.32, 10.96],
        "Poverty (%) 2022": [12.5, 0, 11],
    }
    assert (table.title, table.units["Poverty (%) 2021"]) == ("Poverty by district", "%")
    assert not [remark for remark in table.remarks if remark.level != "note"]


def test_a_web_page_without_a_table_or_with_an_endless_cell_is_refused():
    with pytest.raises(GWRError, match="no table in it"):
        load_table(text("<html><body>Please log in</body></html>", "a.xls"))
    with pytest.raises(GWRError, match="limit of 1,000 columns"):
        load_table(text("<table><tr><td colspan=999999>a</table>", "a.xls"))


def test_the_xml_of_excel_2003():
    def cell(value, index=""):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell {index}><Data ss:Type="{kind}">{value}</Data></Cell>'

    rows = [cell("name") + cell("a") + cell("b"), cell("Alder") + cell(1.033) + cell(2)]
    rows.append(cell("Birch") + cell(4.5, 'ss:Index="3"'))
    body = "".join(f"<Row>{row}</Row>" for row in rows)
    book = f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="One"><Table>{body}</Table></Worksheet></Workbook>'
    frame, _notes = read_table(text(book, "a.xls"))
    assert frame.fillna(0).to_numpy().tolist() == [["Alder", 1.033, 2], ["Birch", 0, 4.5]]


@pytest.mark.parametrize("with_cpg", [False, True])
def test_a_shapefile_in_a_code_page(with_cpg):
    parts = saved_layer(squares(RUSSIAN, rate=CLEAN["poverty"]), "a.shp", encoding="cp1251")
    parts = [part for part in parts if with_cpg or not part.name.endswith(".cpg")]
    prepared = prepare(parts)
    assert prepared.study.names.tolist() == RUSSIAN
    assert said(doubts(prepared), "cp1251") != with_cpg
    chosen = prepare(parts, Recipe(shapefile_encoding="cp1252"))
    assert (chosen.study.names[0], doubts(chosen)) == ("Ìîñêâà", ())


def test_a_cpg_that_is_untrue_gives_way():
    parts = saved_layer(squares(RUSSIAN, rate=CLEAN["poverty"]), "a.shp", encoding="cp1251")
    parts = [text("UTF-8", "a.cpg") if part.name == "a.cpg" else part for part in parts]
    assert prepare(parts).study.names.tolist() == RUSSIAN


def test_projected_points_keep_their_metres_for_straight_lines():
    layer = squares(rate=CLEAN["poverty"]).to_crs(32749)
    layer = layer.set_geometry(layer.centroid)
    uploads = saved_layer(layer, "a.gpkg")
    study = prepare(uploads, Recipe(distance="euclidean")).study
    assert study.crs == "EPSG:32749"
    assert study.table[study.coords[0]].tolist() == layer.geometry.x.tolist()
    assert prepare(uploads).study.distance == "great_circle"


@pytest.mark.parametrize("where", ["beside", "below", "sheet"])
def test_a_legend_gives_labels_and_units(where):
    rows = rows_of(FIGURES.set_axis(["district", "Y", "X1"], axis=1))
    legend = [["Y", ":", "Poverty (percent)"], ["X1 = Income per head"]]
    sheets = {"data": rows}
    if where == "beside":
        rows[1:3] = [[*row, None, *entry] for row, entry in zip(rows[1:3], legend, strict=True)]
    elif where == "below":
        rows += [[], ["Notes:"], *legend]
    else:
        sheets["legend"] = legend
    table = load_table(workbook(**sheets))
    assert (table.labels, table.units) == ({"Y": "Poverty", "X1": "Income per head"}, {"Y": "percent"})
    assert len(table.frame) == 8

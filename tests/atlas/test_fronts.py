"""The atlas on the Data page and in a saved analysis."""

import pandas as pd

from gwrapp.analysis.saving.archive import reopen, save
from gwrapp.data.atlas import levels as level_files
from gwrapp.data.upload import Upload
from tests.app.test_data_page import DataPage
from tests.atlas.tables import TOWNS
from tests.reading.files import csv, geojson, said, squares


def uploaded(table, *more):
    frame = pd.DataFrame(table)
    return DataPage().upload(csv(frame.assign(rate=[(7 * row) % 5 + 0.5 for row in range(len(frame))])), *more)


def test_questions_and_suggestions_are_settled_on_the_page_and_the_shapes_are_saved(tmp_path, monkeypatch):
    page = uploaded({"Kecamatan": ["Sukorejo", "Ubud", "Menteng", "Tamalate", "Panakukang"]})
    assert len(page.study.table) == 3
    page.click("atlas_confirm").set("atlas_which_0", 332403)
    assert (len(page.study.table), page.shown("warning")) == (5, [])

    saved, study = Upload("own.gwr", save(page.session)), page.study
    page.set("atlas", "none")
    assert said(page.shown("error"), "No coordinates")
    monkeypatch.setattr(level_files, "ATLAS", tmp_path)
    opened = reopen(saved)[0].study
    assert opened.polygons.geom_equals_exact(study.polygons, 0).all()
    assert (opened.atlas, opened.borders_note) == ("indonesia/subdistricts", study.borders_note)


def test_the_list_of_codes_and_the_further_columns_can_be_chosen():
    page = uploaded({"kode": [1101, 1102, 1103]}).set("atlas_codes", "kemendagri_code")
    assert (page.study.names[0], page.shown("warning")) == ("Kabupaten Aceh Selatan", [])
    page = uploaded({"Kecamatan": ["Sukorejo", "Ubud", "Menteng"], "kab": ["Kendal", "Gianyar", "Jakpus"]})
    assert len(page.study.table) == 3
    assert len(page.set("atlas_context", []).study.table) == 2
    assert len(page.set("atlas_context", ["kab"]).study.table) == 3


def test_the_atlass_points_replace_misplaced_ones_in_one_click():
    page = uploaded(TOWNS.assign(place=TOWNS["place"].to_numpy()[::-1]))
    assert said(page.shown("warning"), "miss the place")
    assert page.click("take_polygon_points").shown("warning") == []
    assert said(page.set("polygon_point", "centroid").study.notes, "centroid")


def test_a_second_key_column_for_boundaries_can_be_dropped_and_chosen():
    layer = squares(["Oak", "Elm", "Oak", "Ash"], shire=["North", "North", "South", "South"])
    table = {"region": ["South", "South", "North", "North"], "place": ["Oak", "Ash", "Oak", "Elm"]}
    page = uploaded(table, geojson(layer))
    assert len(page.click("boundaries_no_context").study.table) == 2
    page.set("boundaries_context_0_ours", "region").set("boundaries_context_0_theirs", "shire")
    assert len(page.study.table) == 4

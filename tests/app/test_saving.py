import json
from dataclasses import replace
from io import BytesIO
from urllib.parse import parse_qs
from zipfile import ZipFile

import pandas as pd
import pytest

import gwrcore as gw
from gwrapp.analysis.links import link_query, session_from_link
from gwrapp.analysis.saving.archive import reopen, save
from gwrapp.analysis.session import Session
from gwrapp.analysis.view import View
from gwrapp.data.study import Upload
from gwrapp.ui import recall
from gwrcore.models import MODELS
from tests.app.driving import fitted, open_page, text
from tests.samples import ROOT

VERSION_1 = (ROOT / "tests" / "reference" / "analysis_v1.gwr").read_bytes


def reopened(content):
    return reopen(Upload("saved.gwr", content))


def edited(content, change):
    result = BytesIO()
    with ZipFile(BytesIO(content)) as old, ZipFile(result, "w") as new:
        manifest = json.loads(old.read("analysis.json"))
        change(manifest)
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "analysis.json" else old.read(name))
    return result.getvalue()


@pytest.mark.parametrize("model", MODELS)
def test_it_reopens_to_the_same_results(model):
    session = fitted("georgia", model=model, transforms={"PctBach": "log"})
    session.view = View(0.15, "bonferroni", False, "t", "PctPov", 4)
    again, notes = reopened(save(session))
    assert notes == []
    for part in ("uploads", "recipe", "settings", "view", "example"):
        assert getattr(again, part) == getattr(session, part)
    pd.testing.assert_frame_equal(again.study.table, session.study.table, check_index_type=False)
    pd.testing.assert_frame_equal(again.result.fit.params, session.result.fit.params, check_exact=True)
    assert again.study.polygons.geom_equals_identical(session.study.polygons).all()
    assert again.study.polygons.crs == session.study.polygons.crs


def test_work_that_is_not_located_or_fitted_is_saved_too():
    uploads = (Upload("names.csv", b"name,y\nA,1\nB,2\n"),)
    again = reopened(save(Session(uploads)))[0]
    assert (again.uploads, again.study, again.result) == (uploads, None, None)


def test_a_file_of_version_1_opens_whole():
    """The file must never be made again. Its fit is the thesis's final model, behind a filter and a join."""
    session, notes = reopened(VERSION_1())
    assert notes == []
    assert [upload.name for upload in session.uploads] == ["districts.csv", "borders.geojson"]
    assert session.recipe.filters == {"year": ("2014",)}
    assert (len(session.study.polygons), list(session.study.empty_polygons.index)) == (24, ["Nowhere"])
    assert (round(session.result.fit.rss, 3), round(session.result.fit.aic_spgwr, 3)) == (122.458, 113.156)
    assert session.view == View(0.1, "none", True, "p", "poverty", 21)
    assert session.stepwise.selection.selected == ["grdp_per_capita", "poverty"]
    assert len(session.comparison.candidates) == 3
    assert session.result.permutation_table["permutations"].tolist() == [99] * 3


def test_a_search_that_ends_elsewhere_gives_way_to_the_saved_choices():
    session = fitted("georgia", bandwidth=90)
    again, notes = reopened(edited(save(session), lambda manifest: manifest["settings"].update(bandwidth=None)))
    assert again.result.fit.bandwidth == 90
    assert "saved bandwidth" in notes[0]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: b"", "damaged"),
        (lambda content: content[:-200], "damaged"),
        (lambda content: content[:900] + bytes(20) + content[920:], "damaged"),
        (lambda content: edited(content, lambda m: m.update(version=2)), "newer GWR Explorer.*Update"),
        (lambda content: edited(content, lambda m: m.update(format="other")), "not an analysis"),
        (lambda content: edited(content, lambda m: m.update(study=None)), "damaged"),
        (lambda content: edited(content, lambda m: m["study"]["names"].pop()), "damaged"),
        (lambda content: edited(content, lambda m: m["study"].update(crs="+init=some/file:1")), "damaged"),
        (lambda content: edited(content, lambda m: m["settings"].update(kernel="cosine")), "not a valid kernel"),
        (lambda content: edited(content, lambda m: m["view"].update(alpha="low")), "'alpha'"),
    ],
)
def test_a_damaged_or_newer_file(damage, message):
    with pytest.raises(gw.GWRError, match=message):
        reopened(damage(VERSION_1()))


def test_a_link_holds_every_setting():
    session = fitted("south_sulawesi_thesis")
    session.settings = replace(
        session.settings,
        model="polynomial",
        bandwidth=None,
        degrees={"poverty": 2},
        global_terms=(),
        transforms={"hdi": "log"},
    )
    session.view = View(0.1, "none", False, "slope", "poverty", 3)
    again = session_from_link(parse_qs(link_query(session), keep_blank_values=True))
    assert (again.settings, again.view) == (session.settings, session.view)


def test_the_shelf_is_bounded_and_hands_out_copies(monkeypatch):
    shelf, session = recall.Shelf(), fitted()
    for number in range(recall.MOST_SESSIONS + 1):
        shelf.put(str(number), session)
    assert shelf.get("0") is None
    shelf.get("1").view = View(alpha=0.5)
    assert shelf.get("1").view == View()
    monkeypatch.setattr(recall, "MOST_ROWS", 50)
    assert shelf.get("58") is None
    assert shelf.get("59").result is session.result
    monkeypatch.setattr(recall, "HOURS", 0)
    assert shelf.get("60") is None


def test_the_data_pages_uploader_opens_it_too_and_a_damaged_one_changes_nothing():
    session = fitted("georgia")
    app = open_page("data", session)
    assert "damaged" in text(app.file_uploader[0].upload("old.gwr", VERSION_1()[:500]).run())
    assert session.result.fit.nobs == 159
    assert "122.46" in text(app.file_uploader[0].upload("old.gwr", VERSION_1()).run())

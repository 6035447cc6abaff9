"""Addresses that a teacher has handed out keep working."""

from urllib.parse import parse_qsl

import pytest
import streamlit as st

from tests.app.driving import open_page, sound
from tests.released.comparing import assert_holds
from tests.released.describing import kept, kept_by_all, plain

PAGES = {"data", "explore", "model", "results", "compare", "predict", "export", "learn"}
LESSONS = ("weights", "bandwidth", "noise", "models", "case")
LAYERS = "coefficient p se t local_r2 groups fitted residual vif condition leverage cook"
THREE = "predictors=poverty,school_enrolment,unemployment"
# The parameters that give the fit of each saved analysis.
LINKS = {
    "mixed": "model=mixed&response=hdi&criterion=aicc&bandwidth=auto&variability_alpha=0.05",
    "mixed_by_hand": "model=mixed&global_terms=poverty&kernel=gaussian&scheme=fixed&bandwidth=120"
    "&transforms=grdp_per_capita:log",
    "polynomial_by_hand": f"model=polynomial&{THREE}&degrees=poverty:2&bandwidth=22",
    "lasso_by_hand": "model=lasso&lasso_global_terms=poverty&shrinkage=0.6&bandwidth=20",
    "multiscale_by_hand": f"model=multiscale&{THREE}"
    "&bandwidths=Intercept:12,poverty:20,school_enrolment:24,unemployment:18",
}


def follow(query, page="export"):
    return open_page(page, **dict(parse_qsl(query)))


def test_the_pages_keep_their_addresses(monkeypatch):
    declared, page = set(), st.Page

    def recorded(*arguments, **options):
        made = page(*arguments, **options)
        declared.add(made.url_path)
        return made

    monkeypatch.setattr(st, "Page", recorded)
    open_page("export")
    assert declared >= PAGES


@pytest.mark.parametrize(("key", "released"), kept_by_all("examples"))
def test_an_example_key_gives_the_released_fit(key, released):
    fit = follow(f"example={key}").session_state["session"].result.fit
    assert_holds(plain({name: getattr(fit, name) for name in released}), released, key, same_lists=True)


@pytest.mark.parametrize("analysis", LINKS)
def test_a_models_parameters_give_the_released_fit(analysis):
    fit = follow(f"example=south_sulawesi&{LINKS[analysis]}").session_state["session"].result.fit
    released = kept(f"v1/{analysis}")["fit"]
    assert_holds(plain({name: getattr(fit, name) for name in released}), released, analysis, same_lists=True)


def test_the_other_parameters_are_read():
    settings = {"response": "grdp_per_capita", "criterion": "cv", "variability_alpha": 0.2, "max_degree": 3}
    view = {"alpha": 0.1, "correction": "bonferroni", "layer": "se", "term": "poverty", "place": 3}
    view |= {"grey": False, "base_map": True}
    query = "&".join(f"{name}={str(value).lower()}" for name, value in (settings | view).items())
    session = follow(f"example=south_sulawesi&lang=id&shrinkage=auto&{query}").session_state["session"]
    assert_holds(vars(session.settings), settings)
    assert_holds(vars(session.view), view)
    assert session.language == "id"


@pytest.mark.parametrize(
    ("analysis", "layers"), [("polynomial_by_hand", f"slope {LAYERS}"), ("lasso_by_hand", "kept")]
)
def test_the_layers_keep_their_keys(analysis, layers):
    app = follow(f"example=south_sulawesi&{LINKS[analysis]}", "results")
    for layer in layers.split():
        app.query_params.update(parse_qsl(f"example=south_sulawesi&{LINKS[analysis]}&layer={layer}"))
        assert sound(app.run()).selectbox(key="layer").value == layer


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_lessons_keep_their_keys(lesson):
    assert follow(f"lesson={lesson}", "learn").session_state["lesson"] == lesson

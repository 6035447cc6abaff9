"""Lesson 3: GWR draws a pattern even where there is none."""

import streamlit as st

import gwrcore as gw
from gwrapp.analysis import labels
from gwrapp.analysis.view import View
from gwrapp.data.simulation import simulate
from gwrapp.formatting import probability
from gwrapp.ui import text, widgets
from gwrapp.ui.lessons.common import ask, introduce, simulated
from gwrapp.ui.map_view import show_map
from gwrapp.views.maps.fit_layers import fit_layer
from gwrcore.messages.i18n import _


def show() -> None:
    study = simulated("noise")[0]
    introduce(
        _(
            "Here the true slope is zero everywhere, yet GWR draws hills and valleys. With a test at every place, "
            "some look significant by chance. The adjusted α and the variability test guard against that."
        ),
        r"\alpha_{\text{adj}} = \alpha \cdot \frac{p}{\operatorname{tr}S}",
    )
    seed, set_seed = widgets.kept("lesson_seed", 1)
    bandwidth, set_bandwidth = widgets.kept("lesson_noise_bandwidth", 30)
    slider, button = st.columns([3, 1], vertical_alignment="center")
    with slider:
        label = labels.bandwidth("adaptive", "euclidean")
        widgets.slider(
            label, "lesson_noise_bandwidth", bandwidth, set_bandwidth, min_value=10, max_value=200, step=5
        )
    button.button(text.md(_("Draw new noise")), key="new_noise", on_click=set_seed, args=(seed + 1,))
    # The places stay put, and only their values are drawn again.
    table = study.table.assign(**simulate("noise", seed).table[["response", "x1"]])
    fit = gw.fit_gwr(
        gw.Dataset(table, "response", ["x1"], study.coords, study.distance), gw.Weighting(bandwidth=bandwidth)
    )

    views = (View(grey=False), View(correction="none"), View())
    for k, (column, view) in enumerate(zip(st.container(key="split").columns(3), views, strict=True)):
        with column:
            count = int(fit.significant(view.alpha, view.correction)["x1"].sum())
            found = _(
                "{correction}: {count} significant", correction=labels.CORRECTIONS[view.correction], count=count
            )
            text.heading(found if view.grey else _("The estimates"))
            show_map(study, fit_layer(study, fit, view), f"noise_map_{k}", 230)
    test = fit.tests().loc["varies:x1"]
    text.write(
        _("The variability test gives p = {p}. {reading}", p=probability(test["p_value"]), reading=test["reading"])
    )
    ask(
        _(
            "Draw new noise ten times. How often would you have published a pattern with no correction, and how"
            " often with it?"
        )
    )

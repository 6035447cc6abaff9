"""The first screen's layout and buttons, which the welcome and the Data page share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gwrapp.analysis.catalogue import CATALOGUE, OFFERED
from gwrapp.ui import text, widgets
from gwrcore.messages.i18n import LANGUAGES, _, language


def invitation(uploader: Callable[[], object], examples: Callable[[], object]) -> None:
    st.title("GWR Explorer", anchor=False)
    text.write(
        _(
            "See where a relationship between district figures is strong and where it is weak, by "
            "geographically weighted regression."
        )
    )
    left, right = st.container(key="split_data").columns(2, gap="medium")
    with left:
        text.heading(_("Your districts"))
        text.write(
            _(
                "Place names are enough for Indonesia's provinces, regencies and subdistricts, for US states and "
                "counties, and for countries. Elsewhere, add coordinates or boundaries. One file for each "
                "variable or year will do."
            )
        )
        uploader()
    with right:
        text.heading(_("Or open an example"))
        text.write(_("One click fits a model and shows its map."))
        examples()


def example_choice() -> str | None:
    """The key of the example whose button was just pressed."""
    thesis, use_thesis = widgets.kept("thesis", False)

    def button(key: str, **more: Any) -> None:
        chosen = "south_sulawesi_thesis" if thesis and key == "south_sulawesi" else key
        # To Streamlit the welcome's buttons are not the Data page's, so only a callback carries a press over.
        press = partial(st.session_state.update, pressed_example=chosen)
        st.button(text.md(CATALOGUE[key].title), key=f"example_{key}", on_click=press, **more)

    with st.container(horizontal=True):
        for key in OFFERED:
            button(key, help=text.md(CATALOGUE[key].credit))
        with st.popover(text.md(_("Simulated"))):
            for key in (key for key in CATALOGUE if key.startswith("simulated_")):
                button(key, width="stretch")
    widgets.switch(
        _("South Sulawesi with the thesis's settings"),
        "thesis",
        thesis,
        use_thesis,
        help=_("Euclidean distance on degrees, and a bisquare kernel on a share of 0.7399305 of the places."),
    )
    return st.session_state.pop("pressed_example", None)


def language_box(change: Callable[[str], None]) -> None:
    widgets.choice("Language · Bahasa", "language", LANGUAGES, language.get(), change)
    if language.get() != "en":
        text.caption(_("This language is model-translated."))


def open_button() -> bool:
    return st.button(
        text.md(_("Open analysis")), key="open_analysis", icon=":material/folder_open:", width="stretch"
    )

"""One click to a fitted example."""

import streamlit as st

from gwrapp.analysis.examples import EXAMPLES, SIMULATED, open_example
from gwrapp.analysis.session import Session
from gwrapp.ui import text, widgets
from gwrapp.ui.navigation import go_to
from gwrapp.ui.running import run
from gwrcore.engine.progress import Progress
from gwrcore.messages.i18n import _


def start_example(session: Session, key: str) -> None:
    def work(progress: Progress) -> None:
        opened = open_example(key)
        opened.run_fit(progress)
        session.become(opened)

    if run(_("Fitting"), work):
        go_to("results")


def example_buttons(session: Session) -> None:
    thesis, use_thesis = widgets.kept("thesis", False)
    chosen = None
    with st.container(horizontal=True):
        for key in ("south_sulawesi", "georgia"):
            if st.button(text.md(EXAMPLES[key].title), key=f"example_{key}", help=text.md(EXAMPLES[key].credit)):
                chosen = "south_sulawesi_thesis" if thesis and key == "south_sulawesi" else key
        with st.popover(text.md(_("Simulated"))):
            for key in (f"simulated_{model}" for model in SIMULATED):
                if st.button(text.md(EXAMPLES[key].title), key=f"example_{key}", width="stretch"):
                    chosen = key
    widgets.switch(
        _("South Sulawesi with the thesis's settings"),
        "thesis",
        thesis,
        use_thesis,
        help=_("Euclidean distance on degrees, and a bisquare kernel on a share of 0.7399305 of the places."),
    )
    if session.uploads and session.example is None:
        text.caption(_("An example replaces your current data. Save your analysis first if you need it."))
    if chosen:
        start_example(session, chosen)

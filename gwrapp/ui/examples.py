"""One click to a fitted example."""

from collections.abc import Callable

import streamlit as st

from gwrapp.analysis.examples import open_example
from gwrapp.analysis.session import Session
from gwrapp.ui import text
from gwrapp.ui.first_screen.controls import example_choice
from gwrapp.ui.navigation import go_to
from gwrapp.ui.running import run
from gwrapp.ui.saving import save_button
from gwrcore.engine.progress import Progress
from gwrcore.messages.i18n import _


def start_example(session: Session, key: str) -> None:
    def opener(progress: Progress) -> Session:
        opened = open_example(key)
        opened.run_fit(progress)
        return opened

    if run(_("Opening"), session.replacement(opener)):
        go_to("results")


def example_buttons(session: Session) -> None:
    if chosen := example_choice():
        st.session_state["chosen_example"] = chosen, session.uploads
    key, asked_about = st.session_state.get("chosen_example", (None, None))
    # A question that was left open does not carry over to other data.
    if asked_about is not session.uploads:
        st.session_state.pop("chosen_example", None)
        return
    question = _("An example replaces your current data. Save your analysis first if you need it.")
    if may_replace(session, question, "example", lambda: st.session_state.pop("chosen_example", None)):
        del st.session_state["chosen_example"]
        start_example(session, key)


def may_replace(session: Session, question: str, key: str, decline: Callable[[], None]) -> bool:
    """Whether an example may take the session's place. If that holds the user's own data, ask first."""
    if not session.has_own_data:
        return True
    slot = st.empty()
    with slot.container():
        text.warn(question)
        with st.container(horizontal=True):
            agreed = st.button(text.md(_("Open the example")), key=f"follow_{key}")
            st.button(text.md(_("Keep my data")), key=f"ignore_{key}", on_click=decline)
            save_button(session, f"save_before_{key}")
    if agreed:
        slot.empty()
    return agreed

"""Links that open an example with given settings."""

import streamlit as st

from gwrapp.analysis.links import session_from_link
from gwrapp.analysis.session import Session
from gwrapp.ui import text
from gwrapp.ui.running import run
from gwrcore.engine.progress import Progress
from gwrcore.messages.i18n import LANGUAGES, _


def read_language(session: Session) -> None:
    if st.query_params.get("lang") in LANGUAGES:
        session.language = st.query_params["lang"]
        del st.query_params["lang"]


def follow(session: Session) -> bool | None:
    """Whether a link opened, or None without one. It is used once, so a reload keeps the user's later work."""
    if "example" not in st.query_params:
        return None
    own_work = bool(session.uploads) and session.example is None
    if own_work and not _confirmed():
        return None
    parameters = {name: st.query_params.get_all(name) for name in st.query_params}

    def work(progress: Progress) -> None:
        opened = session_from_link(parameters)
        opened.run_fit(progress)
        session.become(opened)

    opened = run(_("Opening the link"), work, cancel=st.query_params.clear)
    st.query_params.clear()
    return opened


def _confirmed() -> bool:
    slot = st.empty()
    with slot.container():
        text.warn(
            _("This link opens an example in place of your own data. Save your analysis first if you need it.")
        )
        with st.container(horizontal=True):
            agreed = st.button(text.md(_("Open the example")), key="follow_link")
            st.button(text.md(_("Keep my data")), key="ignore_link", on_click=st.query_params.clear)
    if agreed:
        slot.empty()
    return agreed

"""The empty Data page, drawn by a server that has not yet loaded the numerics.

The first thing that the user does on it runs the real page, which answers it.
"""

import sys

import streamlit as st

from gwrapp.ui.first_screen import controls, frame
from gwrapp.ui.first_screen.upload_box import EARLY_UPLOADS, upload_box
from gwrapp.ui.navigation import declare_pages, go_to, show_logo
from gwrcore.messages.i18n import language


def greet() -> bool:
    """Draw it, if that is what this run is for."""
    loaded = hasattr(sys.modules.get("gwrapp.ui.shell"), "run_app")
    if loaded or st.query_params or "greeted" in st.session_state:
        return False
    language.set(frame.browser_language())
    page = declare_pages(logo=False)
    if not page.url_path:
        go_to("data")
    st.session_state["greeted"] = True
    if page.url_path != "data":
        # A run may declare its pages only once.
        st.rerun()
    frame.dress()
    with st.sidebar:
        controls.language_box(lambda code: st.query_params.update(lang=code))
        controls.open_button()
    controls.invitation(_uploader, controls.example_choice)
    # Last, because Streamlit imports NumPy for any image.
    show_logo()
    return True


def _uploader() -> None:
    with upload_box((), lambda uploads: st.session_state.update({EARLY_UPLOADS: uploads})):
        pass

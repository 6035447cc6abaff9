"""Long work on a page: a progress bar, a way to cancel, and errors in words."""

from collections.abc import Callable
from time import monotonic

import streamlit as st

from gwrapp.ui import text
from gwrcore import GWRError
from gwrcore.engine.progress import Progress
from gwrcore.messages.i18n import _

_REDRAW_SECONDS = 0.1


def run(label: str, work: Callable[[Progress], object], cancel: Callable[[], None] | None = None) -> bool:
    """Whether the work succeeded. Any click makes Streamlit raise from the progress bar, which cancels it."""
    slot, drawn = st.empty(), monotonic()
    with slot.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, text.md(label))
        st.button(text.md(_("Cancel")), key=f"cancel:{label}", on_click=cancel)

    def progress(share: float) -> None:
        nonlocal drawn
        if monotonic() - drawn > _REDRAW_SECONDS:
            bar.progress(share, text.md(label))
            drawn = monotonic()

    try:
        work(progress)
    except GWRError as error:
        slot.error(text.md(error))
        return False
    slot.empty()
    return True

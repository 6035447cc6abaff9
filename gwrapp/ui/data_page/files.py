"""Getting files in and out: the uploader, pasted cells and the list of what is in use."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import partial

import streamlit as st

from gwrapp.analysis.saving.archive import EXTENSION, is_saved_analysis
from gwrapp.analysis.session import Session
from gwrapp.data.additions import add_uploads, data_set, data_sets, remove_data_set
from gwrapp.data.files import limits
from gwrapp.data.files.formats import SHAPEFILE_PARTS, SUFFIXES, suffix, tables_among
from gwrapp.data.recipe import GUESS
from gwrapp.data.study import Upload
from gwrapp.ui import text
from gwrapp.ui.data_page.state import attempt, show_refusal
from gwrapp.ui.saving import open_saved
from gwrcore.messages.i18n import _, listing, localise

# Streamlit's line gives the limit for saved analyses, which is not that for tables.
_WITHOUT_INSTRUCTIONS = """<style>
[class*="st-key-data_upload"] [data-testid="stFileUploaderDropzoneInstructions"] { display: none; }
</style>"""
# Streamlit's button has no label of ours, and says "Upload" in every language.
_BUTTON_LABEL = """<style>
[data-testid="stFileUploaderDropzone"] button p {{ font-size: 0; line-height: 0; }}
[data-testid="stFileUploaderDropzone"] button p::after {{ content: "{}"; font-size: 0.875rem; line-height: 1.6; }}
</style>"""


def _receive(session: Session, arrived: Sequence[Upload]) -> None:
    if saved := next(filter(is_saved_analysis, arrived), None):
        # Opening takes a progress bar, which a callback cannot draw.
        st.session_state["data_saved_analysis"] = saved
        return
    # The parts of a shapefile that were refused as incomplete wait for the rest.
    names, sets = {upload.name for upload in arrived}, set(map(data_set, arrived))
    waiting = st.session_state.pop("data_waiting", [])
    arrived = [*(part for part in waiting if data_set(part) in sets and part.name not in names), *arrived]
    is_example, before = session.example is not None, copy(session)
    attempt(session, "files", lambda: add_uploads(session.uploads, session.recipe, arrived, is_example))
    if before.has_own_data and set(data_sets(before.uploads)) - set(data_sets(session.uploads)):
        st.session_state["data_replaced"] = before, session.uploads
    parts = [upload for upload in arrived if suffix(upload) in SHAPEFILE_PARTS]
    st.session_state["data_waiting"] = [part for part in parts if part not in session.uploads]


def uploader(session: Session) -> None:
    # The session keeps the files, so the widget is emptied by giving it a new key.
    batch = st.session_state.get("data_batch", 0)
    key = f"data_upload_{batch}"

    def uploaded() -> None:
        if files := st.session_state.get(key):
            st.session_state["data_batch"] = batch + 1
            _receive(session, [Upload(file.name, file.getvalue()) for file in files])

    label = _("Add boundaries, coordinates or another table") if session.uploads else _("Upload your files")
    explanation = _(
        "Tables: CSV, TSV, TXT, XLSX, XLS, ODS, Parquet, Stata, SPSS or dBase. Boundaries: GeoJSON, TopoJSON, "
        "GeoPackage, KML, or a shapefile, zipped or as its parts. Up to {size} MB a file ({unpacked} MB unpacked), "
        "{rows:,} rows and {columns:,} columns.",
        size=limits.MAX_BYTES // limits.MEGABYTE,
        unpacked=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
        rows=limits.MAX_ROWS,
        columns=limits.MAX_COLUMNS,
    )
    with st.container():
        st.html(_WITHOUT_INSTRUCTIONS + _BUTTON_LABEL.format(localise(_("Choose files"))))
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.file_uploader(
                text.md(label),
                type=[*SUFFIXES, EXTENSION],
                accept_multiple_files=True,
                key=key,
                on_change=uploaded,
                help=text.md(explanation) if session.uploads else None,
            )
            _paste_box(session)
        show_refusal("files")
        _offer_undo(session)
        if saved := st.session_state.pop("data_saved_analysis", None):
            open_saved(session, saved)
        if not session.uploads:
            text.caption(explanation)


def _offer_undo(session: Session) -> None:
    """After an upload that took the place of the user's own files."""
    before, after = st.session_state.get("data_replaced", (None, None))
    if after is not session.uploads:
        st.session_state.pop("data_replaced", None)
        return
    names = {upload.name for upload in after}
    gone = [upload for upload in before.uploads if upload.name not in names]
    text.warn(_("Your upload took the place of {files}.", files=listing(list(data_sets(gone)))))
    with st.container(horizontal=True):
        st.button(text.md(_("Undo")), key="data_undo", on_click=session.become, args=(before,))
        if tables_among(gone):
            both = partial(attempt, session, "files", lambda: ((*gone, *after), GUESS))
            st.button(text.md(_("Use both, joined by place")), key="data_use_both", on_click=both)


def _paste_box(session: Session) -> None:
    def pasted() -> None:
        content = st.session_state["data_pasted"].encode(errors="replace")
        # Two pastes, of figures and of coordinates, need two names.
        taken = {upload.name for upload in session.uploads}
        _receive(session, [Upload("pasted 2.txt" if "pasted.txt" in taken else "pasted.txt", content)])

    with (
        st.popover(text.md(_("Paste cells")), icon=":material/content_paste:"),
        st.form("data_paste", True, border=False),
    ):
        st.text_area(
            text.md(_("Copy the cells in your spreadsheet, with their header, and paste them here")),
            key="data_pasted",
            height=180,
            placeholder=localise(_("Paste here")),
        )
        st.form_submit_button(text.md(_("Use these cells")), key="data_use_pasted", on_click=pasted)


def file_buttons(session: Session) -> None:
    for number, (name, parts) in enumerate(data_sets(session.uploads).items()):
        st.button(
            text.md(parts[0].name if len(parts) == 1 else name),
            key=f"data_remove_{number}",
            icon=":material/close:",
            icon_position="right",
            help=text.md(_("Remove this file")),
            on_click=partial(
                attempt, session, "files", partial(remove_data_set, session.uploads, session.recipe, name)
            ),
        )

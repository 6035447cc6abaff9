"""Is my table read right, and is every district where it belongs?"""

import streamlit as st

from gwrapp.ui import shell, text
from gwrapp.ui.data_page import files, overview
from gwrapp.ui.data_page.sections import SECTIONS
from gwrapp.ui.data_page.state import Work
from gwrapp.ui.examples import example_buttons
from gwrcore.messages.i18n import _

session = shell.open_page()
st.title(text.md(_("Data")), anchor=False)
if not session.uploads:
    text.write(
        _(
            "GWR Explorer shows where a relationship between district figures is strong and where it is weak, "
            "by geographically weighted regression."
        )
    )
left, right = st.container(key="split_data").columns(2, gap="medium")

if not session.uploads:
    with left:
        text.heading(_("Your districts"))
        text.write(_("One row for each place, with its coordinates or with a file of boundaries."))
        files.uploader(session)
    with right:
        text.heading(_("Or open an example"))
        text.write(_("One click fits a model and shows its map."))
        example_buttons(session)
    st.stop()

work = Work.of(session)
with left:
    overview.status(work)
    with st.container(horizontal=True):
        files.file_buttons(session)
    files.uploader(session)
    for topic in sorted(SECTIONS, key=work.comes_first, reverse=True):
        SECTIONS[topic](work)
    overview.notes(work)
    with st.expander(text.md(_("Examples")), icon=":material/public:", key="section_examples"):
        example_buttons(session)
with right:
    overview.preview(work)

"""Take the results away: a report, tables, GIS layers and maps for print."""

from functools import partial

import streamlit as st

from gwrapp.ui import saving, shell, text, widgets
from gwrapp.ui.view_controls import choose_layer
from gwrapp.views.exports.files import MEDIA_TYPES, make_file
from gwrapp.views.maps.fit_layers import significance_text
from gwrapp.views.tables import results
from gwrcore.messages.i18n import _

session = shell.open_page()
st.title(text.md(_("Export")), anchor=False)
result = shell.require_result(session)
text.write(
    _("{fit}. Significance at {level}.", fit=results.describe(result.fit), level=significance_text(session.view))
)


def offer(name: str, **buttons: str) -> None:
    with st.container(horizontal=True):
        for kind, label in buttons.items():
            make = partial(make_file, session, result, kind)
            widgets.download(
                label, f"export_{kind}", make, f"{result.study.title} {name}.{kind}", MEDIA_TYPES[kind]
            )


left, right = st.container(key="split").columns([2, 3], gap="large")
with left:
    st.subheader(text.md(_("Report")), anchor=False)
    text.caption(_("Methods, maps, tests and every district's equation. It opens offline; print it to get a PDF."))
    offer("report", html=_("HTML report"))

    st.subheader(text.md(_("Tables")), anchor=False)
    text.caption(_("The workbook has a sheet for each table. The CSV file has the results for each place."))
    offer("results", xlsx=_("XLSX"), csv=_("CSV"))

    st.subheader(text.md(_("GIS layer")), anchor=False)
    text.caption(_("Your own borders or points, in their reference system, with the data and the results."))
    offer("results", gpkg=_("GeoPackage"), geojson=_("GeoJSON"))

    st.subheader(text.md(_("The whole analysis")), anchor=False)
    text.caption(_("Data, boundaries and settings in one file, to open here another day or send to a colleague."))
    saving.save_button(session, "save_in_page")

with right:
    st.subheader(text.md(_("A map for print")), anchor=False)
    choose_layer(session, result.fit)
    offer("map", png=_("PNG, 300 dpi"), svg=_("SVG"))
    with st.container(key="print_preview"):
        st.image(make_file(session, result, "png"))

"""GWR Explorer. Start it with `streamlit run app.py`."""

import streamlit as st

from gwrapp.ui.shell import run_app

# A Material icon here would be fetched from the internet.
st.set_page_config(page_title="GWR Explorer", page_icon="🗺️", layout="wide", initial_sidebar_state=200)
run_app()

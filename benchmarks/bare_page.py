"""The first screen's kinds of control with nothing of ours behind them: what Streamlit and the browser take alone."""

import streamlit as st

with st.sidebar:
    st.selectbox("Language", ["English"])
st.title("GWR Explorer")
st.file_uploader("Upload your files")
st.button("Georgia 1990", key="example_georgia")

"""GWR Explorer. Start it with `streamlit run app.py`."""

from gwrapp.ui.first_screen.welcome import greet

if not greet():
    from gwrapp.ui.shell import run_app

    run_app()

"""The parts of gwrapp that call Streamlit."""

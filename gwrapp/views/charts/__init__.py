"""Plotly charts. Plotly reads labels as HTML, so all text goes through `base.plain`."""

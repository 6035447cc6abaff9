"""Charts of the variables themselves."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gwrapp.views.charts.base import GREEN, ORANGE, figure, line, plain, points
from gwrcore.messages.i18n import _


def trends(x: pd.Series, y: pd.Series, names: pd.Series) -> go.Figure:
    chart = figure(x.name, y.name, 270, legend=True)
    points(chart, x, y, names)
    grid = np.linspace(x.min(), x.max(), 60)
    for degree, name, colour in ((1, _("linear"), ORANGE), (2, _("quadratic"), GREEN)):
        if x.nunique() > degree:
            line(chart, grid, np.polynomial.Polynomial.fit(x, y, degree)(grid), name, color=colour)
    return chart


def correlations(frame: pd.DataFrame) -> go.Figure:
    chart = figure("", "", 150 + 36 * frame.shape[1])
    chart.add_heatmap(z=frame.corr(), zmin=-1, zmax=1, colorscale="RdBu_r", texttemplate="%{z:.2f}", hoverinfo="z")
    ticks = {
        "tickvals": list(range(frame.shape[1])),
        "ticktext": [plain(name) for name in frame],
        "zeroline": False,
    }
    chart.update_xaxes(showgrid=False, **ticks)
    chart.update_yaxes(showgrid=False, autorange="reversed", **ticks)
    return chart

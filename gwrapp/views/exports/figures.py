"""Maps for print, drawn without a browser."""

from __future__ import annotations

import math
import warnings
from io import BytesIO
from textwrap import fill
from threading import Lock
from weakref import WeakKeyDictionary

import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from gwrapp.data.study import Study
from gwrapp.formatting import number
from gwrapp.views.maps.layer import Layer
from gwrapp.views.maps.shapes import Shapes, shapes_of
from gwrcore.engine.places import EARTH_RADIUS_KM
from gwrcore.messages.i18n import _, localise

_STYLE = {"text.parse_math": False, "svg.fonttype": "none", "font.size": 9, "svg.hashsalt": "gwr"}
# Matplotlib's settings are shared by all users of the process.
_lock = Lock()
_outlines: WeakKeyDictionary[Shapes, list[Path]] = WeakKeyDictionary()


def map_figure(
    study: Study, layer: Layer, kind: str, subtitle: str = "", dpi: int = 300, inches: float = 6.3
) -> bytes:
    """`kind` is "png" or "svg"."""
    shapes = shapes_of(study)
    layer = layer.covering(len(shapes.polygons))
    west, south, east, north = shapes.bounds
    squeeze = math.cos(math.radians((south + north) / 2)) if shapes.on_earth else 1.0
    tall = (north - south) / ((east - west) * squeeze)

    with _lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((inches * min(1, 1.05 / tall), inches * min(tall, 1.05)))
        axes = figure.add_axes((0, 0, 1, 1))
        if shapes not in _outlines:
            _outlines[shapes] = [_path(polygon) for polygon in shapes.polygons]
        axes.add_collection(PathCollection([_path(shapes.backdrop)], facecolors="#f4f2ec", edgecolors="none"))
        colours = np.array([colour for colour, _label in layer.legend])[layer.entries]
        width = 0.35 if len(colours) < 1500 else 0.0
        axes.add_collection(
            PathCollection(_outlines[shapes], facecolors=colours, edgecolors="#777777", linewidths=width)
        )
        margin = 0.08 * max((east - west) * squeeze, north - south)
        axes.set(xlim=(west - margin / squeeze, east + margin / squeeze), ylim=(south - margin, north + margin))
        axes.set(aspect=1 / squeeze, xticks=[], yticks=[])
        _annotate(
            axes,
            inches / 6.3,
            layer,
            localise(subtitle),
            " ".join(localise(part) for part in (shapes.note, study.credit) if part),
        )
        _scale_bar(axes, squeeze * math.radians(EARTH_RADIUS_KM) if shapes.on_earth else None)
        content = BytesIO()
        figure.savefig(content, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.12)
    return content.getvalue()


def _path(geometry: shapely.Geometry) -> Path:
    # Holes stay open only if they wind against their shell.
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(geometry)))
    if not len(rings):
        return Path(np.empty((0, 2)))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))


def _wrapped(text: str, width: float) -> str:
    return fill(text.replace(" = ", "\u00a0=\u00a0"), round(width))


def _annotate(axes: Axes, scale: float, layer: Layer, subtitle: str, note: str) -> None:
    above = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points", "va": "bottom"}
    subtitle = _wrapped(subtitle, 95 * scale)
    axes.annotate(subtitle, xytext=(0, 5), size=8.5, color="#444444", **above)  # type: ignore[arg-type]
    lift = 8 + 11 * len(subtitle.splitlines())
    axes.annotate(_wrapped(layer.title, 20 + 40 * scale), xytext=(0, lift), size=12, weight="bold", **above)  # type: ignore[arg-type]
    axes.annotate(
        _wrapped(note, 30 + 80 * scale),
        (0, 0),
        (0, -5),
        "axes fraction",
        "offset points",
        va="top",
        size=7,
        color="#444444",
    )
    legend = axes.legend(
        [Patch(facecolor=colour, edgecolor="#333333", linewidth=0.4) for colour, _label in layer.legend],
        [_wrapped(label, 14 + 16 * scale) for _colour, label in layer.legend],
        title=_wrapped(layer.unit, 20 + 12 * scale),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        alignment="left",
    )
    legend.get_title().set_fontsize(8.5)
    axes.annotate(
        localise(_("N")),
        (0.95, 0.98),
        (0, -26),
        "axes fraction",
        "offset points",
        arrowprops={"facecolor": "black", "width": 1, "headwidth": 7, "headlength": 9},
        ha="center",
        va="center",
        weight="bold",
    )


def _scale_bar(axes: Axes, km_per_unit: float | None) -> None:
    """True at the map's middle latitude."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    most = (right - left) * (km_per_unit or 1) / 4
    unit = 10 ** math.floor(math.log10(most))
    length = unit * max(step for step in (1, 2, 5) if step * unit <= most)
    start, level = left + 0.04 * (right - left), bottom + 0.025 * (top - bottom)
    end = start + length / (km_per_unit or 1)
    axes.plot([start, end], [level, level], color="black", linewidth=2.5, solid_capstyle="butt")
    label = _("{length} km", length=number(length)) if km_per_unit else _("{length} units", length=number(length))
    axes.annotate(
        localise(label), ((start + end) / 2, level), (0, 4), "data", "offset points", ha="center", size=8
    )

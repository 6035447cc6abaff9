"""KML placemarks. Network links, styles and overlays are never followed."""

from __future__ import annotations

import html
import re
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from gwrapp.data.files import limits
from gwrapp.data.files.markup import parse_xml
from gwrapp.data.layer_formats.layer import Features, LayerSource
from gwrapp.data.layer_formats.systems import WGS84
from gwrapp.data.upload import Upload

# ArcGIS exports attributes only as a two-column table in the description.
_DESCRIBED = re.compile(r"<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def layers(upload: Upload) -> list[LayerSource]:
    placemarks = list(parse_xml(upload.name, upload.content).iter("Placemark"))
    areas = [placemark for placemark in placemarks if placemark.find(".//Polygon") is not None]
    chosen = areas or [placemark for placemark in placemarks if placemark.find(".//Point") is not None]
    return [LayerSource(upload.name, len(chosen), bool(areas), partial(_read, upload.name, chosen))]


def _read(name: str, placemarks: list[Element]) -> Features:
    records = [_attributes(placemark) for placemark in placemarks]
    limits.check_shape(name, len(records), len(set().union(*records)))
    shapes = np.array([_shape(placemark) for placemark in placemarks], dtype=object)
    return pd.DataFrame(records, index=range(len(records)), dtype=object), shapes, CRS(WGS84)


def _attributes(placemark: Element) -> dict[str, str]:
    record = {"name": placemark.findtext("name", "")}
    for key, value in _DESCRIBED.findall(placemark.findtext("description", "")):
        record[html.unescape(key)] = html.unescape(value)
    record |= {data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")}
    return record | {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}


def _points(element: Element) -> list[tuple[float, ...]]:
    tuples = re.sub(r",\s+", ",", element.text or "").split()
    return [tuple(map(float, each.split(",")[:2])) for each in tuples]


def _shape(placemark: Element) -> shapely.Geometry | None:
    polygons = []
    for polygon in placemark.iter("Polygon"):
        shells = [_points(ring) for ring in polygon.iterfind("outerBoundaryIs//coordinates")]
        holes = [_points(ring) for ring in polygon.iterfind("innerBoundaryIs//coordinates")]
        if shells and len(shells[0]) > 2:
            polygons.append(shapely.Polygon(shells[0], [hole for hole in holes if len(hole) > 2]))
    if polygons:
        return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    return shapely.MultiPoint(
        [point for each in placemark.iterfind(".//Point/coordinates") for point in _points(each)]
    )

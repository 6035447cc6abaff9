"""GeoJSON and TopoJSON.

GDAL would follow a link in a file's "crs" member, so it gets only a topology's arcs and geometries.
"""

from __future__ import annotations

import json
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from gwrapp.data.files import limits
from gwrapp.data.files.decoding import decode
from gwrapp.data.files.formats import unsupported
from gwrapp.data.layer_formats import systems
from gwrapp.data.layer_formats.gdal import read_copy
from gwrapp.data.layer_formats.layer import Features, LayerSource
from gwrapp.data.remarks import Remarks
from gwrapp.data.upload import Upload


def layers(upload: Upload) -> list[LayerSource]:
    document = json.loads(decode(upload, None, Remarks()))
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        sources = []
        for name, group in document["objects"].items():
            members = group.get("geometries", [group])
            label = upload.name if len(document["objects"]) == 1 else f"{upload.name}: {name}"
            read = partial(_read_topology, label, document, members)
            sources.append(LayerSource(label, len(members), _has_polygons(members), read))
        return sources
    if kind not in ("FeatureCollection", "Feature"):
        raise unsupported(upload)
    features = document.get("features", [document])
    geometries = [feature.get("geometry") or {} for feature in features]
    read = partial(_read_features, upload.name, document, features)
    return [LayerSource(upload.name, len(features), _has_polygons(geometries), read)]


def _has_polygons(geometries: list[dict[str, Any]]) -> bool:
    return any(each.get("type") in ("Polygon", "MultiPolygon", "GeometryCollection") for each in geometries)


def _system(document: dict[str, Any]) -> CRS | None:
    if not document.get("crs"):
        return CRS(systems.WGS84)
    declared = document["crs"].get("properties", {})
    return systems.from_definition(str(declared.get("name") or f"EPSG:{declared.get('code')}"))


def _attributes(name: str, features: list[dict[str, Any]]) -> pd.DataFrame:
    records = [feature.get("properties") or {} for feature in features]
    limits.check_shape(name, len(records), len(set().union(*records)))
    frame = pd.DataFrame(records, index=range(len(records)), dtype=object)
    if "id" not in frame and all("id" in feature for feature in features):
        frame["id"] = [feature["id"] for feature in features]
    return frame


def _shape(geometry: dict[str, Any] | None) -> shapely.Geometry | None:
    try:
        return shapely.geometry.shape(geometry) if geometry else None
    except (ValueError, TypeError, shapely.errors.ShapelyError):
        return None  # Reported with the other features that have no usable shape.


def _read_features(name: str, document: dict[str, Any], features: list[dict[str, Any]]) -> Features:
    shapes = np.array([_shape(feature.get("geometry")) for feature in features], dtype=object)
    return _attributes(name, features), shapes, _system(document)


def _read_topology(name: str, document: dict[str, Any], members: list[dict[str, Any]]) -> Features:
    geometries = [
        {key: member[key] for key in ("type", "arcs", "coordinates") if key in member}
        | {"properties": {"position": position}}
        for position, member in enumerate(members)
    ]
    topology = {"type": "Topology"} | {key: document[key] for key in ("transform", "arcs") if key in document}
    topology["objects"] = {"layer": {"type": "GeometryCollection", "geometries": geometries}}
    found, drawn = read_copy({"layer.topojson": json.dumps(topology).encode()}, "TopoJSON:")
    shapes = np.full(len(members), None, dtype=object)
    shapes[found["position"].to_numpy(int)] = drawn
    return _attributes(name, members), shapes, _system(document)

"""What a column's heading says about it, in English or Indonesian."""

from __future__ import annotations

import re
from typing import Literal

Axis = Literal["longitude", "latitude", "x", "y", "u", "v"]

_AXIS_WORDS: dict[Axis, str] = {
    "longitude": r"longitude?s?|longtitude|longitute|bujur|long|lon|lng|intptlon",
    "latitude": r"latitude?s?|lattitude|latitute|lintang|latt?|intptlat",
    "x": r"x|easting|xcoord|coordx|utmx|xutm|pointx",
    "y": r"y|northing|ycoord|coordy|utmy|yutm|pointy",
    "u": r"ui?",
    "v": r"vi?",
}
_ABBREVIATIONS: dict[str, Axis] = {"bt": "longitude", "bb": "longitude", "ls": "latitude", "lu": "latitude"}
_COORDINATE_FILLERS = re.compile(
    r"co?ord(inate)?s?|koord(inat)?|point|titik|utm|centroid|cent(er|re)?|wgs|m|km|met(er|re)s?|deg(rees)?|dd"
)
_REGION = r"(prov|kab|kot|kabkot|kec|desa|wil|bps)"
_CODE_WORD = re.compile(
    rf"id|code|kode|kd|key|fips|geoid|pcode|objectid|fid|gid|iso|zip|postcode|{_REGION}(no|id)"
    rf"|(kode|kd|id){_REGION}\w*"
)
_ROW_NUMBER = re.compile(r"(no|nr|nomor|nomer|num|number|row|index|obs)( urut)?|unnamed 0|fid|object ?id( 1)?|")
_NAME_WORD = re.compile(
    r"nama|name|namobj|wadmk[kcd]|kab\w*|kota|kec\w*|desa|kelurahan|wilayah|daerah|district|regency|county"
    r"|city|municipality|place|region|area|lokasi|location"
)


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def axis_of(heading: str) -> Axis | None:
    found = words(heading)
    core = [word for word in found if not _COORDINATE_FILLERS.fullmatch(word)]
    named = [axis for axis, pattern in _AXIS_WORDS.items() if any(re.fullmatch(pattern, word) for word in core)]
    degrees = [axis for axis in named if axis in ("longitude", "latitude")]
    if len(degrees) == 1 and not {"term", "run"} & set(core):
        return degrees[0]
    if len(core) == 1:
        return named[0] if named else _ABBREVIATIONS.get(core[0])
    return "x" if "easting" in core else "y" if "northing" in core else None


def is_code(heading: str) -> bool:
    return any(_CODE_WORD.fullmatch(word) for word in words(heading))


def is_row_number(heading: str) -> bool:
    return _ROW_NUMBER.fullmatch(" ".join(words(heading))) is not None


def is_name(heading: str) -> bool:
    return any(_NAME_WORD.fullmatch(word) for word in words(heading))

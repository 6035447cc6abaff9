"""From each earlier version of the format to the next."""

from __future__ import annotations

import math
from typing import Any

from gwrapp.analysis.saving.studies import BORDERS, pack_borders
from gwrapp.data.recipe import NO_ATLAS

# Where a choice that version 1 lacks has a default that does something new: the value that does as before.
_AS_IN_VERSION_1: dict[str, dict[str, Any]] = {
    "recipe": {"atlas": NO_ATLAS, "several_tables": "lookup", "boundary_context": []}
}


def _to_version_2(manifest: dict[str, Any], members: dict[str, bytes]) -> None:
    for part, choices in _AS_IN_VERSION_1.items():
        manifest[part] = choices | manifest[part]
    manifest["figures"] = {}
    if fit := manifest["fit"]:
        aicc = fit.pop("aicc")
        manifest["figures"]["fit"] = {"score:aicc": math.inf if aicc is None else aicc}
    if study := manifest["study"]:
        for name in filter(study.get, BORDERS):
            shapes = [bytes.fromhex(shape or "") for shape in study[name]["wkb"]]
            study[name] = pack_borders(name, study[name]["index"], study[name]["crs"], shapes, members)


_STEPS = [_to_version_2]
VERSION = len(_STEPS) + 1


def migrate(manifest: dict[str, Any], members: dict[str, bytes]) -> None:
    """Bring the manifest and the archive's other files up to today's version, in place."""
    for step in _STEPS[manifest["version"] - 1 :]:
        step(manifest, members)

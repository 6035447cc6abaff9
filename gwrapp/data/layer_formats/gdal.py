"""Let GDAL read a private copy of files whose format has been checked."""

from __future__ import annotations

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd


def read_copy(files: dict[str, bytes], driver_prefix: str = "", **options: Any) -> tuple[pd.DataFrame, np.ndarray]:
    """Attributes and shapes from the first file. The names are the caller's own, never the user's."""
    import pyogrio

    with TemporaryDirectory() as folder, warnings.catch_warnings():
        # GDAL warns of open rings and the like, which are repaired and reported afterwards.
        warnings.simplefilter("ignore")
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        path = driver_prefix + str(Path(folder, next(iter(files))))
        frame = pyogrio.read_dataframe(path, force_2d=True, on_invalid="fix", **options)
    if "geometry" not in frame.dtypes.astype(str).tolist():
        return frame, np.empty(0)
    return pd.DataFrame(frame.drop(columns=frame.geometry.name)), frame.geometry.to_numpy()

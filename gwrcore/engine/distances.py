"""Squared distances between points: straight, and along the earth's surface."""

import numpy as np
import scipy

from gwrcore.engine.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
# With fewer points or pairs than these, a matrix product does not repay its preparation.
_FEWEST_POINTS = 16
_FEWEST_PAIRS = 70_000


def squared_chords(points: Floats, others: Floats) -> Floats:
    """Far from `points`, |a|² − 2ab + |b|² about their centre is as exact as differences, and four times as fast."""
    if len(points) < _FEWEST_POINTS or len(points) * len(others) < _FEWEST_PAIRS:
        return _by_differences(points, others)
    centre = points.mean(axis=0)
    own, far = points - centre, np.ones((len(centre) + 2, len(others)))
    np.subtract(others.T, centre[:, None], out=far[2:])
    np.einsum("ij,ij->j", far[2:], far[2:], out=far[1])
    lengths = np.vecdot(own, own)
    near = np.flatnonzero(far[1] <= 4 * lengths.max())
    # The near ones mostly stand together, and a run of columns is far quicker to fill than scattered ones.
    run = slice(near[0], near[-1] + 1) if len(near) else slice(0, 0)
    if run.stop - run.start > len(others) / 2:
        return _by_differences(points, others)
    squared = np.column_stack([lengths, np.ones(len(own)), -2 * own]) @ far
    squared[:, run] = _by_differences(points, others[run])
    return squared


def _by_differences(points: Floats, others: Floats) -> Floats:
    return scipy.spatial.distance.cdist(points, others, "sqeuclidean")


def squared_arcs(chords: Floats) -> Floats:
    """From squared chords, in place."""
    # The haversine formula: half the chord over the radius is the sine of half the angle.
    arcs = np.sqrt(chords, out=chords)
    arcs /= 2 * EARTH_RADIUS_KM
    np.arcsin(np.minimum(arcs, 1.0, out=arcs), out=arcs)
    arcs *= 2 * EARTH_RADIUS_KM
    return np.square(arcs, out=arcs)


def on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return EARTH_RADIUS_KM * np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
    )

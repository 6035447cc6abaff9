"""Distances in which time counts too."""

import numpy as np
import scipy

from gwrcore.engine.arrays import Floats, Indices
from gwrcore.engine.distances import EARTH_RADIUS_KM
from gwrcore.engine.places import Places


class SpaceTime(Places):
    """Rows at the distance √(d² + (scale·Δt)²). The last column of `coordinates` is the time."""

    def __init__(self, space: Places, times: Floats, scale: float) -> None:
        self.space, self.scale = space, scale
        super().__init__(np.column_stack([space.coordinates, times]), space.distance)

    @property
    def span(self) -> float:
        return float(np.hypot(self.space.span, np.ptp(self.points[:, -1])))

    def _embedded(self) -> Floats:
        return np.column_stack([self.space.points, self.scale * self.coordinates[:, -1]])

    def _squared_chords(self, points: Floats, columns: Indices | slice) -> Floats:
        if self.distance == "euclidean":
            return super()._squared_chords(points, columns)
        # Arcs do not rank as chords do once time is added, so these are the true distances already.
        # A place's rows share their arcs, which are the costly part.
        spots, spot_of_row = np.unique(points[:, :-1], axis=0, return_inverse=True)
        squared = self.space.squared_distances(spots, columns)[spot_of_row]
        squared += scipy.spatial.distance.cdist(points[:, -1:], self.points[columns, -1:], "sqeuclidean")
        return squared

    def _longest(self, chord: float) -> float:
        if self.distance == "euclidean" or chord == 0:
            return chord
        sine = min(chord / (2 * EARTH_RADIUS_KM), 1.0)
        return float(chord * np.arcsin(sine) / sine)

    def _along_surface(self, chords: Floats) -> Floats:
        return chords

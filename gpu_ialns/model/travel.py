"""Distances between places, from their coordinates."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rounding = Literal["none", "nearest", "dimacs"]

EARTH_RADIUS_KM = 6371.0088


def straight_line(origins: Floats, destinations: Floats) -> Floats:
    """Euclidean distances between (x, y) points, which broadcast against each other."""
    dx = origins[..., 0] - destinations[..., 0]
    dy = origins[..., 1] - destinations[..., 1]
    return np.sqrt(dx * dx + dy * dy)


def great_circle(origins: Floats, destinations: Floats) -> Floats:
    """Kilometres between (longitude, latitude) points, by the haversine formula."""
    origins, destinations = np.radians(origins), np.radians(destinations)
    across = np.sin((origins[..., 0] - destinations[..., 0]) / 2) ** 2
    along = np.sin((origins[..., 1] - destinations[..., 1]) / 2) ** 2
    haversine = along + np.cos(origins[..., 1]) * np.cos(destinations[..., 1]) * across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def rounded(distances: Floats, rounding: Rounding) -> Floats:
    """Apply a benchmark's convention: TSPLIB's nearest integer, or DIMACS's cut to one decimal."""
    if rounding == "nearest":
        return np.floor(distances + 0.5)
    if rounding == "dimacs":
        # The nudge keeps 0.3, which is stored as 0.2999..., from being cut to 0.2.
        return np.floor(distances * 10 + 1e-9) / 10
    return distances

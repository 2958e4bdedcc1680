"""Packed legs that are worked out from the places' points, where a matrix would be too large.

kernels/legs.h takes the very same steps in float64, so the two agree on a leg to its last unit.
"""

from typing import Any

import numpy as np

from gpu_ialns.model import Floats
from gpu_ialns.model.travel import rounded
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, ROUNDINGS, SPHERE, UNTIMED, Ints
from gpu_ialns.packing.scaling import round_up

SMALL_HAVERSINE = 2.0**-10  # below which the arcsine's series is exact to the last bit
ARCSINE_SERIES = (35 / 1152, 5 / 112, 3 / 40, 1 / 6, 1.0)


class ComputedMatrix:
    """The distances or the times, which are read like an array of [from place, to place]."""

    def __init__(self, header: np.void, points: np.ndarray, *, is_time: bool) -> None:
        self._header, self._is_time = header, is_time
        self._axes = [points[axis] for axis in ("xyz" if header["metric"] == SPHERE else "xy")]
        self._places = np.arange(header["first_start"] + header["types"])
        self._ends = self._places + header["types"] * (self._places >= header["first_start"])

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, key: Any) -> Ints:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        origins, ends = self._places[rows], self._ends[columns]
        if isinstance(rows, slice) or isinstance(columns, slice):
            origins = origins.reshape(origins.shape + (1,) * ends.ndim)
        header = self._header
        if self._is_time and header["times"] == UNTIMED:
            return np.zeros(np.broadcast(origins, ends).shape, np.int32)
        lengths = self._lengths(origins, ends)
        if self._is_time and header["times"] == OWN_TIMES:
            return round_up(lengths / header["speed"], header["time_scale"], NEVER)
        return round_up(lengths, header["distance_scale"], NEVER)

    def item(self, origin: int, destination: int) -> int:
        return int(self[origin, destination])

    def _lengths(self, origins: np.ndarray, ends: np.ndarray) -> Floats:
        header = self._header
        squared = sum(np.square(axis[origins] - axis[ends]) for axis in self._axes)
        squared = np.fmax(squared, 0)  # The end of an open route is at NaN.
        if header["metric"] == SPHERE:
            lengths = angle_of(squared) * header["radius"] + header["arc_margin"] * (squared > 0)
        else:
            lengths = np.sqrt(squared)
        return rounded(lengths, ROUNDINGS[int(header["rounding"])])


def angle_of(squared_chord: Floats) -> Floats:
    """Return the angles at the centre of a unit sphere, from the squares of their chords.

    It calls no arcsine, since libraries round that each in their own way.
    """
    haversine, factor = np.minimum(squared_chord, 4) / 4, np.array(2.0)
    while (is_wide := haversine > SMALL_HAVERSINE).any():
        of_half = haversine / (2 + 2 * np.sqrt(1 - haversine))
        haversine, factor = np.where(is_wide, of_half, haversine), factor * (1 + is_wide)
    return np.asarray(factor * np.sqrt(haversine) * np.polyval(ARCSINE_SERIES, haversine))


def on_unit_sphere(coordinates: Floats) -> Floats:
    """Return the (x, y, z) of (longitude, latitude) points."""
    longitude, latitude = np.radians(coordinates).T
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], 1)

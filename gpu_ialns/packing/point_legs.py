"""Packing a problem without matrices: when that is done, and the points that stand in for them."""

from math import ceil

import numpy as np
from numpy.lib.recfunctions import unstructured_to_structured

from gpu_ialns.model import Floats, InputError, Problem
from gpu_ialns.model.limits import MAX_MATRIX_PLACES
from gpu_ialns.model.problem import travels
from gpu_ialns.model.travel import EARTH_RADIUS_KM
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, PLANE, ROUNDINGS, SPHERE, UNTIMED, Ints
from gpu_ialns.packing.legs import EVERY_PLACE, Legs, Places
from gpu_ialns.packing.points import on_unit_sphere
from gpu_ialns.packing.presets import Method
from gpu_ialns.packing.scaling import Scales
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.traffic import least_factor, period_matrices

MATRICES_UP_TO = 5000  # customers; beyond, they miss the cache, and computing is about as quick
ARC_MARGIN = 1e-10  # kilometres; more than the haversine formula's own error
MOST_ROUNDED_OFF = {"none": 0.0, "nearest": 0.5, "dimacs": 0.1}
GRID_ERROR = 3  # units, from cutting both ends of a leg to integers


def computes_legs(problem: Problem, method: Method) -> bool:
    """Return whether to pack no matrices. Refuse a problem that needs them, and is too large."""
    if travels(problem)[0].matrices or period_matrices(problem):
        return False
    if method.preset == "paper":
        obstacle = "with the paper's preset"
    elif len(set(travels(problem))) > 1:
        obstacle = "where vehicle types differ in speed"
    else:
        return len(problem.customers) > MATRICES_UP_TO
    if (places := len(problem.ids)) > MAX_MATRIX_PLACES:
        raise InputError(f"{places:,} places; {obstacle} the limit is {MAX_MATRIX_PLACES:,}")
    return False


def point_scalars(problem: Problem, scales: Scales, stride: int) -> dict[str, float]:
    """Return the header's fields for computed legs. `stride` is what a matrix would have."""
    travel = travels(problem)[0]
    return {
        "stride": 0,
        "time_stride": 0,
        "grid_stride": stride,
        "metric": SPHERE if travel.geographic else PLANE,
        "rounding": next(code for code, name in ROUNDINGS.items() if name == travel.rounding),
        "distance_scale": scales.distance,
        "time_scale": scales.time,
        "speed": travel.speed / least_factor(problem),
        "radius": EARTH_RADIUS_KM,
        "arc_margin": ARC_MARGIN,
    }


class PointLegs(Legs):
    """The legs as the kernel computes them."""

    _tables: Tables

    def fill_points(self, tables: Tables) -> None:
        self._tables, coordinates = tables, self.travel.coordinates
        assert coordinates is not None
        starts = tables.first_start
        points = coordinates[np.append(self.origins, self._destinations[starts:])]
        is_sphere = self.travel.geographic
        points = on_unit_sphere(points) if is_sphere else np.pad(points, ((0, 0), (0, 1)))
        origins, ends = np.split(points, [len(self.origins)])
        ends[self._is_open_end[starts:]] = np.nan
        tables["points"][:] = unstructured_to_structured(points, tables["points"].dtype)
        self._fill_grids(_flattened(origins) * EARTH_RADIUS_KM if is_sphere else origins[:, :2])

    def distance(self, origins: Places, destinations: Places = EVERY_PLACE) -> Ints:
        return self._tables.distance[origins, destinations]

    def time(self, origins: Places, destinations: Places = EVERY_PLACE) -> Ints:
        return self._tables.time[origins, destinations]

    def _fill_grids(self, flat: Floats) -> None:
        """Fill in the grids on which the sweep bounds legs. No leg is shorter than in `flat`."""
        tables, scales, speed = self._tables, self.scales, self._tables.header["speed"]
        per_length = 0.0 if scales.times == UNTIMED else scales.distance
        if scales.times == OWN_TIMES:  # A coarser grid still gives bounds, and cannot overflow.
            per_length = min(scales.time / speed, NEVER / (scales.longest_arc or 1))
        measures = {"distance": scales.distance, "time": per_length}
        for grid, (name, scale) in zip(tables["grids"], measures.items(), strict=True):
            grid[:, : len(flat)] = np.floor((flat - flat[0]) * scale).T
            rounded_off = ceil(MOST_ROUNDED_OFF[self.travel.rounding] * scale)
            tables.header[f"{name}_slack"] = rounded_off + GRID_ERROR


def _flattened(points: Floats) -> Floats:
    """Return points in space as seen along the axis on which they spread least."""
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred).eigenvectors[:, 1:]

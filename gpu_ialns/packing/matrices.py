"""Packing the distance and time matrices, a few rows at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from gpu_ialns.model import Problem
from gpu_ialns.model.problem import travels
from gpu_ialns.model.travel import Travel
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.layout import HEADER, MATRICES, OWN_TIMES, UNTIMED, Ints
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.scaling import Scales
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.traffic import period_matrices

TRANSPOSED_ROWS = 128  # at a time
CHUNK_CELLS = 1 << 15  # small enough for the temporary arrays to stay in cache


def is_symmetric(problem: Problem) -> bool:
    """Return whether every leg is the same both ways, also those at the ends of routes."""
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    matrices = [matrix for travel in set(travels(problem)) for matrix in travel.matrices]
    return all(shift.start == shift.end for shift in shifts) and all(
        np.array_equal(matrix, matrix.T) for matrix in matrices + period_matrices(problem)
    )


def own_matrices(problem: Problem, scales: Scales) -> list[tuple[str, Travel, list[int]]]:
    """Return the measure, travel and types of each matrix that only some vehicle types use."""
    found = []
    for name in _measures(scales):
        alike: dict[object, list[int]] = {}
        for t, travel in enumerate(travels(problem)):
            roads = id(travel.distances), *map(id, travel.incomplete_matrices)
            alike.setdefault(roads if name == "distance" else travel, []).append(t)
        if len(alike) > 1:
            found += [(name, travels(problem)[types[0]], types) for types in alike.values()]
    return found


def _measures(scales: Scales) -> tuple[str, ...]:
    return ("distance", "time") if scales.times == OWN_TIMES else ("distance",)


def _assign_matrices(tables: Tables, legs: Legs) -> list[tuple[str, Travel, list[int]]]:
    """Tell each vehicle type where its matrices are, and return those that are some types' own."""
    own, rules = own_matrices(legs.problem, legs.scales), tables["type_rules"]
    rules["distances"], rules["times"] = tables.header["distance_from"], tables.header["time_from"]
    for index, (name, _, types) in enumerate(own):
        size = tables["own_matrices"][index].size
        rules[f"{name}s"][types] = tables.header["own_matrices"] + index * size
    return own


def with_matrices(tables: Tables) -> Tables:
    """Return tables with their legs stored, for an engine that cannot compute them."""
    if not tables.computes_legs:
        return tables
    header, places = tables.header, len(tables.distance)
    scalars = {name: header[name] for name in HEADER.names or ()} | {"metric": MATRICES}
    scalars["stride"] = header["grid_stride"]
    scalars["time_stride"] = 0 if header["times"] == UNTIMED else header["grid_stride"]
    stored = Tables.allocate(scalars)
    for name, table in tables.filled():
        if name != "points":
            stored[name][...] = table
    stored["type_rules"]["distances"] = stored.header["distance_from"]
    stored["type_rules"]["times"] = stored.header["time_from"]
    for name in ("distance", "time") if header["times"] == OWN_TIMES else ("distance",):
        for place in range(places):
            stored[f"{name}_from"][place, :places] = getattr(tables, name)[place]
            stored[f"{name}_to"][place, :places] = getattr(tables, name)[:, place]
    return stored


def fill_legs(tables: Tables, legs: Legs, paths: Iterable[Ints]) -> None:
    """Fill in just what the kernel needs to walk these paths, or to end them at any stop."""
    _assign_matrices(tables, legs)
    for path in () if tables.computes_legs else paths:
        kind = path[0] - tables.first_start
        origins = np.concatenate([path[:-1], path[:-1]])
        destinations = np.concatenate([path[1:], np.full(len(path) - 1, path[-1])])
        cells = origins.astype(np.int64) * tables.header["stride"] + destinations
        for name in _measures(legs.scales):
            measure = getattr(legs.by(travels(legs.problem)[kind]), name)
            matrix = tables.words[tables["type_rules"][f"{name}s"][kind] :]
            matrix[cells] = measure(origins, destinations)
        for matrix, period in zip(tables["zone_matrices"], legs.stored_periods, strict=True):
            matrix[origins, destinations] = legs.time_in(period, origins, destinations)


def fill_matrices(tables: Tables, legs: Legs) -> Iterator[None]:
    """Fill in all matrices. It yields often, so that the caller may give up."""
    places = np.arange(tables.first_start + tables.header["types"])
    step = max(1, CHUNK_CELLS // len(places))

    def fill(matrix: Ints, measure: Callable[[Ints], Ints]) -> Iterator[None]:
        for first in range(0, len(places), step):
            rows = slice(first, first + step)
            matrix[rows, : len(places)] = measure(places[rows, None])
            yield

    own = _assign_matrices(tables, legs)
    if tables.computes_legs:
        return
    for index, (name, travel, _) in enumerate(own):
        yield from fill(tables["own_matrices"][index], getattr(legs.by(travel), name))
    for matrix, period in zip(tables["zone_matrices"], legs.stored_periods, strict=True):
        yield from fill(matrix, partial(legs.time_in, period))
    for name in _measures(legs.scales):
        if mine := [index for index, each in enumerate(own) if each[0] == name]:
            tables["own_matrices"][mine[0] : mine[-1] + 1].min(axis=0, out=tables[f"{name}_from"])
        else:
            yield from fill(tables[f"{name}_from"], getattr(legs, name))
        matrix = tables[f"{name}_from"][:, : len(places)]
        if tables.header[f"{name}_to"] != tables.header[f"{name}_from"]:
            for first in range(0, len(places), TRANSPOSED_ROWS):
                rows = slice(first, first + TRANSPOSED_ROWS)
                tables[f"{name}_to"][rows, : len(places)] = matrix[:, rows].T
                yield

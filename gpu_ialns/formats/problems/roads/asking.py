"""A problem's travel, from road servers."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.model import Floats, InputError, Problem, Rows
from gpu_ialns.model.problem import with_streets
from gpu_ialns.model.stops import unlocated_rows
from gpu_ialns.roads import timeouts
from gpu_ialns.roads.roads import Roads, RoadTravel

Matrices = dict[str, Floats]


class NoMapError(InputError):
    """Roads were wanted for places that have no latitude and longitude."""


def stand_ins(roads: Roads | None, names: Collection[str], size: int) -> dict[str, Matrices]:
    """Return empty profiles, which `with_roads` fills in once all else has proved valid."""
    served = [name for name in set(names) if name and roads and roads.name_of(name)]
    return {str(name): {"durations": np.broadcast_to(0.0, (size, size))} for name in served}


def with_roads(problem: Problem, options: Options) -> Problem:
    """Return the problem with the servers' km and minutes. Other profiles keep their own."""
    if (roads := options.roads) is None:
        return problem
    if problem.coordinates is None or not problem.geographic:
        raise NoMapError("--roads needs each place's lat and lon")
    own = {name: tables for name, tables in problem.profiles.items() if not roads.name_of(name)}
    used = dict.fromkeys(kind.profile for kind in problem.fleet)
    served = {name: roads.server(name).profile for name in used if name not in own}
    if not served:
        raise InputError("every vehicle has matrices of its own, so --roads has no effect")
    timeouts.current().begin_problem()
    rows = np.delete(np.arange(len(problem.ids)), unlocated_rows(problem))
    ids, profiles = [repr(problem.ids[row]) for row in rows], {}
    for name in dict.fromkeys(served.values()):
        travel = roads.travel(name, problem.coordinates[rows], ids, options.notes)
        profiles[name] = _matrices(travel, rows, len(problem.ids))
        for warning in travel.warnings:
            options.warn(warning)
    # One profile becomes the problem's own travel, so a fleet with no other needs no further rule.
    main = served.get("") or next(iter(profiles))
    renamed = {name: "" if server == main else server for name, server in served.items()}
    changes: dict[str, Any] = {
        **profiles.pop(main),
        "profiles": own | profiles,
        "fleet": [replace(k, profile=renamed.get(k.profile, k.profile)) for k in problem.fleet],
    }
    streets = {renamed.get(name, name): roads.streets(served.get(name, main)) for name in used}
    return with_streets(problem.replace(**changes), streets)


def _matrices(travel: RoadTravel, rows: Rows, size: int) -> Matrices:
    """Return the travel between these rows. The others have no place, and so no roads."""
    matrices = {"distances": travel.metres / 1000, "durations": travel.seconds / 60}
    for name, legs in matrices.items() if len(rows) < size else ():
        matrices[name] = np.full((size, size), np.inf)
        matrices[name][np.ix_(rows, rows)] = legs
    return matrices

"""Translating a request into a `Problem`."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import starmap
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.formats.vroom.network import Network
from gpu_ialns.formats.vroom.request import (
    HOUR,
    KILOMETRE,
    DriverBreak,
    Location,
    Request,
    Vehicle,
    task_id,
)
from gpu_ialns.model import Break, Floats, InputError, Problem, Spans, VehicleType, limits
from gpu_ialns.model.arrays import read_only
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.fields import ROUTE_LIMITS
from gpu_ialns.model.stops import sites

MOST_CELLS = 2 * limits.MAX_MATRIX_PLACES**2  # of travel times, for all profiles and speed factors
# A problem cannot have a limit of 0. This one allows no more, since a request's figures are whole.
NEXT_TO_NOTHING = 1e-3


class Units(NamedTuple):
    """The problem's units of time and distance, and its time zero, in seconds and metres."""

    minute: int = 1
    kilometre: int = 1
    midnight: int = 0

    def moment(self, time: float) -> float:
        return (time - self.midnight) / self.minute

    def spans(self, windows: Spans) -> Spans:
        return tuple((self.moment(opens), self.moment(closes)) for opens, closes in windows)


def _driver_name(vehicle: Vehicle) -> str:
    """Return a name that holds the vehicle's id, for which a problem has no other place."""
    return f"id {vehicle.id}" + (f": {vehicle.description}" if vehicle.description else "")


class Translation:
    """A request as a problem, whose rows are the depots and then the tasks.

    `groups` has the vehicles of each vehicle type. With the default `Units`, the problem is in
    seconds and has only what the search needs.
    """

    def __init__(self, request: Request, network: Network, units: Units) -> None:
        self.request, self.network, self.units = request, network, units
        self.is_readable = units != Units()
        ends: list[Location | None] = [vehicle.start for vehicle in request.vehicles]
        ends += [vehicle.end for vehicle in request.vehicles if vehicle.end]
        self.depots = list(dict.fromkeys(map(network.place, ends)))
        self.places = np.array(self.depots + [network.place(t.location) for t in request.tasks])
        self.has_times_by_type = any(
            task.service_per_type or task.setup_per_type for task in request.tasks
        )
        alike = defaultdict(list)
        for vehicle in request.vehicles:
            alike[self._vehicle_type(vehicle), vehicle.limits["stops"] == 0].append(vehicle)
        self.types, self.groups = [kind for kind, _ in alike], list(alike.values())
        if complaint := limits.excess(matrix=len(self.places), types=len(self.types)):
            raise InputError(f"{request.source}: has {complaint}")

    def column(self, key: str, at_depots: Any) -> list[Any]:
        """Return one attribute of the tasks, for every row."""
        return [at_depots] * len(self.depots) + [getattr(t, key) for t in self.request.tasks]

    def problem(self, **further: Any) -> Problem:
        tasks, units, first = self.request.tasks, self.units, len(self.depots)
        nothing = (0,) * self.request.dimensions
        amounts = {key: self.column(key, nothing) for key in ("delivery", "pickup") if nothing}
        can_serve = [group[0].limits["stops"] > 0 for group in self.groups]
        earliest = units.moment(self._earliest())
        windows = [units.spans(spans) for spans in self.column("time_windows", ())]
        arguments: dict[str, Any] = {
            **self._travel_and_fleet(has_map=further.get("coordinates") is not None),
            **amounts,
            **self._stays("service"),
            **self._stays("setup"),
            "ids": self._depot_ids() + [task_id(task.type, task.id) for task in tasks],
            "depot": list(range(first)),
            "ready": earliest,
            "windows": windows,
            "skills": self.column("skills", ()),
            "priority": self.column("priority", 0),
            "shipments": [(r, r + 1) for r, t in enumerate(tasks, first) if t.type == "pickup"],
            "allowed": None if all(can_serve) else [can_serve] * len(self.places),
        }
        try:
            problem = Problem(**arguments, **further)
        except FieldError as error:
            raise InputError("\n".join(starmap(self._fault_in_request, error.faults))) from None
        has_setups = problem.setup.any() or problem.setup_by_type is not None
        pairs = {*zip(sites(problem).tolist(), self.places.tolist(), strict=True)}
        is_evident = len(pairs) == len({*self.places}) == len({site for site, _ in pairs})
        return problem.replace(site=self.places + 1) if has_setups and not is_evident else problem

    def _fault_in_request(self, row: int | None, field: str, message: str) -> str:
        """Return the message of a fault in the problem, with its place in the request."""
        if of_type := re.match(r"fleet\[(\d+)\]\.(\w+)", field):
            return f"{self.groups[int(of_type[1])][0].where}.{of_type[2]}: {message}"
        is_task = row is not None and row >= len(self.depots)
        where = self.request.tasks[(row or 0) - len(self.depots)].where if is_task else None
        return f"{where or self.request.source}, {field}: {message}"

    def _earliest(self) -> float:
        """Return the earliest time that a route can need.

        Unix time begins decades ago, but the longest possible route before midnight is enough.
        """
        if not self.units.midnight:
            return 0
        vehicles, tasks = self.request.vehicles, self.request.tasks
        longest = max(
            np.max(m.durations, where=m.durations < inf, initial=0)
            for m in self.network.matrices.values()
        )
        work = (len(tasks) + 1) * longest * max(vehicle.travel_factor for vehicle in vehicles)
        work += sum(max(sum(v.stay(task, False)) for v, *_ in self.groups) for task in tasks)
        work += max(vehicle.break_seconds for vehicle in vehicles)
        first = min(self.units.midnight, *(closes for _, closes in self.request.all_windows()))
        return max(first - work, min(vehicle.time_window[0] for vehicle in vehicles))

    def _depot_ids(self) -> list[Any]:
        places = [place for place in self.depots if place != self.network.nowhere]
        names = {place: f"depot {number}" for number, place in enumerate(places, 1)}
        names = dict.fromkeys(names, "depot") if len(names) == 1 else names
        return [names.get(place, "anywhere") for place in self.depots]

    def _stays(self, key: str) -> dict[str, Floats | None]:
        own = self.column(f"{key}_per_type", {})
        table = [[times.get(group[0].type, np.nan) for group in self.groups] for times in own]
        return {
            key: np.divide(self.column(key, 0), self.units.minute),
            f"{key}_by_type": np.divide(table, self.units.minute),
        }

    def _distance_matrix(self, profile: str) -> str:
        """Return which of a profile's matrices stands for distances. Durations are the fastest."""
        matrices = self.network.matrices[profile]
        if matrices.costs is not None:
            return "costs"
        counts = any(v.counts_distance for v in self.request.vehicles if v.profile == profile)
        is_shown = self.is_readable and matrices.distances is not None
        return "distances" if counts or is_shown else "durations"

    def _travel_and_fleet(self, has_map: bool) -> dict[str, Any]:
        units = self.units
        samples = {kind.profile: g[0] for kind, g in zip(self.types, self.groups, strict=True)}
        if len(samples) * len(self.places) ** 2 > MOST_CELLS:
            raise InputError(
                f"{self.request.source}: {len(samples)} pairs of profile and speed_factor are too "
                f"many for {len(self.request.tasks):,} tasks"
            )

        @cache
        def table(profile: str, key: str, factor: float) -> Floats:
            """Return a matrix that is made only once, so that types are seen to share it."""
            cells = getattr(self.network.matrices[profile], key)[np.ix_(self.places, self.places)]
            cells *= factor  # In place, since it may take gigabytes.
            cells /= {"durations": units.minute, "distances": units.kilometre, "costs": 1}[key]
            return read_only(cells)

        profiles = {
            name: {
                "distances": table(vehicle.profile, self._distance_matrix(vehicle.profile), 1),
                "durations": table(vehicle.profile, "durations", vehicle.travel_factor),
            }
            for name, vehicle in samples.items()
        }
        usual = profiles.pop(next(iter(samples)))
        # Durations can stand for distances, unless there are coordinates to take those from.
        if usual["distances"] is usual["durations"] and not has_map:
            del usual["distances"]
        fleet = [
            replace(
                kind,
                count=len(group),
                drivers=tuple(map(_driver_name, group)),
                profile=kind.profile if kind.profile in profiles else "",
            )
            for kind, group in zip(self.types, self.groups, strict=True)
        ]
        return usual | {"profiles": profiles, "fleet": fleet}

    def _vehicle_type(self, vehicle: Vehicle) -> VehicleType:
        units, costs, depot = self.units, vehicle.costs, self.depots.index
        if len(vehicle.breaks) > limits.MAX_BREAKS:
            raise InputError(f"{vehicle.where}.breaks: up to {limits.MAX_BREAKS} can be planned")
        driving = costs.per_hour * units.minute / HOUR
        unit_cost, driving_cost = {
            "costs": (1.0, 0.0),
            "distances": (costs.per_km * units.kilometre / KILOMETRE, driving),
            "durations": (driving * vehicle.travel_factor, 0.0),
        }[self._distance_matrix(vehicle.profile)]
        is_empty, factor, most = not any(vehicle.capacity), vehicle.travel_factor, vehicle.limits
        route_limits: dict[str, Any] = {
            "stops": int(most["stops"]) if 0 < most["stops"] < len(self.places) else None,
            "driving": (most["driving"] or NEXT_TO_NOTHING) / units.minute,
            "distance": (most["distance"] or NEXT_TO_NOTHING) / units.kilometre,
        }
        return VehicleType(
            name=vehicle.type if self.has_times_by_type or self.is_readable else "",
            capacity=tuple(limit + NEXT_TO_NOTHING * is_empty for limit in vehicle.capacity) or inf,
            # VROOM charges a break as time at a task.
            fixed_cost=costs.fixed + vehicle.break_seconds * costs.per_task_hour / HOUR,
            unit_cost=unit_cost,
            driving_cost=driving_cost,
            service_cost=costs.per_task_hour * units.minute / HOUR,
            start=depot(self.network.place(vehicle.start)),
            end=depot(self.network.place(vehicle.end)) if vehicle.end else None,
            open_route=not vehicle.end,
            shift_start=units.moment(vehicle.time_window[0] or -inf),
            shift_end=units.moment(vehicle.time_window[1]),
            breaks=tuple(map(self._break, vehicle.breaks)),
            skills=tuple(map(str, sorted(vehicle.skills))),
            profile=vehicle.profile + (f" at {factor:g} times" if factor != 1 else ""),
            **{ROUTE_LIMITS[total].name: limit for total, limit in route_limits.items()},
        )

    def _break(self, rest: DriverBreak) -> Break:
        return Break(
            length=rest.service / self.units.minute,
            windows=self.units.spans(rest.time_windows),
            max_load=rest.max_load or inf,
            name=rest.description if self.is_readable else "",
        )

"""What VROOM's program does with a request: find its travel, search or time it, and answer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

import numpy as np

from gpu_ialns.formats.text import Notes
from gpu_ialns.formats.vroom import polyline
from gpu_ialns.formats.vroom.answer import Json, answer_of
from gpu_ialns.formats.vroom.network import SNAPPING_KM, Network
from gpu_ialns.formats.vroom.problem import Translation, Units
from gpu_ialns.formats.vroom.request import Request, Task, Vehicle, task_id
from gpu_ialns.formats.vroom.times import choose_times
from gpu_ialns.formats.vroom.tour import Tour, tour_of, visits_of
from gpu_ialns.judge.check import check
from gpu_ialns.model import EngineError, InputError, Plan, Problem
from gpu_ialns.roads import timeouts
from gpu_ialns.roads.roads import Roads

DEEPEST_LEVEL = 5  # of exploration, which the flag -x gives
LEAST_SECONDS, LONGEST_USUAL_SECONDS = 0.02, 10.0

# It takes a problem, a plan to start from, and the most seconds and threads that it may use.
# It returns the best plan, and notes on the search.
Search = Callable[[Problem, Plan | None, float, int | None], tuple[Plan, Sequence[str]]]


@dataclass(frozen=True)
class Program:
    """A stand-in for VROOM's program, with what it was started with."""

    search: Search
    roads: Roads = field(default_factory=lambda: Roads({}))
    flags: Mapping[str, Any] = field(default_factory=dict)  # by letter; they outrank `options`
    most_seconds: float = inf
    notes: Notes = lambda _: None

    def answer(self, request: Request, reading_seconds: float = 0.0) -> Json:
        flags, began = {**request.options, **self.flags}, perf_counter() - reading_seconds
        for note in request.notes:
            self.notes(note)
        with timeouts.within(flags.get("l", inf), reading_seconds):
            network = self._network(request, wants_streets=flags.get("g", False))
            loaded = perf_counter()
            if flags.get("c"):
                tours = [_timed(vehicle, network) for vehicle in request.vehicles if vehicle.steps]
            else:
                seconds = self._seconds(len(request.tasks), flags, spent=loaded - began)
                tours = self._searched(request, network, seconds, flags.get("t"))
            answer = answer_of(request, network, tours, wants_distances=bool(flags.get("g")))
            if answer["summary"]["violations"] and not flags.get("c"):
                raise EngineError(f"the plan breaks the request: {answer['summary']['violations']}")
            solved = perf_counter()
            if flags.get("g"):
                self._add_streets(answer["routes"], tours, network)
        spans = map(round, np.diff([began, loaded, solved, perf_counter()]) * 1000)
        stages = "loading", "solving", "routing"
        answer["summary"]["computing_times"] = dict(zip(stages, spans, strict=True))
        return answer

    def _network(self, request: Request, wants_streets: bool) -> Network:
        measure = partial(self.roads.travel, notes=self.notes, elsewhere_km=SNAPPING_KM)
        network = Network(request, measure, wants_streets)
        network.require_roads()
        for warning in network.warnings:
            self.notes(f"Warning: {warning}")
        if wants_streets:  # A missing point or server is refused here, and not after the search.
            network.points("for -g")
            for profile in network.matrices:
                self.roads.server(profile)
            for profile in network.matrices.keys() - network.measured:
                self.roads.forget_if_outdated(profile)
        return network

    def _seconds(self, tasks: int, flags: Mapping[str, Any], spent: float) -> float:
        """Return the most that the search may take. As in VROOM, a limit includes loading."""
        seconds = wanted_seconds(tasks, flags) - (spent if "l" in flags else 0)
        return max(min(seconds, self.most_seconds), LEAST_SECONDS)

    def _searched(
        self, request: Request, network: Network, seconds: float, threads: int | None
    ) -> list[Tour]:
        translation = Translation(request, network, Units())
        problem = translation.problem()
        vehicles = [vehicle for group in translation.groups for vehicle in group]
        plan, notes = self.search(problem, _initial_plan(problem, vehicles), seconds, threads)
        for note in notes:
            self.notes(note)
        tasks = dict(zip(problem.customers.tolist(), request.tasks, strict=True))
        tours = [tour_of(vehicles[each.vehicle - 1], each, tasks, network) for each in plan.routes]
        return sorted(tours, key=lambda tour: request.vehicles.index(tour.vehicle))

    def _add_streets(self, routes: list[Json], tours: list[Tour], network: Network) -> None:
        points = network.points("for -g")
        for route, tour in zip(routes, tours, strict=True):
            places = [network.place(visit.location) for visit in tour.visits if visit.location]
            line = self.roads.line(tour.vehicle.profile, points[places])
            route["geometry"] = polyline.encode(line)


def wanted_seconds(tasks: int, flags: Mapping[str, Any]) -> float:
    """Return the request's time limit, or else the time that suits its size and level."""
    # Callers who give no limit are used to VROOM's time, which grows about as fast as this.
    usual = min(0.25 + (tasks / 100) ** 2, LONGEST_USUAL_SECONDS)
    by_level = usual / 2 ** max(DEEPEST_LEVEL - flags.get("x", DEEPEST_LEVEL), 0)
    return flags.get("l", by_level)


def _timed(vehicle: Vehicle, network: Network) -> Tour:
    visits = visits_of(vehicle, vehicle.steps, network)
    return Tour(vehicle, visits, choose_times(vehicle, visits))


def _initial_plan(problem: Problem, vehicles: list[Vehicle]) -> Plan | None:
    """Return the plan that the vehicles' steps give, if they have any."""
    routes = [
        [task_id(s.type, s.subject.id) for s in vehicle.steps if isinstance(s.subject, Task)]
        for vehicle in vehicles
    ]
    if not any(routes):
        return None
    plan = check(problem, routes)
    for violation in plan.violations:
        vehicle = vehicles[(violation.vehicle or 1) - 1]
        what = violation.message.partition(": ")[2] or violation.message
        at = "" if violation.customer is None else f" at {violation.customer}"
        raise InputError(f"{vehicle.where}.steps: not a valid route{at}: {what}")
    return plan

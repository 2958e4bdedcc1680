"""Why customers are on no route, in words and numbers that a planner can act on."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.rules.relations import served_instead
from gpu_ialns.judge.totals import limits_of
from gpu_ialns.judge.underway import set_aside
from gpu_ialns.judge.visits import Paths, Visits
from gpu_ialns.judge.walk import Assignment, Day
from gpu_ialns.model import Problem, Rows, Unserved
from gpu_ialns.model.bindings import HARD
from gpu_ialns.model.left_out import forgone, groups_by_leader, is_optional
from gpu_ialns.model.limits import MAX_MATRIX_PLACES
from gpu_ialns.model.problem import has_matrices
from gpu_ialns.model.split import splittable
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import not_before, reloading_of, shift_of
from gpu_ialns.model.wording import counted, format_number, type_name

NO_PLACE = "on no route: no place was found"
FREE_VEHICLE = "on no route, though a vehicle is free to serve it"
MOST_WALKED_ALONE = 500  # of the unserved; for thousands it would take seconds


def why_unserved(day: Day, rows: Rows) -> tuple[Unserved, ...]:
    """Return a reason for each of these customers, whom the day's routes leave out."""
    if not len(rows):
        return ()
    problem, reasons = day.problem, _Reasons(day, rows)
    optional = is_optional(problem)[rows] | ~np.isin(rows, forgone(problem, rows))
    for row in day.lookups.relations.choice_of:
        # An alternative that has been picked up is chosen, so it must also be dropped.
        if day.lookups.origin[row] in day.walk_of and problem.penalty[row] == inf:
            optional[rows == row] = False
    return tuple(
        Unserved(
            problem.ids[row], reasons.of(index), bool(optional[index]), served_instead(day, row)
        )
        for index, row in enumerate(rows.tolist())
    )


def is_no_proof(reason: str) -> bool:
    """Return whether a reason says only that no place was found, and names no obstacle."""
    return reason.startswith(("on no route", "optional, and no place"))


def may_be_served(problem: Problem, rows: Rows) -> NDArray[np.bool_]:
    """Return which of these customers no obstacle keeps from every vehicle."""
    return _verdicts(problem, rows)[1].possible


def servable_by_detours(problem: Problem, rows: Rows) -> NDArray[np.bool_]:
    """Return which of these customers, whom no vehicle can serve alone, a detour might help."""
    if not len(rows) or not _may_have_shortcuts(problem):
        return np.zeros(len(rows), bool)
    direct, best = _verdicts(problem, rows)
    # Under further rules, a direct path that meets no obstacle is not what stops them.
    return best.possible & ~direct.possible if rules_of(problem) else best.possible


class _Reasons:
    """The reasons for some unserved customers. Only an obstacle proves that one cannot be served.

    That a direct trip fails proves nothing: a detour may be quicker, a set-up may be shared, and a
    reload may help. And a better search might have found a slot.
    """

    def __init__(self, day: Day, rows: Rows) -> None:
        self.day, self.rows, self.may_split = day, rows, splittable(day.problem)
        self.index_of = {row: index for index, row in enumerate(rows.tolist())}
        direct, self.best = _verdicts(_from_now(day), rows)
        self.alone = (self.best if day.lookups.rules else direct).able.copy()
        self.faults = _faults_alone(day, rows, self.alone)
        fleet = day.problem.fleet
        self.types = np.array([walk.vehicle_type for walk in day.walks], int)
        self.used = np.bincount(self.types, minlength=len(fleet))
        aside = set_aside(day.problem, day.underway) if day.underway else {}
        idle = [aside[vehicle] for vehicle in aside.keys() - {walk.vehicle for walk in day.walks}]
        taken = self.used + np.bincount(np.array(idle, int), minlength=len(fleet))
        self.spare = taken < [inf if kind.count is None else kind.count for kind in fleet]
        self.lacks_room = _room_test(day, self.types)

    def of(self, index: int) -> str:
        row, obstacle = int(self.rows[index]), self._obstacle(index)
        reason = usual = obstacle or self._no_place(index)
        for rule in RULES:
            reason = rule.reason(self.day, row, reason)
        if obstacle and reason == usual and self._may_suit_a_moving_vehicle[index]:
            return f"{NO_PLACE} on a vehicle under way; from the depot: {obstacle}"
        return reason

    def _obstacle(self, index: int) -> str | None:
        if not self.best.possible[index]:
            return self.best.nearest_miss(index)
        for row in _with_partner(self.day, int(self.rows[index])):
            if not self.best.possible[other := self.index_of.get(row, index)]:
                name = self.day.problem.ids[row]
                return f"at its shipment's other stop, {name}: {self.best.nearest_miss(other)}"
        return None

    def _no_place(self, index: int) -> str:
        row = int(self.rows[index])
        alone, able = self.alone[:, index], self.best.able[:, index]
        if index in self.faults and not alone.any() and not self.may_split[row]:
            return f"{NO_PLACE}, and a direct trip does not fit: {self.faults[index]}"
        if (penalty := self._penalty(row)) < inf:
            price = format_number(penalty)
            return f"optional, and no place was found for less than its penalty of {price}"
        if self.may_split[row] and not (alone & self.spare & self._takes_whole(row)).any():
            return f"{NO_PLACE} for all of it, even in parts"
        if not alone.any():
            return "on no route: it cannot be served alone, and no place was found among others"
        is_tried = index < MOST_WALKED_ALONE or not self.day.lookups.rules
        if is_tried and (alone & self.spare).any() and not self._is_tied(row):
            return FREE_VEHICLE
        if (able & self.spare).any() or not self.used @ able:
            return NO_PLACE
        busy = counted(int(self.used @ able), "vehicle")
        lacks_room = self.lacks_room(row)[able[self.types]].all()
        if self._is_overbooked:
            why = "none has room" if lacks_room else "not all the orders can fit"
            return f"on no route, and the fleet is full: {busy} could serve it, and {why}"
        why = "; as the routes are, none has room" if lacks_room else ""
        return f"{NO_PLACE} on the {busy} that could serve it{why}"

    def _penalty(self, row: int) -> float:
        """Return the price of leaving an order out, which for an alternative is its group's."""
        problem, rows = self.day.problem, _with_partner(self.day, self._leader_of.get(row, row))
        is_locked = self.day.lookups.relations.locks[rows].any()
        return inf if is_locked else float(problem.penalty[rows].sum())

    @cached_property
    def _leader_of(self) -> dict[int, int]:
        groups = groups_by_leader(self.day.problem)
        return {row: leader for leader, rows in groups.items() for row in rows}

    def _takes_whole(self, row: int) -> NDArray[np.bool_]:
        """Return whether each type is large enough for all of an order."""
        problem = self.day.problem
        amounts = np.maximum(problem.delivery[row], problem.pickup[row])
        return ~exceeds(amounts, problem.capacities).any(axis=1)

    def _is_tied(self, row: int) -> bool:
        """Return whether a free vehicle of a type that could serve it alone may still not do."""
        problem = self.day.problem
        ties = (getattr(problem, field) for field in (*HARD, "together", "after"))
        return any(column[stop] for column in ties for stop in _with_partner(self.day, row))

    @cached_property
    def _is_overbooked(self) -> bool:
        """Whether the required orders exceed the whole fleet's loads or stops, however shared."""
        problem = self.day.problem
        wanted = np.setdiff1d(problem.customers, self.rows[~self.best.possible])
        wanted = wanted[~is_optional(problem)[wanted]]
        wanted = wanted[~np.isin(wanted, list(self.day.lookups.relations.choice_of))]
        loads, stops = np.zeros(problem.capacities.shape[1]), 0.0
        for kind, capacity in zip(problem.fleet, problem.capacities, strict=True):
            if count := len(wanted) if kind.count is None else kind.count:
                trips = reloading_of(problem, kind).most_trips
                loads += count * (trips if trips < inf else len(problem.ids)) * capacity
                stops += count * limits_of(kind).get("stops", inf)
        totals = np.maximum(*(table[wanted].sum(axis=0) for table in self.day.lookups.depot_loads))
        return len(wanted) > stops or bool(np.any(exceeds(totals, loads)))

    @cached_property
    def _may_suit_a_moving_vehicle(self) -> NDArray[np.bool_]:
        """Whether each customer has no obstacle that held all day; a vehicle may now be near it."""
        departed = self.day.underway.departed if self.day.underway else ()
        if all(left.finish is not None for left in departed):
            return np.zeros(len(self.rows), bool)
        return _verdicts(self.day.problem, self.rows)[1].possible


def _verdicts(problem: Problem, rows: Rows) -> tuple["_Verdicts", "_Verdicts"]:
    """Return the verdicts by the direct paths, and by the shortest, which take long to find."""
    direct = _Verdicts(problem, rows, detours=False)
    is_settled = direct.possible | direct.hopeless.all(axis=0)
    if is_settled.all() or not _may_have_shortcuts(problem):
        return direct, direct
    return direct, _Verdicts(problem, rows, detours=True)


def _may_have_shortcuts(problem: Problem) -> bool:
    """Return whether the triangle inequality may fail, as it can in a matrix or by rounding.

    The search for shortcuts tries every pair of places, so the largest problems do without it.
    """
    if len(problem.ids) > MAX_MATRIX_PLACES:
        return False
    return problem.rounding != "none" or has_matrices(problem)


def _with_partner(day: Day, row: int) -> list[int]:
    return [r for r in (day.lookups.origin[row], row, day.lookups.destination[row]) if r >= 0]


def _faults_alone(day: Day, rows: Rows, able: NDArray[np.bool_]) -> dict[int, str]:
    """Return what is wrong with a route to each customer alone, and strike those from `able`."""
    problem, faults = day.problem, {}
    trials = np.argwhere(able[:, :MOST_WALKED_ALONE]).tolist() if day.lookups.rules else []
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    routes = [Assignment(0, t, shifts[t], _with_partner(day, int(rows[i]))) for t, i in trials]
    alone = [rule for rule in RULES if rule.holds_alone]
    for (kind, index), walk in zip(trials, day.walked(routes), strict=True):
        if fault := next((fault for rule in alone for fault in rule.of_route(walk)), None):
            able[kind, index] = False
            what = fault.message.split(": ", 1)[1]
            is_other = fault.customer not in (None, problem.ids[rows[index]])
            faults[index] = f"at {fault.customer}: {what}" if is_other else what
    return faults


def _room_test(day: Day, types: Rows) -> Callable[[int], NDArray[np.bool_]]:
    """Return a test of which routes have all their stops, or would be overloaded by a row."""
    problem, capacities = day.problem, day.problem.capacities[types]
    ends = [[(loads[0], loads[-1]) for loads in walk.loads] for walk in day.walks]
    leaving, returning = np.moveaxis(np.reshape(ends, (*capacities.shape, 2)), -1, 0)
    delivery, pickup = day.lookups.depot_loads
    one_trip = np.array([not reloading_of(problem, k).depots for k in problem.fleet])[types]
    most_stops = np.array([limits_of(kind).get("stops", inf) for kind in problem.fleet])[types]
    stops_left = most_stops - [len(walk.customers) for walk in day.walks]

    def lacks_room(row: int) -> NDArray[np.bool_]:
        loads = np.maximum(leaving + delivery[row], returning + pickup[row])
        overloads = np.any(exceeds(loads, capacities), axis=1) & one_trip
        return overloads | (stops_left < len(_with_partner(day, row)))

    return lacks_room


def _from_now(day: Day) -> Problem:
    """Return the problem in which no vehicle leaves in the past."""
    if day.underway is None:
        return day.problem
    fleet = [replace(not_before(kind, day.now), breaks=()) for kind in day.problem.fleet]
    return day.problem.replace(fleet=fleet)


class _Verdicts:
    """For each of some customers, the types that could serve it, or else the nearest miss."""

    def __init__(self, problem: Problem, rows: Rows, *, detours: bool) -> None:
        self.problem = problem
        paths = Paths(problem, rows, detours)
        visits = (Visits(paths, index) for index in range(len(problem.fleet)))
        self._obstacles = [[each for rule in RULES for each in rule.obstacles(v)] for v in visits]
        # [vehicle types, obstacles, customers]
        self._excess = np.array([[each.excess for each in tests] for tests in self._obstacles])
        # [vehicle types, customers]
        self.able: NDArray[np.bool_] = self._excess.max(axis=1) <= 0
        on_any_path = [obstacle.on_any_path for obstacle in self._obstacles[0]]
        self.hopeless: NDArray[np.bool_] = self._excess[:, on_any_path].max(axis=1) > 0
        self.possible: NDArray[np.bool_] = self.able.max(axis=0)

    def nearest_miss(self, index: int) -> str:
        """Describe the obstacle of the type that passes most tests, and then fails by least."""
        excess = self._excess[:, :, index]
        failed = (excess > 0).argmax(axis=1)
        furthest = np.flatnonzero(failed == failed.max())
        vehicle_type = furthest[excess[furthest, failed.max()].argmin()]
        reason = self._obstacles[vehicle_type][failed.max()].describe(index)
        if len(self.problem.fleet) > 1 and failed.max() > 0:
            reason += f"; the nearest fit is {type_name(self.problem, vehicle_type)}"
        return reason

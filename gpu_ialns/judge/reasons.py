"""Why customers are on no route, in words and numbers that a planner can act on."""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.visits import Ways
from gpu_ialns.judge.walk import Day
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.plan import Unserved
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import counted, format_number, type_name


def why_unserved(day: Day, rows: Rows) -> tuple[Unserved, ...]:
    """A reason for each of these customers, whom the day's routes leave out."""
    if not len(rows):
        return ()
    problem = _from_now(day)
    best = _Verdicts(problem, rows, detours=False)
    alone = best.able.max(axis=0)
    if not alone.all() and (problem.distances is not None or problem.durations is not None):
        best = _Verdicts(problem, rows, detours=True)
    possible = best.able.max(axis=0)
    used = np.bincount([walk.vehicle_type for walk in day.walks], minlength=len(problem.fleet))
    spare = used < [inf if kind.count is None else kind.count for kind in problem.fleet]
    could_go = (best.able & spare[:, None]).max(axis=0)
    in_use = used @ best.able

    def usual_reason(index: int, penalty: float) -> str:
        if not possible[index]:
            return best.nearest_miss(index)
        if penalty < inf:
            why = "not worth serving" if could_go[index] else "no vehicle is free"
            return f"optional, and {why}: its penalty is {format_number(penalty)}"
        if not could_go[index]:
            busy = counted(in_use[index], "vehicle")
            return f"on no route, and the fleet is full: {busy} could serve it, and none is free"
        if not alone[index]:
            return "on no route; it can be served only on the way to or from other customers"
        return "on no route, though a vehicle is free to serve it"

    def explained(index: int, row: int) -> Unserved:
        penalty = float(problem.penalty[row])
        reason = usual_reason(index, penalty)
        for rule in RULES:
            reason = rule.reason(day, row, reason)
        return Unserved(problem.ids[row], reason, penalty < inf)

    return tuple(explained(index, row) for index, row in enumerate(rows.tolist()))


def _from_now(day: Day) -> Problem:
    """In a day that has begun, no vehicle can leave in the past."""
    if day.underway is None:
        return day.problem
    fleet = [
        replace(kind, shift_start=min(max(kind.shift_start, day.underway.now), kind.shift_end))
        for kind in day.problem.fleet
    ]
    return day.problem.replace(fleet=fleet)


class _Verdicts:
    """For each of some customers, the types that could serve it, or else the nearest miss."""

    def __init__(self, problem: Problem, rows: Rows, *, detours: bool) -> None:
        self.problem = problem
        self._obstacles = [
            [obstacle for rule in RULES for obstacle in rule.obstacles(visits)]
            for visits in map(Ways(problem, rows, detours).visits, range(len(problem.fleet)))
        ]
        # [vehicle types, obstacles, customers]
        self._excess = np.array([[each.excess for each in tests] for tests in self._obstacles])
        # [vehicle types, customers]
        self.able: NDArray[np.bool_] = self._excess.max(axis=1) <= 0

    def nearest_miss(self, index: int) -> str:
        """The obstacle of the type that passes most tests, and then fails by least."""
        excess = self._excess[:, :, index]
        failed = (excess > 0).argmax(axis=1)
        furthest = np.flatnonzero(failed == failed.max())
        vehicle_type = furthest[excess[furthest, failed.max()].argmin()]
        reason = self._obstacles[vehicle_type][failed.max()].describe(index)
        if len(self.problem.fleet) > 1 and failed.max() > 0:
            reason += f"; the nearest fit is {type_name(self.problem, vehicle_type)}"
        return reason

"""What a vehicle costs, and how long its day may last."""

from collections.abc import Iterable
from dataclasses import replace
from math import fsum
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Floats, Plan, Problem, Route, VehicleType
from gpu_ialns.model.left_out import forgone, losses


class CostSplit(NamedTuple):
    """What a cost is paid for."""

    fixed: float = 0.0
    distance: float = 0.0
    time: float = 0.0  # driving, service, hours on duty and overtime
    lateness: float = 0.0
    penalties: float = 0.0  # of the optional orders that a plan leaves out

    @property
    def total(self) -> float:
        return fsum(self)


class Duty:
    """A vehicle type's time from departure to finish, waiting included."""

    def __init__(self, kind: VehicleType) -> None:
        self._kind, self.longest = kind, kind.max_duration

    def cost(self, duration: float) -> float:
        overtime = max(duration - self._kind.overtime_after, 0)
        return self._kind.duration_cost * duration + self._kind.overtime_cost * overtime


class TimeTerms(NamedTuple):
    """The prices and limits of time on a route whose driving depends on its timetable."""

    duty_rate: float
    overtime_after: float
    overtime_rate: float
    driving_rate: float
    longest: float
    most_driving: float  # that the limits on driving and on work leave

    @classmethod
    def of(cls, kind: VehicleType, service: float, driven: float) -> "TimeTerms":
        """Return the terms for a route with this much service in all, and driving so far."""
        most_driving = min(kind.max_driving, kind.max_work - service) - driven
        return cls(*duty_rates(kind), kind.driving_cost, kind.max_duration, most_driving)


def duty_rates(kind: VehicleType) -> tuple[float, float, float]:
    """Return the price of time on duty, when overtime begins, and what that costs more."""
    return kind.duration_cost, kind.overtime_after, kind.overtime_cost


def with_duration(costs: Floats, duration: Floats, *rates: Floats | float) -> Floats:
    """Return costs with `Duty.cost` added for many routes, at `duty_rates` for all or for each."""
    rate, regular, overtime_rate = rates
    return costs + rate * duration + overtime_rate * np.maximum(duration - regular, 0)


def on_duty_for(kind: VehicleType, time: float, price: float = 0.0) -> VehicleType:
    """Return the type with the hours that it has left, and `price` in place of its fixed cost."""
    longest, regular = kind.max_duration - time, max(kind.overtime_after - time, 0.0)
    return replace(kind, fixed_cost=price, max_duration=longest, overtime_after=regular)


def work_cost(kind: VehicleType, driving: float, service: float) -> float:
    return kind.driving_cost * driving + kind.service_cost * service


def work_rates(kind: VehicleType) -> tuple[float, float, float, float]:
    """Return the cost of a route, and of each unit of its distance, driving and service."""
    return kind.fixed_cost, kind.unit_cost, kind.driving_cost, kind.service_cost


def route_cost(kind: VehicleType, distance: float, time_costs: Iterable[float]) -> float:
    return kind.fixed_cost + kind.unit_cost * distance + fsum(time_costs)


def split_cost(problem: Problem, judged: Plan | Route) -> CostSplit:
    """Return the parts that the cost of a plan or a route adds up from."""
    if isinstance(judged, Plan):
        routes = [split_cost(problem, route) for route in judged.routes]
        left_out = {str(left.id) for left in judged.unserved}
        rows = [row for row, name in enumerate(problem.ids) if str(name) in left_out]
        penalties = CostSplit(
            penalties=fsum(losses(problem)[1][forgone(problem, np.array(rows, int))])
        )
        return CostSplit(*map(fsum, zip(*routes, penalties, strict=True)))
    kind = problem.fleet[judged.vehicle_type]
    fixed, distance = float(kind.fixed_cost), kind.unit_cost * judged.distance
    lateness = fsum(problem.late_cost[s.row] * s.lateness for s in judged.stops if s.lateness)
    # Time is the rest. This sum is in the order of `route_cost`, so free time is exactly 0.
    time = judged.cost - (fixed + distance + lateness)
    return CostSplit(fixed, distance, max(time, 0.0), lateness)


def cost_bound(kind: VehicleType, distance: float) -> float:
    """Return the most that a route of this length counts under any objective, if time is free."""
    return kind.fixed_cost + max(kind.unit_cost, 1) * distance

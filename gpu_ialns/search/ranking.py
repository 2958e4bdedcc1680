"""What routes cost under an objective, and which of two judged plans is the better."""

import numpy as np

from gpu_ialns.judge.costs import duty_rates, with_duration
from gpu_ialns.model import Floats, Plan, Problem, Route, VehicleType
from gpu_ialns.model.left_out import forgone, losses
from gpu_ialns.model.preferences import missed, missed_if_left_out, preference_price
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import lateness_prices


class Tariff:
    """What a vehicle type's route costs. Only the objective "cost" counts more than distance."""

    def __init__(self, kind: VehicleType, objective: str) -> None:
        self._kind = kind = kind if objective == "cost" else VehicleType()
        self.per_route, self.per_distance = kind.fixed_cost, kind.unit_cost
        self.least_per_time = kind.duration_cost
        self.prices_duration = bool(kind.duration_cost or kind.overtime_cost)

    def of_legs(self, distance: Floats, driving: Floats, stay: Floats) -> Floats:
        kind = self._kind
        return kind.unit_cost * distance + kind.driving_cost * driving + kind.service_cost * stay

    def with_duration(self, costs: Floats, duration: Floats) -> Floats:
        """Return the costs of routes, with the price of their durations added."""
        return with_duration(costs, duration, *duty_rates(self._kind))


def variable_cost(problem: Problem, route: Route, objective: str) -> float:
    """Return the part of a route's cost that depends on its stops."""
    fixed = problem.fleet[route.vehicle_type].fixed_cost
    return route.cost - fixed if objective == "cost" else route.distance


def preference_charge(problem: Problem, plan: Plan, objective: str) -> float:
    """Return the price of all the preferences that a plan misses."""
    if not (price := preference_price(problem, objective)):
        return 0.0
    row_of = rows_by_name(problem)
    left_out = np.array([row_of[str(left.id)] for left in plan.unserved], int)
    count = missed_if_left_out(problem)[forgone(problem, left_out)].sum()
    return price * float(count + len(list(missed(problem, plan.routes))))


def rank(problem: Problem, plan: Plan, objective: str) -> tuple[float, int, int, float]:
    """Return a key to minimise: priority and customers left out, vehicles if they count, cost."""
    row_of = rows_by_name(problem) if plan.unserved else {}
    missing = [row_of[str(left.id)] for left in plan.unserved if not left.optional]
    left_out = float(losses(problem)[0][missing].sum()), len(missing)
    charge = preference_charge(problem, plan, objective)
    if objective == "cost":
        return *left_out, 0, plan.cost + charge
    late = (stop for route in plan.routes for stop in route.stops if stop.lateness)
    penalties = charge + plan.cost - sum(route.cost for route in plan.routes)
    prices = lateness_prices(problem)
    penalties += sum(prices[stop.row] * stop.lateness for stop in late)
    return *left_out, plan.vehicles if objective == "vehicles" else 0, plan.distance + penalties

"""The load on board fits the vehicle, on every leg and in every dimension."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Violation
from gpu_ialns.model.wording import format_number, load_label

TOO_HEAVY = "too heavy for any vehicle"


class Capacity(Rule, order=50):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        """Yield one violation for each load dimension, at the route's peak."""
        for dimension, (loads, capacity) in enumerate(zip(walk.loads, walk.capacity, strict=True)):
            if exceeds(peak := max(loads), capacity):
                leg = loads.index(peak)
                what = (
                    f"load {format_number(peak)}{load_label(walk.problem, dimension)} "
                    f"on leaving{'' if leg else ' the depot'} is {format_number(peak - capacity)} "
                    f"over the capacity of {format_number(capacity)}"
                )
                yield walk.violation("load", walk.path[leg] if leg else None, peak - capacity, what)

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        for column in range(visits.least_goods.shape[1]):
            yield _too_heavy(visits, column)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        if not so_far.startswith(TOO_HEAVY) or day.lookups.is_tied[row]:
            return so_far
        return f"{so_far}; --split, or `split` on its row, lets several visits share it"


def _too_heavy(visits: Visits, column: int) -> Obstacle:
    problem, amounts = visits.problem, visits.least_goods[:, column]
    side, dimension = divmod(column, problem.capacities.shape[1])
    capacity = problem.capacities[visits.vehicle_type, dimension]

    def describe(index: int) -> str:
        what = f"{('delivery', 'pickup')[side]} {format_number(amounts[index])}"
        what += f"{load_label(problem, dimension)}, capacity {format_number(capacity)}"
        return "its smallest part is " * bool(visits.may_split[index]) + f"{TOO_HEAVY}: {what}"

    excess = np.where(exceeds(amounts, capacity), amounts - capacity, 0.0)
    return Obstacle(excess, describe, on_any_path=True)

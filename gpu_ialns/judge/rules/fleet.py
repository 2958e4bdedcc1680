"""Each route has a vehicle of its own, which the fleet has."""

from collections import Counter
from collections.abc import Iterator
from math import ceil, inf

import numpy as np

from gpu_ialns.judge.noise import RELATIVE
from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.walk import Day
from gpu_ialns.model import Floats, Violation
from gpu_ialns.model.left_out import is_optional
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.split import splittable
from gpu_ialns.model.vehicles import reloading_of
from gpu_ialns.model.wording import counted, format_number, load_label


class Fleet(Rule, order=20):
    def of_plan(self, day: Day) -> Iterator[Violation]:
        fleet, size = day.problem.fleet, Roster(day.problem).size
        has = f"the fleet has {counted(size, 'vehicle')}"
        # Where the vehicles are alike, their numbers do not matter.
        if len(fleet) == 1 and not day.lookups.bindings.tell_vehicles_apart:
            if fleet[0].count is not None and (extra := len(day.walks) - size) > 0:
                message = f"{len(day.walks)} routes are {extra} too many: {has}"
                yield Violation("fleet", None, None, extra, message)
            return
        for vehicle, uses in Counter(walk.vehicle for walk in day.walks).items():
            if vehicle > size:
                message = f"route {vehicle}: no such vehicle; {has}"
                yield Violation("fleet", vehicle, None, uses, message)
            elif uses > 1:
                message = f"route {vehicle}: one vehicle is given {uses} routes"
                yield Violation("fleet", vehicle, None, uses - 1, message)

    def notes(self, day: Day, complete: bool) -> Iterator[str]:
        """Say how many vehicles the load alone needs, where the fleet is or may be too small."""
        problem, routes = day.problem, len(day.walks)
        counts = [kind.count or 0 for kind in problem.fleet]
        trips = [reloading_of(problem, kind).most_trips for kind in problem.fleet]
        if 0 in counts or inf in trips:  # The fleet can carry any load.
            return
        largest = problem.capacities.max(axis=0)
        fits = (np.maximum(problem.delivery, problem.pickup) <= largest).all(axis=1)
        carried = (fits | splittable(problem) & largest.all()) & ~is_optional(problem)
        carried[list(day.lookups.relations.choice_of)] = False
        capacities = problem.capacities * np.c_[trips]
        needs = []
        for verb, amounts in zip(("deliver", "collect"), day.lookups.depot_loads, strict=True):
            for dimension, total in enumerate(amounts[carried].sum(axis=0).tolist()):
                vehicles = _vehicles_to_carry(total, capacities[:, dimension], counts)
                needs.append((vehicles, total, f"{load_label(problem, dimension)} to {verb}"))
        needed, total, what = max(needs)
        size = sum(counts)
        ran_out = routes > size or (routes == size and not complete)
        if needed > size or (ran_out and needed > 1):
            yield (
                f"The load alone needs at least {counted(needed, 'vehicle')} "
                f"({format_number(total)}{what}); the fleet has {size}."
            )


def _vehicles_to_carry(total: float, capacities: Floats, counts: list[int]) -> int:
    """Return how many vehicles it takes: the largest first, and at last more of the largest."""
    needed, left = 0, total * (1 - RELATIVE)
    for capacity, count in sorted(zip(capacities.tolist(), counts, strict=True), reverse=True):
        if left <= 0:
            return needed
        if left <= capacity * count:
            return needed + max(ceil(left / capacity), 1)
        needed, left = needed + count, left - capacity * count
    return needed + ceil(left / capacities.max())

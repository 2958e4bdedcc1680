"""`tradeoff`: the shortest plan for each number of vehicles, or the cheapest for each lateness."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.judge.check import check, check_by_type
from gpu_ialns.model import InputError, Plan, Problem
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.errors import check_choice
from gpu_ialns.model.parts import visits_of
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.rows import of_types, told_apart
from gpu_ialns.model.vehicles import some_of, unstaffed
from gpu_ialns.planning.searches import Searches
from gpu_ialns.planning.tradeoffs.lateness import by_lateness, cost_without_lateness
from gpu_ialns.search.ranking import preference_charge, rank
from gpu_ialns.search.settings import Callback


@dataclass(frozen=True)
class Tradeoff:
    """The plans that `tradeoff` found. Each is shorter, or cheaper, than all before it.

    Missed preferences count at their price.
    """

    plans: tuple[Plan, ...]  # by rising number of vehicles, or lateness
    search_seconds: float
    stopped: bool  # the progress callback ended the run
    notes: tuple[str, ...]  # such as why `auto` stepped down to this engine


def tradeoff(
    problem: Problem, *, against: str = "vehicles", progress: Callback = None, **settings: Any
) -> Tradeoff:
    """Find what each further vehicle saves in distance, or what lateness saves in cost.

    Args:
        against: "vehicles", or "lateness" for a problem with soft windows.
        progress: As in `solve`, for one search after another. Stopping keeps what is done.
        settings: Those of `solve`, except `objective` and `trace`. `time_limit` is for all
            searches together, and `iterations` for each.
    """
    check_choice("against", against, ("vehicles", "lateness"))
    if "objective" in settings:
        raise InputError("objective: a trade-off runs from the fewest vehicles to least distance")
    if settings.get("trace"):
        raise InputError("trace: a trade-off makes many searches, and keeps no trace of them")
    if problem.balance:
        raise InputError("balance: a trade-off shows the best plans, so it cannot even them out")
    is_fleet = against == "vehicles"
    searches = Searches(settings | {"objective": "distance" if is_fleet else "cost"}, progress)
    plans = (_by_vehicles if is_fleet else by_lateness)(problem, searches)
    total, kept = searches.total(), _frontier(problem, plans, is_fleet)
    return Tradeoff(kept, total.search_seconds, total.stopped, total.notes)


def _by_vehicles(whole: Problem, searches: Searches) -> list[Plan]:
    problem = told_apart(whole)  # Then any vehicle of a type is as good as another.
    plans = [searches.run(problem, None, 1 / 4).plan]
    if not searches.stopped:
        plans.append(searches.run(problem, None, 1 / 2, objective="vehicles").plan)
        fewest = min(plans, key=lambda plan: rank(problem, plan, "vehicles"))
        plans += _sizes_between(problem, fewest, plans[0].vehicles, searches)
    return plans if problem is whole else [check(whole, plan.routes) for plan in plans]


def _sizes_between(problem: Problem, fewest: Plan, most: int, searches: Searches) -> list[Plan]:
    """Return a plan for each size of fleet, adding each time the vehicle that saves most."""
    sizes = range(fewest.vehicles, max(most, fewest.vehicles) + 1)
    best, fleet = fewest, Counter(route.vehicle_type for route in fewest.routes)
    plans = []
    for size in sizes:
        fleets = [fleet] if size == fewest.vehicles else _with_one_more(problem, fleet)
        trials = []
        for tried, counts in enumerate(fleets):
            if counts and not searches.stopped:
                share = 1 / ((sizes.stop - size) * len(fleets) - tried)
                trials.append((_shortest(problem, counts, best, searches, share), counts))
        if trials:
            best, fleet = min(trials, key=lambda trial: rank(problem, trial[0], "distance"))
            plans.append(best)
    return plans


def _with_one_more(problem: Problem, fleet: Counter[int]) -> list[Counter[int]]:
    spare = (k for k, kind in enumerate(problem.fleet) if fleet[k] < (kind.count or inf))
    return [fleet + Counter([index]) for index in spare]


def _shortest(
    problem: Problem, counts: Counter[int], start: Plan, searches: Searches, share: float
) -> Plan:
    """Return the shortest plan with at most these numbers of each type."""
    bindings = Bindings(problem)
    limit = _with_others_barred if bindings.hard or bindings.soft else _without_others
    limited, types = limit(problem, counts)
    start = check_by_type(
        limited, [(types.index(r.vehicle_type), visits_of(r)) for r in start.routes]
    )
    found = searches.run(limited, start, share)
    return check_by_type(problem, [(types[r.vehicle_type], visits_of(r)) for r in found.routes])


def _without_others(problem: Problem, counts: Counter[int]) -> tuple[Problem, list[int]]:
    """Return the problem with only these numbers of each type, and what each of its types was."""
    types = sorted(counts)
    fleet = [replace(unstaffed(problem.fleet[index]), count=counts[index]) for index in types]
    return problem.replace(fleet=fleet, **of_types(problem, types)), types


def _with_others_barred(problem: Problem, counts: Counter[int]) -> tuple[Problem, list[int]]:
    """Return the same for orders that name vehicles. The others stay, but may serve nobody."""
    fleet, types, may_drive = [], [], []
    for index, numbers in enumerate(Roster(problem).numbers):
        used = counts[index]
        for skipped, count, drives in ((0, used, True), (used, len(numbers) - used, False)):
            if count:
                fleet.append(some_of(problem.fleet[index], skipped, count))
                types.append(index)
                may_drive.append(drives)
    columns = of_types(problem, types)
    columns["allowed"] = columns.get("allowed", True) & np.tile(may_drive, (len(problem.ids), 1))
    return problem.replace(fleet=fleet, **columns), types


def _frontier(problem: Problem, plans: Iterable[Plan], is_fleet: bool) -> tuple[Plan, ...]:
    """Return the plans that no other dominates, of those that serve most."""

    def measures(plan: Plan) -> tuple[list[float], float, float]:
        *left_out, vehicles, length = rank(problem, plan, "vehicles")
        if is_fleet:
            return left_out, vehicles, length
        cost = cost_without_lateness(problem, plan) + preference_charge(problem, plan, "cost")
        return left_out, round(plan.lateness, 6), cost

    ranked = sorted(plans, key=measures)
    kept = ranked[:1]
    for plan in ranked[1:]:
        (left_out, _, cost), (fewest, _, least) = measures(plan), measures(kept[-1])
        # The same routes in another order may sum to a last digit less.
        if left_out == fewest and cost * (1 + 1e-9) < least:
            kept.append(plan)
    return tuple(kept)

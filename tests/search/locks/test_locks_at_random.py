"""Locks under random rules and ties: nothing locked moves, and tiny plans are the best."""

from functools import cache
from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from gpu_ialns import check, solve
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.roster import Roster
from gpu_ialns.search.ranking import rank
from tests.rules import ties
from tests.rules.problems import RULES, ruled_problem
from tests.rules.route_brute_force import route_cost

pytestmark = pytest.mark.slow
QUICK = {"chains": 1, "threads": 1}


def random_day(seed, customers, without=()):
    """A problem, and a hasty plan for it that lacks some orders."""
    rng = np.random.default_rng([seed, 9])
    rules, tied = ([name for name in each if name not in without] for each in (RULES, ties.TIES))
    names = [*rng.choice(rules, 3, replace=False), *rng.choice(tied, 3, replace=False)]
    names += ["traffic"] * (seed % 3 == 0 and "rides" not in names and not without)
    problem = ruled_problem(seed, customers, *map(str, names))
    plan = solve(problem, iterations=0, **QUICK).plan
    for name in rng.permutation(problem.customers)[: customers // 3].tolist():
        routes = [[each for each in route.visits if each != name] for route in plan.routes]
        fewer = check(problem, routes, [route.vehicle for route in plan.routes])
        if not fewer.violations and all(route.customers for route in fewer.routes):
            plan = fewer
    return problem, plan, rng


def random_locks(plan, rng, kind):
    """Return the plan with its locked stops, and the arguments of `solve`."""
    vehicles = [route.vehicle for route in plan.routes if rng.random() < 0.4]
    stops = [name for route in plan.routes for name in route.customers if rng.random() < 0.5]
    plan = with_locks(plan, stops if kind in ("stops", "both") else ())
    return plan, {"lock": vehicles if kind in ("routes", "both") else [], "keep": kind == "keep"}


def pins_of(plan, keep):
    return {
        route.vehicle: [name for name in route.customers if keep or str(name) in plan.locked]
        for route in plan.routes
    }


def assert_locks_hold(old, new, lock, keep):
    before, after = ({route.vehicle: route.visits for route in p.routes} for p in (old, new))
    assert all(before[vehicle] == after[vehicle] for vehicle in lock)
    for vehicle, pins in pins_of(old, keep).items():
        assert [name for name in after.get(vehicle, []) if name in pins] == pins
    assert new.locked == old.locked


KINDS = ["routes", "stops", "keep", "both"]


@pytest.mark.parametrize("seed", range(8))
def test_nothing_locked_moves_and_the_judge_passes(seed):
    problem, plan, rng = random_day(seed, 14)
    plan, locks = random_locks(plan, rng, KINDS[seed % 4])
    found = solve(problem, initial=plan, iterations=60, **locks, **QUICK).plan
    assert_locks_hold(plan, found, **locks)
    assert not found.violations and not any("within the rules" in note for note in found.notes)
    *ours, cost = rank(problem, found, "cost")
    assert (*ours, cost - 1e-6) <= rank(problem, plan, "cost")


@pytest.mark.parametrize("seed", range(100, 108))
def test_in_a_plan_that_breaks_rules_only_locked_routes_still_do(seed):
    problem, plan, rng = random_day(seed, 14)
    routes = [route.visits for route in plan.routes]
    for source, target in rng.integers(len(routes), size=(3, 2)):
        if routes[source] and routes[source][-1] not in problem.depots:
            routes[target].insert(0, routes[source].pop())
    plan = check(problem, routes, [route.vehicle for route in plan.routes])
    plan, locks = random_locks(plan, rng, KINDS[seed % 4])
    found = solve(problem, initial=plan, iterations=60, **locks, **QUICK).plan
    assert_locks_hold(plan, found, **locks)
    stuck = " ".join(note for note in found.notes if "within the rules" in note)
    for fault in found.violations:
        assert fault.vehicle in locks["lock"] or f"vehicle {fault.vehicle}" in stuck


def best_under_locks(problem, plan, lock, keep):
    """Try every vehicle for every order, and every sequence, by the tests' own costs."""
    roster, pins = Roster(problem), pins_of(plan, keep)
    held = {route.vehicle: route.visits for route in plan.routes if route.vehicle in lock}
    own = {row: vehicle for vehicle, rows in (pins | held).items() for row in rows}
    rows = problem.customers.tolist()
    loose = [row for row in rows if row not in own]
    kinds = {}
    for number in (n for n in range(1, roster.size + 1) if n not in held and not pins.get(n)):
        kinds.setdefault((roster[number].type, roster[number].driver), []).append(number)
    vehicles = [n for alike in kinds.values() for n in alike[: len(loose)]]
    vehicles += [vehicle for vehicle, stops in pins.items() if stops and vehicle not in held]

    @cache
    def cost(number, group):
        _, kind, _, driver = roster[number]
        if not all(ties.may_have(problem, kind, driver, row) for row in group):
            return inf
        locked = pins.get(number, [])
        orders = (o for o in permutations(group) if [row for row in o if row in locked] == locked)
        routes = [held[number]] if number in held else orders
        least = min(route_cost(problem, kind, route) for route in routes)
        return least + ties.preference_charge(problem, kind, driver, group)

    best = inf, inf, inf
    for choice in product([None, *vehicles], repeat=len(loose)):
        vehicle_of = own | dict(zip(loose, choice, strict=True))
        if loss := ties.loss_of(problem, [row for row in rows if not vehicle_of[row]]):
            used = {vehicle_of[row] for row in rows} - {None}
            total = sum(cost(v, tuple(row for row in rows if vehicle_of[row] == v)) for v in used)
            best = min(best, (*loss[:2], loss[2] + total)) if total < inf else best
    return best


@pytest.mark.parametrize("seed", [200, 201, 202, 204, 205, 206, 207, 211])
def test_a_tiny_plan_is_the_best_under_its_locks(seed):
    problem, plan, rng = random_day(seed, 5, without=("trips", "locked"))
    plan, locks = random_locks(plan, rng, KINDS[seed % 4])
    found = solve(problem, initial=plan, iterations=400, **locks, **QUICK).plan
    priority, missing, _, cost = rank(problem, found, "cost")
    assert not found.violations
    assert (priority, missing, cost) == pytest.approx(best_under_locks(problem, plan, **locks))

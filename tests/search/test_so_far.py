"""The best plan, asked for while a search runs."""

import numpy as np
import pytest

from gpu_ialns import Problem, VehicleType, check, solve
from gpu_ialns.search.so_far import best_so_far

POINTS = np.random.default_rng(0).uniform(0, 100, (25, 2))
VANS = VehicleType(count=9, capacity=10, drivers=list("ABCDEFGHI"))
DAY = Problem(coordinates=POINTS, delivery=3, fleet=[VANS])
SPLIT = DAY.replace(split=True, delivery=[0, 14, *[3] * 23])
SEARCH = {"iterations": 120, "chains": 2, "threads": 1, "backend": "cpu"}


def route_of(plan, vehicle):
    (route,) = (route for route in plan.routes if route.vehicle == vehicle)
    return [(stop.id, stop.delivery) for stop in route.stops]


@pytest.mark.parametrize(
    ("problem", "more"),
    [
        (DAY, ()),
        (DAY.replace(balance=True), ()),
        (DAY.replace(due=400, margin=20), ()),
        (DAY.replace(driver=[None, "C", *[None] * 23]), ()),
        (DAY, ("lock",)),
        (DAY, ("like",)),
        (SPLIT, ()),
        (SPLIT, ("lock", "like")),
    ],
)
def test_it_is_a_judged_plan_of_the_callers_problem_and_asking_changes_nothing(problem, more):
    arguments, seen, vehicle = dict(SEARCH), [], None
    if more:
        earlier = solve(problem, **SEARCH | {"iterations": 0}).plan
        vehicle = next(route.vehicle for route in earlier.routes if 1 in route.customers)
        arguments |= {"initial": earlier, "lock": [vehicle]} if "lock" in more else {}
        arguments |= {"like": earlier} if "like" in more else {}
    found = solve(problem, **arguments, progress=lambda _: seen.append(best_so_far()))
    assert found.plan.routes == solve(problem, **arguments).plan.routes

    plans = [plan for plan in seen if plan is not None]
    assert plans[0].routes and plans[-1].cost == pytest.approx(found.cost)
    for plan in plans[:: max(len(plans) // 5, 1)]:
        verdict = check(problem, plan)
        assert not verdict.violations and verdict.cost == pytest.approx(plan.cost)
        assert verdict.routes == plan.routes and len(verdict.unserved) == len(plan.unserved)
        assert "lock" not in more or route_of(plan, vehicle) == route_of(earlier, vehicle)
    assert best_so_far() is None

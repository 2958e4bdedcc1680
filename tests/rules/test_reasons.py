"""A reason says that a customer cannot be served only where brute force agrees."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from gpu_ialns import Break, Problem, VehicleType, check, read, replan
from tests.paths import SAMPLES
from tests.rules.brute_force import servable
from tests.rules.problems import tiny_problem
from tests.rules.route_brute_force import route_cost

CLAIMING_NOTHING = ("on no route: no place", "on no route, though", "optional, and no place")


def reasons(problem, routes=()):
    return {left.id: left.reason for left in check(problem, routes).unserved}


def tightened(problem, rng):
    """With limits that many customers meet only by a detour, or not at all."""
    field = rng.choice(["max_driving", "max_distance", "max_work", "max_duration", "shift_end"])
    limit = rng.integers(60, 140) + 200 * (field == "shift_end")
    return problem.replace(fleet=[replace(kind, **{field: limit}) for kind in problem.fleet])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_no_customer_that_some_route_serves_is_given_an_obstacle(seed):
    problem = tightened(tiny_problem(seed, 5), np.random.default_rng(seed))
    possible, kinds = servable(problem), range(len(problem.fleet))
    for row, reason in reasons(problem).items():
        if "cannot be served alone" in reason:
            assert all(route_cost(problem, kind, [row]) == inf for kind in kinds)
        elif row in possible:
            assert reason.startswith(CLAIMING_NOTHING)
        else:
            assert "a vehicle is free" not in reason


SHORTCUT = [[0, 10, 50], [10, 0, 10], [10, 50, 0]]  # customer 2 is near only by way of 1


@pytest.mark.parametrize(
    ("problem", "route"),
    [
        # The service at the stop on the way is no driving.
        (Problem(distances=SHORTCUT, service=40, fleet=[VehicleType(max_driving=30)]), [1, 2]),
        (Problem(distances=SHORTCUT, max_ride=[inf, inf, 20]), [1, 2]),
        # 1.4 and 1.4 round to 1 each, and 2.8 to 3.
        (Problem(coordinates=[(0, 0), (1, 1), (2, 2)], rounding="nearest", due=[9, 9, 2]), [1, 2]),
        (
            Problem(
                coordinates=[(0, 0), (5, 0), (5, 0)],
                setup=[0, 1, 30],
                fleet=[VehicleType(max_work=20)],
            ),
            [1, 2],
        ),
        (
            Problem(
                distances=SHORTCUT,
                fleet=[VehicleType(shift_end=40, breaks=[Break(length=5, after=25)])],
            ),
            [1, 2],
        ),
        (read(SAMPLES / "tiny" / "reload-in-shipment.json"), [4, 0, 5, 2]),
    ],
)
def test_a_customer_that_needs_company_is_only_said_to_have_found_no_place(problem, route):
    assert check(problem, [route]).violations == ()
    assert "no place was found" in reasons(problem)[route[-2] if len(route) > 2 else 2]


def test_a_shipment_that_is_on_time_by_way_of_its_first_stop_has_a_free_vehicle():
    problem = Problem(distances=SHORTCUT, shipments=[(1, 2)], due=[inf, inf, 20])
    assert all("a vehicle is free" in reason for reason in reasons(problem).values())


def test_a_shipment_is_told_of_the_obstacle_at_its_other_stop():
    problem = Problem(distances=SHORTCUT, shipments=[(1, 2)], due=[inf, inf, 19])
    expected = "at its shipment's other stop, 2: window closes 19, earliest arrival 20"
    assert reasons(problem)[1] == expected


def test_the_fleet_is_not_called_full_where_other_routes_would_have_room():
    # 5 and 5 would share a vehicle, and leave the other to the 6.
    line = [(10 * k, 0) for k in range(4)]
    problem = Problem(coordinates=line, delivery=[0, 5, 5, 6], capacity=10, vehicles=2)
    assert reasons(problem, [[1], [2]])[3] == (
        "on no route: no place was found on the 2 vehicles that could serve it; "
        "as the routes are, none has room"
    )


def test_the_way_from_the_depot_rules_out_no_vehicle_that_is_under_way():
    line, fleet = [(0, 0), (100, 0), (110, 0)], [VehicleType(count=1, max_trips=2)]
    before = Problem(coordinates=line[:2], fleet=fleet)
    after = Problem(coordinates=line, due=[inf, inf, 120], fleet=fleet)
    plan = replan(after, check(before, [[1]]), 90, iterations=10).plan
    (left,) = check(after, [[1]], underway=plan.underway).unserved
    assert plan.feasible
    assert "under way" in left.reason

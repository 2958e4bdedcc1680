import numpy as np
import pytest

from gpu_ialns.judge.check import check
from gpu_ialns.judge.stated_cost import explain_stated_cost
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


def messages(plan):
    return [violation.message for violation in plan.violations]


def test_all_deliveries_are_on_board_at_the_depot_whatever_the_net_is():
    problem = Problem(coordinates=LINE, delivery=15, pickup=[0, 12, 0, 0], capacity=40)
    assert messages(check(problem, [[1, 2, 3]])) == [
        "route 1: load 45 on leaving the depot is 5 over the capacity of 40"
    ]


def test_the_order_of_stops_decides_the_peak_load():
    problem = Problem(coordinates=LINE[:3], delivery=[0, 1, 9], pickup=[0, 9, 1], capacity=10)
    assert check(problem, [[2, 1]]).feasible
    assert messages(check(problem, [[1, 2]])) == [
        "route 1, customer 1: load 18 on leaving is 8 over the capacity of 10"
    ]


def test_float_noise_breaks_no_limit():
    places = [(0, 0), (0.1, 0), (0.1, 0.2)]
    window = {"ready": [0, 0, 0.3], "due": [9, 0.1, 0.3]}
    problem = Problem(coordinates=places, delivery=[0, 0.1, 0.2], capacity=0.3, **window)
    plan = check(problem, [[1, 2]])
    assert plan.feasible
    assert (plan.routes[0].stops[1].start, plan.routes[0].waiting) == (0.3, 0)
    assert not check(problem.replace(capacity=0.2999999), plan).feasible


@pytest.mark.parametrize(("slack", "feasible"), [(0, True), (-0.001, False)])
def test_unix_seconds_are_not_loosened_even_on_a_long_route(slack, feasible):
    now, stops = 1_800_000_000, 1000
    problem = Problem(
        coordinates=[(0.1 * k, 0) for k in range(stops + 1)], ready=now, due=now + 100 + slack
    )
    plan = check(problem.replace(fleet=[VehicleType(open_route=True)]), [range(1, stops + 1)])
    assert plan.feasible == feasible


def test_a_route_leaves_as_early_as_its_shortest_duration_allows():
    # Customer 1 must be reached by 25, so leaving at 15 is the most that can cut the wait for 2.
    problem = Problem(coordinates=LINE[:3], ready=[0, 0, 60], due=[200, 25, 90])
    (route,) = check(problem, [[1, 2]]).routes
    assert (route.departure, route.waiting, route.finish) == (15, 25, 80)
    (route,) = check(problem, [[2]]).routes
    assert (route.departure, route.waiting) == (40, 0)


def test_lateness_is_told_in_clock_times():
    problem = Problem(coordinates=LINE[:2], ready=530, due=[545, 535], clock=True, ids=["D", "Ü"])
    assert messages(check(problem, [["Ü"]])) == [
        "route 1, customer Ü: arrives at 09:00, 5 min after the window closes at 08:55",
        "route 1: finishes at 09:10, 5 min after the depot closes at 09:05",
    ]


def test_repeated_and_unknown_ids_are_violations():
    assert messages(check(Problem(coordinates=LINE), [[1, 9, 0, 2], [3, 1]])) == [
        "route 1, customer 9: is not in the problem",
        "route 1, customer 0: is a depot",
        "route 2, customer 1: already on route 1",
    ]


def test_ids_may_be_numbers_or_text_and_depots_may_be_written():
    problem = Problem(coordinates=LINE, ids=[0, "7", 8, "007"])
    plan = check(problem, [np.array([0, 7, 0]), ["8", "007"]])
    assert plan.feasible
    assert [route.customers for route in plan.routes] == [["7"], [8, "007"]]


def test_with_one_type_only_the_number_of_routes_matters():
    problem = Problem(coordinates=LINE, vehicles=2)
    assert check(problem, [[], [1], [], [2, 3]]).feasible
    assert messages(check(problem.replace(vehicles=1), [[1], [2], [3]])) == [
        "3 routes are 2 too many: the fleet has 1 vehicle"
    ]


def test_with_several_types_a_vehicle_exists_and_drives_once():
    fleet = [VehicleType(count=1), VehicleType(count=1, unit_cost=2)]
    problem = Problem(coordinates=LINE, fleet=fleet)
    plan = check(problem, [[], [1, 2, 3]])
    assert plan.cost == 120
    assert check(problem, plan) == check(problem, plan.routes) == plan
    assert messages(check(problem, [[1], [2], [3]], [1, 1, 3])) == [
        "route 1: one vehicle is given 2 routes",
        "route 3: no such vehicle; the fleet has 2 vehicles",
    ]


def test_no_customers_make_an_empty_feasible_plan():
    plan = check(Problem(coordinates=[(0, 0)]), [])
    assert (plan.feasible, plan.cost, plan.routes) == (True, 0, ())


@pytest.mark.parametrize(
    ("routes", "vehicles"), [([1, 2], None), (None, None), ([[1]], [0]), ([[1]], [1, 2])]
)
def test_what_is_no_plan_is_refused(routes, vehicles):
    with pytest.raises(InputError):
        check(Problem(coordinates=LINE), routes, vehicles)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (28.28, "is right"),  # out and back, 14.142 each way
        (28, "is the cost with --round nearest."),
        (28.2, "is the cost with --round dimacs."),
        (282, "is the cost with --round dimacs x10."),
        (28284, "is the cost x1000."),
        (0.28284, "is the cost divided by 100."),
        (3, "differs"),
        (28.25, "differs from the true cost, 28.28"),
    ],
)
def test_the_convention_behind_a_stated_cost_is_named(stated, words):
    problem = Problem(coordinates=[(0, 0), (10, 10)])
    assert words in explain_stated_cost(problem, check(problem, [[1]]), stated).message

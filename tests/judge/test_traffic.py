"""Timetables under travel times that change with the hour."""

import json
from math import inf

import numpy as np
import pytest

from gpu_ialns import Break, Period, Problem, VehicleType, check, read
from gpu_ialns.judge.excuses import OF_TIME
from gpu_ialns.model.vehicles import first_vehicles, reloading_of
from gpu_ialns.planning.replanning.snapshot import snapshot
from tests.judge.simulation import Simulation, with_periods
from tests.rules.problems import ruled_problem

OF_TIMETABLES = (
    *("trips", "releases", "several-windows", "breaks", "rests", "setups", "own-speed"),
    *("overtime", "max-driving", "soft", "windows", "shipments", "roads"),
)
RUSH = Period(450, 570, 1.5)  # 07:30 to 09:30


def one_order(opens=420, due=inf, **van):
    """Return a problem with an order that is usually an hour away."""
    times = {"ready": [opens, 0], "due": [1000, due], "clock": True, "periods": [RUSH]}
    return Problem(coordinates=[(0, 0), (60, 0)], fleet=[VehicleType(**van)], **times)


def only_route(problem):
    plan = check(problem, [[1]])
    assert plan.feasible, plan.violations
    return plan.routes[0]


def test_a_vehicle_whose_time_is_free_leaves_at_once():
    # Half the way takes 30 minutes, and the rest 45. Back, 75 minutes cover 5/6, and 10 the rest.
    route = only_route(one_order())
    assert (route.departure, route.stops[0].arrival, route.finish) == pytest.approx((420, 495, 580))


def test_a_paid_driver_waits_for_the_rush_to_end():
    route = only_route(one_order(duration_cost=1, unit_cost=0))
    assert (route.departure, route.cost) == pytest.approx((570, 120))


def test_a_window_keeps_the_departure_in_the_rush():
    # To be there at 600, the first half of the way must be done by 570, and takes 45 minutes.
    route = only_route(one_order(due=600, driving_cost=1, unit_cost=0))
    assert (route.departure, route.cost) == pytest.approx((525, 135))


@pytest.mark.parametrize("limit", ["max_duration", "max_driving", "max_work"])
def test_a_limit_moves_the_departure_no_more_than_it_must(limit):
    route = only_route(one_order(**{limit: 135}))
    assert route.finish - route.departure <= 135 + 1e-9
    (fault,) = check(one_order(due=599, **{limit: 135}), [[1]]).violations
    assert fault.amount == pytest.approx(0.5)  # A minute sooner adds half a minute.


def test_a_late_route_is_shown_leaving_at_once():
    plan = check(one_order(due=490), [[1]])
    assert "arrives at 08:15, 5 min after the window closes" in plan.violations[0].message
    assert plan.routes[0].departure == 420


def test_a_break_in_the_rush_costs_less_than_its_length():
    # It rests from 460 to 490, and so has 30 minutes less of the rush to drive in, not 30 more.
    route = only_route(one_order(breaks=[Break(length=30, windows=[(460, 460)])]))
    assert (route.breaks[0].start, route.finish) == pytest.approx((460, 600))


def test_time_in_a_jam_counts_towards_a_break():
    route = only_route(one_order(opens=450, due=540, breaks=[Break(length=10, after=130)]))
    assert [rest.start for rest in route.breaks] == pytest.approx([580])


def test_the_margin_is_kept_where_it_can_be():
    problem = one_order(due=600, duration_cost=1).replace(margin=30)
    assert only_route(problem).stops[0].arrival <= 570 + 1e-9


def test_an_obstacle_goes_by_the_fastest_period():
    quick = one_order(opens=450, due=485).replace(periods=[Period(450, 570, 0.5)])
    assert (
        check(quick, []).unserved[0].reason == "on no route, though a vehicle is free to serve it"
    )
    reason = check(one_order(opens=450, due=520), []).unserved[0].reason
    assert "a direct trip does not fit: arrives at 09:00, 20 min after" in reason


@pytest.mark.parametrize("end", [1e6, 1e12, 1e99])
def test_a_period_may_last_for_ever(end):
    problem = one_order(duration_cost=1, unit_cost=0).replace(due=inf)
    route = only_route(problem.replace(periods=[Period(-end, 500, 2), Period(500, end, 0.7)]))
    assert (route.departure, route.cost) == pytest.approx((500, 84))


def test_a_day_under_way_goes_on_at_the_true_times():
    rests = [Break(length=10, after=130)]
    problem = one_order(breaks=rests, max_driving=170, duration_cost=1, due=520)
    plan = check(problem, [[1]])
    again = check(problem, plan, underway=snapshot(problem, plan, now=470))
    assert again.feasible
    assert (again.cost, again.routes[0].finish) == pytest.approx((plan.cost, plan.routes[0].finish))


def random_route(seed, most_stops=5):
    """Return a problem, a vehicle type, and a route that is roughly in the order of its windows."""
    rng = np.random.default_rng([seed, 8])
    names = rng.choice(OF_TIMETABLES, rng.integers(1, 6), replace=False).tolist()
    problem = ruled_problem(seed, 8, *names, *["hourly"] * (seed % 3 > 0))
    vehicle_type = int(rng.integers(len(problem.fleet)))
    rows = rng.choice(problem.customers, rng.integers(1, most_stops + 1), replace=False).tolist()
    rows.sort(key=lambda row: problem.due[row])
    for depot in reloading_of(problem, problem.fleet[vehicle_type]).depots[: len(rows) > 1]:
        rows.insert(len(rows) // 2, depot)
    return problem, vehicle_type, rows


def judged(problem, vehicle_type, rows):
    """Return the route, and what its time and lateness cost; inf if it has a fault of time."""
    vehicle, kind = int(first_vehicles(problem)[vehicle_type]), problem.fleet[vehicle_type]
    plan = check(problem, [[problem.ids[row] for row in rows]], [vehicle])
    (route,), is_late = plan.routes, any(v.kind in {*OF_TIME, "road"} for v in plan.violations)
    return route, inf if is_late else route.cost - kind.fixed_cost - kind.unit_cost * route.distance


def compare_with_simulation(seed, departures=120):
    problem, vehicle_type, rows = random_route(seed)
    problem = with_periods(problem, seed)
    simulation = Simulation(problem, vehicle_type, rows)
    if inf in simulation.usual:
        return False
    route, cost = judged(problem, vehicle_type, rows)
    loads = [route.load, *(stop.load for stop in route.stops)]
    grid = np.linspace(simulation.earliest, min(simulation.shift.leaves_by, 600), departures)
    assert cost <= min(simulation.cheapest(time, loads) for time in grid.tolist()) + 1e-5
    if cost < inf:
        assert cost == pytest.approx(simulation.cheapest(route.departure, loads), abs=1e-5)
    return cost < inf


def compare_with_steady_travel(seed):
    problem, *route = random_route(seed, most_stops=8)
    _, steady = judged(problem, *route)
    _, cost = judged(problem.replace(periods=[Period(70, 150), Period(190, 300)]), *route)
    if (problem.late_cost < inf).any():  # Under traffic, lateness may be the cheaper way.
        assert cost <= steady + 1e-6
    else:
        assert cost == pytest.approx(steady, abs=1e-6)


@pytest.mark.slow
def test_no_departure_on_a_grid_is_cheaper_and_the_one_chosen_costs_what_it_says():
    assert sum(map(compare_with_simulation, range(90))) > 30


@pytest.mark.slow
def test_a_factor_of_one_changes_nothing():
    for seed in range(50):
        compare_with_steady_travel(seed)


@pytest.mark.slow
def test_the_published_plans_have_their_published_values(benchmarks):
    folder = benchmarks / "time-dependent"
    for published in json.loads((folder / "solutions.json").read_text()):
        problem = read(folder / f"{published['instance_name']}.json")
        plan = check(problem, [route["path"][1:-1] for route in published["routes"]])
        assert plan.feasible
        assert plan.cost == pytest.approx(published["value"], abs=1e-6)

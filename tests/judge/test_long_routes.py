"""The judge's labels: few on long routes, and never too few to find the cheapest timetable."""

from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
import pytest

from gpu_ialns import Break, Problem, VehicleType, check
from gpu_ialns.judge import cheapest, choices
from tests.rules.route_brute_force import route_cost

TWO, THREE = [(480, 720), (780, 1140)], [(480, 660), (720, 900), (960, 1140)]
REPEATING = [Break(length=30, after=270)]
TIMED = [Break(length=30, windows=[(690, 840)]), Break(length=15, windows=[(900, 1020)])]


def parcel_round(service, windows, van=None, **orders):
    """All at the depot's own place, so that the work is the service alone."""
    van = {"count": 1, "duration_cost": 1, "breaks": REPEATING} | (van or {})
    rows = len(service) + 1
    return Problem(
        coordinates=np.zeros((rows, 2)),
        service=[0, *service],
        windows=[[(420, 1200)]] + [windows] * len(service),
        fleet=[VehicleType(**van)],
        **{name: np.resize(values, rows) for name, values in orders.items()},
    )


def judged(problem):
    return check(problem, [problem.customers])


@pytest.mark.slow
def test_the_longest_stop_of_a_thousand_bridges_the_lunch_hour():
    service = [0.5] * 1000
    service[400] = 10
    (route,) = judged(parcel_round(service, TWO)).routes
    # It begins at 12:00, after 200 minutes of others. The break fills 30 of the 50 minutes left.
    # The 299.5 minutes after that would need a second break, so a later stop is better: with 270
    # left, 239.5 are done by 12:00.5, and 59.5 are idle. That is less than 50 + 30.
    assert route.finish - route.departure == pytest.approx(509.5 + 59.5)

    service[400], service[470] = 0.5, 10
    (route,) = judged(parcel_round(service, TWO)).routes
    assert (route.departure, route.finish) == (720 - 235, 780 + 264.5)
    assert [rest.before for rest in route.breaks] == [471]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("windows", "van", "orders", "faults"),
    [
        (TWO, {}, {}, set()),
        (THREE, {}, {}, set()),
        (THREE, {"overtime_after": 480, "overtime_cost": 1, "max_duration": 600}, {}, set()),
        (THREE, {"breaks": TIMED}, {}, set()),
        (THREE, {}, {"late_cost": 2}, set()),
        (THREE, {}, {"max_ride": 560}, set()),
        (TWO, {}, {"max_ride": 560, "pickup": 1}, set()),
        (THREE, {"max_duration": 500}, {}, {"duration"}),
        (THREE, {"shift_end": 900}, {}, {"shift", "window"}),
    ],
)
def test_a_long_route_makes_few_labels_for_each_stop(monkeypatch, windows, van, orders, faults):
    made, choice = count(), choices.Choice
    monkeypatch.setattr(choices, "Choice", lambda *fields: (next(made), choice(*fields))[1])
    service = np.random.default_rng(0).uniform(0.4, 2.4, 300)
    orders = {name: [0 if name == "pickup" else inf] + [x] * 300 for name, x in orders.items()}
    plan = judged(parcel_round(service, windows, van, **orders))
    assert {violation.kind for violation in plan.violations} == faults
    assert next(made) < 60 * 300


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_bounds_and_a_narrow_beam_lose_no_timetable(monkeypatch, seed):
    monkeypatch.setattr(cheapest, "BEAM", 2)
    monkeypatch.setattr(cheapest, "FEW", -inf)
    rng = np.random.default_rng(seed)
    orders = [{}, {"late_cost": [inf, 0.5, 0.1]}, {"max_ride": [inf, 480], "pickup": [0, 1]}]
    van = {"breaks": [REPEATING, TIMED[:1]][seed % 2], "max_duration": rng.uniform(400, 700)}
    problem = parcel_round(rng.uniform(30, 150, 5), TWO, van, **orders[seed % 3])
    problem = problem.replace(
        coordinates=rng.uniform(0, 20, (6, 2)),
        fleet=[replace(problem.fleet[0], overtime_after=480, overtime_cost=1 + seed % 4)],
    )
    plan = judged(problem)
    expected = route_cost(problem, 0, problem.customers)
    assert (inf if plan.violations else plan.cost) == pytest.approx(expected)

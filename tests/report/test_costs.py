"""The split of a plan's cost, by the judge, in a workbook and on the page."""

from math import fsum, inf

import numpy as np
import pytest
from openpyxl import load_workbook

from gpu_ialns import Problem, VehicleType, check, write
from gpu_ialns.judge.check import check_by_type
from gpu_ialns.judge.costs import CostSplit, split_cost
from gpu_ialns.report.costs import in_cents, table_in_cents
from tests.report.examples import MARKUP, shops
from tests.rules.problems import RULES, ruled_problem

# The van drives 30 + 40 + 50 and serves for 10 + 10. So 120 × 0.5 for distance, and for time
# 140 × 0.25 plus 40 of overtime. It reaches b at 80, which is 20 late at 0.1. The bike drives 40.
ROWS = [
    (f"Vehicle 1 · {MARKUP}", 45, 60, 75, 2, 0, 182),
    ("Vehicle 2 · bike", 8, 40, 0, 0, 0, 48),
    ("Orders left out", 0, 0, 0, 0, 7, 7),
    ("Total", 53, 100, 75, 2, 7, 237),
]


def priced_day():
    hours = {"duration_cost": 0.25, "overtime_after": 100, "overtime_cost": 1}
    problem = Problem(
        ids=["depot", "a", "b", "c", "far"],
        coordinates=[(0, 0), (30, 0), (30, 40), (-20, 0), (90, 90)],
        service=10,
        due=[inf, inf, 60, inf, inf],
        late_cost=[inf, inf, 0.1, inf, inf],
        penalty=[inf, inf, inf, 99, 7],
        fleet=[
            VehicleType(name=MARKUP, count=1, fixed_cost=45, unit_cost=0.5, **hours),
            VehicleType(name="bike", count=1, fixed_cost=8),
        ],
    )
    return problem, check(problem, [["a", "b"], ["c"]])


def test_the_workbook_has_a_tab_of_costs(tmp_path):
    write(tmp_path / "plan.xlsx", *priced_day())
    header, *rows = load_workbook(tmp_path / "plan.xlsx")["Costs"].values
    assert header == ("Cost of", "Fixed", "Distance", "Time", "Lateness", "Penalties", "Total")
    assert rows == ROWS


def test_the_page_has_the_same_table_even_on_a_phone(show):
    page = show(*priced_day())
    page.set_viewport_size({"width": 360, "height": 740})
    cells = page.locator("#costs :is(tbody, tfoot) tr > *").all_inner_texts()
    assert cells == [text for title, *row in ROWS for text in (title, *(f"{x:.2f}" for x in row))]
    assert page.is_visible("#costs thead")
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360
    assert show(*shops()).is_hidden("#costs")


@pytest.mark.parametrize("seed", range(20))
def test_the_parts_are_what_their_rates_give_under_any_rules(seed):
    rng = np.random.default_rng(seed)
    problem = ruled_problem(seed, 6, "soft", "hourly", *rng.choice(RULES, 5).tolist())
    halves = np.split(rng.permutation(problem.customers)[:4], 2)
    plan = check_by_type(problem, [(rng.integers(len(problem.fleet)), half) for half in halves])
    assert split_cost(problem, plan).total == pytest.approx(plan.cost, rel=1e-14)
    for route in plan.routes:
        kind, duration = problem.fleet[route.vehicle_type], route.finish - route.departure
        service = fsum(stop.service for stop in route.stops)
        time = kind.driving_cost * (route.work - service) + kind.service_cost * service
        time += kind.duration_cost * duration
        time += kind.overtime_cost * max(duration - kind.overtime_after, 0)
        assert split_cost(problem, route).time == pytest.approx(time, abs=1e-9)


@pytest.mark.parametrize("routes", [0, 1, 2, 30])
def test_a_rounded_table_adds_up_both_ways(routes):
    exact = np.random.default_rng(routes).random((routes, 5)) * [0, 99, 99, 9, 0]
    exact[:, 0] = 0.29  # This is a little under 29 cents in floating point, and must stay 0.29.
    *rows, total = table_in_cents([CostSplit(*row) for row in (*exact, exact.sum(axis=0))])
    rows = np.reshape(rows, (-1, 5))
    assert (*rows.sum(axis=0), total.total) == pytest.approx((*total, round(exact.sum(), 2)))
    assert rows == pytest.approx(exact, abs=0.01)
    assert rows.sum(axis=1) == pytest.approx(exact.sum(axis=1), abs=0.01)
    assert (rows[:, [0, 4]] == [0.29, 0]).all()


def test_rounded_parts_add_up_to_the_rounded_total():
    assert in_cents(CostSplit(45, 1.004, 2.003, 0.002)) == (45, 1.01, 2, 0, 0)
    assert in_cents(CostSplit(0.29, 1.006, 2.007)) == (0.29, 1, 2.01, 0, 0)

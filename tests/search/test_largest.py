"""Past the size of a matrix, nothing may take a step for each pair of places."""

import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, replan, solve
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.judge import reasons, visits
from gpu_ialns.model import limits
from gpu_ialns.packing.layout import differing_fields
from tests.engines.batches import in_mid_search
from tests.problems import random_problem


@pytest.fixture
def small_limits(monkeypatch):
    for module in (limits, reasons):
        monkeypatch.setattr(module, "MAX_MATRIX_PLACES", 30)
    monkeypatch.setattr(limits, "MAX_PAIRS", 3 * 33)


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"fleet": [VehicleType()] * 4}, "vehicle types"),
        ({"delivery": [[0] * 4, *[[1] * 4] * 30], "capacity": [9] * 4}, "load dimensions"),
    ],
)
def test_what_each_place_needs_a_cell_for_is_limited(small_limits, changes, what):
    problem = Problem(coordinates=random_problem(0, 30).coordinates, **changes)
    with pytest.raises(InputError, match=f"4 {what}; with 31 places the limit is 3"):
        solve(problem)


def test_so_are_the_vehicles_on_their_way(small_limits):
    problem = random_problem(0, 30).replace(capacity=1000)
    two, three = (check(problem, [range(k, 31, n) for k in range(1, n + 1)]) for n in (2, 3))
    assert replan(problem, two, 1, iterations=1, backend="cpu").feasible
    with pytest.raises(InputError, match="4 vehicles on their way, and types; with 34 places"):
        replan(problem, three, 1)


def test_no_shortcut_is_sought_for_a_customer_who_is_out_of_reach(small_limits, monkeypatch):
    monkeypatch.setattr(visits.Paths, "_shortest", None)
    points = [(x, 0) for x in range(31)]
    problem = Problem(coordinates=points, due=[99] * 30 + [5], rounding="nearest")
    (left,) = solve(problem, iterations=1, backend="cpu").unserved
    assert (left.id, left.reason) == (30, "window closes 5, earliest arrival 30")


@pytest.mark.slow
def test_absences_that_are_counted_every_other_step_do_not_depend_on_segments():
    packed, teams = in_mid_search(random_problem(0, 8200).replace(vehicles=900), chains=4, size=4)
    engine = DirectCpuEngine(threads=1)
    engine.prepare(packed.tables, teams)
    whole = engine.advance(teams, 20)
    assert not differing_fields(whole, engine.advance(engine.advance(teams, 7), 13))
    assert whole["absences"].max() == 20

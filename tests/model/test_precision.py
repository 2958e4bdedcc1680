"""A float32 or float16 value is as exact as its type, and a float64 value is as strict as ever."""

import numpy as np
import pandas as pd
import pytest

from gpu_ialns import Break, Problem, VehicleType, check, read, solve
from gpu_ialns.formats.problems.writing import write_problem

LINE = [(0, 0), (1, 0), (2, 0), (3, 0)]
ROUTE = [[1, 2, 3]]
narrow_types = pytest.mark.parametrize("kind", [np.float32, np.float16])


def nullable(cells):
    return pd.Series(cells, dtype="Float32") if cells.dtype == np.float32 else cells


FORMS = {
    "array": lambda cells: cells,
    "column": lambda cells: cells[:, None],
    "list": list,
    "list with a Python number": lambda cells: [0, *cells[1:]],
    "list of arrays": lambda cells: [[0.0], *cells[1:, None]],
    "objects": lambda cells: np.array(list(cells), object),
    "masked": np.ma.array,
    "series": pd.Series,
    "nullable": nullable,
    "frame": lambda cells: pd.DataFrame({"weight": cells}),
}


@narrow_types
@pytest.mark.parametrize("form", FORMS)
def test_three_thirds_fill_one_vehicle(kind, form):
    problem = Problem(
        coordinates=LINE, delivery=FORMS[form](kind([0, 10, 10, 10]) / 30), capacity=1
    )
    assert problem.delivery.ravel().tolist() == [0, 1 / 3, 1 / 3, 1 / 3]


@pytest.mark.slow
@narrow_types
@pytest.mark.parametrize("parts", [30, 37, 50, 997, 99_991])
def test_a_search_fills_a_vehicle_and_no_more(kind, parts):
    shares = np.array([0, parts // 3, parts // 4, parts - parts // 3 - parts // 4]) / parts
    for capacity, vehicles in ((1, 1), (1 - 4 * float(np.finfo(kind).eps), 2)):
        problem = Problem(coordinates=LINE, delivery=kind(shares), capacity=capacity)
        assert solve(problem, iterations=20, chains=1, threads=1).vehicles == vehicles


@pytest.mark.parametrize("parts", [997, 4001, 9973])
def test_amounts_together_show_a_denominator_that_none_shows_alone(parts):
    shares = np.append(0, np.random.default_rng(0).integers(1, parts, 20)) / parts
    points = np.zeros((len(shares), 2))
    assert (shares == Problem(coordinates=points, delivery=np.float32(shares)).delivery.T).all()


def test_amounts_with_nothing_in_common_get_no_denominator():
    for amounts in np.random.default_rng(0).random((200, 3), np.float32):
        widened = Problem(coordinates=LINE, delivery=np.append(np.float32(0), amounts)).delivery
        assert (np.float32(widened[1:, 0]) == amounts).all()
        assert (widened[1:, 0] <= amounts).sum() >= 2


def test_float64_values_are_as_strict_as_ever():
    thirds = (np.float32([0, 10, 10, 10]) / 30).astype(float)
    for delivery in (thirds, thirds.tolist(), pd.Series(thirds)):
        problem = Problem(coordinates=LINE, delivery=delivery, capacity=np.float32(1))
        assert problem.delivery.ravel().tolist() == thirds.tolist()
        assert not check(problem, ROUTE).feasible


def test_each_column_of_a_table_has_its_own_type():
    thirds = np.float32([0, 1, 1, 1]) / 3
    table = pd.DataFrame({"weight": thirds, "volume": thirds.astype(float)}, index=list("dcba"))
    problem = Problem(coordinates=LINE, delivery=table, ids=list("dabc"), capacity=(1, 1))
    assert problem.delivery[1].tolist() == [1 / 3, float(thirds[1])]


def test_what_is_missing_stays_missing():
    masked = np.ma.array(np.float32([9, 0.1, 9, 9]), mask=[1, 0, 1, 0])
    for due in (masked, pd.Series([None, 0.1, None, 9], dtype="Float32")):
        assert Problem(coordinates=LINE, due=due).due.tolist() == [np.inf, 0.1, np.inf, 9]


def tight(rule, legs, limit, given):
    """A problem whose route just meets `limit`. `given` makes each figure of the type to try."""
    ring = np.zeros((4, 4))
    ring[[0, 1, 2], [1, 2, 3]] = legs
    trip, stops = {"durations": given(ring)}, {"durations": np.zeros((4, 4))}
    each, limit = given(np.append(0, legs)), given(limit)
    last = [np.inf] * 3 + [limit]

    def van(**fields):
        return {"fleet": [VehicleType(**fields)]}

    arguments = {
        "delivery": stops | {"delivery": each, "capacity": limit},
        "pickup": stops | {"pickup": each} | van(capacity=[limit]),
        "due": trip | {"due": last},
        "windows": trip | {"windows": [None, None, None, [(0, limit)]]},
        "max_late": trip | {"due": [np.inf] * 3 + [0], "late_cost": 1, "max_late": limit},
        "max_ride": trip | {"max_ride": limit},
        "service": stops | {"service": each} | van(shift_end=limit),
        "service_by_type": stops | {"service_by_type": each[:, None]} | van(max_work=limit),
        "max_distance": {"distances": given(ring)} | van(max_distance=limit),
        "max_duration": trip | van(max_duration=limit),
        "profiles": stops | {"profiles": {"bike": trip}} | van(profile="bike", max_driving=limit),
    }
    return Problem(**arguments[rule])


RULES = [
    *("delivery", "pickup", "due", "windows", "max_late", "max_ride", "service", "service_by_type"),
    *("max_distance", "max_duration", "profiles"),
]


@pytest.mark.slow
@narrow_types
@pytest.mark.parametrize("rule", RULES)
def test_a_limit_that_is_met_exactly_is_met_in_any_type(kind, rule):
    dice, slack = np.random.default_rng(0), 4 * float(np.finfo(kind).eps)
    for parts in (10, 30, 7, 1e9):
        legs = dice.integers(1, 2 * parts, 3) / parts
        assert check(tight(rule, legs, legs.sum(), kind), ROUTE).feasible
        assert not check(tight(rule, legs, legs.sum() * (1 - slack), kind), ROUTE).feasible


@narrow_types
def test_every_value_rounds_back_to_the_one_given(kind):
    cells = kind(10 ** np.random.default_rng(0).uniform(-7, 4.5, (60, 60)) * (1 - np.eye(60)))
    problem = Problem(distances=cells, delivery=cells[:, 0], ready=-cells[1], due=cells[2])
    found = problem.distances, problem.delivery[:, 0], problem.ready, problem.due
    for wide, given in zip(found, (cells, cells[:, 0], -cells[1], cells[2]), strict=True):
        np.testing.assert_array_equal(kind(wide), given)


def test_typed_decimals_come_back_in_every_field_and_are_saved_so(tmp_path):
    tenth = np.float32(0.1)
    pause = Break(length=tenth, windows=[(tenth, np.float32(0.7))], max_load=tenth)
    van = VehicleType(capacity=np.float32([0.3]), fixed_cost=tenth, speed=tenth, breaks=[pause])
    problem = Problem(
        coordinates=np.float32(LINE) / 10, fleet=[van], speed=tenth, margin=tenth, penalty=tenth
    )
    write_problem(problem, tmp_path / "day.json")
    for each in (problem, read(tmp_path / "day.json")):
        (van,) = each.fleet
        assert van.breaks == (Break(length=0.1, windows=((0.1, 0.7),), max_load=0.1),)
        assert (van.fixed_cost, van.speed, each.speed, each.margin, each.penalty[1]) == (0.1,) * 5
        assert (each.capacities[0, 0], each.coordinates[3, 0]) == (0.3, 0.3)

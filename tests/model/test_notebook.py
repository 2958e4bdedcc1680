"""How problems, plans and results show themselves: as text and as tables."""

import re
import sys

import pytest

from gpu_ialns import InputError, Problem, check, replan, solve

# 0 -> a -> b -> 0 is 5 + 5 + 10, and 0 -> c -> 0 is 8 + 8.
PROBLEM = Problem(
    ids=["depot", "a", "b", "c", "d"],
    coordinates=[(0, 0), (3, 4), (6, 8), (0, 8), (8, 0)],
    delivery=[0, 1, 2, 3, 99],
    service=[0, 1, 1, 1, 1],
    capacity=10,
)
PLAN = check(PROBLEM, [["a", "b"], ["c"]])


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


def test_a_repr_is_one_line_of_figures():
    assert repr(PLAN) == "<Plan: cost 36, 2 vehicles, 1 unserved, not feasible>"
    assert repr(PLAN.routes[0]) == "<Route of vehicle 1: 2 stops, cost 20, distance 20>"
    assert "1 violation, not feasible>" in repr(check(PROBLEM, [["a", "b", "c", "d"]]))
    assert len(repr(PROBLEM.replace(name="long " * 1000))) < 100


def test_a_result_shows_its_plan():
    problem, settings = PROBLEM.replace(capacity=200), {"iterations": 5, "chains": 2}
    result = solve(problem, **settings, backend="cpu")
    figures = r"cost [\d.]+, 1 vehicle, feasible; \d+ iterations in [\d.]+ s on cpu>"
    assert re.fullmatch(f"<Result: {figures}", repr(result))
    again = replan(problem, result, 1, **settings, backend="cpu")
    assert re.fullmatch(f"<Replan: {figures}", repr(again))


def test_a_frame_has_the_stops_and_then_the_unserved(pandas):
    frame = PLAN.to_frame()
    assert frame["id"].tolist() == ["a", "b", "c", "d"]
    columns = ["vehicle", "order", "row", "arrival", "departure", "load", "distance", "x", "y"]
    assert frame.loc[1, columns].tolist() == [1, 2, 2, 11, 12, 0, 5, 6, 8]
    assert frame.loc[3, columns].isna().all()
    assert frame["unserved"].dropna().to_dict() == {3: PLAN.unserved[0].reason}
    assert (frame["vehicle"].dtype, frame["reload"].dtype) == ("Int64", bool)


def test_a_frame_of_routes_adds_up_to_the_plan(pandas):
    frame = PLAN.to_frame("route")
    assert (frame["customers"].tolist(), frame["cost"].sum()) == ([["a", "b"], ["c"]], 36)
    with pytest.raises(InputError, match="by: 'trip' is not one of stop, route"):
        PLAN.to_frame("trip")


def test_each_load_has_a_column(pandas):
    problem = PROBLEM.replace(delivery=[[0, 0]] + [[1, 2]] * 4, pickup=0, capacity=[10, 10])
    frame = check(problem, [["a", "b"]]).to_frame()
    assert frame.loc[0, ["load_1", "load_2"]].tolist() == [1, 2]
    assert frame["load_2"].dtype == float


def test_an_empty_plan_has_the_usual_columns(pandas):
    frame = solve(Problem(coordinates=[(0, 0)])).to_frame()
    assert (len(frame), list(frame)) == (0, list(PLAN.to_frame()))


def test_a_frame_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        PLAN.to_frame()

"""Plans with split orders, in every kind of file."""

import json

import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, write, write_driver_pages
from gpu_ialns.formats.plans.reading import read_and_judge, read_plan
from tests.split_orders import amounts_of, line, shared


def two_dimensions():
    """Return a problem and a plan with uneven parts, a third of a unit, pickups and a reload."""
    problem = Problem(
        coordinates=[(0, 0), (1, 0), (2, 0)],
        delivery=[(0, 0), (15, 1 / 3), (0, 0)],
        pickup=[(0, 0), (0, 0), (13, 2.5)],
        load_names=["weight", "volume"],
        fleet=[VehicleType(name="van", count=1, capacity=(10, 2), max_trips=2)],
        split=True,
    )
    first = [(1, (9, 0.1)), (2, 0, (4, 0.75))]
    return problem, check(problem, [[*first, 0, (1, (6, 1 / 3 - 0.1)), (2, 0, (9, 1.75))]])


def judged(path, problem):
    return read_plan(path, problem).judged(problem)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".sol"])
def test_a_plan_is_read_back_with_its_own_amounts(tmp_path, suffix):
    problem, plan = two_dimensions()
    write(path := tmp_path / f"plan{suffix}", problem, plan)
    _, again, warnings = read_and_judge(path, problem, print)
    assert (again.feasible, again.notes, warnings) == (True, (), [])
    for old, new in zip(plan.routes[0].stops, again.routes[0].stops, strict=True):
        assert (new.id, new.part, new.parts) == (old.id, old.part, old.parts)
        assert (*new.delivery, *new.pickup) == pytest.approx((*old.delivery, *old.pickup))


def test_only_a_plan_with_parts_needs_the_newer_json(tmp_path):
    path = tmp_path / "plan.json"
    write(path, line(), check(line(), [["A"], ["B"], ["C"]]))
    assert json.loads(path.read_text())["version"] == 1
    write(path, line(), check(line(), shared(4, 4)))
    document = json.loads(path.read_text())
    stop = document["routes"][0]["stops"][1]
    assert (document["version"], document["served"]) == (2, 3)
    assert [stop[key] for key in ("id", "delivery", "part", "parts")] == ["B", 4, 1, 2]
    stop["delivery"] = 3
    path.write_text(json.dumps(document))
    assert "add up to 7" in judged(path, line()).violations[0].message


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".html"])
def test_each_visit_says_which_part_it_is(tmp_path, suffix):
    write(path := tmp_path / f"plan{suffix}", line(), check(line(), shared(4, 4)))
    assert "1 of 2" in path.read_text()
    assert "2 of 2" in path.read_text()


def test_a_driver_sees_the_parts_own_amount(tmp_path):
    write_driver_pages(tmp_path, line(), check(line(), shared(4, 4)))
    assert "Deliver 4 · part 2 of 2" in (tmp_path / "vehicle-2.html").read_text()


def test_a_sheet_that_has_lost_a_part_is_faulted(tmp_path):
    write(path := tmp_path / "plan.csv", line(), check(line(), shared(4, 4)))
    path.write_text("\n".join(row for row in path.read_text().splitlines() if "2 of 2" not in row))
    assert "add up to 4" in judged(path, line()).violations[0].message


@pytest.mark.parametrize(
    ("heading", "cells", "amounts"),
    [
        ("Qty", ("5", "3"), [5, 3]),
        ("Delivery", ("5", ""), [5, 3]),
        ("Qty", ("8", "8"), [4, 4]),  # It only repeats the order.
        ("Remark", ("", ""), [4, 4]),
    ],
)
def test_a_typed_plan_may_give_amounts(tmp_path, heading, cells, amounts):
    rows = ["North,2,B,{}", "North,1,A,6", "South,1,B,{}", "South,2,C,6"]
    text = "\n".join([f"Route,Seq,Order No,{heading}", *rows]).format(*cells)
    (path := tmp_path / "typed.csv").write_text(text)
    assert amounts_of(judged(path, line()), "B") == amounts


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("plan.csv", "Route,Order No,Qty\n1,B,four\n2,B,4", "line 2, Qty: 'four' is not a number"),
        ("plan.csv", "Route,Order No,Qty\n1,B,-1\n2,B,9", "line 2, Qty: '-1' is no amount"),
        ("plan.sol", "Route #1: 2\nParts #1: 2=x", "line 2, Parts: '2=x' is not"),
        (
            "plan.json",
            '{"routes": [{"customers": ["B"], "stops": [{"id": "B", "delivery": [1, 2]}]}]}',
            r"line 1, routes\[0\].stops\[0\].delivery: is missing or wrong",
        ),
    ],
)
def test_a_wrong_amount_is_refused_with_its_line(tmp_path, name, text, fault):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=fault):
        read_plan(path, line())


def test_parts_that_are_not_allowed_say_how_to_allow_them(tmp_path):
    write(path := tmp_path / "plan.json", line(), check(line(), shared(4, 4)))
    (note,) = judged(path, line(split=False)).notes
    assert "(B), give --split" in note

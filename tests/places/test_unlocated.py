"""An order that has no place, in every command."""

import json
from math import nan
from pathlib import Path

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, read, solve
from tests.cli.running import run
from tests.places.mock import point

ORDERS = """id,address,delivery,service
depot,1 High Street,,
A,20 Mill Lane,5,30
B,60 High Street,5,30
C,90 Mill Lane,5,30
X,9 Nowhere Road,5,30
"""
LOST = "its address was not found"
BRIEFLY = "--iterations", 20


@pytest.fixture
def flags(tmp_path, monkeypatch, nominatim):
    monkeypatch.chdir(tmp_path)
    Path("day.csv").write_text(ORDERS)
    return "--geocoder", nominatim.url, "--vehicles", 1


def reasons(outcome):
    return {left["id"]: left["reason"] for left in outcome.json["unserved"]}


def line(size=6, **fields):
    why = ["lost" if row == 2 else None for row in range(size)]
    points = [(nan, nan) if lost else (row, 0) for row, lost in enumerate(why)]
    return Problem(coordinates=points, unlocated=why, **fields)


@pytest.mark.parametrize("size", [6, 30])  # The first is solved exactly.
@pytest.mark.parametrize(
    ("fields", "left"),
    [
        ({}, {2}),
        ({"shipments": [(2, 3)]}, {2, 3}),
        ({"together": {2: "g", 4: "g"}}, {2, 4}),
        ({"after": {5: 2}}, {2, 5}),
        ({"one_of": {1: "g", 2: "g"}}, {2}),
        ({"fleet": [VehicleType(count=1), VehicleType(unit_cost=2)]}, {2}),
    ],
)
def test_the_rest_is_planned_and_ties_follow(size, fields, left):
    columns = {k: list(map(v.get, range(size))) for k, v in fields.items() if isinstance(v, dict)}
    plan = solve(line(size, **fields | columns), iterations=20).plan
    assert {each.id for each in plan.unserved} == left and not plan.violations
    assert "one_of" in fields or next(e for e in plan.unserved if e.id == 2).reason == "lost"


def test_a_split_order_has_no_part_served():
    plan = solve(line(delivery=[0, 1, 9, 1, 1, 1], capacity=5, split=True), iterations=20).plan
    assert [(left.id, left.reason) for left in plan.unserved] == [(2, "lost")]


def test_a_visit_is_a_fault():
    plan = check(line(), [[1, 2, 3, 4, 5]])
    assert [(fault.kind, fault.customer) for fault in plan.violations] == [("road", 2)]
    assert not plan.feasible and plan.routes[0].stops[1].location is None


def test_its_stand_in_never_becomes_its_place():
    with pytest.raises(InputError, match="row 2, x: not a number"):
        line().replace(unlocated=None)
    with pytest.raises(InputError, match="row 2, x: not a number"):
        line(depot=2)


def test_every_output_has_its_reason_and_no_point(flags):
    outputs = [f"--output=plan.{suffix}" for suffix in ("csv", "geojson", "html")]
    outcome = run("solve", "day.csv", *flags, *BRIEFLY, *outputs, "--json")
    assert (outcome.code, reasons(outcome)) == (1, {"X": LOST})
    assert LOST in Path("plan.csv").read_text() and LOST in Path("plan.html").read_text()
    features = json.loads(Path("plan.geojson").read_text())["features"]
    assert [each["properties"]["id"] for each in features if not each["geometry"]] == ["X"]
    assert reasons(run("check", "day.csv", "plan.csv", *flags, "--json")) == {"X": LOST}
    assert run("solve", "day.csv", *flags, "--strict").code == 2


def test_the_report_lists_it_and_draws_no_cross(flags, browser):
    run("solve", "day.csv", *flags, *BRIEFLY, "--output=plan.html")
    (page := browser.new_page()).goto(Path("plan.html").resolve().as_uri())
    assert LOST in page.inner_text("#unserved")
    assert (page.locator(".mark.stop").count(), page.locator(".mark.left").count()) == (3, 0)
    page.close()


def test_a_json_problem_carries_it_and_other_formats_refuse_it(flags):
    assert run("convert", "day.csv", "day.json", *flags).code == 0
    assert "lat" not in json.loads(Path("day.json").read_text())["places"][4]
    assert read("day.json").unlocated[4] == LOST
    for name in ("copy.csv", "copy.vrp"):
        assert "unlocated orders" in run("convert", "day.json", name).err
    assert "are for sheets" in run("solve", "day.json", *flags).err


def test_a_checkpoint_is_not_resumed_once_it_is_found(tmp_path):
    path = tmp_path / "search.npz"
    solve(problem := line(30), iterations=20, checkpoint=path)
    assert len(solve(problem, iterations=40, resume=path).plan.unserved) == 1
    with pytest.raises(InputError, match="problem"):
        solve(problem.replace(coordinates=problem.coordinates, unlocated=None), resume=path)


def test_roads_and_matrices_do_without_it(flags, osrm):
    outcome = run("solve", "day.csv", *flags, *BRIEFLY, "--roads", osrm.url, "--json")
    assert reasons(outcome) == {"X": LOST} and osrm.tables == [(4, 4)]
    points = np.array(
        [point(1), point(20, "Mill Lane"), point(60), point(90, "Mill Lane"), (0, 52)]
    )
    Path("table.json").write_text(json.dumps(osrm.table(points, {})))
    outcome = run("solve", "day.csv", *flags, *BRIEFLY, "--matrix=table.json", "--json")
    assert reasons(outcome) == {"X": LOST}


def test_nothing_is_offered_for_it(flags):
    run("solve", "day.csv", *flags, *BRIEFLY, "--output=plan.json")
    assert LOST in run("offer", "day.csv", "plan.json", "X", *flags).err


@pytest.mark.parametrize("by_road", [False, True])
def test_replanning_keeps_what_was_served_and_drops_what_is_lost(flags, osrm, by_road):
    flags += ("--roads", osrm.url) if by_road else ()
    old = run("solve", "day.csv", *flags, *BRIEFLY, "--output=plan.json", "--json").json
    first, second, last = (stop["id"] for stop in old["routes"][0]["stops"])
    lines = {line.split(",")[0]: line for line in ORDERS.splitlines()}
    lines |= {name: f"{name},Unknown,5,30" for name in (first, last)}
    Path("day.csv").write_text("\n".join(lines.values()))
    outcome = run("replan", "day.csv", "plan.json", "--now", 45, *flags, *BRIEFLY, "--json")
    assert [stop["id"] for stop in outcome.json["routes"][0]["stops"]] == [first, second]
    assert reasons(outcome).keys() == {last, "X"} and LOST in reasons(outcome)[last]
    assert not outcome.json["violations"]
    at_first = run("replan", "day.csv", "plan.json", "--now", 15, *flags, *BRIEFLY)
    assert ("the roads are unknown" in at_first.err) == by_road


def test_locate_saves_a_sheet_that_needs_no_geocoder(flags, nominatim):
    outcome = run("locate", "day.csv", *flags[:2], "-o", "located.csv")
    assert (outcome.code, outcome.out) == (1, "Wrote located.csv: 4 house, 1 not found.\n")
    assert reasons(run("solve", "located.csv", *BRIEFLY, "--json")) == {"X": LOST}
    assert "would overwrite" in run("locate", "day.csv", *flags[:2], "-o", "day.csv").err
    nominatim.stop()
    Path("day.csv").write_text(ORDERS + "Y,7 Mill Lane,,\n")
    failed = run("locate", "day.csv", *flags[:2], "-o", "again.csv")
    assert failed.code == 2 and "Connection refused" in failed.err

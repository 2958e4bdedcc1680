"""`solve --lock`, `--keep` and `--like`."""

from dataclasses import replace

import pytest

from gpu_ialns import Problem, VehicleType, check, write
from gpu_ialns.formats.problems.writing import write_problem
from tests.cli.running import run

PLACES = [(0, 0), (10, 0), (20, 0), (0, 10), (0, 20)]
DAY = Problem(ids=["depot", *"abcd"], coordinates=PLACES, delivery=1, capacity=2)


@pytest.fixture
def solved(tmp_path):
    def solved(*flags, problem=DAY):
        write_problem(problem, tmp_path / "day.json")
        done = run("solve", tmp_path / "day.json", "--iterations", 50, "--json", *flags)
        assert done.code == 0, done.err
        return {r["label"] or r["vehicle"]: "".join(r["customers"]) for r in done.json["routes"]}

    return solved


def test_a_typed_plans_labels_are_locked(solved, save):
    plan = save('route,id\nNorth,c\nNorth,a\nEast,b\n"Smith, J",d', "plan.csv")
    expected = {"North": "ca", "East": "b", "Smith, J": "d"}
    assert solved("--initial", plan, "--lock", "north, East") == expected
    assert solved("--initial", plan, "--lock", "Smith, J", "--lock", "North") == expected


def test_a_number_is_the_plans_own_after_the_fleet_was_edited(solved, tmp_path):
    vans = [VehicleType(name=name, count=1, capacity=2) for name in ("Red", "Blue")]
    before = DAY.replace(fleet=vans)
    write(plan := tmp_path / "plan.json", before, check(before, [["a"], ["c", "b"]]))
    today = DAY.replace(fleet=[replace(vans[0], name="New"), *vans])
    assert solved("--initial", plan, "--lock", "2", problem=today)[3] == "cb"


def test_locked_stops_hold_through_one_solve_after_another(solved, save, tmp_path):
    plan = save("route,id,locked\nNorth,c,x\nNorth,a,x\nEast,b,\nEast,d,", "plan.csv")
    for name in ("second.xlsx", "third.json", "fourth.csv"):
        assert solved("--initial", plan, "-o", plan := tmp_path / name)["North"] == "ca"


def test_keep_and_like(solved, save):
    plan = save("vehicle,id\n1,c\n1,a\n2,b\n2,gone", "plan.csv")
    kept = solved("--initial", plan, "--keep")
    assert kept[1] == "ca" and sorted(kept[2]) == ["b", "d"]
    assert sorted(solved("--like", plan)[1]) == ["a", "c"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--keep"], "--keep needs --initial"),
        (["--lock", "1"], "--lock needs --initial"),
        (["other.csv", "--lock", "1"], "--lock is for one problem"),
        (["other.csv", "--like", "plan.csv"], "--like is for one problem"),
    ],
)
def test_flags_that_cannot_be_used(flags, message):
    done = run("solve", "day.csv", *flags)
    assert done.code == 2 and message in done.err


def test_a_name_and_a_number_are_two_vehicles(solved, save):
    fleet = [VehicleType(name=name, count=1) for name in ("Red", "Blue", "Green")]
    plan = save("vehicle,id\n1,a\n2,b", "plan.csv")
    routes = solved("--initial", plan, "--lock", "Blue,1", problem=DAY.replace(fleet=fleet))
    assert (routes[1], routes[2]) == ("a", "b")

"""Planning like an earlier day."""

from dataclasses import replace

import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, solve, write

PLACES = [(0, 0), (10, 0), (20, 0), (0, 10), (0, 20)]
NAMES = ["", "Mill", "Inn", "Farm", "Shop"]
VANS = [
    VehicleType(name=name, count=1, drivers=[driver], capacity=capacity)
    for name, driver, capacity in (("Red", "Dave", 2), ("Blue", "Sue", 3))
]
MONDAY = Problem(coordinates=PLACES, delivery=1, fleet=VANS, details={"Customer": NAMES})
CROSSED = check(MONDAY, [[1, 3], [2, 4]])  # The best plan has 1 and 2 together.


def customers(problem, like, **arguments):
    found = solve(problem, like=like, iterations=100, threads=1, **arguments)
    assert found.feasible and found.cost == pytest.approx(check(problem, found.plan).cost)
    rows = {route.vehicle: {stop.row for stop in route.stops} for route in found.routes}
    return rows, found.plan.notes[-1]


@pytest.mark.parametrize("suffix", ["", "json", "csv", "xlsx", "sol"])
def test_customers_keep_their_drivers_from_any_kind_of_plan(tmp_path, suffix):
    if suffix:
        write(tmp_path / f"monday.{suffix}", MONDAY, CROSSED)
    rows, note = customers(MONDAY, tmp_path / f"monday.{suffix}" if suffix else CROSSED)
    assert rows == {1: {1, 3}, 2: {2, 4}}
    assert note == "Like the earlier plan: 4 of 4 orders matched, and 4 kept their driver."


@pytest.mark.parametrize("ids", [[0, 11, 12, 13, 14], [0, 2, 1, 4, 3]])
@pytest.mark.parametrize(("suffix", "details"), [("json", None), ("csv", MONDAY.details)])
def test_with_other_ids_customers_are_known_by_place_or_name(tmp_path, ids, suffix, details):
    write(path := tmp_path / f"monday.{suffix}", MONDAY, CROSSED)
    assert customers(MONDAY.replace(ids=ids, details=details), path)[0] == {1: {1, 3}, 2: {2, 4}}


@pytest.mark.parametrize("kind", ["plan", "typed"])
def test_customers_follow_a_driver_to_another_vehicle(save, kind):
    fleet = [
        replace(van, drivers=other.drivers) for van, other in zip(VANS, VANS[::-1], strict=True)
    ]
    typed = save("Van,Driver,ID\nRed,Dave,1\nRed,Dave,3\nBlue,Sue,2\nBlue,Sue,4", "monday.csv")
    rows, _ = customers(MONDAY.replace(fleet=fleet), CROSSED if kind == "plan" else typed)
    assert rows == {2: {1, 3}, 1: {2, 4}}


def test_without_their_driver_customers_stay_with_the_vehicle():
    fleet = [VANS[1], replace(VANS[0], drivers=["Ann"])]
    assert customers(MONDAY.replace(fleet=fleet), CROSSED)[0] == {2: {1, 3}, 1: {2, 4}}


def test_vehicles_with_no_names_go_by_number():
    problem = MONDAY.replace(fleet=[VehicleType(capacity=2)])
    assert customers(problem, check(problem, [[], [1, 3], [2, 4]]))[0] == {2: {1, 3}, 3: {2, 4}}


def test_a_typed_plan_may_name_a_driver_who_is_off(save):
    rows, note = customers(MONDAY, save("Driver,ID\nZed,1\nZed,99\nSue,2\nSue,4", "monday.csv"))
    assert rows[2] >= {2, 4}
    assert "3 of 4 orders matched, and 2 kept their driver. For 1, that driver" in note


def test_a_stated_preference_and_a_lock_come_first():
    problem = MONDAY.replace(preferred_driver=[None, None, None, "Sue", None], preference_cost=99)
    assert customers(problem, CROSSED)[0] == {1: {1}, 2: {2, 3, 4}}
    rows, note = customers(MONDAY, CROSSED, initial=[[2]], lock="Dave")
    assert rows == {1: {2}, 2: {1, 3, 4}} and "1 kept their driver" in note


def test_routes_alone_are_refused():
    with pytest.raises(InputError, match="like must be a plan"):
        solve(MONDAY, like=[[1, 2]])

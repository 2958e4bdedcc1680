from math import inf

import pytest

from gpu_ialns.judge.check import check
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem

ONE = {"coordinates": [(0, 0), (84, 0)]}
LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]
VANS = [VehicleType(name="van", capacity=5), VehicleType(name="lorry", capacity=8, shift_start=9)]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (
            {"ready": 480, "due": [inf, 540], "clock": True},
            "window closes 09:00, earliest arrival 09:24",
        ),
        ({"due": [inf, 83.8], "clock": True}, "earliest arrival 01:24 (0.2 min late)"),
        ({"delivery": 900, "capacity": 800}, "any vehicle: delivery 900, capacity 800"),
        (
            {"pickup": [[0, 0], [1, 7]], "capacity": [5, 5], "load_names": ["weight", "volume"]},
            "pickup 7 in volume, capacity 5",
        ),
        ({"delivery": 9, "fleet": VANS}, "capacity 8; the nearest fit is lorry"),
        ({"delivery": 6, "due": [inf, 90], "fleet": VANS}, "93; the nearest fit is lorry"),
        ({"distances": [[0, inf], [1, 0]]}, "no road leads to it"),
        ({"durations": [[0, 1], [inf, 0]]}, "no road leads from it back"),
        ({"due": [170, inf], "service": 5}, "depot closes 170, earliest return 173"),
        (
            {"fleet": [VehicleType(shift_end=80, open_route=True)]},
            "shift ends 80, earliest finish 84",
        ),
        ({"fleet": [VehicleType(max_distance=99)]}, "distance is limited to 99, and the shortest"),
        ({"fleet": [VehicleType(max_duration=99)]}, "duration is limited to 99, and the shortest"),
        ({"fleet": [VehicleType(max_work=99)]}, "the shortest to it takes 168"),
        ({"allowed": [[True], [False]]}, "no vehicle is allowed"),
        ({"penalty": 12}, "optional, and no place was found for less than its penalty of 12"),
        ({}, "on no route, though a vehicle is free"),
    ],
)
def test_each_reason_gives_its_numbers(arguments, reason):
    (left,) = check(Problem(**ONE, **arguments), []).unserved
    assert reason in left.reason


@pytest.mark.parametrize(
    ("due", "reason"),
    [
        (25, "cannot be served alone, and no place was found"),
        (21, "closes 21, earliest arrival 22"),
    ],
)
def test_the_earliest_arrival_may_lead_through_other_customers(due, reason):
    # Directly it takes 50; by way of customer 1, 10 + 2 of service + 10.
    distances = [[0, 10, 50], [10, 0, 10], [50, 10, 0]]
    problem = Problem(distances=distances, service=2, due=[inf, inf, due])
    (left,) = check(problem, [[1]]).unserved
    assert reason in left.reason


def test_a_fleet_that_is_too_small_is_told_what_the_load_needs():
    plan = check(Problem(coordinates=LINE, delivery=7, capacity=10, vehicles=2), [[1], [2]])
    assert "the fleet is full: 2 vehicles could serve it" in plan.unserved[0].reason
    assert plan.notes == (
        "The load alone needs at least 3 vehicles (21 to deliver); the fleet has 2.",
    )


@pytest.mark.parametrize(
    ("loads", "is_full"),
    [
        ({"delivery": [0, 5, 5, 1]}, True),
        ({"pickup": [0, 5, 5, 1]}, True),
        ({"delivery": [0, 5, 5, 0], "pickup": [0, 0, 0, 9]}, False),
        ({}, False),
    ],
)
def test_the_fleet_is_called_full_only_where_no_vehicle_has_room(loads, is_full):
    (left,) = check(Problem(coordinates=LINE, capacity=10, vehicles=1, **loads), [[1, 2]]).unserved
    assert ("the fleet is full" in left.reason) == is_full
    assert ("no place was found on the 1 vehicle" in left.reason) != is_full


def test_a_free_vehicle_that_needs_a_detour_is_not_said_to_be_able():
    # The second type's range reaches customer 2 only by way of customer 1.
    distances = [[0, 10, 50, inf], [10, 0, 10, 1], [10, 10, 0, inf], [1, inf, inf, 0]]
    fleet = [VehicleType(count=1), VehicleType(count=1, max_distance=30)]
    left = check(Problem(distances=distances, fleet=fleet), [[1]]).unserved[0]
    assert (left.id, left.reason) == (2, "on no route: no place was found")


def test_a_mixed_fleet_is_filled_from_its_largest_vehicle():
    fleet = [VehicleType(count=1, capacity=2), VehicleType(count=1, capacity=10)]
    (note,) = check(Problem(coordinates=LINE, pickup=10, fleet=fleet), []).notes
    assert "4 vehicles (30 to collect)" in note  # 10 + 2, and two more of 10


def test_a_customer_whom_no_vehicle_can_carry_does_not_count_towards_the_load():
    problem = Problem(coordinates=LINE, delivery=[0, 1, 1, 99], capacity=10, vehicles=2)
    assert check(problem, [[1, 2]]).notes == ()

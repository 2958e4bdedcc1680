from math import inf, nan

import numpy as np
import pytest

from gpu_ialns.model.errors import FieldError, InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.limits import MAX_CUSTOMERS
from gpu_ialns.model.problem import Problem

PLACES = [(0, 0), (3, 4), (6, 8)]


def faults_of(**arguments):
    with pytest.raises(FieldError) as caught:
        Problem(**{"coordinates": PLACES} | arguments)
    return {(row, field): message for row, field, message in caught.value.faults}


def test_one_number_goes_to_every_customer_and_to_no_depot():
    problem = Problem(coordinates=PLACES, delivery=5, service=2, depot=1)
    assert problem.delivery.tolist() == [[5], [0], [5]]
    assert problem.service.tolist() == [2, 0, 2]
    assert problem.customers.tolist() == [0, 2]


def test_arrays_are_read_only_and_the_users_are_left_alone():
    distances, due = np.array([[1, nan], [2, 0]]), np.array([9.0, 9.0])
    problem = Problem(distances=distances, due=due)
    due[1] = 0
    assert problem.due[1] == 9
    assert distances[0, 0] == 1
    arrays = [value for value in vars(problem).values() if isinstance(value, np.ndarray)]
    assert len(arrays) == 20
    assert not any(array.flags.writeable for array in arrays)


def test_a_small_matrix_is_copied_once_and_a_large_one_never():
    small, large = np.zeros((3, 3)), np.zeros((2000, 2000))
    problem = Problem(distances=small)
    assert not np.may_share_memory(problem.distances, small)
    assert np.may_share_memory(problem.replace(speed=2).distances, problem.distances)
    assert np.may_share_memory(Problem(distances=large).distances, large)


@pytest.mark.parametrize("no_road", [None, nan, inf, 2147483647])
@pytest.mark.parametrize("field", ["distances", "durations"])
def test_an_arc_that_either_matrix_lacks_is_unusable(field, no_road):
    whole = [[0, 1], [1, 0]]
    problem = Problem(**{"distances": whole, "durations": whole, field: [[0, no_road], [1, 0]]})
    assert problem.distance([0, 1], [1, 0]).tolist() == [inf, 1]
    assert problem.duration([0, 1], [1, 0]).tolist() == [inf, 1]


def test_durations_alone_serve_as_distances_even_when_replaced():
    problem = Problem(durations=[[0, 4], [5, 0]])
    assert problem.distance(1, 0) == 5
    assert problem.replace(durations=[[0, 6], [7, 0]]).distance(1, 0) == 7


def test_replace_changes_only_what_is_named():
    van = VehicleType(name="van", count=2, capacity=10, max_distance=50)
    problem = Problem(coordinates=PLACES, fleet=[van], ids=["d", "a", "b"], pickup=3, name="day")
    changed = problem.replace(capacity=20)
    assert changed.fleet == (VehicleType(name="van", count=2, capacity=20, max_distance=50),)
    assert (changed.ids, changed.pickup.sum()) == (("d", "a", "b"), 6)
    assert problem.capacities[0, 0] == 10
    assert repr(changed) == "<Problem 'day': 2 customers, 1 depot, 1 vehicle type>"
    with pytest.raises(InputError, match="has no colour"):
        problem.replace(colour="red")
    with pytest.raises(InputError, match="2 vehicle types"):
        problem.replace(fleet=[van, van], vehicles=3)


def test_no_amounts_and_no_limit_fit_any_number_of_load_dimensions():
    problem = Problem(coordinates=PLACES, delivery=[[0, 0], [1, 2], [3, 4]])
    assert problem.pickup.shape == (3, 2)
    assert problem.capacities.tolist() == [[inf, inf]]


def test_a_window_that_is_always_open_gets_a_finite_start():
    assert Problem(coordinates=PLACES, ready=[-inf, -5, 3]).ready.tolist() == [-5, -5, 3]


def test_all_faults_are_reported_at_once():
    faults = faults_of(
        vehicles=0,
        delivery=[2, -1, 0],
        pickup=[0, 0, nan],
        ready=[0, 9, 0],
        due=8,
        ids=[0, 7, "7"],
    )
    assert list(faults) == [
        (0, "delivery"),
        (1, "delivery"),
        (1, "ready"),
        (2, "id"),
        (2, "pickup"),
        (None, "fleet[0].count"),
    ]
    assert "pickup column" in faults[1, "delivery"]
    assert faults[1, "ready"] == "9 is after due, 8"


@pytest.mark.parametrize(
    ("arguments", "where"),
    [
        ({"coordinates": [(0, 0), (inf, 0)]}, (1, "x")),
        ({"coordinates": [(0, 0), (10, 91)], "geographic": True}, (1, "lat")),
        ({"distances": [[0, 1, 1], [1, 0, -1], [1, 1, 0]]}, (1, "distances")),
        ({"service": [0, -1, 0]}, (1, "service")),
        ({"penalty": [0, 0, nan]}, (2, "penalty")),
        ({"due": [9, None, 9]}, (1, "due")),
        ({"ids": [0, 1.5, 2]}, (1, "id")),
        ({"speed": 0}, (None, "speed")),
        ({"rounding": "up"}, (None, "rounding")),
        ({"load_names": ["kg", "m3"]}, (None, "load_names")),
    ],
)
def test_a_bad_value_is_named(arguments, where):
    assert list(faults_of(**arguments)) == [where]


@pytest.mark.parametrize(
    "fields",
    [
        {"count": 1.5},
        {"capacity": 0},
        {"capacity": nan},
        {"fixed_cost": -1},
        {"unit_cost": "1"},
        {"start": 1},
        {"end": 9},
        {"shift_start": 5, "shift_end": 4},
        {"max_duration": 0},
        {"co2_full": inf},
    ],
)
def test_a_bad_vehicle_type_is_named(fields):
    faults = faults_of(fleet=[VehicleType(), VehicleType(**fields)])
    assert list(faults) == [(None, f"fleet[1].{next(iter(fields))}")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"coordinates": None}, "needs coordinates"),
        ({"coordinates": [1, 2, 3]}, "one pair a place"),
        ({"coordinates": np.zeros((MAX_CUSTOMERS + 2, 2))}, "the limit is 200,000"),
        ({"delivery": [1, 2]}, "delivery has 2 rows, not 3.*add the depot's row"),
        ({"distances": [[0, 1], [1, 0]]}, "distances has 2 rows, not 3"),
        ({"distances": [[0, 1, 2]]}, "square"),
        ({"due": ["soon", 1, 2]}, "due must hold numbers"),
        ({"delivery": [0, 1, 1], "capacity": [5, 5]}, "2 load dimensions, but delivery has 1"),
        ({"depot": 3}, "rows from 0 to 2"),
        ({"fleet": []}, "one or more VehicleType"),
        ({"fleet": [VehicleType()], "capacity": 5}, "not both"),
        ({"allowed": [True, True, True]}, "allowed must be"),
        ({"ids": "abc"}, "ids must be a list"),
    ],
)
def test_a_wrong_shape_or_type_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"coordinates": PLACES} | arguments)

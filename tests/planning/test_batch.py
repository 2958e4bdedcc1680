"""`solve_batch`."""

import tracemalloc
from math import inf, nan

import numpy as np
import pytest

from gpu_ialns import EngineError, InputError, Problem, check, solve, solve_batch
from gpu_ialns.planning import batch
from gpu_ialns.search.plain.annealed import Annealed

pytestmark = pytest.mark.usefixtures("apart")

BUDGET = {"iterations": 100, "threads": 1}


def unit_square(problems=3, places=21, seed=0):
    rng = np.random.default_rng(seed)
    units = rng.integers(1, 10, (problems, places)) * (np.arange(places) > 0)
    points = rng.random((problems, places, 2))
    return {"coordinates": points, "delivery": units / 30, "capacity": np.ones(problems)}


def with_all_fields(places):
    fields, rng = unit_square(places=places), np.random.default_rng(1)
    ready = rng.uniform(0, 4, (3, places)) * (np.arange(places) > 0)
    return fields | {
        "distances": rng.uniform(0.1, 1, (3, places, places)),
        "durations": rng.uniform(0.1, 1, (3, places, places)),
        "pickup": np.roll(fields["delivery"], 1, axis=0),
        "ready": ready,
        "due": np.where(ready > 0, ready + 1, 9),
        "service": rng.uniform(0, 0.1, (3, places)),
    }


def routes_of(tour):
    parts = np.split(tour, np.flatnonzero(tour == 0))
    return [part[1:].tolist() for part in parts if part[1:].size]


@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("fields", [unit_square(), with_all_fields(21), unit_square(places=140)])
def test_each_tour_is_the_plan_that_solve_finds(apart, fields, kind):
    fields = {name: kind(values) for name, values in fields.items()}
    found = solve_batch(**fields, **BUDGET | {"threads": 2}, seed=5)
    assert (found.feasible.all(), apart) == (True, [])
    assert not found.tours[:, [0, -1]].any()
    assert found.tours[:, -2].any()
    for k, tour in enumerate(found.tours):
        problem = Problem(**{name: values[k] for name, values in fields.items()})
        alone = solve(problem, **BUDGET, chains=1, seed=5)
        assert sorted(routes_of(tour)) == sorted(route.visits for route in alone.routes)
        assert (found.costs[k], found.vehicles[k]) == (pytest.approx(alone.cost), alone.vehicles)


def full_vehicles(parts, problems=20):
    """Twelve customers far from the depot, whose amounts add up to the capacity."""
    rng = np.random.default_rng(parts)
    cuts = np.sort([rng.choice(np.arange(1, parts), 11, replace=False) for _ in range(problems)])
    units = np.diff(cuts, prepend=np.zeros((problems, 2), int), append=parts)
    points = 0.9 + rng.random((problems, 13, 2)) / 10
    points[:, 0] = 0
    return points, units


@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("parts", [30, 50, 997, 9973])
def test_shares_fill_a_vehicle_exactly_and_no_more(kind, parts):
    points, units = full_vehicles(parts)
    units[10:, 1] += 1
    delivery = kind(units) / kind(parts)
    found = solve_batch(coordinates=kind(points), delivery=delivery, capacity=kind(1), **BUDGET)
    assert found.feasible.all()
    assert found.vehicles.tolist() == [1] * 10 + [2] * 10


def test_a_float32_load_that_is_over_by_little_is_over():
    delivery = np.float32([[0, 0.5, 0.5], [0, 0.5, np.nextafter(np.float32(0.5), 1)]])
    points = [[(0, 0), (1, 0), (1, 0)]] * 2
    found = solve_batch(coordinates=points, delivery=delivery, capacity=1, **BUDGET)
    assert found.vehicles.tolist() == [1, 2]


class Tensor:
    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None, copy=None):
        if self._values is None:
            raise RuntimeError("call detach() first")
        return self._values


@pytest.mark.parametrize("form", [Tensor, list, np.ndarray.tolist, np.asfortranarray, np.ma.array])
def test_it_takes_what_numpy_does_and_changes_none_of_it(form):
    fields = with_all_fields(12)
    for values in fields.values():
        values.flags.writeable = False
    found = solve_batch(**{name: form(values) for name, values in fields.items()}, **BUDGET)
    assert np.array_equal(found.tours, solve_batch(**fields, **BUDGET).tours)


def test_one_number_or_row_stands_for_all():
    points = unit_square()["coordinates"]
    units = np.tile(np.arange(21) > 0, (3, 1)).astype(np.uint8)
    costs = [
        solve_batch(coordinates=points, delivery=delivery, capacity=capacity, **BUDGET).costs
        for delivery, capacity in ((units, [4, 4, 4]), (units[0], [[4]] * 3), (1, 4))
    ]
    assert costs[0].tolist() == costs[1].tolist() == costs[2].tolist()


def test_one_vehicle_makes_one_tour():
    found = solve_batch(distances=with_all_fields(21)["distances"], vehicles=1, **BUDGET)
    assert (np.sort(found.tours[:, :-1]) == np.arange(21)).all()


def test_a_problem_with_no_feasible_plan_fails_alone(apart):
    fields = unit_square()
    fields["delivery"][1, 7] = 1.5
    found = solve_batch(**fields, **BUDGET)
    assert (found.feasible.tolist(), apart) == ([True, False, True], [1])
    assert set(found.tours[1]) == set(range(21)) - {7}
    assert repr(found).startswith("<BatchResult: 2 of 3 feasible at a mean cost of ")


def test_a_tour_that_the_judge_faults_is_searched_for_again(apart, monkeypatch):
    routes = Annealed.routes

    def all_in_one(annealed):
        first, *_ = found = routes(annealed)
        stops = tuple(stop for route in found for stop in route.customers)
        return [first._replace(customers=stops)] if annealed.number == 2 else found

    monkeypatch.setattr(Annealed, "routes", all_in_one)
    fields = unit_square()
    found = solve_batch(**fields, **BUDGET)
    assert (found.feasible.all(), apart) == (True, [2])
    problem = Problem(**{name: values[2] for name, values in fields.items()})
    assert check(problem, routes_of(found.tours[2])).feasible


@pytest.mark.parametrize(("problems", "places"), [(0, 5), (2, 1), (2, 2)])
def test_the_smallest_batches(problems, places):
    found = solve_batch(coordinates=np.ones((problems, places, 2)), **BUDGET)
    assert found.tours.tolist() == [[*range(places), 0]] * problems
    assert (found.feasible.all(), found.costs.shape) == (True, (problems,))


@pytest.mark.slow
def test_cores_that_would_wait_for_packing_each_pack_their_own(apart, monkeypatch):
    fields = with_all_fields(12)
    fields["delivery"][2, 7] = 1.5
    expected = solve_batch(**fields, **BUDGET)
    monkeypatch.setattr(batch, "SPLIT_FROM", 3)
    monkeypatch.setattr(batch, "PART_PROBLEMS", 2)
    monkeypatch.setattr(batch, "solve_together", None)  # It is called only in other processes.
    found = solve_batch(**fields, **BUDGET | {"threads": 2})
    assert np.array_equal(found.tours, expected.tours)
    assert apart == [2, 2]


def test_a_time_limit():
    assert solve_batch(**unit_square(), time_limit=0.005).feasible.all()


@pytest.mark.parametrize(
    ("name", "at", "value", "message"),
    [
        ("coordinates", (2, 4, 1), nan, "coordinates, problem 2, place 4, axis 1: not a number"),
        ("coordinates", (0, 0, 0), -inf, "coordinates, problem 0, place 0, axis 0: -inf is out of"),
        ("distances", (1, 3, 5), -2, "distances, problem 1, place 3, to place 5: -2 is negative"),
        ("durations", (1, 3, 5), nan, "durations, problem 1, place 3, to place 5: not a number"),
        ("delivery", (2, 11), -1, "delivery, problem 2, place 11: -1 is negative"),
        ("delivery", (2, 11), inf, "delivery, problem 2, place 11: inf is out of range"),
        ("pickup", (1, 0), 3, "pickup, problem 1, place 0: must be 0 at the depot, not 3"),
        ("ready", (1, 0), 10, "ready, problem 1, place 0: 10 is after due, 9"),
        ("due", (0, 6), nan, "due, problem 0, place 6: not a number"),
        ("service", (0, 6), -1, "service, problem 0, place 6: -1 is negative"),
        ("capacity", 2, nan, "capacity, problem 2: not a number"),
        ("capacity", 0, -1, "capacity, problem 0: -1 is negative"),
    ],
)
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_bad_value_is_named(name, at, value, message, kind):
    fields = {name: kind(values) for name, values in with_all_fields(12).items()}
    fields[name][at] = value
    with pytest.raises(InputError, match=message):
        solve_batch(**fields)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"coordinates": None}, "needs coordinates or distances"),
        ({"coordinates": np.ones((21, 2))}, r"not of shape \(21, 2\); for one problem"),
        ({"coordinates": np.ones((3, 21, 3))}, r"coordinates must be \[problems, places, 2\]"),
        ({"coordinates": np.ones((3, 0, 2))}, "has no places"),
        ({"coordinates": [[(0, 0)], [(0, 0), (1, 1)]]}, "coordinates must hold numbers, in rows"),
        ({"coordinates": Tensor(None)}, r"coordinates cannot be made an array: call detach\(\)"),
        ({"distances": np.ones((3, 21, 20))}, "distances must be"),
        ({"distances": np.ones((2, 21, 21))}, "distances has 2 problems of 21 places, but coord"),
        ({"distances": np.ones((3, 21, 21), complex)}, "distances cannot hold complex"),
        ({"delivery": np.ones((3, 20))}, r"delivery must .* \(3, 20\): add the depot"),
        ({"delivery": "heavy"}, "delivery must hold numbers"),
        ({"delivery": None}, "delivery, problem 0, place 1: not a number"),
        ({"due": np.ma.masked_all((3, 21))}, "due, problem 0, place 0: not a number"),
        ({"capacity": [1, 1]}, "capacity must be one number, or one for each of 3 problems"),
        ({"vehicles": 0}, "vehicles: "),
        ({"vehicles": [2, 2, 2]}, "vehicles: "),
        ({"iterations": 5, "time_limit": 1}, "not both"),
    ],
)
def test_a_bad_argument_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        solve_batch(**unit_square() | changes)


def test_an_engine_that_cannot_run_is_an_error():
    with pytest.raises(EngineError, match="problem 0: backend cuda"):
        solve_batch(**unit_square(), backend="cuda", device=4000)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_problems_matrices():
    def peak(problems):
        distances = np.broadcast_to(with_all_fields(60)["distances"][0], (problems, 60, 60))
        tracemalloc.start()
        solve_batch(distances=distances, iterations=1, threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    few = peak(40)
    assert (peak(120) - few) / 80 < 4 * 60 * 60

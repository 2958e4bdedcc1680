"""The judge of arrays against `check`."""

from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import check
from gpu_ialns.judge import tours as tours_module
from gpu_ialns.judge.tours import judge_tours
from gpu_ialns.model.problem_arrays import ProblemArrays

FEATURES = ("loads", "pickups", "windows", "matrix", "durations", "no roads", "fleet", "late day")
BLANK = {
    **dict.fromkeys(("coordinates", "distances", "durations", "vehicles")),
    **dict.fromkeys(("delivery", "pickup", "ready", "service"), 0),
    **dict.fromkeys(("due", "capacity"), inf),
}


def random_arrays(rng, count, places, features, kind):
    """All values are few tenths, so that limits are often met exactly, but for float noise."""

    def tenths(low, high, *shape):
        return rng.integers(low, high, (count, *shape)) / 10

    is_customer = np.arange(places) > 0
    fields = {"coordinates": tenths(0, 3, places, 2) * [3, 4]}
    if "loads" in features:
        fields |= {"delivery": tenths(0, 4, places) * is_customer, "capacity": tenths(3, 9)}
    if "pickups" in features:
        fields |= {"pickup": tenths(0, 4, places) * is_customer, "capacity": tenths(3, 9)}
    for feature, name in (("matrix", "distances"), ("durations", "durations")):
        if feature in features:
            legs = tenths(0, 6, places, places)
            is_cut = rng.random(legs.shape) < 0.04 * ("no roads" in features)
            fields[name] = np.where(is_cut, rng.choice([inf, 2.0**31 - 1], legs.shape), legs)
    if "windows" in features:
        start = 1.7e9 if "late day" in features and kind is np.float64 else -0.5
        ready = start + tenths(0, 12, places)
        due = ready + tenths(5, 30, places) + 1.5 * ~is_customer
        fields |= {"ready": ready, "due": due, "service": tenths(0, 3, places)}
    fields = {name: kind(values) for name, values in fields.items()}
    return ProblemArrays.of(**BLANK | fields | {"vehicles": 2 if "fleet" in features else None})


def random_routes(rng, places):
    """One in ten has a customer twice, and as many leave one out."""
    stops = rng.permutation(np.arange(1, places)).tolist()
    stops += stops[: rng.random() < 0.1]
    cuts = np.sort(rng.integers(0, places, rng.integers(4)))
    routes = np.split(stops[rng.random() < 0.1 :], cuts)
    return [route.tolist() for route in routes]


def as_tours(plans):
    tours = np.zeros((len(plans), 16), np.int64)
    for tour, routes in zip(tours, plans, strict=True):
        stops = [place for route in routes for place in (0, *route)]
        tour[: len(stops)] = stops
    return tours


@pytest.mark.slow
@settings(max_examples=120)
@given(
    st.integers(0, 10**6),
    st.integers(2, 7),
    st.sets(st.sampled_from(FEATURES), min_size=1),
    st.sampled_from([np.float64, np.float32]),
)
def test_it_agrees_with_check(seed, places, features, kind):
    rng = np.random.default_rng(seed)
    problems = random_arrays(rng, 12, places, features, kind)
    plans = [random_routes(rng, places) for _ in range(len(problems))]
    verdicts = judge_tours(problems, as_tours(plans))
    for number, routes in enumerate(plans):
        plan = check(problems.problem(number), [route for route in routes if route])
        assert verdicts.feasible[number] == plan.feasible
        assert verdicts.vehicles[number] == plan.vehicles
        assert verdicts.costs[number] == pytest.approx(plan.cost, rel=1e-14)


def test_chunks_change_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    problems = random_arrays(rng, 50, 5, {"loads", "windows", "matrix"}, np.float64)
    tours = as_tours([random_routes(rng, 5) for _ in range(50)])
    whole = judge_tours(problems, tours)
    assert 5 < whole.feasible.sum() < 45
    monkeypatch.setattr(tours_module, "CHUNK_STOPS", 7 * tours.shape[1])
    assert all(map(np.array_equal, whole, judge_tours(problems, tours)))


@pytest.mark.parametrize(
    ("limits", "is_feasible"),
    [
        # The legs are 5, 5 and 10. It leaves with 0.1 + 0.2, then has 0.2 + 0.2, and then 0.2.
        ({"capacity": 0.4, "due": [[23, 5, 12]]}, True),
        ({"capacity": 0.4 - 1e-8}, False),
        ({"due": [[23, 5 - 1e-6, 12]]}, False),
        # It leaves the first at 6, waits at the second until 12, and is home at 12 + 1 + 10.
        ({"due": [[23 - 1e-6, 5, 12]]}, False),
    ],
)
def test_a_route_worked_out_by_hand(limits, is_feasible):
    fields = {"delivery": [[0, 0.1, 0.2]], "pickup": [[0, 0.2, 0]], "ready": [[0, 0, 12]]}
    fields |= {"coordinates": [[(0, 0), (3, 4), (6, 8)]], "service": 1}
    verdicts = judge_tours(ProblemArrays.of(**BLANK | fields | limits), as_tours([[[1, 2]]]))
    assert (verdicts.costs[0], verdicts.feasible[0], verdicts.vehicles[0]) == (20, is_feasible, 1)

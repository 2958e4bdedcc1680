"""Each of the paper's ten operators alone, on examples small enough to work out here."""

from collections import Counter

import numpy as np
import pytest

from gpu_ialns import Problem
from gpu_ialns.engines.draws import Draws
from gpu_ialns.engines.serial.engine import SerialEngine
from gpu_ialns.packing.links import PackedRoute, to_links, to_routes
from tests.engines.batches import kernel, prepared, start


@pytest.fixture(params=[SerialEngine, kernel], ids=["serial", "cpu"])
def engine(request):
    return request.param()


def step(engine, problem, routes, destroy, repair, count=1, **fields):
    """Run one iteration from these routes. Return the chains, and each one's routes as rows."""
    packed, teams = start(problem, count, preset="paper", destroy=[destroy], repair=[repair])
    given = [PackedRoute(0, tuple(row - 1 for row in route)) for route in routes]
    teams["current"] = to_links(packed.tables, given)
    for name, value in fields.items():
        (teams if name in teams.dtype.names else teams["chains"])[name] = value
    teams = prepared(engine, packed, teams).advance(teams, 1)
    plans = [to_routes(packed.tables, links) for links in teams["current"]]
    return teams, [[[c + 1 for c in route.customers] for route in plan] for plan in plans]


# Destroy operators. Two routes on a line, with the depot at 0:
#
#     5         6 4    0    1    2    3
#   -45       -12 -10       10   20   30

LINE = Problem(coordinates=[(x, 0) for x in (0, 10, 20, 30, -10, -45, -12)])
EAST, WEST = [1, 2, 3], [4, 5, 6]


def removed(engine, problem, destroy, count=1, **fields):
    """Return whom each chain removes. At a negative price for leaving them out, they stay out."""
    fields["price"] = -(10**12)
    teams, plans = step(engine, problem, [EAST, WEST], destroy, "global-best", count, **fields)
    return teams, [{*EAST, *WEST}.difference(*plan) for plan in plans]


@pytest.mark.slow
def test_random_removes_any_q_customers_evenly(engine):
    _, sets = removed(engine, LINE, "random", 600, q=2)
    pairs = Counter(map(frozenset, sets))
    assert {len(pair) for pair in pairs} == {2}
    # 6 x 5 / 2 = 15 pairs, so each is due 40 times, give or take 6.
    assert len(pairs) == 15
    assert all(20 <= times <= 60 for times in pairs.values())


TIGHT = {"ready": [0, 0, 41, 30, 500, 540, 580], "due": [1000, 40, 50, 70, 520, 560, 600]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("windows", "ranked"),
    [
        # From customer 1, c' is distance / 75, and another route adds 1:
        # 2: 0.13, 3: 0.27, 4: 1.27, 6: 1.29, 5: 1.73.
        ({}, [2, 3, 4, 6, 5]),
        # Only 3 shares any of 1's window, a quarter of it:
        # 3: 0.3 x 0.27 + 0.7 x 0.75 = 0.61, 2: 0.3 x 0.13 + 0.7 = 0.74.
        (TIGHT, [3, 2, 4, 6, 5]),
    ],
)
def test_similarity_mostly_takes_the_most_related(engine, windows, ranked):
    teams, sets = removed(engine, LINE.replace(**windows), "similarity", 400, q=2, kept_seed=0)
    ranks = [Draws.at(key, 0).low_rank(5, 1, 6) for key in teams["key"].tolist()]
    assert sets == [{1, ranked[rank]} for rank in ranks]
    assert set(ranks) == {0, 1, 2, 3, 4}
    # floor(5 u^6) is 0 for u < 0.2^(1/6) = 0.765.
    assert ranks.count(0) / 400 == pytest.approx(0.765, abs=0.06)


@pytest.mark.parametrize(("q", "expected"), [(1, {5}), (2, {5, 3})])
def test_max_saving_removes_the_longest_detours(engine, q, expected):
    # 5 saves 35 + 33 - 2 = 66, and 3 saves 10 + 30 - 20 = 20. The others lie on the way.
    assert removed(engine, LINE, "max-saving", q=q)[1] == [expected]


@pytest.mark.parametrize(("wait", "expected"), [(0, WEST), (200, WEST), (220, EAST)])
def test_vehicle_weighs_length_and_mean_waiting(engine, wait, expected):
    # West scores 0.7 x 90 = 63. East scores 0.7 x 60 + 0.3 x wait / 3, which is 63 at 210.
    problem = LINE.replace(ready=[0, 10 + wait, 0, 0, 0, 0, 0])
    assert removed(engine, problem, "vehicle")[1] == [set(expected)]


@pytest.mark.parametrize(("wait", "expected"), [(7, EAST), (9, WEST)])
def test_max_waiting_removes_the_route_that_waits_longest_in_all(engine, wait, expected):
    # East waits from 10 to 14 at customer 1 and from 24 to 28 at customer 2: 8 in all.
    problem = LINE.replace(ready=[0, 14, 28, 0, 10 + wait, 0, 0])
    assert removed(engine, problem, "max-waiting")[1] == [set(expected)]


def test_a_removal_that_makes_a_route_late_counts_as_worse(engine):
    durations = np.ones((7, 7))
    durations[4, 6] = 100  # the way past customer 5, whom max-saving removes
    problem = LINE.replace(durations=durations, due=50)
    teams, sets = removed(engine, problem, "max-saving", q=1)
    assert sets == [set()]
    record = teams["chains"]
    assert (record["accepted"], record["streak"], record["scores"].sum()) == (0, -1, 0)


# Repair operators. A, B and C each have a route, with room for one more customer. Every distance
# is 100 but for these, which are therefore the costs of going just before or just after:
#
#          A    B    C
#     X    1    4    9
#     Y    2   20   25
#     Z   10   12   13

A, B, C, X, Y, Z = range(1, 7)


def repaired(engine, repair, routes=([A], [B], [C]), ready_x=0, count=1, **fields):
    """With q = 0 nothing is removed, so the repair has just the unserved customers to insert."""
    distances = 100 - 100 * np.eye(7)
    distances[X:, A:X] = [[1, 4, 9], [2, 20, 25], [10, 12, 13]]
    problem = Problem(
        distances=np.minimum(distances, distances.T),
        delivery=1,
        capacity=2,
        ready=np.where(np.arange(7) == X, ready_x, 0),
    )
    return step(engine, problem, routes, "random", repair, count, q=0, **fields)[1]


ONLY_X_IS_OUT = ([A], [B], [C], [Y, Z])


def test_global_best_inserts_the_cheapest_pair_first(engine):
    # X at 1. Then Z at 12 is cheaper than Y at 20.
    assert repaired(engine, "global-best") == [[[A, X], [B, Z], [C, Y]]]


def test_min_cost_inserts_the_costliest_customer_first(engine):
    # Z, whose cheapest is 10. Then Y at 20 costs more than X at 4.
    assert repaired(engine, "min-cost") == [[[A, Z], [B, Y], [C, X]]]


def test_regret_inserts_first_who_has_most_to_lose(engine):
    # Each route offers two slots at one cost, so the regret is (0) + (second route - first):
    # X 3, Y 18, Z 2. With A's route full, it is X 5, Z 1.
    assert repaired(engine, "regret") == [[[A, Y], [B, X], [C, Z]]]


@pytest.mark.parametrize(("iteration", "k"), [(0, 3), (499, 3), (500, 4), (1200, 5), (9000, 6)])
def test_random_k_takes_one_of_the_k_cheapest_slots(engine, iteration, k):
    cheapest_first = [(A, X), (X, A), (B, X), (X, B), (C, X), (X, C)]
    plans = repaired(engine, "random-k", ONLY_X_IS_OUT, count=60, iteration=iteration)
    taken = {tuple(route) for plan in plans for route in plan if X in route}
    assert taken == set(cheapest_first[:k])


@pytest.mark.parametrize(("ready", "after"), [(106, A), (107, B), (120, C)])
def test_min_waiting_takes_the_cheapest_short_wait_or_else_the_shortest(engine, ready, after):
    # X is reached at 101 after A, at 104 after B, at 109 after C, and at 100 before any of them.
    [plan] = repaired(engine, "min-waiting", ONLY_X_IS_OUT, ready)
    assert [after, X] in plan


@pytest.mark.parametrize("repair", ["global-best", "min-cost", "random-k", "regret", "min-waiting"])
def test_who_fits_nowhere_opens_a_route_if_a_vehicle_is_left(engine, repair):
    full = [[A, B], [Y, Z]]
    [plan] = repaired(engine, repair, full)
    assert [sorted(route) for route in plan] == [*full, [C, X]]
    assert repaired(engine, repair, full, route_limit=2) == [full]

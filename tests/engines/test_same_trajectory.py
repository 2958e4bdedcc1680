"""With the paper's preset, every engine visits the same plans with the same weights, q and T."""

import jax
import numpy as np
import pytest

from gpu_ialns.engines.serial.engine import SerialEngine
from gpu_ialns.packing.layout import WEIGHT_ONE
from gpu_ialns.packing.links import missing
from tests.engines.batches import differences, jax_engine, kernel, prepared, start
from tests.engines.test_parameters import BRISK, CHANGES
from tests.problems import FEATURES, random_problem

pytestmark = pytest.mark.slow  # JAX compiles for each kind of problem.
CUSTOMERS = 20
WEIGHT_PERIOD, LAST_ITERATION = 1000, 53_600  # the paper's


def euclidean(seed):
    return random_problem(seed, CUSTOMERS, "fixed-cost")


def tight_roads(seed):
    problem = random_problem(seed, CUSTOMERS, "roads", "windows")
    return problem.replace(due=np.where(problem.ready > 0, problem.ready + 90, problem.due))


def three_vehicles(seed):
    return random_problem(seed, CUSTOMERS, "windows").replace(fleet=None, vehicles=3, capacity=50)


def follow(packed, teams, iterations, *others):
    """Step the kernel and the other engines side by side, and return the kernel's last batch."""
    engines = [prepared(engine, packed, teams) for engine in (kernel(), *others)]
    for iteration in range(iterations):
        batches = [engine.advance(teams, 1) for engine in engines]
        teams = batches[0]
        for engine, batch in zip(engines, batches, strict=True):
            assert differences(batch, teams) == [], f"{engine.name}, iteration {iteration}"
    return teams


@pytest.fixture
def optimised():
    """JAX compiles as it does for users. Later tests of the same problems reuse that code."""
    jax.config.update("jax_disable_most_optimizations", False)
    yield
    jax.config.update("jax_disable_most_optimizations", True)


@pytest.mark.parametrize("make", [euclidean, tight_roads, three_vehicles])
def test_every_iteration_is_the_same_across_a_weight_update(optimised, make):
    packed, teams = start(make(1), seed=1, preset="paper")
    teams["iteration"] = WEIGHT_PERIOD - 200
    end = follow(packed, teams, 250, SerialEngine(), jax_engine())
    used = teams["chains"]["weights"] > 0
    assert (end["chains"]["total_uses"][used] > 0).all()
    assert (end["chains"]["weights"][used] != WEIGHT_ONE).all()
    assert end["temperature"] < teams["temperature"]
    assert missing(packed.tables, end["best"]).any() == (make is three_vehicles)


@pytest.mark.parametrize("objective", ["cost", "vehicles"])
@pytest.mark.parametrize("make", [euclidean, tight_roads, three_vehicles])
def test_one_long_call_ends_alike_when_cold(make, objective):
    packed, teams = start(make(2), 2, seed=2, preset="paper", objective=objective)
    teams["temperature"] //= 100
    teams["iteration"] = 5 * WEIGHT_PERIOD - 100
    expected = prepared(kernel(), packed, teams).advance(teams, 300)
    for engine in (SerialEngine(), jax_engine()):
        assert differences(prepared(engine, packed, teams).advance(teams, 300), expected) == []


@pytest.mark.parametrize(
    ("iteration", "accepted", "finishes"),
    [
        (LAST_ITERATION - 2, 900, True),
        (WEIGHT_PERIOD - 2, 47, True),
        (WEIGHT_PERIOD - 2, 50, False),
    ],
)
def test_chains_stop_alike(iteration, accepted, finishes):
    packed, teams = start(euclidean(3), preset="paper")
    teams["iteration"], teams["chains"]["accepted"] = iteration, accepted
    end = follow(packed, teams, 5, SerialEngine(), jax_engine())
    assert (end["finished"], end["iteration"] - iteration) == ((1, 2) if finishes else (0, 5))


def test_jax_follows_a_change_of_each_parameter():
    for name, value in CHANGES.items():
        packed, teams = start(tight_roads(1), 2, preset="paper", parameters=BRISK | {name: value})
        ends = (prepared(e, packed, teams).advance(teams, 100) for e in (kernel(), jax_engine()))
        assert differences(*ends) == [], name


def test_jax_in_lockstep_follows_the_kernel_with_every_fleet_feature():
    features = set(FEATURES) - {"few-vehicles"}
    packed, teams = start(random_problem(0, CUSTOMERS, *features), 3, preset="paper")
    teams["iteration"], teams["chains"]["accepted"] = WEIGHT_PERIOD - 60, 500
    end = follow(packed, teams, 80, jax_engine(lockstep=True))
    assert (end["best"] != teams["best"]).any(axis=1).all()

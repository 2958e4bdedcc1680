"""The kernel with the further rules, on the emulator and on a GPU."""

import pytest

from gpu_ialns import solve
from gpu_ialns.engines.cuda import self_check
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.model.rows import told_apart
from tests.engines.batches import in_mid_search, start
from tests.engines.cuda.batches import assert_equals_cpu
from tests.problems import with_one_vehicle
from tests.rules.problems import RULES, by_way_of_the_depot, ruled_problem
from tests.rules.ties import TIES


@pytest.fixture(autouse=True)
def short_self_check(device, monkeypatch):
    monkeypatch.setattr(self_check, "SEGMENTS", (0,))


@pytest.mark.parametrize("size", [1, 6])
@pytest.mark.parametrize(
    "names",
    [
        ("trips", "releases", "windows"),
        ("shipments", "trips", "priorities", "dimensions"),
        ("breaks", "several-windows", "hourly", "rides"),
        ("rests", "soft", "overtime", "setups", "profiles", "optional"),
        (*RULES, "depots", "open"),
        (*TIES, "trips", "shipments", "optional"),
        ("apart", "after", "one-of"),
        ("traffic", "hourly", "shipments", "trips", "releases"),
        ("traffic", "breaks", "rests", "own-speed", "overtime", "windows"),
    ],
    ids=lambda names: "+".join(names[:4]),
)
def test_every_field_is_equal(names, size):
    packed, teams = in_mid_search(told_apart(ruled_problem(2, 34, *names)), 6, size, 2)
    after = assert_equals_cpu(CudaEngine(), packed.tables, teams, [0, 1, 11])
    assert (after["current"] != teams["current"]).any()


@pytest.mark.parametrize("size", [1, 6])
@pytest.mark.parametrize("names", [(), ("shipments", "priorities")], ids=["plain", "rules"])
def test_selective_teams(names, size):
    problem = ruled_problem(2, 60, *names)
    packed, teams = in_mid_search(with_one_vehicle(problem), 6, size, 2)
    teams["is_selective"], teams["point_price"] = True, teams["price"]
    after = assert_equals_cpu(CudaEngine(), packed.tables, teams, [12])
    assert (after["shortfall"] > 30).all()


def test_routes_that_are_opened_with_a_reload():
    packed, teams = start(by_way_of_the_depot(17), 6)
    after = assert_equals_cpu(CudaEngine(), packed.tables, teams, [12])
    assert (after["current"] != teams["current"]).any()


def test_sweeps_of_near_slots():
    packed, teams = in_mid_search(ruled_problem(2, 300, "shipments", "trips", "windows"), 4, 4, 2)
    assert packed.tables.header["near_slots"]
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [4])


def test_solve_finds_the_same_balanced_plan():
    problem = ruled_problem(2, 15, "breaks", "shipments").replace(balance=True)
    cuda, cpu = (solve(problem, backend=name, chains=2, iterations=40) for name in ("cuda", "cpu"))
    assert (cuda.backend, cuda.plan) == ("cuda", cpu.plan)

"""The engine's own Python and the real CUDA source, on the emulator and on a GPU."""

import pytest

from gpu_ialns import solve
from gpu_ialns.engines.cuda import program, self_check, store
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.protocol import advanced
from gpu_ialns.engines.serial.engine import SerialEngine
from gpu_ialns.packing import point_legs
from tests.engines.batches import differences, in_mid_search, start
from tests.engines.cuda.batches import assert_equals_cpu, batch
from tests.engines.test_parameters import CHANGES
from tests.packing.problems import ON_POINTS
from tests.problems import BASIC_FEATURES, FEATURES, capacity_problem, random_problem, without_roads

pytestmark = pytest.mark.usefixtures("device")
presets = pytest.mark.parametrize("preset", ["tuned", "paper"])


@pytest.fixture(autouse=True)
def short_self_check(monkeypatch):
    """These tests compare for themselves, and emulation is slow."""
    monkeypatch.setattr(self_check, "SEGMENTS", (0,))


@pytest.fixture(params=[True, False], ids=["shared", "global"])
def variant(request, monkeypatch):
    def fits_shared(limits, workspace_bytes):
        return request.param and 2 * workspace_bytes <= limits.block_shared

    monkeypatch.setattr(program, "fits_shared", fits_shared)
    monkeypatch.setattr(store, "choose_block_warps", lambda *_: 2)


@presets
@pytest.mark.parametrize(
    "features",
    [
        (),
        ("windows",),
        BASIC_FEATURES,
        ("windows", "types", "depots", "open"),
        ("dimensions", "optional", "max-distance"),
        FEATURES,
    ],
    ids=lambda features: "all" if features == FEATURES else "+".join(features) or "plain",
)
def test_every_field_is_equal(variant, preset, features):
    tables, teams = batch(random_problem(len(features), 37, *features), 3, preset)
    teams["iteration"] = 980  # the weights are updated at 1,000,
    teams["chains"]["accepted"] = 500  # where a chain that has accepted few would stop
    after = assert_equals_cpu(CudaEngine(), tables, teams, [0, 1, 39])
    assert (after["chains"]["total_uses"].any(axis=0) == (teams["chains"]["weights"][0] > 0)).all()
    assert (after["chains"]["weights"] != teams["chains"]["weights"]).any()


@pytest.mark.parametrize("features", [("windows", "few-vehicles"), FEATURES], ids=["basic", "all"])
def test_sweeps_of_near_slots(variant, features):
    tables, teams = batch(random_problem(3, 430, *features), 2)
    assert 0 < tables.header["near_slots"] < 430
    assert_equals_cpu(CudaEngine(), tables, teams, [15])


@pytest.mark.parametrize(
    ("customers", "features", "chains", "size"),
    [
        (12, ("windows",), 70, 35),
        (40, BASIC_FEATURES, 12, 12),
        (40, FEATURES, 18, 9),
        (300, ("windows", "types", "optional"), 18, 18),
    ],
    ids=["crowded", "basic", "all", "large"],
)
def test_every_field_of_a_team_is_equal(customers, features, chains, size):
    packed, teams = in_mid_search(random_problem(4, customers, *features), chains, size, 2)
    teams["iteration"] = 995
    after = assert_equals_cpu(CudaEngine(), packed.tables, teams, [0, 1, 2, 9])
    assert (after["current"] != teams["current"]).any(axis=1).all()


@pytest.mark.parametrize(
    ("name", "customers", "size"),
    [("dimacs", 37, 1), ("slow", 37, 1), ("fleet", 37, 1), ("globe", 300, 4), ("sums", 300, 4)],
)
def test_computed_legs(monkeypatch, name, customers, size):
    monkeypatch.setattr(point_legs, "MATRICES_UP_TO", 0)
    packed, teams = in_mid_search(ON_POINTS[name](customers), size, size)
    assert packed.tables.computes_legs
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [12])


@pytest.mark.parametrize("size", [1, 4])
def test_edits_by_sums(size):
    packed, teams = in_mid_search(capacity_problem(4, 37, 6, "optional"), size, size)
    assert packed.tables.header["sums_suffice"]
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [40])


@pytest.mark.parametrize("size", [1, 8])
def test_exchanges_of_links(size):
    problem = without_roads(random_problem(4, 40, "types", "optional"), 0.7)
    packed, teams = in_mid_search(problem, 8, size, 2)
    assert packed.tables.header["detours"]
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [30])


@presets
@pytest.mark.parametrize("customers", [1, 2, 31, 32, 33])
def test_customers_around_the_width_of_a_warp(preset, customers):
    tables, teams = batch(random_problem(customers, customers, "windows"), 1, preset)
    assert_equals_cpu(CudaEngine(), tables, teams, [20])


@pytest.mark.parametrize("count", [1, 31, 33, 1025])
def test_batches_that_do_not_fill_their_last_block(variant, count):
    tables, teams = batch(random_problem(5, 4), count)
    assert_equals_cpu(CudaEngine(), tables, teams, [1])


def test_both_sides_of_the_shared_memory_limit():
    def shared_bytes(customers):
        return Program(Gpu(0), batch(random_problem(7, customers), 1)[0]).shared_bytes(size=1)

    beyond = next(customers for customers in range(32, 999, 32) if not shared_bytes(customers))
    assert beyond > 32
    for customers in (beyond - 32, beyond):
        assert_equals_cpu(CudaEngine(), *batch(random_problem(7, customers), 1), [3])


@pytest.mark.parametrize("features", [(), ("windows",)], ids=["untimed", "timed"])
def test_long_routes_in_a_team_over_many_steps(features):
    problem = random_problem(6, 150, *features).replace(capacity=900)
    packed, teams = in_mid_search(problem, 8, 8, 0.5)
    teams["chains"]["weights"] = packed.tables.header["priors"]
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [73])


def test_the_serial_engine_visits_the_same_plans():
    tables, teams = batch(random_problem(11, 14, "windows"), 1, "paper")
    teams["iteration"] = 970
    cuda, serial = CudaEngine(), SerialEngine()
    for engine in (cuda, serial):
        engine.prepare(tables, teams)
    for _ in range(60):
        found, teams = advanced(cuda, teams, 1), serial.advance(teams, 1)
        assert differences(found, teams) == []


@presets
def test_solve_finds_the_same_plan(preset):
    problem = random_problem(2, 15, "windows")
    cuda, cpu = (
        solve(problem, backend=backend, preset=preset, chains=4, iterations=40)
        for backend in ("cuda", "cpu")
    )
    assert cuda.backend == "cuda"
    assert cuda.feasible
    assert (cuda.plan, cuda.operators) == (cpu.plan, cpu.operators)


def test_solve_finds_the_same_plan_with_a_team():
    problem = random_problem(2, 140, "windows")
    cuda, cpu = (solve(problem, backend=name, chains=4, iterations=35) for name in ("cuda", "cpu"))
    assert (cuda.plan, cuda.operators) == (cpu.plan, cpu.operators)


def test_changed_parameters_are_obeyed_alike():
    # The chain must not end early, and another power would be compiled anew.
    lasting = {"least_acceptance": 0, "last_temperature": 1e-9, "similarity_power": 6}
    parameters = CHANGES | lasting | {"lowered_share": 0.1}
    problem = random_problem(1, 37, "windows")
    packed, teams = start(problem, preset="paper", parameters=parameters)
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [40])

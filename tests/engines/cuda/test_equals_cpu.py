"""The engine's own Python and the real CUDA source, on the emulator and on a GPU."""

import numpy as np
import pytest

from gpu_ialns import solve
from gpu_ialns.engines.cuda import engine as engine_module
from gpu_ialns.engines.cuda import self_check
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.shape import Shape
from gpu_ialns.engines.serial import SerialEngine
from tests.engines.cuda.batches import assert_equals_cpu, batch
from tests.problems import BASIC_FEATURES, FEATURES, random_problem

pytestmark = pytest.mark.usefixtures("device")
presets = pytest.mark.parametrize("preset", ["tuned", "paper"])


@pytest.fixture(autouse=True)
def short_self_check(monkeypatch):
    """These tests compare for themselves, and emulation is slow."""
    monkeypatch.setattr(self_check, "SEGMENTS", (0,))


@pytest.fixture(params=[True, False], ids=["shared", "global"])
def variant(request, monkeypatch):
    def forced_shape(limits, workspace_bytes, chains):
        return Shape(2 if 2 * workspace_bytes <= limits.block_shared else 1, request.param)

    monkeypatch.setattr(engine_module, "choose_shape", forced_shape)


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
    tables, chains = batch(random_problem(len(features), 37, *features), 3, preset)
    chains["iteration"] = 980  # the weights are updated at 1,000,
    chains["accepted"] = 500  # where a chain that has accepted few would stop
    after = assert_equals_cpu(CudaEngine(), tables, chains, [0, 1, 39])
    assert (after["total_uses"].sum(axis=0) > 0).tolist() == (chains["weights"][0] > 0).tolist()
    assert (after["weights"] != chains["weights"]).any()


@pytest.mark.parametrize("features", [("windows", "few-vehicles"), FEATURES], ids=["basic", "all"])
def test_sweeps_of_near_gaps(variant, features):
    tables, chains = batch(random_problem(3, 430, *features), 2)
    assert 0 < tables.header["near_gaps"] < 430
    assert_equals_cpu(CudaEngine(), tables, chains, [15])


@presets
@pytest.mark.parametrize("customers", [1, 2, 31, 32, 33])
def test_customers_around_the_width_of_a_warp(preset, customers):
    tables, chains = batch(random_problem(customers, customers, "windows"), 1, preset)
    assert_equals_cpu(CudaEngine(), tables, chains, [20])


@pytest.mark.parametrize("count", [1, 31, 33, 1025])
def test_batches_that_do_not_fill_their_last_block(variant, count):
    tables, chains = batch(random_problem(5, 4), count)
    assert_equals_cpu(CudaEngine(), tables, chains, [1])


def test_both_sides_of_the_shared_memory_limit():
    gpu = Gpu(0)
    gpu.compile()
    # A second load dimension and a fleet make workspaces large while problems stay small.
    features = "windows", "types", "dimensions"

    def workspace_bytes(customers):
        return gpu.load(batch(random_problem(7, customers, *features), 1)[0]).workspace_bytes

    # Workspaces grow with the customers almost in proportion, so a few steps find the limit.
    size = 200 * gpu.limits.block_shared // workspace_bytes(200) // 32 * 32
    while workspace_bytes(size) > gpu.limits.block_shared:
        size -= 32
    while workspace_bytes(size + 32) <= gpu.limits.block_shared:
        size += 32
    for customers, shared in ((size, True), (size + 32, False)):
        engine = CudaEngine()
        assert_equals_cpu(engine, *batch(random_problem(7, customers, *features), 1), [3])
        assert engine.shape.shared == shared


def test_the_serial_engine_visits_the_same_plans():
    tables, chains = batch(random_problem(11, 14, "windows"), 1, "paper")
    chains["iteration"] = 970
    cuda, serial = CudaEngine(), SerialEngine()
    for engine in (cuda, serial):
        engine.prepare(tables, chains)
    for _ in range(60):
        found, chains = cuda.advance(chains, 1), serial.advance(chains, 1)
        for field in (*self_check.SERIAL_FIELDS, "weights"):
            np.testing.assert_array_equal(found[field], chains[field], err_msg=field)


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

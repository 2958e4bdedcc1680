"""The emulator can fail: each kind of fault that it looks for is planted, and found."""

import numpy as np
import pytest

from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.source import ENTRY_POINTS, MEASURE, kernel_source
from gpu_ialns.model.errors import EngineError
from tests.emulator.build import Fault, Memory
from tests.engines.batches import in_mid_search
from tests.engines.cuda.batches import assert_equals_cpu, batch
from tests.problems import random_problem

ALL = "0xffffffffu"
FAULTY = {
    "shared[lane] = 1; out[lane] = shared[lane ^ 1];": "poisoned|race",
    "out[lane] = 1; out[lane] += out[lane ^ 1];": "race",
    f"out[lane] = 1; __any_sync({ALL}, 1); shared[lane] = out[lane ^ 1];": "race",
    "out[0] = lane;": "a race with another lane's write",
    "out[lane] = 1;": "a race between warps",
    "out[lane] = shared[lane];": "poisoned memory.*shared",
    "shared[lane + 1] = 1;": "out of bounds, by thread 31",
    "out[lane - 1] = 1;": "out of bounds, by thread 0",
    "if (!lane) *reinterpret_cast<long long*>(shared + 1) = 1;": "misaligned",
    f"if (lane) __syncwarp({ALL});": "diverged",
    "out[lane] = __float2int_rz(3e9f);": "too large",
}
NEIGHBOURS = f"shared[lane] = lane; __syncwarp({ALL}); out[lane] = shared[lane ^ 1];"


@pytest.fixture(scope="session")
def launch(builder):
    bodies = {f"kernel{k}": body for k, body in enumerate([NEIGHBOURS, *FAULTY])}
    source = "extern __shared__ long long shared_workspaces[];\n" + "\n".join(
        f"__global__ void {name}([[maybe_unused]] int* out) {{ int lane = threadIdx.x;"
        f"[[maybe_unused]] int* shared = reinterpret_cast<int*>(shared_workspaces); {body} }}"
        for name, body in bodies.items()
    )
    kernels = dict(zip(bodies.values(), builder.build(source, bodies).values(), strict=True))

    def run(body, blocks):
        out = Memory(32, np.int32)
        out.set(np.zeros(32, np.int32))
        kernels[body].launch(blocks, 32, [out], shared_bytes=128)
        return out.get()

    return run


def test_a_sound_kernel_runs(launch):
    assert launch(NEIGHBOURS, blocks=1).tolist() == [lane ^ 1 for lane in range(32)]


@pytest.mark.parametrize(("body", "fault"), FAULTY.items())
def test_a_planted_fault_is_found(launch, body, fault):
    with pytest.raises(Fault, match=fault):
        launch(body, blocks=2)


def test_arguments_of_the_wrong_type_are_refused(kernels):
    with pytest.raises(Fault, match="argument 0 is a ndarray"):
        kernels[MEASURE].launch(1, 1, [np.zeros(99, np.int32), Memory(3, np.int32), np.int32(1)])


ONCE = "  sync();\n  if (lane_index() == 0) work();\n  sync();\n"


@pytest.mark.parametrize(
    "without",
    [ONCE.removeprefix("  sync();\n"), ONCE.removesuffix("  sync();\n")],
    ids=["before", "after"],
)
def test_the_real_kernel_fails_with_a_sync_taken_out(builder, cupy, without):
    assert kernel_source().count(ONCE) == 1
    cupy.kernels = builder.build(kernel_source().replace(ONCE, without), ENTRY_POINTS)
    with pytest.raises(EngineError, match="race"):
        CudaEngine().prepare(*batch(random_problem(0, 10), 1))


def test_the_shuffles_that_reduce_before_sm_80(builder, cupy):
    cupy.kernels = builder.build(kernel_source(), ENTRY_POINTS, architecture=750)
    assert_equals_cpu(CudaEngine(), *batch(random_problem(0, 34, "windows"), 1), [10])


@pytest.mark.parametrize(
    ("right", "wrong", "error", "message"),
    [
        ("if (offer.footprint & taken) {", "if (taken == 1234567) {", EngineError, "race"),
        (
            "    once([&] { form_wave(proposals, desk); });",
            "form_wave(proposals, desk);",
            EngineError,
            "race",
        ),
        ("plan.team->iteration + 1);", "plan.team->iteration);", AssertionError, "teams.current"),
    ],
    ids=["clashes let through", "a wave formed by all lanes", "chains that do not catch up"],
)
def test_a_fault_planted_in_the_commit_is_found(builder, cupy, right, wrong, error, message):
    assert kernel_source().count(right) == 1
    cupy.kernels = builder.build(kernel_source().replace(right, wrong), ENTRY_POINTS)
    packed, teams = in_mid_search(random_problem(0, 12, "windows"), 12, 12, temperature=2)
    with pytest.raises(error, match=message):
        assert_equals_cpu(CudaEngine(), packed.tables, teams, [3])

"""The emulator can fail: each kind of fault that it looks for is planted, and found."""

import numpy as np
import pytest

from gpu_ialns.engines.cuda import self_check
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.source import ADVANCE, COMMIT, MEASURE, MEASURING, kernel_source
from gpu_ialns.model.errors import EngineError
from tests.emulator.build import Fault, Memory
from tests.engines.batches import in_mid_search
from tests.engines.cuda.batches import assert_equals_cpu, batch
from tests.problems import random_problem

ALL = "0xffffffffu"
FAULTY = {
    "shared[lane] = 1; out[lane] = shared[lane ^ 1];": "poisoned|race",
    "out[lane] = 1; out[lane] += out[lane ^ 1];": "race",
    f"out[lane] = 1; __ballot_sync({ALL}, 1); shared[lane] = out[lane ^ 1];": "race",
    "out[0] = lane;": "a race with another lane's write",
    "out[lane] = 1;": "a race between warps",
    "out[lane] = shared[lane];": "poisoned memory.*shared",
    "shared[lane + 1] = 1;": "out of bounds, by thread 31",
    "out[lane - 1] = 1;": "out of bounds, by thread 0",
    "if (!lane) *reinterpret_cast<long long*>(out + 1) = 1;": "misaligned",
    f"if (lane) __syncwarp({ALL});": "diverged",
    "if (lane) atomicAdd(out, 1); else shared[0] = out[0];": "race",
    "out[lane] = __float2int_rz(3e9f);": "too large",
}
# For a block of two warps.
HAND_OVER = (
    "if (lane < 32) shared[lane] = lane; {} if (lane > 31) out[lane - 32] = shared[63 - lane];"
)
FAULTY_BLOCKS = {
    HAND_OVER.format(f"__syncwarp({ALL});"): "a race between warps|poisoned",
    "if (lane < 32) __syncthreads();": "warps diverged",
    "if (lane == 0) atomicAdd(out, 1); if (lane == 32) shared[0] = out[0];": "race",
}
BARRIER = HAND_OVER.format("__syncthreads();")
NEIGHBOURS = f"shared[lane] = lane; __syncwarp({ALL}); out[lane] = shared[lane ^ 1];"


@pytest.fixture(scope="session")
def launch(builder):
    bodies = {
        f"kernel{k}": body for k, body in enumerate([NEIGHBOURS, BARRIER, *FAULTY, *FAULTY_BLOCKS])
    }
    source = "extern __shared__ int4 shared_workspaces[];\n" + "\n".join(
        f"__global__ void {name}([[maybe_unused]] int* out) {{ int lane = threadIdx.x;"
        f"[[maybe_unused]] int* shared = reinterpret_cast<int*>(shared_workspaces); {body} }}"
        for name, body in bodies.items()
    )
    kernels = dict(zip(bodies.values(), builder.build(source, bodies).values(), strict=True))

    def run(body, blocks, threads=32):
        out = Memory(32, np.int32)
        out.set(np.zeros(32, np.int32))
        kernels[body].launch(blocks, threads, [out], shared_bytes=128)
        return out.get()

    return run


def test_a_sound_kernel_runs(launch):
    assert launch(NEIGHBOURS, blocks=1).tolist() == [lane ^ 1 for lane in range(32)]
    assert launch(BARRIER, blocks=1, threads=64).tolist() == list(reversed(range(32)))


@pytest.mark.parametrize(("body", "fault"), FAULTY.items())
def test_a_planted_fault_is_found(launch, body, fault):
    with pytest.raises(Fault, match=fault):
        launch(body, blocks=2)


@pytest.mark.parametrize(("body", "fault"), FAULTY_BLOCKS.items())
def test_so_is_one_between_the_warps_of_a_block(launch, body, fault):
    with pytest.raises(Fault, match=fault):
        launch(body, blocks=1, threads=64)


@pytest.mark.parametrize(
    ("scalars", "fault"),
    [(Memory(99, np.int32), "argument 0 is a Memory"), (np.zeros(1), "not one struct")],
)
def test_arguments_of_the_wrong_type_are_refused(builder, scalars, fault):
    kernel = builder.build(kernel_source(MEASURING), [MEASURE])[MEASURE]
    with pytest.raises(Fault, match=fault):
        kernel.launch(1, 1, [scalars, Memory(3, np.int32), np.int32(1)])


def plant(cupy, right, wrong, entry_point):
    """Only the source with that entry point changes, since each takes seconds to build."""

    def edit(source):
        if f"{entry_point}(" not in source:
            return source
        assert source.count(right) == 1
        return source.replace(right, wrong)

    cupy.edit_source = edit


ONCE = "  sync();\n  if (warp_lane() == 0) work();\n  sync();\n"


@pytest.mark.parametrize(
    "without",
    [ONCE.removeprefix("  sync();\n"), ONCE.removesuffix("  sync();\n")],
    ids=["before", "after"],
)
def test_the_real_kernel_fails_with_a_sync_taken_out(cupy, without):
    plant(cupy, ONCE, without, ADVANCE)
    with pytest.raises(EngineError, match="race"):
        CudaEngine().prepare(*batch(random_problem(0, 10), 1))


def test_the_shuffles_that_reduce_before_sm_80(cupy):
    cupy.architecture = 750
    assert_equals_cpu(CudaEngine(), *batch(random_problem(0, 34, "windows"), 1), [10])


@pytest.mark.parametrize(
    ("right", "wrong", "error", "message"),
    [
        ("!(offer.footprint & taken)", "!goes && taken != 1234567", EngineError, "race"),
        ("kWarp) work();\n  __syncthreads();", "kWarp) work();", EngineError, "race|poisoned"),
        (
            "if (rest == kSurveyed) return;",
            "if (rest >= kSurveyed) return;",
            AssertionError,
            "teams.current",
        ),
    ],
    ids=["clashes let through", "a barrier taken out", "no walks backward"],
)
def test_a_fault_planted_in_the_commit_is_found(cupy, monkeypatch, right, wrong, error, message):
    monkeypatch.setattr(self_check, "SEGMENTS", (0,))
    plant(cupy, right, wrong, COMMIT)
    packed, teams = in_mid_search(random_problem(0, 12, "windows"), 24, 24, temperature=2)
    with pytest.raises(error, match=message):
        assert_equals_cpu(CudaEngine(), packed.tables, teams, [12])

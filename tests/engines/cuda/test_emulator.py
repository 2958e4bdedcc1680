"""The emulator can fail: each kind of fault that it looks for is planted, and found."""

import numpy as np
import pytest

from gpu_ialns.engines.cuda import program, self_check
from gpu_ialns.engines.cuda.constants import constants_of
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.source import MEASURE
from gpu_ialns.model.errors import EngineError
from tests.emulator.build import Fault, Memory, build
from tests.emulator.fake_cupy import ENTRY_POINT, kernels_of, whole_source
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
def launch(emulator):
    bodies = {
        f"kernel{k}": body for k, body in enumerate([NEIGHBOURS, BARRIER, *FAULTY, *FAULTY_BLOCKS])
    }
    source = "extern __shared__ int4 shared_workspaces[];\n" + "\n".join(
        f"__global__ void {name}([[maybe_unused]] int* out) {{ int lane = threadIdx.x;"
        f"[[maybe_unused]] int* shared = reinterpret_cast<int*>(shared_workspaces); {body} }}"
        for name, body in bodies.items()
    )
    kernels = dict(zip(bodies.values(), build(source, tuple(bodies)).values(), strict=True))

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
def test_arguments_of_the_wrong_type_are_refused(emulator, scalars, fault):
    kernel = kernels_of(whole_source())[MEASURE]
    with pytest.raises(Fault, match=fault):
        kernel.launch(1, 1, [scalars, Memory(3, np.int32), np.int32(1)])


def test_the_kernel_obeys_its_constants(cupy, monkeypatch):
    monkeypatch.setattr(program, "constants_of", lambda given: constants_of(given) | {"times": 0})
    with pytest.raises(EngineError, match="self-check failed"):
        CudaEngine().prepare(*batch(random_problem(0, 30, "windows"), 1))


# Each is a text of the real kernel, and the same with a fault that `{on}` switches on.
PLANTED = {
    "no sync before": (
        "sync();\n  if (warp_lane() == 0) work();",
        "if (!{on}) sync();\n  if (warp_lane() == 0) work();",
    ),
    "no sync after": (
        "if (warp_lane() == 0) work();\n  sync();",
        "if (warp_lane() == 0) work();\n  if (!{on}) sync();",
    ),
    "clashes let through": (
        "!(offer.footprint & taken)",
        "({on} ? !goes : !(offer.footprint & taken))",
    ),
    "no barrier": (
        "kWarp) work();\n  __syncthreads();",
        "kWarp) work();\n  if (!{on}) __syncthreads();",
    ),
    "no walks backward": (
        "if (rest == kEvaluated) return;",
        "if ({on} ? rest >= kEvaluated : rest == kEvaluated) return;",
    ),
}
SWITCH = """
int planted_fault;
__attribute__((no_sanitize("thread"), noinline)) int planted() { return planted_fault; }
extern "C" __global__ __attribute__((no_sanitize("thread"))) void plant(int fault) {
  planted_fault = fault;
}
"""


@pytest.fixture
def plant(cupy):
    """Return a function that switches on one fault, or none. One build for sm_75 holds them all."""
    source = SWITCH + whole_source()
    for number, (right, wrong) in enumerate(PLANTED.values(), 1):
        assert source.count(right) == 1
        source = source.replace(right, wrong.format(on=f"(planted() == {number})"))
    kernels = build(source, ("plant", *ENTRY_POINT.findall(source)), architecture=750)
    cupy.build = lambda _: kernels
    return lambda fault: kernels["plant"].launch(1, 1, [np.int32([None, *PLANTED].index(fault))])


def run_a_chain():
    CudaEngine().prepare(*batch(random_problem(0, 10), 1))


def run_a_team():
    packed, teams = in_mid_search(random_problem(0, 12, "windows"), 24, 24, temperature=2)
    assert_equals_cpu(CudaEngine(), packed.tables, teams, [12])


def test_with_no_fault_the_kernel_for_sm_75_is_sound(plant):
    """Before sm_80, shuffles take the place of an instruction that finds a warp's minimum."""
    plant(None)
    run_a_chain()
    run_a_team()
    assert_equals_cpu(CudaEngine(), *batch(random_problem(0, 34, "windows"), 1), [10])


@pytest.mark.parametrize("fault", ["no sync before", "no sync after"])
def test_the_real_kernel_fails_with_a_sync_taken_out(plant, fault):
    plant(fault)
    with pytest.raises(EngineError, match="race"):
        run_a_chain()


@pytest.mark.parametrize(
    ("fault", "error", "message"),
    [
        ("clashes let through", EngineError, "race"),
        ("no barrier", EngineError, "race|poisoned"),
        ("no walks backward", AssertionError, "teams.current"),
    ],
)
def test_a_fault_planted_in_the_commit_is_found(plant, monkeypatch, fault, error, message):
    monkeypatch.setattr(self_check, "SEGMENTS", (0,))
    plant(fault)
    with pytest.raises(error, match=message):
        run_a_team()

"""The engine's source and options through NVRTC, and its calls against the installed CuPy."""

import re

import pytest

from gpu_ialns.engines.cuda import gpu
from gpu_ialns.engines.cuda.shape import THREAD_REGISTERS
from gpu_ialns.engines.cuda.source import ALONE, MANY, TEAMS, kernel_source
from tests.emulator.fake_cupy import TO_DEVICE, TO_HOST
from tests.engines.cuda.figures import class_source
from tests.engines.cuda.nvrtc import ARCHITECTURES, compile_source, known_resources

cupy = pytest.importorskip("cupy")
pytestmark = pytest.mark.slow


def exhaustive(*values):
    """Leave a case to `make test-nvrtc`. The others have every class, architecture and entry."""
    return pytest.param(*values, marks=pytest.mark.exhaustive)


@pytest.mark.parametrize(
    ("architecture", "entry"),
    [
        ("80", TEAMS),  # the first to spill
        ("90", MANY),
        *(exhaustive(each, TEAMS) for each in ARCHITECTURES if each != "80"),
        *(exhaustive(each, ALONE) for each in ("75", "120")),
    ],
)
def test_the_plain_kernel_lives_in_registers(architecture, entry):
    found = known_resources(class_source("Windows", entry), architecture)
    assert found.warnings == []
    # At the limit of registers, some words come and go with any change. A chain takes hundreds.
    assert max(found.spilled_bytes, found.stack_bytes) <= (16 if int(architecture) >= 90 else 48)
    assert found.registers <= THREAD_REGISTERS[False]


@pytest.mark.parametrize(
    ("name", "architecture", "entry", "stack_bytes"),
    [
        ("All fleet features", "75", ALONE, 360),
        ("Computed legs", "90", TEAMS, 128),
        exhaustive("All further rules", "75", TEAMS, 2176),
        ("All further rules", "120", ALONE, 2176),
        exhaustive("Further rules in traffic", "90", TEAMS, 3072),
    ],
)
def test_the_largest_kernels_keep_small_stacks(name, architecture, entry, stack_bytes):
    found = known_resources(class_source(name, entry), architecture)
    assert found.warnings == []
    assert found.stack_bytes <= stack_bytes  # with what it spills
    assert found.registers <= THREAD_REGISTERS["rules" in name]


def test_floats_round_as_on_the_cpu():
    source = kernel_source("cuda/lanes.h") + (
        'extern "C" __global__ void scale(int* x) { x[0] = ialns::scaled(x[1], x[2], 0x1p-20f); }'
    )
    ptx, _ = compile_source(source, "80", form="ptx")
    instructions = re.findall(r"^\s*(\w+\.\S*f32\S*)", ptx.decode(), re.MULTILINE)
    # To nearest, then towards zero. CuPy's -ftz shows here, but the least product is 2**-20.
    assert set(instructions) - {"mov.f32"} == {
        "cvt.rn.f32.s32",
        "mul.rn.ftz.f32",
        "cvt.rzi.ftz.s32.f32",
    }


def test_computed_legs_round_as_on_the_cpu():
    source = kernel_source("cuda/launch.h") + (
        'extern "C" __global__ void leg(const ialns::Header* header, int* x) {'
        "x[0] = ialns::leg_between(header, x, ialns::kTime, x[1], x[2]); }"
    )
    ptx, _ = compile_source(source, "80", form="ptx")
    instructions = set(re.findall(r"^\s*((?:mul|fma|div|sqrt)\S*f64)", ptx.decode(), re.MULTILINE))
    # A product that names its rounding is never fused with a sum.
    assert instructions == {"mul.rn.f64", "div.rn.f64", "sqrt.rn.f64"}


def test_cupy_has_what_the_stand_in_has():
    runtime = cupy.cuda.runtime
    calls = "getDeviceCount", "getDeviceProperties", "deviceGetAttribute", "memGetInfo"
    calls += "getDevice", "setDevice", "memcpy2DAsync"
    assert callable(cupy.cuda.driver.ctxGetCurrent)
    assert all(callable(getattr(runtime, name)) for name in calls)
    assert all(isinstance(getattr(runtime, name), int) for name in gpu.ATTRIBUTES.values())
    assert (runtime.memcpyHostToDevice, runtime.memcpyDeviceToHost) == (TO_DEVICE, TO_HOST)
    stream = cupy.cuda.Stream
    assert all(map(callable, (stream.begin_capture, stream.end_capture, cupy.cuda.Graph.launch)))
    assert all(map(callable, (cupy.cuda.get_current_stream, stream.synchronize)))
    assert hasattr(cupy.RawKernel, "local_size_bytes")
    assert hasattr(cupy.RawKernel, "max_dynamic_shared_size_bytes")
    assert all(map(callable, (cupy.RawModule.get_function, cupy.ndarray.set, cupy.ndarray.get)))
    assert callable(cupy.get_default_memory_pool().free_bytes)
    for status, name in (
        (gpu.NO_DEVICE, "cudaErrorNoDevice"),
        (gpu.INSUFFICIENT_DRIVER, "cudaErrorInsufficientDriver"),
    ):
        error = runtime.CUDARuntimeError(status)
        assert isinstance(error, RuntimeError)
        assert (error.status, str(error).split(":")[0]) == (status, name)

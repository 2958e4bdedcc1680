"""Stands in for the few calls that the engine makes to CuPy, and runs kernels on the emulator."""

import ctypes
import re
from contextlib import AbstractContextManager
from functools import partial
from types import SimpleNamespace
from weakref import WeakSet

import numpy as np

from gpu_ialns.engines.cuda.constants import SCALARS
from gpu_ialns.engines.cuda.source import COMMIT, ENTRY_POINTS, MEASURE, OPTIONS, pasted
from tests.emulator.build import Fault, Memory, build

KIB = 1024
# An A100's, from the CUDA programming guide's table of compute capabilities.
SM_80 = {
    "cudaDevAttrMultiProcessorCount": 108,
    "cudaDevAttrMaxThreadsPerMultiProcessor": 2048,
    "cudaDevAttrMaxBlocksPerMultiprocessor": 32,
    "cudaDevAttrMaxRegistersPerMultiprocessor": 64 * KIB,
    "cudaDevAttrMaxSharedMemoryPerMultiprocessor": 164 * KIB,
    "cudaDevAttrMaxSharedMemoryPerBlockOptin": 163 * KIB,
    "cudaDevAttrReservedSharedMemoryPerBlock": KIB,
}
LAUNCH_BOUNDS = {COMMIT: 1024}  # threads
TO_DEVICE, TO_HOST = 1, 2  # cudaMemcpyKind
SOURCE = re.compile(r"#define IALNS_CONSTANTS (.*)\n#define IALNS_RULES ([01])\n((?s:.*))")
ENTRY_POINT = re.compile(r'extern "C" __global__ void\s+(?:__launch_bounds__\(.*\)\s+)?(\w+)')


def whole_source(rules=0):
    """Return all entry points in one text. Its constants come with each launch, so that one build
    serves every class of problems."""
    macros = f"#define IALNS_CONSTANTS assign_constants(this)\n#define IALNS_RULES {rules}\n"
    return macros + pasted(*ENTRY_POINTS)


def kernels_of(source):
    return build(source, tuple(ENTRY_POINT.findall(source)))


def parse_constants(assignments):
    """Return the word of the scalars that each assignment sets, and its value."""
    constants = []
    for assignment in filter(None, assignments.split("; ")):
        name, value = assignment.split(" = ")
        kind, offset = SCALARS.fields[name]
        assert kind == np.int32
        constants.append((offset // 4, int(value)))
    return constants


class FakeCupy:
    """The module `cupy`.

    Tests may change its public fields, and read `launches`, `compiled` and `contexts`.
    """

    def __init__(self):
        self.build = kernels_of
        self.stack_bytes = 0
        self.compiled = []
        self.graph_launches = 0
        self.capture = None  # the launches of a graph that is being recorded
        self._arrays = WeakSet()
        self.attributes = dict(SM_80)
        self.devices = 1
        self.free_bytes = 40 << 30
        self.after_launch = lambda arguments: None
        self.launches = []
        self.current_device = 0
        self.contexts = set()  # the devices that have one
        runtime = SimpleNamespace(
            **{name: name for name in SM_80},
            getDeviceCount=lambda: self.devices,
            getDevice=lambda: self.current_device,
            setDevice=self._set_device,
            getDeviceProperties=self._properties,
            deviceGetAttribute=lambda name, device: self.attributes[name],
            memGetInfo=lambda: (self.free_bytes, 40 << 30),
            memcpy2DAsync=lambda *arguments: self.copy_rectangle(*arguments),
            memcpyHostToDevice=TO_DEVICE,
            memcpyDeviceToHost=TO_HOST,
        )
        driver = SimpleNamespace(ctxGetCurrent=lambda: self.current_device in self.contexts)
        self.cuda = SimpleNamespace(
            runtime=runtime,
            driver=driver,
            Stream=lambda *, non_blocking: Stream(self, non_blocking),
            get_current_stream=lambda: SimpleNamespace(ptr=0, synchronize=lambda: None),
        )

    def empty(self, shape, dtype):
        self.contexts.add(self.current_device)
        self._arrays.add(array := Memory(shape, dtype))
        return array

    def copy_rectangle(self, to, to_pitch, source, source_pitch, width, height, kind, stream):
        sides = [(to, to_pitch), (source, source_pitch)]
        (address, pitch), (host, host_pitch) = sides if kind == TO_DEVICE else sides[::-1]
        (array,) = (a for a in self._arrays if 0 <= address - a.data.ptr < a.words.nbytes)
        assert (pitch, host_pitch, stream) == (array.words.strides[0], width, 0)
        row, column = divmod((address - array.data.ptr) // 4, pitch // 4)
        part = slice(row, row + height), slice(column, column + width // 4)
        values = np.ctypeslib.as_array((ctypes.c_int32 * (width // 4) * height).from_address(host))
        assert values.shape == array.words[part].shape
        if kind == TO_DEVICE:
            array.words[part], array.filled[part] = values, True
        else:
            assert array.filled[part].all()
            values[...] = array.words[part]

    def get_default_memory_pool(self):
        return SimpleNamespace(free_bytes=lambda: 0)

    def RawModule(self, *, code, options):
        assert options == OPTIONS
        self.compiled.append(code)
        assignments, rules, text = SOURCE.fullmatch(code).groups()
        assert text in map(pasted, ENTRY_POINTS)
        found, constants = self.build(whole_source(rules)), parse_constants(assignments)
        launches = {
            name: partial(found[name].launch, constants=constants)
            for name in ENTRY_POINT.findall(text)
        }
        return SimpleNamespace(get_function=lambda name: RawKernel(self, name, launches[name]))

    def _set_device(self, number):
        """Choose the device, which since CUDA 12 opens a context on it."""
        self.current_device = number
        self.contexts.add(number)

    def _properties(self, device):
        return {"name": b"Emulated", "major": 8, "minor": 0, "totalGlobalMem": 40 << 30}


class Stream(AbstractContextManager):
    """A stream that only records graphs."""

    def __init__(self, cupy, non_blocking):
        assert non_blocking
        self._cupy = cupy

    def __exit__(self, *error):
        assert self._cupy.capture is None

    def begin_capture(self):
        self._cupy.capture = []

    def end_capture(self):
        cupy = self._cupy
        launches, cupy.capture = cupy.capture, None

        def launch():
            cupy.graph_launches += 1
            for run in launches:
                run()

        return SimpleNamespace(launch=launch)


class RawKernel:
    __slots__ = ("_cupy", "_launch", "_name", "local_size_bytes", "max_dynamic_shared_size_bytes")

    def __init__(self, cupy, name, launch):
        self._cupy, self._name, self._launch = cupy, name, launch
        self.max_dynamic_shared_size_bytes = 48 * KIB
        self.local_size_bytes = cupy.stack_bytes

    def __call__(self, grid, block, args, *, shared_mem=0):
        (blocks,), (threads,), cupy = grid, block, self._cupy
        if cupy.capture is not None:
            return cupy.capture.append(lambda: self(grid, block, args, shared_mem=shared_mem))
        most = cupy.attributes["cudaDevAttrMaxSharedMemoryPerBlockOptin"]
        if shared_mem and not shared_mem <= self.max_dynamic_shared_size_bytes <= most:
            raise Fault("CUDA_ERROR_INVALID_VALUE: too much shared memory")
        if threads > LAUNCH_BOUNDS.get(self._name, 128):
            raise Fault("CUDA_ERROR_INVALID_VALUE: too many threads")
        self._launch(blocks, threads, args, shared_mem)
        if self._name != MEASURE:
            launch = SimpleNamespace(blocks=blocks, threads=threads, shared_bytes=shared_mem)
            launch.kernel, launch.device = self._name, cupy.current_device
            cupy.launches.append(launch)
            cupy.after_launch(args)

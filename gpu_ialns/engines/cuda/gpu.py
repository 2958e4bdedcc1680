"""One GPU. Every call to CuPy is in this file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.engines.cuda.driver import NoCudaError, import_cupy
from gpu_ialns.engines.cuda.shape import WARP, Limits, Shape
from gpu_ialns.engines.cuda.source import ADVANCE, MEASURE, OPTIONS, kernel_source
from gpu_ialns.engines.layout import Chains, Ints, as_words, from_words
from gpu_ialns.engines.tables import Tables
from gpu_ialns.model.errors import EngineError

INSUFFICIENT_DRIVER, NO_DEVICE = 35, 100  # cudaError_t
ATTRIBUTES = {
    "processors": "cudaDevAttrMultiProcessorCount",
    "processor_threads": "cudaDevAttrMaxThreadsPerMultiProcessor",
    "processor_blocks": "cudaDevAttrMaxBlocksPerMultiprocessor",
    "processor_registers": "cudaDevAttrMaxRegistersPerMultiprocessor",
    "processor_shared": "cudaDevAttrMaxSharedMemoryPerMultiprocessor",
    "block_shared": "cudaDevAttrMaxSharedMemoryPerBlockOptin",
    "reserved_shared": "cudaDevAttrReservedSharedMemoryPerBlock",
}


class Loaded(NamedTuple):
    """A problem on the device."""

    tables: Any  # a cupy.ndarray
    workspace_bytes: int  # of one chain


def count_gpus() -> int:
    """At least 1, or an error that says why there is none."""
    runtime = import_cupy().cuda.runtime
    try:
        return runtime.getDeviceCount()
    except RuntimeError as error:
        status = getattr(error, "status", None)
        if status == NO_DEVICE:
            raise NoCudaError("the NVIDIA driver sees no GPU") from error
        advice = ": update it, or install the cuda12 extra" * (status == INSUFFICIENT_DRIVER)
        raise EngineError(f"the NVIDIA driver does not start ({error}){advice}") from error


class Gpu:
    """Its methods raise EngineError for any fault, and leave the caller's current device alone."""

    def __init__(self, number: int) -> None:
        if number >= (count := count_gpus()):
            raise EngineError(f"there is no GPU {number}: this machine has {count}, from 0")
        self.number = number
        self._cupy = import_cupy()
        runtime = self._cupy.cuda.runtime
        with self._doing("start"):
            self.limits = Limits(
                **{
                    field: runtime.deviceGetAttribute(getattr(runtime, attribute), number)
                    for field, attribute in ATTRIBUTES.items()
                }
            )

    def describe(self) -> str:
        with self._doing("report its properties"):
            properties = self._cupy.cuda.runtime.getDeviceProperties(self.number)
        return (
            f"{properties['name'].decode()}, sm_{properties['major']}{properties['minor']}, "
            f"{properties['totalGlobalMem'] / 2**30:.0f} GiB"
        )

    def free_bytes(self) -> int:
        with self._doing("report its memory"):
            free, _ = self._cupy.cuda.runtime.memGetInfo()
            return free + self._cupy.get_default_memory_pool().free_bytes()

    def compile(self) -> None:
        """CuPy keeps the result on disk, so this is slow only once."""
        with self._doing("compile the kernel"):
            module = self._cupy.RawModule(code=kernel_source(), options=OPTIONS)
            self._measure, self._advance = map(module.get_function, (MEASURE, ADVANCE))
            self._advance.max_dynamic_shared_size_bytes = self.limits.block_shared

    def load(self, tables: Tables) -> Loaded:
        with self._doing(f"take the problem's {tables.words.nbytes / 2**20:,.1f} MiB"):
            on_device, words = self._upload(tables.words), self._cupy.empty(1, np.int32)
            self._measure((1,), (1,), (on_device, words))
            return Loaded(on_device, workspace_bytes=4 * int(words.get()[0]))

    def advance(self, problem: Loaded, shape: Shape, chains: Chains, iterations: int) -> Chains:
        """One launch. The records go to the device and come back."""
        with self._doing("run a segment"):
            records = self._upload(as_words(chains))
            words = 1 if shape.shared else len(chains) * problem.workspace_bytes // 4
            workspaces = self._cupy.empty(words, np.int32)
            # CuPy would pass a Python int as 64 bits.
            scalars = map(np.int32, (shape.shared, len(chains), iterations))
            self._advance(
                (shape.blocks(len(chains)),),
                (shape.block_warps * WARP,),
                (problem.tables, records, workspaces, *scalars),
                shared_mem=shape.shared_bytes(problem.workspace_bytes),
            )
            return from_words(records.get(), chains.dtype)  # waits, and raises the kernel's faults

    def _upload(self, words: Ints) -> Any:
        copy = self._cupy.empty(words.shape, np.int32)
        copy.set(words)
        return copy

    @contextmanager
    def _doing(self, task: str) -> Iterator[None]:
        try:
            with self._cupy.cuda.Device(self.number):
                yield
        except Exception as error:  # CuPy's errors, and its loaders', have no common base
            cause = " ".join(str(error).split())
            raise EngineError(f"GPU {self.number} failed to {task}: {cause}") from error

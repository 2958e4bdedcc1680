"""A problem on a GPU, with the kernel that is compiled for its class."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gpu_ialns.engines.cuda import source
from gpu_ialns.engines.cuda.constants import constants_of, scalars_of
from gpu_ialns.engines.cuda.gpu import DeviceArray, Gpu, Kernel
from gpu_ialns.engines.cuda.shape import THREAD_REGISTERS, WARP, fits_shared, most_chains
from gpu_ialns.packing.layout import PADDING
from gpu_ialns.packing.tables import Tables


class Needs(NamedTuple):
    """The words of memory that the kernel needs."""

    workspace: int  # of a chain
    commit_state: int  # of a team
    proposals: int  # of a team


class Program:
    """A problem's kernels. Making one only measures their memory; `load` readies it to launch."""

    words: DeviceArray

    def __init__(self, gpu: Gpu, tables: Tables) -> None:
        self.gpu, self.tables, self._scalars = gpu, tables, scalars_of(tables)
        self.limits = replace(gpu.limits, thread_registers=THREAD_REGISTERS[tables.has_rules])
        self._kernels: dict[str, Kernel] = {}
        self._compile(source.MEASURING, {})
        # Shared memory has no cache sets, and with no padding it may hold more chains.
        usual = int(self._scalars["column_words"][0])
        may_be_bare = not tables.is_large and tables.header["slots"] <= usual - PADDING
        for column_words in (usual - PADDING, usual) if may_be_bare else (usual,):
            self._scalars["column_words"] = column_words
            self._workspace_bytes = 4 * self.needs(size=1).workspace
            if fits_shared(self.limits, self._workspace_bytes):
                self._scalars["in_shared"] = True
                break

    def needs(self, size: int) -> Needs:
        """Return the memory that teams of this size need."""
        needs = self.gpu.empty(len(Needs._fields))
        with self.gpu.doing("measure its workspaces"):
            self._kernels[source.MEASURE]((1,), (1,), (self._scalars, needs, np.int32(size)))
            return Needs(*needs.get().tolist())

    def shared_bytes(self, size: int) -> int:
        """Return the shared memory that each chain of a team of this size takes."""
        return self._workspace_bytes if size == 1 and self._scalars["in_shared"][0] else 0

    @property
    def most_chains(self) -> int:
        """Return how many chains the device runs at once. On a large problem they are in teams."""
        return most_chains(self.limits, 0 if self.tables.is_large else self.shared_bytes(size=1))

    def stack_bytes(self) -> int:
        """Return the memory that the driver sets aside, a stack for each thread that could run."""
        with self.gpu.doing("report its memory"):
            deepest = max(kernel.local_size_bytes for kernel in self._kernels.values())
        return deepest * self.limits.processors * self.limits.processor_threads

    def load(self, size: int) -> None:
        """Upload the problem, and compile all that could follow from teams of this size."""
        constants = constants_of(self._scalars)
        self._compile(source.ALONE, constants)
        if size > 1 or self.tables.is_large:
            self._compile(source.TEAMS, constants | {"in_shared": 0})
        self._allow_shared(source.ADVANCE)
        self.words = self.gpu.upload(self.tables.words)

    def load_many(self) -> None:
        """Compile for many problems of this one's class, none with a larger workspace."""
        self._compile(source.MANY, constants_of(self._scalars))
        self._allow_shared(source.ADVANCE_PROBLEMS)

    def launch(
        self, kernel: str, blocks: int, warps: int, arrays: Sequence[DeviceArray], *numbers: int
    ) -> None:
        """Launch a kernel. Call this within the GPU's `doing`."""
        # CuPy would pass a Python int as 64 bits.
        arguments = (self._scalars, *arrays, *map(np.int32, numbers))
        shared = warps * self.shared_bytes(size=1) if kernel in source.FOR_TEAMS_OF_ONE else 0
        self._kernels[kernel]((blocks,), (warps * WARP,), arguments, shared_mem=shared)

    def _allow_shared(self, kernel: str) -> None:
        if self.shared_bytes(size=1):
            with self.gpu.doing("compile the kernel"):
                self._kernels[kernel].max_dynamic_shared_size_bytes = self.limits.block_shared

    def _compile(self, entry: str, constants: dict[str, int]) -> None:
        text = source.kernel_source(entry, self.tables.has_rules, constants)
        self._kernels |= self.gpu.compile(text, source.ENTRY_POINTS[entry])

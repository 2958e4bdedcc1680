"""Many problems on the cores, each of which takes whichever chain is next."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from gpu_ialns.engines.direct_cpu import NO_MEMORY, DirectCpuEngine
from gpu_ialns.engines.many.protocol import Launch, Wait
from gpu_ialns.model import EngineError, Floats
from gpu_ialns.packing.kernel_files import load_library
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.tables import Tables


class _Problems(ctypes.Structure):
    """`IalnsProblems`, of kernels/cpu/batch.h."""

    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("tables", "batch", "iterations", "seconds")),
        *((name, ctypes.c_int) for name in ("count", "chains", "tables_room", "team_room")),
    )


class ManyOnCpu(DirectCpuEngine):
    def class_of(self, tables: Tables) -> int:
        """Return its order of size in MiB, so that no small problem is padded to a large one."""
        return (tables.words.nbytes >> 20).bit_length()

    def load(self, words: Ints, batch: Ints) -> Launch:
        count, chains, team_room = batch.shape

        def advance(iterations: Ints) -> Floats:
            seconds = np.empty((count, chains))
            addresses = (array.ctypes.data for array in (words, batch, iterations, seconds))
            problems = ctypes.byref(_Problems(*addresses, count, chains, words.shape[1], team_room))
            if not load_library().ialns_advance_problems(problems, self.width, int(self.threads)):
                raise EngineError(NO_MEMORY)
            return np.asarray(seconds.mean(axis=1))

        def launch(iterations: Ints) -> Wait:
            if self.threads == 1:  # The host must not take a second core meanwhile.
                seconds = advance(iterations)
                return lambda: seconds
            thread = ThreadPoolExecutor(1, "gpu-ialns-engine")
            running = thread.submit(advance, iterations)
            thread.shutdown(wait=False)
            return running.result

        return launch

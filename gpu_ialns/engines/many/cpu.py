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
        ("taken", ctypes.c_int),
    )


class ManyOnCpu(DirectCpuEngine):
    def class_of(self, tables: Tables) -> int:
        """Return its order of size in MiB, so that no small problem is padded to a large one."""
        return (tables.words.nbytes >> 20).bit_length()

    def load(self, words: Ints, batch: Ints) -> Launch:
        count, chains, team_room = batch.shape

        def launch(iterations: Ints) -> Wait:
            """Leave one core to the host, which joins in when it has nothing else to do."""
            seconds = np.empty((count, chains))
            arrays = words, batch, iterations, seconds
            addresses = (array.ctypes.data for array in arrays)
            problems = _Problems(*addresses, count, chains, words.shape[1], team_room)
            problems.arrays = arrays  # They must live as long as their addresses.

            def work(threads: int) -> None:
                advance = load_library().ialns_advance_problems
                if threads and not advance(ctypes.byref(problems), self.width, threads):
                    raise EngineError(NO_MEMORY)

            # A new thread starts on an idle core, while one that is woken often shares the host's.
            thread = ThreadPoolExecutor(1, "gpu-ialns-engine")
            others = thread.submit(work, int(self.threads) - 1)

            def wait() -> Floats:
                with thread:
                    work(1)
                others.result()
                return np.asarray(seconds.mean(axis=1))

            return wait

        return launch

"""Before a search, a few chains run on both the GPU and the CPU, and must agree bit for bit."""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import numpy as np

from gpu_ialns.engines.cpu_library import load_library
from gpu_ialns.engines.cuda.sample import sample_batch
from gpu_ialns.engines.layout import WEIGHT_ONE, Chains
from gpu_ialns.engines.tables import Tables
from gpu_ialns.model.errors import EngineError

Advance = Callable[[Chains, int], Chains]

CHAINS = 6
SEGMENTS = (1, 3, 12)  # iterations
ENOUGH_SECONDS = 0.2  # no further segment begins after this
MOST_REMOVED = 10  # the paper's method would remove a tenth of a large problem
SERIAL_FIELDS = ("cost", "best_cost", "current", "best", "iteration", "scores", "uses", "q")


@dataclass(frozen=True)
class Trial:
    tables: Tables
    chains: Chains
    on_cpu: Advance
    fields: Sequence[str]  # that must agree

    def run(self, on_gpu: Advance) -> None:
        began, chains = perf_counter(), self.chains
        for iterations in SEGMENTS:
            found, chains = on_gpu(chains, iterations), self.on_cpu(chains, iterations)
            if wrong := [name for name in self.fields if (found[name] != chains[name]).any()]:
                raise EngineError(
                    f"the self-check failed: the GPU and the CPU differ in {', '.join(wrong)}"
                )
            if perf_counter() - began > ENOUGH_SECONDS:
                return


def choose_trial(tables: Tables, chains: Chains) -> Trial:
    """On the user's own problem if the CPU kernel is there. Neither way starts JAX."""
    try:
        library = load_library()
    except EngineError:
        return _serial_trial()
    few = chains[:CHAINS].copy()
    few["weights"] = WEIGHT_ONE * (few["weights"] > 0)  # rare operators get their turn too
    few["q"] = np.minimum(few["q"], MOST_REMOVED)
    return Trial(tables, few, partial(_advance_on_cpu, library, tables), few.dtype.names or ())


def _serial_trial() -> Trial:
    from gpu_ialns.engines.serial import SerialEngine

    tables, chains = sample_batch(CHAINS)
    serial = SerialEngine()
    serial.prepare(tables, chains)
    return Trial(tables, chains, serial.advance, SERIAL_FIELDS)


def _advance_on_cpu(
    library: ctypes.CDLL, tables: Tables, chains: Chains, iterations: int
) -> Chains:
    after, width, threads = chains.copy(), 4, 1  # every processor has that width
    library.ialns_advance(tables.words.ctypes, after.ctypes, len(after), iterations, width, threads)
    return after

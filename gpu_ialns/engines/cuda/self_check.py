"""Before a search, a few chains run on both the GPU and the CPU, and must agree bit for bit."""

import ctypes
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import numpy as np

from gpu_ialns.engines.cpu.library import load_library
from gpu_ialns.engines.cuda.sample import sample_batch
from gpu_ialns.engines.protocol import ALL, Store
from gpu_ialns.model.errors import EngineError
from gpu_ialns.packing.layout import WEIGHT_ONE, Teams, differing_fields, from_words
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import regrouped

CHAINS = 6
SEGMENTS = (1, 3, 12)  # iterations
ENOUGH_SECONDS = 0.2  # no further segment begins after this
MOST_REMOVED = 10  # the paper's method would remove a tenth of a large problem
NOT_IN_SERIAL = ("chains.work",)


@dataclass(frozen=True)
class Trial:
    tables: Tables
    teams: Teams
    on_cpu: Callable[[Teams, int], Teams]
    ignored: Collection[str] = ()  # fields that need not agree

    def run(self, on_gpu: Store) -> None:
        """`on_gpu` holds the trial's teams."""
        began, teams = perf_counter(), self.teams
        for iterations in SEGMENTS:
            on_gpu.advance(iterations)
            teams = self.on_cpu(teams, iterations)
            found = from_words(on_gpu.read(ALL, ALL), teams.dtype)
            if wrong := [
                name for name in differing_fields(found, teams) if name not in self.ignored
            ]:
                raise EngineError(
                    f"the self-check failed: the GPU and the CPU differ in {', '.join(wrong)}"
                )
            if perf_counter() - began > ENOUGH_SECONDS:
                return


def choose_trials(tables: Tables, teams: Teams) -> list[Trial]:
    """On the user's own problem if the CPU kernel is there. Neither way starts JAX."""
    try:
        library = load_library()
    except EngineError:
        return [_serial_trial()]
    count = min(CHAINS, teams["chains"].size)
    trials = []
    for size in sorted({1, count}) if tables.is_large else [1]:
        few = regrouped(tables, teams, size, count)
        records = few["chains"]
        records["weights"] = WEIGHT_ONE * (records["weights"] > 0)  # rare operators get turns too
        records["q"] = np.minimum(records["q"], MOST_REMOVED)
        trials.append(Trial(tables, few, partial(_advance_on_cpu, library, tables)))
    return trials


def _serial_trial() -> Trial:
    from gpu_ialns.engines.serial import SerialEngine

    tables, teams = sample_batch(CHAINS)
    serial = SerialEngine()
    serial.prepare(tables, teams)
    return Trial(tables, teams, serial.advance, NOT_IN_SERIAL)


def _advance_on_cpu(library: ctypes.CDLL, tables: Tables, teams: Teams, iterations: int) -> Teams:
    after, width, threads = teams.copy(), 4, 1  # every processor has that width
    library.ialns_advance(tables.words.ctypes, after.ctypes, len(after), iterations, width, threads)
    return after

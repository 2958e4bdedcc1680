"""Which engines many problems share, how many at once, and what each of them gets."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import NamedTuple

from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.engines.many.cpu import ManyOnCpu
from gpu_ialns.engines.many.protocol import ManyEngine
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.plain.schedule import is_short
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning

# In a group, so that the cores end a launch at about the same time, and it is worth their start.
PROBLEMS_PER_CORE = 8
PACKING_ITERATIONS = 1200  # A core runs about this many in the time that a problem takes to pack.
GPU_CHAINS_PER_CORE = 64  # A core runs about this many chains in the time that a GPU takes for one.
MOST_BYTES = 256 << 20  # of a group's tables
LONGEST_GROUP = 30.0  # seconds of time limits on a GPU; no plan is known before the group ends


class Share(NamedTuple):
    """What each problem of a group gets."""

    chains: int
    seconds: float  # for each chain; inf under an iteration limit


def shared_engines(
    settings: Settings, tuning: Tuning, problems: int
) -> Iterator[Callable[[], ManyEngine]]:
    """Yield the makers of the engines on which so many problems are better off together."""
    if settings.ray is not None or settings.trace or not problems:
        return
    backend, cores = settings.backend, settings.threads or usable_cores()
    if settings.iterations is None:
        suits_gpu = settings.seconds <= tuning.plain_gpu_seconds
        fills_gpu = problems >= tuning.plain_gpu_problems
    else:
        suits_gpu = is_short(settings, tuning)
        has_enough = problems * (settings.chains or 1) >= GPU_CHAINS_PER_CORE * cores
        fills_gpu = has_enough and not cores_outrun_packing(settings)
    if suits_gpu and (backend == "cuda" or (backend == "auto" and (fills_gpu or settings.device))):
        yield partial(_gpu, settings.device)
    if backend in ("auto", "cpu") and is_short(settings, tuning, max(cores // problems, 1)):
        yield partial(ManyOnCpu, cores)


def cores_outrun_packing(settings: Settings) -> bool:
    """Return whether the other cores would anneal problems sooner than one could pack them."""
    others = (settings.threads or usable_cores()) - 1
    return (settings.iterations or inf) * (settings.chains or 1) < PACKING_ITERATIONS * others


def filling_chains(engine: ManyEngine, tables: Tables, problems: int) -> int:
    """Return the chains with which each of so many problems like this one fill the hardware."""
    return max(engine.parallel_chains(tables) // problems, 1)


def group_size(engine: ManyEngine, tables: Tables, settings: Settings) -> int:
    """Return how many problems like this one to anneal at once."""
    size = engine.parallel_chains(tables) / (settings.chains or 1)
    if engine.name == "cpu":
        size *= PROBLEMS_PER_CORE
    elif settings.iterations is None:
        size = min(size, LONGEST_GROUP / settings.seconds)
    return max(int(min(size, MOST_BYTES / tables.words.nbytes)), 1)


def share_of(
    engine: ManyEngine, tables: Tables, settings: Settings, in_group: int, in_all: int
) -> Share:
    """Return chains that fill the hardware, and the time limit of one core or of the whole GPU."""
    if settings.iterations is not None:  # A plan must not depend on which group its problem is in.
        return Share(settings.chains or filling_chains(engine, tables, in_all), settings.seconds)
    filling = filling_chains(engine, tables, in_group)
    chains = settings.chains or filling
    turns = min(filling / chains, 1) if engine.name == "cpu" else in_group
    return Share(chains, turns * settings.seconds)


def _gpu(device: int) -> ManyEngine:
    from gpu_ialns.engines.many.cuda import ManyOnGpu

    return ManyOnGpu(device)

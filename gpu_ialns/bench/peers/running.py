"""Running a peer in other processes: one seed a core, with every plan judged and the best kept."""

import signal
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from math import inf, isfinite
from time import perf_counter
from types import ModuleType
from typing import Literal, NamedTuple

from gpu_ialns.bench.runs import Found, Job, Point, Run, rank
from gpu_ialns.judge.check import check
from gpu_ialns.model import EngineError, Plan
from gpu_ialns.planning.tasks.pool import ShouldStop, Task, run_tasks
from gpu_ialns.planning.tasks.processes import ProcessPool


class Peer(NamedTuple):
    """Another solver. Its module here has the functions `require` and `search`."""

    title: str
    package: Literal["pyvrp", "pyvroom", "hygese"]
    module: str
    has_threads: bool = False  # If so, one search uses all the cores.
    grace: float = inf  # It is stopped this many seconds after three times its time limit.


# By the name that --against and the extra have.
PEERS = {
    "pyvrp": Peer("PyVRP", "pyvrp", "pyvrp_search"),
    "vroom": Peer("VROOM", "pyvroom", "vroom_search", has_threads=True),
    "hgs": Peer("HGS-CVRP", "hygese", "hgs_search", grace=60),
}


def require_modelled(job: Job) -> None:
    """Refuse a job whose peer would solve another problem than the one it holds."""
    try:
        _module(job).require(job)
    except EngineError as error:
        raise _named(job, error) from None


def run_peer(jobs: Sequence[Job], processes: int) -> Iterator[tuple[int, Run, Plan]]:
    """Yield each job's index, run and plan, as it ends. A search that times out has no plan."""
    searches = [_searches(job) for job in jobs]
    found: list[dict[int, Found]] = [{} for _ in jobs]
    tasks = (
        Task((index, core, perf_counter()), partial(_search, search, _time_out(search)), 1)
        for index, by_core in enumerate(searches)
        for core, search in enumerate(by_core)
    )
    with ProcessPool(processes) as pool:
        for (index, core, began), ended in run_tasks(pool, tasks):
            job = jobs[index]
            if isinstance(ended, Exception):
                if (seconds := perf_counter() - began) < _time_out(job):
                    raise _named(job, ended)
                ended = Found([], None, seconds)
            found[index][core] = ended
            if len(found[index]) == len(searches[index]):
                yield index, *_best(job, [each for _, each in sorted(found[index].items())])


def _searches(job: Job) -> list[Job]:
    """Return the job once for each of its searches, with that search's seed."""
    count = 1 if _peer(job).has_threads else job.contender.options["cores"]
    return [job._replace(seed=job.seed * count + core) for core in range(count)]


def _search(job: Job, time_out: float, _: ShouldStop) -> Found:
    module = _module(job)
    # No Python runs during a foreign search, but an unhandled alarm ends its whole process.
    signal.setitimer(signal.ITIMER_REAL, min(time_out, 1e8) if isfinite(time_out) else 0)
    try:
        return module.search(job)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _best(job: Job, searches: Sequence[Found]) -> tuple[Run, Plan]:
    """Return the run that the best of the searches' plans makes, and that plan."""
    objective = job.objective
    best = min(
        (check(job.problem, search.routes, search.vehicles) for search in searches),
        key=lambda plan: (not plan.feasible, rank(Point.of(plan, objective, 0.0), objective)),
    )
    history: list[Point] = []
    for point in sorted(point for search in searches for point in search.history):
        if not history or rank(point, objective) < rank(history[-1], objective):
            history.append(point)
    return Run.of(job, best, max(search.seconds for search in searches), history), best


def _time_out(job: Job) -> float:
    return 3 * job.contender.options["time_limit"] + _peer(job).grace


def _named(job: Job, error: Exception) -> EngineError:
    return EngineError(f"{_peer(job).title}{f', on {job.path}' if job.path else ''}: {error}")


def _peer(job: Job) -> Peer:
    return next(peer for peer in PEERS.values() if peer.package == job.contender.solver)


def _module(job: Job) -> ModuleType:
    return import_module(f"{__package__}.{_peer(job).module}")

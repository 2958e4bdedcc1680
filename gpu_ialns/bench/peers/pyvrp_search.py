"""PyVRP as a peer: its default search, one seed a core, and the best plan kept."""

import os
import pickle
import sys
import warnings
from contextlib import ExitStack
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryFile
from time import perf_counter
from typing import NamedTuple

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks
from pyvrp.stop import MaxRuntime

from gpu_ialns.bench.peers.pyvrp_file import FileProblem
from gpu_ialns.bench.peers.pyvrp_scaled import ScaledProblem
from gpu_ialns.bench.runs import Point, rank
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import EngineError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Id, Problem


class _Search(NamedTuple):
    routes: list[list[Id]]
    vehicles: list[int]
    seconds: float
    history: list[Point]


class _Recorder(IteratedLocalSearchCallbacks):
    def __init__(self, scaled: FileProblem | ScaledProblem) -> None:
        self.scaled = scaled
        self.history: list[Point] = []
        self.began = perf_counter()

    def seconds(self) -> float:
        return perf_counter() - self.began

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        if best.is_feasible():
            self.history.append(Point(self.seconds(), self.scaled.value(best), best.num_routes()))


def solve(
    problem: Problem, path: Path | None, *, objective: str, seed: int, time_limit: float, cores: int
) -> tuple[Plan, float, list[Point]]:
    """The judge's favourite among the cores' plans, the seconds taken, and the best over time."""
    seeds = [(seed * cores + core) % 2**32 for core in range(cores)]
    as_read = FileProblem.of(path, problem) if path and objective == "cost" else None
    searches = _search_in_processes(as_read or ScaledProblem(problem, objective), time_limit, seeds)

    best = min(
        (check(problem, search.routes, search.vehicles) for search in searches),
        key=lambda plan: (not plan.feasible, rank(Point.of(plan, objective, 0.0), objective)),
    )
    history: list[Point] = []
    for point in sorted(point for search in searches for point in search.history):
        if not history or rank(point, objective) < rank(history[-1], objective):
            history.append(point)
    return best, max(search.seconds for search in searches), history


def _search_in_processes(
    scaled: FileProblem | ScaledProblem, time_limit: float, seeds: list[int]
) -> list[_Search]:
    # Fresh interpreters: a fork would inherit JAX's locks, and multiprocessing's spawn would run
    # the caller's script again.
    command = [sys.executable, "-P", "-c", f"from {__name__} import _work; _work()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with ExitStack() as stack:
        workers = []
        for seed in seeds:
            task = stack.enter_context(TemporaryFile())
            pickle.dump((scaled, time_limit, seed), task)
            task.seek(0)
            # In a process group of its own it does not see Ctrl-C; it is ended from here.
            worker = Popen(command, stdin=task, stdout=PIPE, env=environment, process_group=0)
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
        replies = [worker.communicate()[0] for worker in workers]
    if any(worker.returncode for worker in workers):
        raise EngineError(
            "A PyVRP process ended without a plan. If memory ran out, try fewer --threads"
        )
    return [pickle.loads(reply) for reply in replies]


def _work() -> None:
    """A worker's whole life: a task from stdin, one search, its result to stdout."""
    scaled, time_limit, seed = pickle.load(sys.stdin.buffer)
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # the tables report infeasible runs
    data = scaled.data
    recorder = _Recorder(scaled)
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=recorder))
    result = pyvrp.solve(data, MaxRuntime(time_limit), seed, collect_stats=False, params=params)
    routes, vehicles = scaled.routes(result.best)
    search = _Search(routes, vehicles, recorder.seconds(), recorder.history)
    pickle.dump(search, sys.stdout.buffer)

"""PyVRP as a peer, with its default search."""

import warnings
from time import perf_counter

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks
from pyvrp.stop import MaxRuntime

from gpu_ialns.bench.peers.known_fields import unknown_fields
from gpu_ialns.bench.peers.pyvrp_file import FileProblem
from gpu_ialns.bench.peers.pyvrp_scaled import KNOWN_FIELDS, ScaledProblem
from gpu_ialns.bench.runs import Found, Job, Point
from gpu_ialns.model import EngineError
from gpu_ialns.model.margin import narrowed


class _Recorder(IteratedLocalSearchCallbacks):
    def __init__(self, scaled: FileProblem | ScaledProblem) -> None:
        self.scaled = scaled
        self.history: list[Point] = []
        self.began = perf_counter()

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        if best.is_feasible():
            seconds = perf_counter() - self.began
            self.history.append(Point(seconds, self.scaled.value(best), best.num_routes()))


def require(job: Job) -> None:
    """Refuse a problem that PyVRP would be given only a part of."""
    if (names := unknown_fields(narrowed(job.problem), KNOWN_FIELDS)) and not _as_read(job):
        raise EngineError(f"it is given {', '.join(names)} only in a file that it can read")


def search(job: Job) -> Found:
    """Run one search, on one core."""
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # The tables report infeasible runs.
    scaled = _as_read(job) or ScaledProblem(narrowed(job.problem), job.objective)
    data, stop = scaled.data, MaxRuntime(job.contender.options["time_limit"])
    recorder = _Recorder(scaled)
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=recorder))
    result = pyvrp.solve(data, stop, job.seed % 2**32, collect_stats=False, params=params)
    return Found(*scaled.routes(result.best), perf_counter() - recorder.began, recorder.history)


def _as_read(job: Job) -> FileProblem | None:
    return FileProblem.of(job.path, job.problem) if job.path and job.objective == "cost" else None

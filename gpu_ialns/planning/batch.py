"""`solve_batch`: many problems of one size, from arrays to arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from warnings import warn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.judge.tours import Tours, judge_tours
from gpu_ialns.model import Floats
from gpu_ialns.model.problem_arrays import ProblemArrays
from gpu_ialns.planning.many import Outcome, solve_apart
from gpu_ialns.planning.tasks.pool import ShouldStop, Task, run_tasks
from gpu_ialns.planning.tasks.processes import ProcessPool
from gpu_ialns.planning.together import solve_together
from gpu_ialns.search.plain.annealed import Annealed
from gpu_ialns.search.plain.schedule import is_short
from gpu_ialns.search.plain.sharing import cores_outrun_packing
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning

DEFAULT_ITERATIONS = 10_000
SPLIT_FROM = 1000  # problems; fewer are packed sooner than processes start
PART_PROBLEMS, PART_LEGS = 64, 1 << 21  # that a process is sent at a time, at most


@dataclass(frozen=True, eq=False, repr=False)
class BatchResult:
    """The best tours of a batch, verified by the judge. Each array has a row for each problem."""

    tours: Tours  # places; 0 is the depot, which begins a tour, ends each route, and pads
    costs: Floats  # the tours' lengths
    feasible: NDArray[np.bool_]  # If not, its tour leaves out those whom it could not serve.
    vehicles: NDArray[np.int64]

    def __repr__(self) -> str:
        costs = self.costs[self.feasible]
        mean = f" at a mean cost of {costs.mean():.6g}" if costs.size else ""
        return f"<BatchResult: {costs.size:,} of {len(self.costs):,} feasible{mean}>"


def solve_batch(
    *,
    coordinates: ArrayLike | None = None,
    distances: ArrayLike | None = None,
    durations: ArrayLike | None = None,
    delivery: ArrayLike = 0.0,
    pickup: ArrayLike = 0.0,
    capacity: ArrayLike = inf,
    ready: ArrayLike = 0.0,
    due: ArrayLike = inf,
    service: ArrayLike = 0.0,
    vehicles: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    chains: int | None = None,
    seed: int = 0,
    backend: str = "auto",
    threads: int | None = None,
    device: int = 0,
) -> BatchResult:
    """Find short tours for many problems of one size. Place 0 of each is its depot.

    The arrays are those of `Problem`, with a first axis for the problems, and anything that
    `np.asarray` takes will do. The settings are those of `solve_many`.

    Args:
        coordinates: [problems, places, 2].
        distances, durations: [problems, places, places], with inf for no road.
        delivery, pickup, ready, due, service: [problems, places], or a row or a number for all.
        capacity: [problems], or one number.
        vehicles: The most routes in each tour; by default as many as needed.
        time_limit: Seconds for each problem.
        iterations: For each chain of each problem; 10,000 if there is no time limit.
        chains: By default one, up to 50,000 iterations. Tours are then the same on any machine.

    Raises:
        InputError: An array or a setting cannot be used.
        EngineError: The engine that was asked for cannot run here.
    """
    if time_limit is None and iterations is None:
        iterations = DEFAULT_ITERATIONS
    settings = Settings(
        time_limit=time_limit,
        iterations=iterations,
        chains=chains,
        seed=seed,
        backend=backend,
        threads=threads,
        device=device,
    )
    if iterations and not chains and is_short(settings, Tuning()):
        settings = replace(settings, chains=1)
    travel = {"coordinates": coordinates, "distances": distances, "durations": durations}
    times = {"ready": ready, "due": due, "service": service}
    loads = {"delivery": delivery, "pickup": pickup}
    return _solved(ProblemArrays.of(capacity, vehicles, **travel, **loads, **times), settings)


def _solved(problems: ProblemArrays, settings: Settings) -> BatchResult:
    is_for_cores = settings.backend in ("auto", "cpu") and not settings.device
    is_split = is_for_cores and len(problems) >= SPLIT_FROM and cores_outrun_packing(settings)
    tours = (_annealed_in_processes if is_split else _annealed)(problems, settings)

    def finished(outcome: Outcome) -> None:
        if outcome.error:
            raise type(outcome.error)(f"problem {outcome.index}: {outcome.error}")
        if outcome.result:
            _write(tours[outcome.index], ([s.row for s in r.stops] for r in outcome.result.routes))

    verdicts = judge_tours(problems, tours)
    # These have no tour yet, or one that the judge faults.
    if left := np.flatnonzero(~verdicts.feasible).tolist():
        solve_apart(problems.problem, left, settings, finished, lambda: False)
        verdicts = judge_tours(problems, tours)
    length = np.flatnonzero(tours.any(axis=0)).max(initial=0) + 2
    return BatchResult(tours[:, :length].copy(), *verdicts)


def _annealed(
    problems: ProblemArrays, settings: Settings, should_stop: ShouldStop = lambda: False
) -> Tours:
    """Return the tours of the problems that can share launches, and zeros for the others."""
    tours, notes = _no_tours(problems), set[str]()

    def accept(annealed: Annealed) -> bool:
        routes = annealed.packed.typed_rows(annealed.routes())
        _write(tours[annealed.number], (rows for _, rows in routes))
        notes.update(annealed.group.notes)
        return True

    # A proof of a tiny problem's optimum would take fifty times as long as its anneal.
    solve_together(problems.problem, len(problems), settings, accept, should_stop, proves=False)
    for note in notes:
        warn(note, RuntimeWarning, stacklevel=4)
    return tours


def _annealed_in_processes(problems: ProblemArrays, settings: Settings) -> Tours:
    """Return the same tours, from cores that each pack their own problems."""
    tours, cores = _no_tours(problems), settings.threads or usable_cores()
    on_one_core = replace(settings, backend="cpu", threads=1)
    step = max(min(PART_PROBLEMS, PART_LEGS // problems.places**2), 1)
    parts = (slice(first, first + step) for first in range(0, len(problems), step))
    tasks = (Task(rows, partial(_annealed, problems.part(rows), on_one_core), 1) for rows in parts)
    with ProcessPool(cores) as processes:
        for rows, found in run_tasks(processes, tasks):
            if isinstance(found, Exception):
                raise found
            tours[rows] = found
    return tours


def _no_tours(problems: ProblemArrays) -> Tours:
    """Return room for the longest, in which each customer has a route to itself."""
    return np.zeros((len(problems), 2 * problems.places), np.int64)


def _write(tour: Tours, routes: Iterable[Sequence[int]]) -> None:
    stops = [place for route in routes for place in (0, *route)]
    tour[: len(stops)], tour[len(stops) :] = stops, 0

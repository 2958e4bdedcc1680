"""`solve_many`: several problems side by side."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from os import PathLike
from typing import Any

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.model import EngineError, InputError, Problem, Result
from gpu_ialns.planning.tasks.pool import Pool, ShouldStop, Task, run_tasks
from gpu_ialns.planning.tasks.processes import ProcessPool
from gpu_ialns.planning.together import ProblemAt, solve_together
from gpu_ialns.search.plain.annealed import Annealed
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.solve import solve

ProblemSource = Problem | str | PathLike[str] | Callable[[], Problem]
FOR_ONE_PROBLEM = ("initial", "lock", "keep", "like", "checkpoint", "resume", "progress")


@dataclass(frozen=True)
class Outcome:
    """What became of one problem. With no result and no error, the run was stopped before it."""

    index: int  # its place among the problems
    problem: Problem | None = None  # None if it was not read
    result: Result | None = None
    error: InputError | EngineError | None = None


def solve_many(
    problems: Iterable[ProblemSource],
    *,
    finished: Callable[[Outcome], object] = lambda _: None,
    should_stop: ShouldStop = lambda: False,
    ray: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> list[Outcome]:
    """Solve several problems, and return their outcomes in order. One failure stops no other.

    With a short budget, many problems share each launch of the kernel.

    Args:
        problems: Each a Problem, a path, or a function that reads one when its turn comes.
        finished: Called with each outcome as soon as it is known.
        should_stop: Asked often. Once it is true, searches end with their best so far and no
            more begin.
        ray: Run each problem as a task on this cluster; see `solve`.
        threads: How many cores all the searches share; on Ray, how many each one has.
        options: As for `solve`. A time limit is for each problem.

    Raises:
        InputError: A setting cannot be used.
        EngineError: The engine or the cluster cannot be used at all.
    """
    if isinstance(problems, str | PathLike):
        raise InputError(f"problems: give a list, as in [{str(problems)!r}]")
    for name in FOR_ONE_PROBLEM:
        if options.pop(name, None) is not None:
            raise InputError(f"{name} is for one problem, not for several")
    settings = Settings(**options, ray=ray, threads=threads)
    sources = list(problems)
    outcomes = [Outcome(index) for index in range(len(sources))]

    def record(outcome: Outcome) -> None:
        outcomes[outcome.index] = outcome
        finished(outcome)

    @cache
    def problem_at(index: int) -> Problem | None:
        try:
            return _read(sources[index])
        except InputError as error:
            record(Outcome(index, error=error))
            return None

    def accept(annealed: Annealed) -> bool:
        if result := annealed.result():
            record(Outcome(annealed.number, annealed.packed.problem, result))
        return bool(result)

    left = solve_together(problem_at, len(sources), settings, accept, should_stop)
    solve_apart(problem_at, left, settings, record, should_stop)
    return outcomes


def solve_apart(
    problem_at: ProblemAt,
    numbers: Sequence[int],
    settings: Settings,
    finished: Callable[[Outcome], object],
    should_stop: ShouldStop,
) -> None:
    """Give each of these problems a search of its own."""
    if not numbers or should_stop():
        return
    with _pool(settings, len(numbers)) as (pool, shares):
        tasks = (
            Task((number, problem), partial(_solve, problem, settings, share), share)
            for number, share in zip(numbers, shares, strict=True)
            if (problem := problem_at(number)) is not None
        )
        for (number, problem), value in run_tasks(pool, tasks, should_stop):
            result, error = (value, None) if isinstance(value, Result) else (None, value)
            finished(Outcome(number, problem, result, error))


def share_cores(cores: int, count: int) -> list[int]:
    """Return the threads of `count` searches: one each, but the last few divide all the cores."""
    last = count % cores
    return [1] * (count - last) + [(cores + place) // last for place in range(last)]


@contextmanager
def _pool(settings: Settings, count: int) -> Iterator[tuple[Pool, list[int]]]:
    """Yield the pool that runs the searches, and the threads of each."""
    if settings.ray is not None:
        from gpu_ialns.planning.tasks.cluster import ray_pool

        with ray_pool(settings.ray, settings.backend) as cluster:
            yield cluster, [settings.threads or cluster.threads_to_fill(count)] * count
        return

    cores = settings.threads or usable_cores()
    size = cores if _runs_on_cores(settings) else 1
    with ProcessPool(size) as processes:
        yield processes, share_cores(cores, count) if size > 1 else [cores] * count


def _runs_on_cores(settings: Settings) -> bool:
    """Return whether the engine can share the cores. Others fill a device with one problem."""
    if settings.backend != "auto":
        return settings.backend in ("cpu", "serial")
    # Trying an engine takes hold of its GPU for good, so it is tried in a process that then ends.
    with ProcessPool(1) as process:
        ((_, name),) = run_tasks(process, [Task(None, partial(_auto_engine, settings), 1)])
    if isinstance(name, Exception):
        raise name
    return name == "cpu"


def _auto_engine(settings: Settings, _: ShouldStop) -> str:
    return with_engine("auto", settings.threads, settings.device, lambda engine: engine.name)[0]


def _read(source: ProblemSource) -> Problem:
    if isinstance(source, Problem):
        return source
    return source() if callable(source) else read(source)


def _solve(problem: Problem, settings: Settings, threads: int, should_stop: ShouldStop) -> Result:
    options: dict[str, Any] = vars(settings) | {"threads": threads, "ray": None}
    return solve(problem, **options, progress=lambda _: should_stop())

"""Running jobs on their solvers: one at a time, or side by side on one core each."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gpu_ialns.bench.peers.running import run_peer
from gpu_ialns.bench.runs import Job, Point, Run
from gpu_ialns.bench.store import Key
from gpu_ialns.model import Plan, Result
from gpu_ialns.planning.many import Outcome, solve_many
from gpu_ialns.planning.tasks.pool import ShouldStop
from gpu_ialns.search.solve import solve

Keep = Callable[[Key, Job, Run, Plan], None]


def execute(job: Job, _: ShouldStop | None = None) -> tuple[Run, Plan]:
    """Run the job to its end, even as a task that is asked to stop. Job and outcome both pickle."""
    if job.contender.solver == "gpu-ialns":
        return _judged(job, solve(job.problem, **_options(job)))
    ((_index, run, plan),) = run_peer([job], job.contender.options["cores"])
    return run, plan


def execute_side_by_side(jobs: Mapping[Key, Job], cores: int, keep: Keep) -> None:
    """Run jobs that differ only in their problem, one on each core, and keep each as it ends."""
    keyed = list(jobs.items())
    if keyed[0][1].contender.solver != "gpu-ialns":
        for index, run, plan in run_peer(list(jobs.values()), cores):
            keep(*keyed[index], run, plan)
        return
    # `solve_many` would share all the cores among a last, short round, so that round goes apart.
    whole_rounds = len(keyed) - len(keyed) % cores
    for part in filter(None, (keyed[:whole_rounds], keyed[whole_rounds:])):
        _solve_together(part, min(cores, len(part)), keep)


def _solve_together(keyed: Sequence[tuple[Key, Job]], cores: int, keep: Keep) -> None:
    def finished(outcome: Outcome) -> None:
        key, job = keyed[outcome.index]
        if outcome.error:
            raise type(outcome.error)(f"{job.path}: {outcome.error}")
        assert outcome.result
        keep(key, job, *_judged(job, outcome.result))

    options: dict[str, Any] = _options(keyed[0][1]) | {"threads": cores}
    solve_many([job.problem for _, job in keyed], finished=finished, **options)


def _options(job: Job) -> dict[str, Any]:
    return {"objective": job.objective, "seed": job.seed, **job.contender.options}


def _judged(job: Job, result: Result) -> tuple[Run, Plan]:
    history = [Point(p.seconds, p.cost, p.vehicles) for p in result.history if not p.unserved]
    return Run.of(job, result.plan, result.search_seconds, history), result.plan

"""`solve`: from a problem to a verified plan."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from math import inf
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from gpu_ialns.engines.protocol import Engine
from gpu_ialns.judge.check import Routes, check
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.margin import latest_starts
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress, Result
from gpu_ialns.packing.construction import first_plan
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, Teams
from gpu_ialns.packing.pack import outline
from gpu_ialns.search.checkpoint import Checkpoint, Saver
from gpu_ialns.search.run import Run
from gpu_ialns.search.set_up import fill_in_or_give_up
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.starting import first_state, started


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    chains: int | None = None,
    seed: int = 0,
    backend: str = "auto",
    preset: str | None = None,
    objective: str = "cost",
    threads: int | None = None,
    device: int = 0,
    destroy: Sequence[str] | None = None,
    repair: Sequence[str] | None = None,
    initial: Routes | Result | None = None,
    checkpoint: str | PathLike[str] | None = None,
    resume: str | PathLike[str] | None = None,
    ray: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Search for the best plan.

    Args:
        time_limit: Seconds for packing, construction and search. Loading the engine comes before
            it. By default the search ends when it has converged, or after 10 seconds.
        iterations: For each chain, instead of a time limit. With the same seed and number of
            chains, the plan is then the same on every run.
        chains: By default, as many as suit the engine, the problem's size and the budget.
        backend: "auto", "cuda", "cpu", "jax" or "serial".
        preset: "tuned", or "paper" for IALNS-SA as published, which is all that serial runs.
        objective: "cost", "distance", or "vehicles" for the fewest vehicles and then distance.
        threads: For the cpu engine; all cores by default.
        device: Which GPU.
        destroy, repair: The only operators to put on that wheel.
        initial: A plan to start from, or routes as `check` takes them. What no longer fits is
            planned anew, and the result is never worse than a feasible start.
        ray: Split the chains over a Ray cluster: "local" starts one, "auto" or an address joins
            one. If the program is connected already, that cluster is used and left running.
        checkpoint: A file to save the search in, at intervals and when it ends or is stopped.
        resume: A checkpoint to go on from. It supplies the settings that shape the search.
        progress: Called between segments. It stops the run by returning True.

    Raises:
        InputError: A setting cannot be used.
        EngineError: The engine that was asked for cannot run here.
    """
    arguments: dict[str, Any] = locals() | {"preset": preset or ""}
    settings = Settings(**{field.name: arguments[field.name] for field in fields(Settings)})
    if not len(problem.customers):
        return _unsearched(check(problem, []), settings)

    saved = None
    if resume is not None and initial is not None:
        raise InputError("give a plan to start from or a checkpoint to resume, not both")
    narrowed = problem.replace(due=latest_starts(problem), margin=0) if problem.margin else problem
    if resume is not None:
        saved, default = Checkpoint(Path(resume), narrowed), vars(Settings())
        given = {name: value for name, value in vars(settings).items() if value != default[name]}
        settings = saved.settings(given | ({"preset": preset} if preset else {}))
    routes = initial.routes if isinstance(initial, Plan | Result) else initial
    found = _search(narrowed, settings, routes, saved, checkpoint, progress)
    return found if narrowed is problem else replace(found, plan=check(problem, found.plan))


def _search(
    problem: Problem,
    settings: Settings,
    initial: Routes | None,
    saved: Checkpoint | None,
    checkpoint: str | PathLike[str] | None,
    progress: Callable[[Progress], object] | None,
) -> Result:
    began = perf_counter()
    packed = outline(problem, settings, saved.rows if saved else None)
    start = None if initial is None else check(problem, initial)
    given = packed.packed_routes(start.routes) if start else []
    routes = saved.best_routes(packed.tables, settings) if saved else first_plan(packed, given)

    def or_start(plan: Plan) -> Plan:
        rivals = [plan, start] if start and not start.violations else [plan]
        return min(rivals, key=lambda rival: rank(rival, settings.objective))

    # Only a search can be saved, so a run that is to leave a checkpoint goes on until it has one.
    time_limit = inf if checkpoint else settings.seconds
    if given_up := fill_in_or_give_up(packed, routes, began, time_limit, progress):
        first = packed.without_faults(packed.judged(routes))
        return _unsearched(or_start(first), settings, *given_up)
    set_up = perf_counter() - began

    def start_run(engine: Engine) -> Run:
        if saved:
            state = saved.state(packed.tables, settings, engine.has_teams)
        else:
            state = first_state(packed, routes, engine, settings, set_up)
        engine.prepare(packed.tables, state.teams)
        return Run(packed, engine, state, settings)

    def save() -> None:
        state = run.state()
        if saver and not run.failed:
            saver.save(state)

    def watch(now: Progress) -> object:
        if saver and saver.is_due():
            save()
        return progress and progress(now)

    saver = Saver(Path(checkpoint), problem, packed.rows, settings) if checkpoint else None
    with started(settings, packed.tables, start_run) as (run, notes):
        load_seconds = perf_counter() - began - set_up
        run.search(watch)
        state, plan, end = run.state(), run.best_plan(), run.progress()
        if saver:
            save()
    return Result(
        plan=or_start(plan),
        history=(*state.history, end),
        operators=_operator_stats(state.teams),
        backend=run.engine.name,
        preset=settings.preset,
        objective=settings.objective,
        chains=run.batch.chains,
        seed=settings.seed,
        iterations=end.iterations,
        load_seconds=load_seconds,
        search_seconds=end.seconds,
        stopped=run.stopped,
        notes=(*notes, *run.notes, *([saver.failure] if saver and saver.failure else [])),
    )


def rank(plan: Plan, objective: str) -> tuple[int, int, float]:
    """Lower is better."""
    missing = sum(not left.optional for left in plan.unserved)
    if objective == "cost":
        return missing, 0, plan.cost
    penalties = plan.cost - sum(route.cost for route in plan.routes)
    return missing, plan.vehicles if objective == "vehicles" else 0, plan.distance + penalties


def _operator_stats(teams: Teams) -> tuple[OperatorStats, ...]:
    stats, chains = [], teams["chains"].ravel()
    is_destroy = np.arange(len(OPERATORS)) < len(DESTROYS)
    for wheel, members in (("destroy", is_destroy), ("repair", ~is_destroy)):
        weights = chains["weights"] * members
        shares = (weights / weights.sum(axis=1, keepdims=True)).mean(axis=0)
        uses = chains["total_uses"].sum(axis=0)
        stats += [
            OperatorStats(OPERATORS[op], wheel, int(uses[op]), float(shares[op]))
            for op in np.flatnonzero(shares)
        ]
    return tuple(stats)


def _unsearched(
    plan: Plan, settings: Settings, end: Progress | None = None, stopped: bool = False
) -> Result:
    """`end` is where packing was given up, if there was anything to pack."""
    return Result(
        plan=plan,
        history=(end,) if end else (),
        operators=(),
        backend=settings.backend,
        preset=settings.preset,
        objective=settings.objective,
        chains=0,
        seed=settings.seed,
        iterations=0,
        load_seconds=0.0,
        search_seconds=end.seconds if end else 0.0,
        stopped=stopped,
        notes=("The run ended during set-up, before any search.",) if end else (),
    )

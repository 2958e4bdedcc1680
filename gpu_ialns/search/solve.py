"""`solve`: from a problem to a verified plan."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from math import inf
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.engines.choice import require_engine_for
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.judge.check import Routes, check
from gpu_ialns.judge.underway import rows_by_name
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.margin import narrowed
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress, Result
from gpu_ialns.model.rules import rules_of
from gpu_ialns.packing.construction import first_plan
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, Teams
from gpu_ialns.packing.pack import outline
from gpu_ialns.search import balance
from gpu_ialns.search.checkpoint import Checkpoint, Saver
from gpu_ialns.search.run import Run
from gpu_ialns.search.set_up import fill_in_or_give_up
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.starting import first_run, started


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
        threads: For the cpu engine, also where it works beside a GPU; all cores by default.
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
    require_engine_for(rules_of(problem), settings.backend)
    searched = narrowed(problem)
    if resume is not None:
        saved, default = Checkpoint(Path(resume), searched), vars(Settings())
        given = {name: value for name, value in vars(settings).items() if value != default[name]}
        settings = saved.settings(given | ({"preset": preset} if preset else {}))
    routes = initial.routes if isinstance(initial, Plan | Result) else initial
    keeping = _Keeping(checkpoint, searched, settings)
    search = _search_and_balance if problem.balance else _search
    found = search(searched, settings, routes, saved, keeping, progress)
    if searched is problem:
        return found
    plan = check(problem, found.plan)
    notes = tuple(dict.fromkeys((*plan.notes, *found.plan.notes)))
    return replace(found, plan=replace(plan, notes=notes))


class _Keeping(NamedTuple):
    """Where a checkpoint goes, and the whole run that it is of."""

    path: str | PathLike[str] | None
    problem: Problem
    settings: Settings
    uneven: balance.Uneven | None = None  # in the second search of a balanced run


def _search_and_balance(
    problem: Problem,
    settings: Settings,
    initial: Routes | None,
    saved: Checkpoint | None,
    keeping: _Keeping,
    progress: balance.Watch,
) -> Result:
    uneven, history = saved.uneven if saved else None, tuple[Progress, ...]()
    if uneven is None:
        part, watch = balance.part_of(settings, is_first=True), balance.watching(progress, None)
        first = _search(problem.replace(balance=False), part, initial, saved, keeping, watch)
        if not balance.is_worth_it(problem, first):
            return first
        uneven, history = balance.Uneven.of(problem, first), first.history
        initial, saved = first.routes, None
    part, watch = balance.part_of(settings, is_first=False), balance.watching(progress, uneven)
    second = _search(problem, part, initial, saved, keeping._replace(uneven=uneven), watch)
    return balance.balanced(problem, uneven, history, second)


def _search(
    problem: Problem,
    settings: Settings,
    initial: Routes | None,
    saved: Checkpoint | None,
    keeping: _Keeping,
    progress: balance.Watch,
) -> Result:
    began, share = perf_counter(), keeping.uneven.share if keeping.uneven else None
    packed = outline(problem, settings, saved.rows if saved else None, share)
    start = None if initial is None else check(problem, initial)
    given = packed.packed_routes(start.routes) if start else []
    if saved:
        routes = saved.best_routes(packed.tables, settings)
    else:  # under further rules the first plan needs the matrices
        routes = given if packed.tables.has_rules else first_plan(packed, given)

    def or_start(plan: Plan) -> Plan:
        rivals = [plan, start] if start and not (start.violations or share) else [plan]
        return min(rivals, key=lambda rival: rank(problem, rival, settings.objective))

    # Only a search can be saved, so a run that is to leave a checkpoint goes on until it has one.
    time_limit = inf if keeping.path or packed.tables.has_rules else settings.seconds
    if given_up := fill_in_or_give_up(packed, routes, began, time_limit, progress):
        first = packed.without_faults(packed.judged(routes))
        return _unsearched(or_start(first), settings, *given_up)
    if packed.tables.has_rules and not saved:
        routes = first_plan(packed, given)
    set_up = perf_counter() - began

    def start_run(engine: Engine) -> Run:
        if not saved:
            return first_run(packed, routes, engine, settings, set_up)
        state = saved.state(packed.tables, settings, engine.has_teams)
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

    saver = Saver(Path(keeping.path), packed.rows, *keeping[1:]) if keeping.path else None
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


def rank(problem: Problem, plan: Plan, objective: str) -> tuple[float, int, int, float]:
    """Lower is better: the priority left out, those left out, vehicles if they count, and cost."""
    row_of = rows_by_name(problem) if plan.unserved else {}
    missing = [row_of[str(left.id)] for left in plan.unserved if not left.optional]
    left_out = float(problem.priority[missing].sum()), len(missing)
    if objective == "cost":
        return *left_out, 0, plan.cost
    late = (stop for route in plan.routes for stop in route.stops if stop.lateness)
    penalties = plan.cost - sum(route.cost for route in plan.routes)
    penalties += sum(problem.late_cost[stop.row] * stop.lateness for stop in late)
    return *left_out, plan.vehicles if objective == "vehicles" else 0, plan.distance + penalties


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

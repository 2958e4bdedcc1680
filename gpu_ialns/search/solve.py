"""`solve`: from a problem to a verified plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from gpu_ialns.engines.choice import require_engine_for
from gpu_ialns.formats.plans.earlier import Earlier
from gpu_ialns.judge.check import Routes, check
from gpu_ialns.model import InputError, Plan, Problem, Progress, Result
from gpu_ialns.model.margin import narrowed
from gpu_ialns.model.parameters import Parameters
from gpu_ialns.model.roster import Matching
from gpu_ialns.model.rows import told_apart
from gpu_ialns.model.split import splittable
from gpu_ialns.model.usage import rules_of
from gpu_ialns.search import balance, so_far, tracing
from gpu_ialns.search.checkpoint import Checkpoint
from gpu_ialns.search.deadline import current_deadline
from gpu_ialns.search.from_optimum import search_from_optimum
from gpu_ialns.search.like import solve_like
from gpu_ialns.search.locks.in_parts import solve_in_parts
from gpu_ialns.search.locks.locks import Locks, Names
from gpu_ialns.search.request import Request
from gpu_ialns.search.results import unsearched
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.single_search import Search, search_once
from gpu_ialns.search.split.rounds import search_in_parts
from gpu_ialns.search.tuning import Tuning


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
    parameters: Parameters | Mapping[str, float] | None = None,
    initial: Routes | None = None,
    lock: Names = (),
    keep: bool = False,
    like: Earlier | None = None,
    checkpoint: str | PathLike[str] | None = None,
    resume: str | PathLike[str] | None = None,
    ray: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    trace: bool = False,
) -> Result:
    """Search for the best plan. A tiny problem is solved exactly, unless the preset is "paper".

    Args:
        time_limit: Seconds for the whole call, which may take a tenth and a second more.
            Compiling an engine comes on top. By default the search ends when it has converged,
            or after 10 seconds.
        iterations: For each chain, instead of a time limit. With the same seed and number of
            chains, the plan is then the same on every run.
        chains: By default, as many as suit the engine, the problem's size and the budget.
        backend: "auto", "cuda", "cpu", "jax" or "serial".
        preset: "tuned", or "paper" for IALNS-SA as published, which is all that serial runs.
        objective: "cost", "distance", or "vehicles" for the fewest vehicles and then distance.
        threads: For the cpu engine, also where it works beside a GPU; all cores by default.
        device: Which GPU.
        destroy, repair: The only operators to put on that wheel.
        parameters: The method's numbers, or a dict of those to change. The preset must use them.
        initial: A plan to start from, or routes as `check` takes them. What no longer fits is
            planned anew, and the result is never worse than a feasible start. Its `locked` stops
            keep their vehicles and their order.
        lock: The vehicles or drivers whose routes in `initial` stay exactly as they are.
        keep: Only add the orders that `initial` lacks, and move nothing else.
        like: An earlier day's plan, or its file. Each customer prefers the driver it had there.
        ray: Split the chains over a Ray cluster: "local" starts one, "auto" or an address joins
            one. If the program is connected already, that cluster is used and left running.
        checkpoint: A file to save the search in, at intervals and when it ends or is stopped.
        resume: A checkpoint to go on from. It supplies the settings that shape the search.
            Any locks, with their plan, and `like` must be given again.
        progress: Called between segments. It stops the run by returning True.
        trace: Keep the current cost, temperature and operator weights at intervals, in the
            result's `trace`. It does not change the plan that a seed and `iterations` give.

    Raises:
        InputError: A setting cannot be used.
        EngineError: The engine that was asked for cannot run here.
    """
    arguments: dict[str, Any] = locals() | {"preset": preset or ""}
    if resume is not None:  # They are checked against the saved preset.
        arguments["parameters"] = None
    settings = Settings(**{field.name: arguments[field.name] for field in fields(Settings)})
    stated = {"preset": preset, "parameters": parameters}
    request = Request(settings, initial, checkpoint, resume, progress, stated)
    locks = Locks.of(problem, initial, lock, keep)

    def keeping_locks(problem: Problem, request: Request) -> Result:
        if locks is None:
            return _search(problem, request)
        return solve_in_parts(replace(locks, problem=problem), request, _search)

    judgings = (locks is not None) + (like is not None)
    with current_deadline().within(time_limit, judgings).in_force():
        if like is None:
            return keeping_locks(problem, request)
        return solve_like(problem, like, request, keeping_locks)


def _search(problem: Problem, request: Request) -> Result:
    settings, initial, resume = request.settings, request.initial, request.resume
    progress, trace = request.progress, settings.trace
    if not len(problem.customers):
        found = unsearched(check(problem, []), settings)
        return replace(found, trace=tracing.columns([]) if trace else {})

    saved = None
    if resume is not None and initial is not None:
        raise InputError("give a plan to start from or a checkpoint to resume, not both")
    require_engine_for(rules_of(problem), settings.backend)
    searched = told_apart(narrowed(problem))
    if resume is not None:
        saved, default = Checkpoint(Path(resume), searched), vars(Settings())
        given = {name: value for name, value in vars(settings).items() if value != default[name]}
        stated = {name: value for name, value in request.stated.items() if value}
        settings = saved.settings(given | stated)
    routes = initial.plan if isinstance(initial, Result) else initial
    if isinstance(routes, Plan):  # The search begins anew, so what has happened does not count.
        routes = Matching.of(problem, routes).renumbered(routes).routes
    whole, tuning = (searched, settings), Tuning(parameters=settings.parameters)
    rows: list[tracing.Row] = []
    watch = tracing.collecting(rows, progress) if trace else progress
    search = Search(*whole, tuning, routes, saved, request.checkpoint, watch, whole)
    # A plan for other windows or other types is judged once more, against the problem as it is.
    with (
        current_deadline().within(settings.time_limit, searched is not problem).in_force(),
        so_far.turned_by(lambda plan: plan if searched is problem else check(problem, plan.routes)),
    ):
        found = search_in_parts(search, _usual) if splittable(problem).any() else _usual(search)
    found = replace(found, trace=tracing.columns(rows) if trace else {})
    if searched is problem:
        return found
    plan = check(problem, found.routes)
    notes = tuple(dict.fromkeys((*plan.notes, *found.plan.notes)))
    return replace(found, plan=replace(plan, notes=notes))


def _usual(search: Search) -> Result:
    return _search_and_balance(search) if search.problem.balance else search_from_optimum(search)


def _search_and_balance(search: Search) -> Result:
    problem, progress = search.problem, search.progress
    early, late = balance.split_budget(search.settings)
    first, history = search.saved.unbalanced if search.saved else None, tuple[Progress, ...]()
    if first is None:
        usual, watch = problem.replace(balance=False), balance.joined_callback(progress, None)
        found = search_from_optimum(replace(search, problem=usual, settings=early, progress=watch))
        if not balance.needs_second_search(problem, found):
            return found
        first, history = balance.Unbalanced.of(problem, found), found.history
        search = replace(search, initial=found.routes, saved=None)
    watch = balance.joined_callback(progress, first)
    second = search_once(replace(search, settings=late, progress=watch, unbalanced=first))
    return balance.balanced(problem, first, history, second)

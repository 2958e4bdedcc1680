"""One search, from packing to its result. A balanced run makes two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import cast

from gpu_ialns.engines.protocol import Engine
from gpu_ialns.judge.check import Routes, check
from gpu_ialns.model import EngineError, Plan, Problem, Progress, Result, Route
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.links import to_links, to_routes
from gpu_ialns.packing.pack import outline
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search import balance, so_far
from gpu_ialns.search.checkpoint import Checkpoint, Saver
from gpu_ialns.search.deadline import Deadline, current_deadline, discount_loading
from gpu_ialns.search.exact.optimum import is_tiny
from gpu_ialns.search.judging_time import judging_seconds
from gpu_ialns.search.plain import schedule
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.results import operator_stats, unsearched
from gpu_ialns.search.run import Run
from gpu_ialns.search.set_up import SetUp
from gpu_ialns.search.settings import Callback, Settings
from gpu_ialns.search.starting import first_run, plain_chains, plain_run, resumed_run, started
from gpu_ialns.search.tuning import Tuning

SHORTEST_SEARCH = 0.15  # seconds, however late a deadline has left it


@dataclass(frozen=True)
class Search:
    """The arguments of one search."""

    problem: Problem
    settings: Settings
    tuning: Tuning
    initial: Routes | None
    saved: Checkpoint | None  # to resume
    checkpoint: str | PathLike[str] | None  # to save to
    progress: Callback
    whole: tuple[Problem, Settings]  # of the whole run, which a checkpoint describes
    unbalanced: balance.Unbalanced | None = None  # in the second search of a balanced run


def search_once(search: Search) -> Result:
    problem, settings, tuning, saved = search.problem, search.settings, search.tuning, search.saved
    began, share = perf_counter(), search.unbalanced.share if search.unbalanced else None
    whole_problem, whole_settings = search.whole
    # The first of two searches may need the time of both.
    may_take_all = whole_problem.balance and not (share or search.checkpoint)
    longest = whole_settings if may_take_all else settings
    stated = whole_settings.time_limit and longest.seconds  # The default is for the search alone.
    deadline = current_deadline().within(stated, judgings=1)
    packed = outline(problem, settings, saved.rows if saved else None, share)
    start = None if search.initial is None or share else check(problem, search.initial)
    if saved:
        given = saved.best_routes(packed.tables, settings, tuning)
    elif share:  # The first search has just had these routes judged.
        given = packed.packed_routes(cast(Sequence[Route], search.initial))
    else:
        given = packed.packed_routes(start.routes if start else ())

    def or_start(plan: Plan) -> Plan:
        rivals = [plan, start] if start and not start.violations else [plan]
        return min(rivals, key=lambda rival: rank(problem, rival, settings.objective))

    # Only a search can be saved, so a run that is to leave a checkpoint goes on until it has one.
    limits = (inf, Deadline()) if search.checkpoint else (longest.seconds, deadline)
    first = SetUp(packed, given, is_resumed=bool(saved))
    given_up = first.run(began, *limits, search.progress)
    plain = None if given_up else _plain_start(search, packed.tables)
    routes = first.routes() if plain is None else to_routes(packed.tables, plain)
    remarks = []
    if may_take_all and balance.has_no_time(perf_counter() - began, settings, deadline):
        settings, remarks = longest, [balance.NO_TIME]
    if given_up:
        is_judged = start and not start.violations and sorted(routes) == sorted(given)
        plan = start if start and is_judged else packed.without_faults(packed.judged(routes))
        found = unsearched(or_start(plan), settings, *given_up)
        return replace(found, notes=(*found.notes, *remarks))
    judging = deadline.judgings * judging_seconds(packed, routes) if deadline.moment < inf else 0.0
    set_up = perf_counter() - began

    def start_run(engine: Engine) -> Run:
        if saved:
            state = saved.state(packed.tables, settings, tuning, engine.has_teams)
            return resumed_run(packed, plain, engine, settings, state)
        if plain is not None and (chains := plain_chains(engine, packed.tables, settings, tuning)):
            return plain_run(packed, plain, engine, settings, tuning, set_up, chains)
        plan = to_links(packed.tables, routes if plain is None else first.routes())
        return first_run(packed, plan, engine, settings, tuning, set_up)

    def watch(now: Progress) -> object:
        if saver and saver.is_due():
            saver.save(run)
        return search.progress and search.progress(now)

    path = search.checkpoint
    saver = Saver(Path(path), packed.rows, search.whole, search.unbalanced) if path else None
    with started(settings, packed.tables, start_run) as (run, notes):
        load_seconds = perf_counter() - began - set_up
        discount_loading(load_seconds)
        run.end_within(max(deadline.left - judging, SHORTEST_SEARCH))
        with so_far.given_by(lambda _: or_start(run.best_plan())):
            run.search(watch)
        state, plan, end = run.state(), run.best_plan(), run.progress()
        if saver:
            saver.save(run)
    return replace(
        unsearched(or_start(plan), settings, end, run.stopped),
        history=(*state.history, end),
        operators=operator_stats(state.teams),
        backend=run.engine.name,
        chains=run.batch.chains,
        iterations=end.iterations,
        load_seconds=load_seconds,
        notes=(*remarks, *notes, *run.notes, *([saver.failure] if saver and saver.failure else [])),
    )


def _plain_start(search: Search, tables: Tables) -> Ints | None:
    """Return the plan that a plain anneal would start from, or None if none suits on any engine."""
    (problem, whole), settings, tuning = search.whole, search.settings, search.tuning
    is_plain = (
        search.initial is None
        and schedule.is_short(whole, tuning)
        and schedule.suits(problem, settings, tuning)
        and not is_tiny(problem)
        and schedule.suits_packed(tables, settings, default_chains=1)
    )
    try:
        return schedule.first_plan(tables) if is_plain else None
    except EngineError:  # There is no compiled kernel.
        return None

"""The search around a plan's locks, whose result is checked against them."""

from dataclasses import replace
from functools import partial
from math import fsum
from typing import NamedTuple

from gpu_ialns.judge.check import walked_routes
from gpu_ialns.model import Plan, Problem, Progress, Result, Route
from gpu_ialns.model.margin import narrowed
from gpu_ialns.search import so_far, tracing
from gpu_ialns.search.balance import BALANCED, without_balance
from gpu_ialns.search.locks.locks import Locks, RowsByVehicle
from gpu_ialns.search.locks.reloads import with_old_reloads
from gpu_ialns.search.locks.rest import Rest
from gpu_ialns.search.locks.wording import lock_notes, unserved_with_locks
from gpu_ialns.search.request import Request, Solver
from gpu_ialns.search.results import unsearched
from gpu_ialns.search.settings import Settings

# A brief search shows which pinned stops fit at all. It repeats, so a resumed run meets it again.
TRIAL = Settings(iterations=300, chains=1, threads=1, backend="cpu")
SECONDS_AT_LEAST, SECONDS_PER_ORDER = 1.0, 0.1  # by default, for adding orders to a kept plan


class Attempt(NamedTuple):
    locks: Locks
    rest: Rest
    routes: RowsByVehicle
    assigned: dict[int, Route]  # those that were found, by vehicle
    found: Result


def solve_around(locks: Locks, request: Request, solver: Solver) -> Result:
    """Return the best plan that keeps the locks, judged on their whole problem."""
    faults = [v for v in locks.plan.violations if v.vehicle in locks.pins and v.kind != "unknown"]
    locks = locks.holding({fault.vehicle or 0 for fault in faults if fault.kind == "fleet"})
    locks = locks.cut_down(locks.pins.keys() & {fault.vehicle for fault in faults})
    whole, start = _with_margin(locks), locks.routes
    if faults or (locks.pins and whole is not locks.problem):
        locks, _, start, *_ = _attempt(whole, locks, start, Request(TRIAL), solver)
    locks, rest, routes, assigned, found = _attempt(whole, locks, start, request, solver)
    if locks.keeps_all:
        routes = with_old_reloads(whole, locks, routes)
    plan = locks.judged(locks.problem, routes, assigned)
    balanced = (note for note in found.plan.notes if note.startswith(BALANCED))
    notes = dict.fromkeys((*plan.notes, *balanced, *lock_notes(locks, routes)))
    plan = replace(plan, notes=tuple(notes), unserved=unserved_with_locks(plan, locks, rest))
    return replace(found, plan=plan)


def _with_margin(locks: Locks) -> Problem:
    """Return the problem to search. A pinned stop that lacks the margin need not gain it."""
    problem, narrow = locks.problem, narrowed(locks.problem)
    if narrow is problem or not locks.pins:
        return narrow
    late = {fault.customer for fault in locks.judged(narrow, locks.routes).violations}
    return narrowed(problem, spared=[row for row in locks.stops if problem.ids[row] in late])


def _attempt(
    whole: Problem, locks: Locks, start: RowsByVehicle, request: Request, solver: Solver
) -> Attempt:
    """Search until every pinned stop is in place. A route that loses one is held from then on."""
    while True:
        while contradicted := locks.contradicted():
            locks = locks.holding(contradicted)
        rest = Rest(whole, locks, request.settings.objective)
        if rest.is_empty:
            found = _unsearched(locks, request.settings)
        else:
            with so_far.turned_by(partial(_with_held, locks, rest)):
                found = _search(rest, locks, start, request, solver)
        assigned = rest.assigned(found.routes)
        routes = rest.merged(assigned)
        if not (unpinned := locks.unpinned_by(routes)):
            return Attempt(locks, rest, routes, assigned, found)
        locks, request = locks.holding(unpinned), replace(request, resume=None)


def _with_held(locks: Locks, rest: Rest, plan: Plan) -> Plan | None:
    """Return the whole plan for one of the rest, or None if that has lost a pinned stop."""
    routes = rest.merged(assigned := rest.assigned(plan.routes))
    return None if locks.unpinned_by(routes) else locks.judged(locks.problem, routes, assigned)


def _unsearched(locks: Locks, settings: Settings) -> Result:
    found = unsearched(replace(locks.plan, routes=(), notes=()), settings)
    return replace(found, trace=tracing.columns([]) if settings.trace else {})


def _search(
    rest: Rest, locks: Locks, start: RowsByVehicle, request: Request, solver: Solver
) -> Result:
    """Search the rest, but report the figures of the whole plan."""
    settings, progress, problem = request.settings, request.progress, rest.problem
    if locks.keeps_all and settings.may_end_early and not request.resume:
        seconds = max(SECONDS_AT_LEAST, SECONDS_PER_ORDER * rest.open_orders)
        settings = settings.lasting(min(seconds, settings.seconds))
    held = _Held(locks)

    def watch(now: Progress) -> object:
        return progress and progress(held.added_to(now, settings.objective))

    found = solver(
        without_balance(problem) if settings is TRIAL else problem,
        replace(
            request,
            settings=settings,
            initial=None if request.resume else rest.start(start),
            progress=progress and watch,
        ),
    )
    cost = held.cost(found.objective)
    offsets = {"cost": cost, "current_cost": cost, "vehicles": len(held.routes)}
    trace = {name: column + offsets.get(name, 0) for name, column in found.trace.items()}
    history = tuple(held.added_to(now, found.objective) for now in found.history)
    return replace(found, history=history, trace=trace)


class _Held:
    """The held routes' share of a search's figures."""

    def __init__(self, locks: Locks) -> None:
        held = {v: rows for v, rows in locks.routes.items() if v in locks.held}
        self.routes = walked_routes(locks.problem, locks.visits(held))

    def cost(self, objective: str) -> float:
        return fsum(route.cost if objective == "cost" else route.distance for route in self.routes)

    def added_to(self, now: Progress, objective: str) -> Progress:
        cost, vehicles = now.cost + self.cost(objective), now.vehicles + len(self.routes)
        return replace(now, cost=cost, vehicles=vehicles)

"""A tiny problem is solved exactly first, and its search starts from that plan."""

from dataclasses import replace
from time import perf_counter, thread_time

from gpu_ialns.judge.check import Routes, check
from gpu_ialns.judge.noise import RELATIVE
from gpu_ialns.model import Plan, Problem, Progress, Result
from gpu_ialns.model.left_out import is_optional
from gpu_ialns.search.deadline import current_deadline
from gpu_ialns.search.exact.optimum import is_tiny, optimum
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.settings import Callback, Settings
from gpu_ialns.search.single_search import Search, search_once

TIME_SHARE = 0.75  # of a time limit, at most
GRACE = 0.2  # seconds of work that are never cut short, so a short limit gets the optimum too
CHECK_INTERVAL = 0.1  # seconds
TOKEN_ITERATIONS = 10  # after a proof, so that the result and a checkpoint are those of a search


def search_from_optimum(search: Search) -> Result:
    problem, settings, progress = search.problem, search.settings, search.progress
    if settings.preset == "paper" or settings.iterations == 0 or not is_tiny(problem):
        return search_once(search)
    timer = _ExactTimer(problem, settings, progress)
    if best := optimum(problem, settings.objective, timer.should_stop):
        start = _start(problem, settings.objective, search.initial, best.plan)
        search = replace(search, initial=start.routes)
    spent = timer.seconds()
    if best and best.is_proved and settings.may_end_early:
        settings = replace(settings, time_limit=None, iterations=TOKEN_ITERATIONS)
    elif settings.iterations is None:
        left = max(settings.seconds - spent, (1 - TIME_SHARE) * settings.seconds)
        settings = settings.lasting(left)

    def later(now: Progress) -> Progress:
        return replace(now, seconds=now.seconds + spent)

    def watch(now: Progress) -> object:
        return timer.stopped or (progress and progress(later(now)))

    found = search_once(replace(search, settings=settings, progress=progress and watch))
    history = [now if search.saved else later(now) for now in found.history]
    if best and history:  # The kernel may be unable to hold that plan.
        unserved = sum(not left.optional for left in found.unserved)
        cost = rank(problem, found.plan, settings.objective)[-1]
        history[-1] = replace(history[-1], cost=cost, vehicles=found.vehicles, unserved=unserved)
    return replace(found, history=tuple(history), search_seconds=found.search_seconds + spent)


def _start(problem: Problem, objective: str, initial: Routes | None, best: Plan) -> Plan:
    """Return the optimum, or the given plan if that is as good, so that it stays unchanged."""
    if initial is None or (given := check(problem, initial)).violations:
        return best
    *first, cost = rank(problem, best, objective)
    return given if rank(problem, given, objective) <= (*first, cost * (1 + RELATIVE)) else best


class _ExactTimer:
    """A timer that keeps the exact solution to its share, and lets the callback stop it."""

    def __init__(self, problem: Problem, settings: Settings, progress: Callback) -> None:
        self._first_check, self._next_check = thread_time() + GRACE, 0.0
        self._limit = min(settings.seconds, current_deadline().within(settings.time_limit).left)
        self._began, self._progress = perf_counter(), progress
        self._required = int((~is_optional(problem)[problem.customers]).sum())
        self.stopped = False

    def seconds(self) -> float:
        return perf_counter() - self._began

    def should_stop(self) -> bool:
        if thread_time() < self._first_check or (seconds := self.seconds()) < self._next_check:
            return False
        self._next_check = seconds + CHECK_INTERVAL
        now = Progress(seconds, 0, 0.0, 0.0, 0, self._required)
        self.stopped = bool(self._progress and self._progress(now))
        return self.stopped or seconds >= TIME_SHARE * self._limit

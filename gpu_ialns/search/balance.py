"""Evening out the routes' work: a usual search, and then one that charges for long routes.

The first shows how many routes there should be, what a fair share is, and what evenness costs.
"""

from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from gpu_ialns.model import Plan, Problem, Progress, Result
from gpu_ialns.model.fleet import so_far
from gpu_ialns.model.wording import format_number, format_span
from gpu_ialns.packing.costs import FairShare
from gpu_ialns.search.deadline import Deadline
from gpu_ialns.search.ranking import variable_cost
from gpu_ialns.search.set_up import GRACE
from gpu_ialns.search.settings import Callback, Settings

FIRST_PART = 0.4  # of the budget
FREE = 0.85  # of the mean work is not charged. More earns nothing, so no route is padded.
STRENGTH = 24.0  # mean route costs that are charged for exceeding the free work by the mean work
BALANCED = "Balanced:"  # how the plan's note begins
NO_TIME = "The routes were not balanced: the time limit is too short to set up two searches."
SET_UP_SHARE = 0.75  # of the first search's time, at most, if there is to be a second


class Unbalanced(NamedTuple):
    """The figures of the first search. A checkpoint of the second keeps them."""

    cost: float
    route_cost: float  # the mean of the routes' variable costs
    works: list[float]
    seconds: float
    iterations: int

    @classmethod
    def of(cls, problem: Problem, found: Result) -> "Unbalanced":
        costs = [variable_cost(problem, route, found.objective) for route in found.routes]
        works = _works(problem, found.plan)
        return cls(found.cost, fmean(costs), works, found.search_seconds, found.iterations)

    @property
    def share(self) -> FairShare:
        mean = fmean(self.works)
        return FairShare(FREE * mean, STRENGTH * (self.route_cost or 1) / mean**2, len(self.works))


def without_balance(problem: Problem) -> Problem:
    return problem.replace(balance=False) if problem.balance else problem


def with_balance(problem: Problem) -> Problem:
    return problem.replace(balance=True)


def needs_second_search(problem: Problem, found: Result) -> bool:
    if found.stopped or not found.chains or NO_TIME in found.notes:
        return False
    return len(found.routes) > 1 and max(_works(problem, found.plan)) > 0


def has_no_time(set_up: float, first_part: Settings, deadline: Deadline) -> bool:
    """Return whether the first search's set-up has taken too long for a second to follow."""
    return set_up > max(GRACE, min(SET_UP_SHARE * first_part.seconds, deadline.left / 2))


def split_budget(settings: Settings) -> list[Settings]:
    """Return the settings of the two searches."""
    if settings.iterations is None:
        return [settings.lasting(settings.seconds * part) for part in (FIRST_PART, 1 - FIRST_PART)]
    first = round(settings.iterations * FIRST_PART)
    return [replace(settings, iterations=count) for count in (first, settings.iterations - first)]


def joined_callback(progress: Callback, first: Unbalanced | None) -> Callback:
    """Return a callback that shows both searches as one, without the second's charges."""
    if progress is None:
        return None
    if first is None:
        return lambda now: progress(replace(now, fraction=FIRST_PART * now.fraction))
    return lambda now: progress(_after(first, now, first.cost))


def balanced(
    problem: Problem, first: Unbalanced, history: tuple[Progress, ...], found: Result
) -> Result:
    """Return the second search's result, with the effort of both."""
    return replace(
        found,
        plan=replace(found.plan, notes=(*found.plan.notes, _note(problem, first, found.plan))),
        history=(*history, *(_after(first, end, found.cost) for end in found.history[-1:])),
        iterations=first.iterations + found.iterations,
        search_seconds=first.seconds + found.search_seconds,
    )


def _after(first: Unbalanced, now: Progress, cost: float) -> Progress:
    seconds, iterations = first.seconds + now.seconds, first.iterations + now.iterations
    fraction = FIRST_PART + (1 - FIRST_PART) * now.fraction
    return replace(now, seconds=seconds, iterations=iterations, fraction=fraction, cost=cost)


def _works(problem: Problem, plan: Plan) -> list[float]:
    return [r.work + so_far(problem.fleet[r.vehicle_type]).work_done for r in plan.routes]


def _note(problem: Problem, first: Unbalanced, plan: Plan) -> str:
    now, before = (
        f"{format_number(min(works, default=0))} to {format_span(problem, max(works, default=0))}"
        for works in (_works(problem, plan), first.works)
    )
    extra = plan.cost - first.cost
    share = f" ({extra / first.cost:.1%})" if first.cost else ""
    price = f"costs {format_number(extra)} more{share}" if extra > 1e-9 else "costs nothing"
    return f"{BALANCED} a route's work is {now}, and would be {before} otherwise. That {price}."

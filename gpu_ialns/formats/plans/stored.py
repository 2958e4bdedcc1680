"""A plan as a file states it, before the judge has seen it."""

from dataclasses import dataclass

from gpu_ialns.model.plan import Plan, Underway
from gpu_ialns.model.problem import Id
from gpu_ialns.model.result import OperatorStats, Progress


@dataclass(frozen=True)
class StoredPlan:
    """Routes to pass to `check`, and what the file says of them."""

    routes: list[list[Id]]
    vehicles: list[int]  # each route's, counted from 1 through the whole fleet
    cost: float | None = None
    history: tuple[Progress, ...] = ()  # only a JSON plan from a search has these two
    operators: tuple[OperatorStats, ...] = ()
    as_planned: Plan | None = None  # a JSON plan's own times and loads, for re-planning only
    underway: Underway | None = None  # of a re-planned JSON plan; `check` needs it

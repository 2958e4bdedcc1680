"""A plan's locked stops, which keep their vehicles and their order."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.relations import Relations


def with_locks(plan: Plan, ids: Iterable[Id]) -> Plan:
    """Return the plan in which these stops are the locked ones, as far as it serves them."""
    if not (locked := frozenset(map(str, ids))) and not plan.locked:
        return plan
    served = (str(name) for route in plan.routes for name in route.customers)
    return replace(plan, locked=tuple(sorted(locked.intersection(served))))


def locked_order(
    problem: Problem, routes: Iterable[Sequence[int]], locked: Collection[int]
) -> Rows:
    """Return a `locked_order` that keeps the locked rows in their order on these routes.

    The problem's own numbers keep their order too, so the new ones are fitted in between them.
    """
    own = problem.locked_order
    keys = np.column_stack([own, np.zeros(len(own))])
    for route in routes:
        level = 0.0
        for place, row in enumerate(route, 1):
            if own[row] or row in locked:
                level = own[row] or level
                keys[row] = level, place
    # A depot has no number, so the lowest key becomes 0.
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def misordered(problem: Problem, order: ArrayLike) -> list[list[int]]:
    """Return the pairs of rows whose relations contradict this `locked_order`."""
    try:
        if Relations(problem).precedences or any(problem.together):
            problem.replace(locked_order=order)
    except FieldError as error:
        return [[fault[0] or 0, *others] for fault, others in error.others.items()]
    return []

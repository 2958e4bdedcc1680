"""What it loses to leave orders out. Arrays are [rows].

A `one of` group loses nothing while one of its orders is served. Otherwise it counts as one order,
the most important, which is called its leader.
"""

from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fields import MAX_PRIORITY
from gpu_ialns.model.fleet import Remaining
from gpu_ialns.model.plan import Plan, count_served, made_stops, not_served
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.travel import Floats


def is_optional(problem: Problem) -> NDArray[np.bool_]:
    """Return whether each order may be left out, at a price."""
    optional = _own_losses(problem)[0]
    for leader, rows in groups_by_leader(problem).items():
        optional[[row for row in rows if row != leader]] = True
    return optional


def losses(problem: Problem) -> tuple[Floats, Floats]:
    """Return what leaving each order out loses: a required one's priority, or else its penalty."""
    columns = _own_losses(problem)[1:]
    for stops, rows in _groups(problem):
        for column in columns:
            column[rows], column[stops[0]] = 0, column[stops].sum()
    return columns


def outranked(problem: Problem, are_last: NDArray[np.bool_]) -> Problem:
    """Return the problem in which these orders rank as before, but far below all the others."""
    ranks = np.unique(problem.priority[are_last], return_inverse=True)[1]
    priority = np.full(len(are_last), MAX_PRIORITY)
    priority[are_last] = np.minimum(ranks, MAX_PRIORITY // 10)
    return problem.replace(priority=priority)


def groups_by_leader(problem: Problem) -> dict[int, list[int]]:
    """Return the rows of each `one of` group. A shipment leads by its first stop."""
    return {stops[0]: rows for stops, rows in _groups(problem)}


def forgone(problem: Problem, left_out: Rows) -> Rows:
    """Return the rows that are left out, but for the leaders of groups that are served."""
    if not (groups := groups_by_leader(problem)):
        return left_out
    out = set(left_out.tolist())
    served = [leader for leader, rows in groups.items() if not out.issuperset(rows)]
    return left_out[~np.isin(left_out, served)]


def count_wanted(problem: Problem, plan: Plan) -> int:
    """Return how many customers a plan would serve if it left nobody out."""
    others = (row for stops, rows in _groups(problem) for row in rows if row not in stops)
    spare = {problem.ids[row] for row in others}
    lacking = (left for left in not_served(plan) if not (left.optional and left.id in spare))
    return count_served(plan) + len({str(left.id) for left in lacking} - made_stops(plan.underway))


def _own_losses(problem: Problem) -> tuple[NDArray[np.bool_], Floats, Floats]:
    """Return who is optional, and the losses. A locked stop outweighs all the others together."""
    is_locked = Relations(problem).locks > 0
    optional = (problem.penalty < inf) & ~is_locked
    priorities = np.where(optional, 0, problem.priority)
    if not isinstance(problem.fleet[0], Remaining):  # A re-plan ranks goods on board higher still.
        priorities[is_locked] = priorities[~is_locked].sum() + 1
    return optional, priorities, np.where(optional, problem.penalty, 0)


def _groups(problem: Problem) -> list[tuple[list[int], list[int]]]:
    """Return each group's most important alternative, and all its rows."""
    if not (alternatives := Relations(problem).alternatives):
        return []
    optional, priorities, penalties = _own_losses(problem)

    def importance(stops: list[int]) -> tuple[bool, float, float]:
        return not optional[stops[0]], priorities[stops].sum(), penalties[stops].sum()

    return [
        (max(choices, key=importance), [row for stops in choices for row in stops])
        for choices in alternatives.values()
    ]

"""A margin before windows close. A search must keep it; the judge keeps it where it can."""

from math import inf

import numpy as np

from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import shift_of


def latest_starts(problem: Problem, now: float = -inf) -> Floats:
    """[rows]: `due` less the margin, for each customer who can be served that soon."""
    rows, latest = problem.customers, problem.due.copy()
    soonest = np.full(len(rows), inf)
    for index, kind in enumerate(problem.fleet):
        shift = shift_of(problem, kind)
        arrival = max(shift.opens, now) + problem.duration(shift.start, rows)
        able = (problem.delivery[rows] <= problem.capacities[index]).all(axis=1)
        able &= (problem.pickup[rows] <= problem.capacities[index]).all(axis=1)
        able &= True if problem.allowed is None else problem.allowed[rows, index]
        soonest = np.where(able, np.minimum(soonest, arrival), soonest)
    is_wide = np.maximum(soonest, problem.ready[rows]) <= latest[rows] - problem.margin
    latest[rows[is_wide]] -= problem.margin
    return latest

"""Lateness against cost: the same problem, with its prices of lateness ever lower."""

from math import fsum, inf

import numpy as np

from gpu_ialns.judge.check import check
from gpu_ialns.judge.costs import split_cost
from gpu_ialns.model import InputError, Plan, Problem
from gpu_ialns.model.stops import is_soft
from gpu_ialns.planning.searches import Searches

# The mean price of a unit of lateness, in what the first plan pays for a unit of work.
PRICES = (1000, 4, 1, 1 / 4, 1 / 16, 1 / 64, 0)


def by_lateness(problem: Problem, searches: Searches) -> list[Plan]:
    """Return a plan for each of the `PRICES`, judged at the problem's own."""
    soft = is_soft(problem)
    if not soft.any():
        raise InputError("against: lateness needs soft windows; give some orders a late_cost")
    plans = [plan := searches.run(problem, None, 1 / 4).plan]
    work = fsum(route.work for route in plan.routes)
    usual = (cost_without_lateness(problem, plan) or 1.0) / (work or 1.0)
    given = np.where(soft, problem.late_cost, 0)
    weights = given / given[soft].mean() if given.any() else np.ones(len(soft))
    for done, price in enumerate(PRICES):
        if not searches.stopped:
            priced = problem.replace(late_cost=np.where(soft, weights * usual * price, inf))
            plan = searches.run(priced, plan, 1 / (len(PRICES) - done)).plan
            plans.append(check(problem, plan))
    return plans


def cost_without_lateness(problem: Problem, plan: Plan) -> float:
    return plan.cost - split_cost(problem, plan).lateness

"""The split of a plan's cost as a table, for its page and its workbook."""

from math import floor

from gpu_ialns.judge.costs import CostSplit, split_cost
from gpu_ialns.model import Plan, Problem
from gpu_ialns.model.vehicles import vehicle_title


def cost_rows(problem: Problem, plan: Plan) -> list[tuple[str, CostSplit]]:
    """Return a titled row for each route, one for any penalties, and at last their total."""
    whole = split_cost(problem, plan)
    rows = [(vehicle_title(problem, route), split_cost(problem, route)) for route in plan.routes]
    rows += [("Orders left out", CostSplit(penalties=whole.penalties))] if whole.penalties else []
    return [*rows, ("Total", whole)]


def part_titles(whole: CostSplit) -> list[str]:
    """Return the titles of the parts to show. Penalties come last, and only if there are any."""
    titles = [part.capitalize() for part in CostSplit._fields]
    return titles if whole.penalties else titles[:-1]


def in_cents(split: CostSplit) -> CostSplit:
    """Return the parts with two decimals, so rounded that they add up to the rounded total."""
    cents = [floor(part * 100) for part in split]
    by_remainder = sorted(range(len(split)), key=lambda k: cents[k] - split[k] * 100)
    for k in by_remainder[: max(round(round(split.total, 2) * 100) - sum(cents), 0)]:
        cents[k] += 1
    return CostSplit(*(amount / 100 for amount in cents))

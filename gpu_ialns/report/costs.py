"""The split of a plan's cost as a table, for its page and its workbook."""

from collections.abc import Sequence
from math import floor

import numpy as np

from gpu_ialns.judge.costs import CostSplit, split_cost
from gpu_ialns.model import Plan, Problem
from gpu_ialns.model.vehicles import vehicle_title

_DUST = 1e-6  # of a cent; 0.29 is a little under 29 cents in floating point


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
    cents = _whole_cents(split, round(split.total, 2), [0.0] * len(split))
    return CostSplit(*(amount / 100 for amount in cents))


def table_in_cents(splits: Sequence[CostSplit]) -> list[CostSplit]:
    """Return the rows with two decimals, so that each column adds up to the last row."""
    *rows, whole = splits
    total, exact = in_cents(whole), np.reshape(rows, (len(rows), len(whole)))
    cents = np.zeros_like(exact)
    owed = np.zeros(len(rows))  # what each row has lost so far, which its next cell may make up
    for column, part in enumerate(total):
        cents[:, column] = _whole_cents(exact[:, column].tolist(), part, owed.tolist())
        owed += 100 * exact[:, column] - cents[:, column]
    return [*(CostSplit(*row) for row in (cents / 100).tolist()), total]


def _whole_cents(amounts: Sequence[float], total: float, owed: Sequence[float]) -> list[int]:
    """Return cents that sum to `total`. Those that would lose most, with `owed`, are rounded up."""
    cents = [floor(amount * 100 + _DUST) for amount in amounts]
    losses = {k: loss for k, cent in enumerate(cents) if (loss := amounts[k] * 100 - cent) > _DUST}
    by_loss = sorted(losses, key=lambda k: -losses[k] - owed[k])
    for k in by_loss[: max(round(total * 100) - sum(cents), 0)]:
        cents[k] += 1
    return cents

"""Trying to serve the orders that a draft leaves out, in pieces that fill its spare room.

A search knows only pieces, and would give up one order's piece for another's. So those of the
served orders outrank the others, and an order that gets only some of its pieces is taken out again.
"""

from collections.abc import Sequence
from math import inf
from random import Random

import numpy as np

from gpu_ialns.model import Problem
from gpu_ialns.model.left_out import is_optional, losses, outranked
from gpu_ialns.model.plan import not_served
from gpu_ialns.search.split.cutting import Cutter, Rooms, by_importance
from gpu_ialns.search.split.drafts import Call, Draft, Orders, Pieces, Tour

MOST_TRIED = 50  # orders in one search
RELEASE_CHANCE = 0.5  # that served orders make way, so that others can have their room
MOST_RELEASED = 2


def left_out(orders: Orders, draft: Draft) -> list[int]:
    """Return the rows of the orders that go without, and that a cut or more room might help."""
    row_of = (
        {name: row for row, name in enumerate(orders.problem.ids)} if draft.plan.unserved else {}
    )
    rows = (row_of[left.id] for left in not_served(draft.plan))
    return [row for row in rows if orders.is_servable[row]]


def released(orders: Orders, draft: Draft, random: Random) -> list[Tour] | None:
    """Return the tours without a few orders that might better be left out, or else None."""
    problem, waiting = orders.problem, left_out(orders, draft)
    optional, priorities = is_optional(problem), losses(problem)[0]
    at_stake = [priorities[row] for row in waiting if not optional[row]]
    served = {call.row for tour in draft.tours for call in tour.calls} - {*problem.depots}
    rows = [
        row
        for row in sorted(served)
        if not orders.is_tied[row]
        if optional[row] or (at_stake and priorities[row] <= sum(at_stake))
    ]
    if not rows or random.random() > RELEASE_CHANCE:
        return None
    gone = random.sample(rows, min(random.randint(1, MOST_RELEASED), len(rows)))
    return orders.without(draft.tours, gone)


def waiting_pieces(orders: Orders, draft: Draft, cutter: Cutter, random: Random) -> list[Call]:
    """Return the pieces of as many of the orders left out as the draft has room for."""
    rows = left_out(orders, draft)
    random.shuffle(rows)
    rooms, pieces = Rooms(orders, draft.tours), []
    for row in by_importance(orders, filter(orders.may_split.__getitem__, rows))[:MOST_TRIED]:
        taken = rooms.take(orders.whole[row], random if random.random() < 0.5 else None) or []
        cuts = random.randint(0, 2) if len(taken) < MOST_TRIED else 0
        pieces += [piece for call in taken for piece in cutter.pieces(call, random, cuts)]
    return pieces


def favoured(waiting: list[Call], random: Random) -> list[int]:
    """Return a few of the waiting orders, each of whose pieces is to be worth the whole penalty.

    At its share of that, a small piece may not pay for its detour, though the whole order would.
    """
    rows = sorted({call.row for call in waiting})
    return random.sample(rows, min(random.randint(0, MOST_RELEASED), len(rows)))


def ranked_problem(
    orders: Orders, pieces: Pieces, admits: bool, favoured: Sequence[int] = ()
) -> Problem:
    """Return the pieces' problem, in which no piece that is on a route is worth giving up.

    Unless it `admits` them, the required orders that are on none count for nothing.
    """
    problem, sources = pieces.parts.problem, pieces.parts.sources
    is_served = np.zeros(len(sources), bool)
    is_served[[*problem.depots, *(row for _, rows in pieces.routes for row in rows)]] = True
    is_waiting = ~is_served & ~is_optional(problem) & ~np.take(orders.is_tied, sources)
    # Without one piece the whole order is lost.
    counts_in_full = is_served | np.isin(sources, favoured)
    penalty = np.where(counts_in_full, orders.problem.penalty[sources], problem.penalty)
    if not is_waiting.any():
        return problem.replace(penalty=penalty) if (penalty < inf).any() else problem
    if not admits:
        return problem.replace(penalty=np.where(is_waiting, 0, penalty))
    return outranked(problem.replace(penalty=penalty), is_waiting)

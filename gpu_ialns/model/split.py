"""Which orders may be shared among visits, and into which amounts they can be cut.

An order's *goods* are its deliveries and then its pickups, with a column for each load dimension.
"""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.stops import permitted
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.wording import format_number

FEWEST_STEPS = 100  # in an amount that is not whole
MOST_DECIMALS = 9
ODD_STEPS = 10_000  # in an amount that is no decimal, such as a third
NOISE = 1e-12  # relative


def goods_of(problem: Problem) -> Floats:
    """Return each order's goods: [rows, columns]."""
    return np.hstack([problem.delivery, problem.pickup])


def is_tied(problem: Problem) -> NDArray[np.bool_]:
    """Return whether each order is in a shipment or a relation, which keeps it whole."""
    relations, tied = Relations(problem), np.zeros(len(problem.ids), bool)
    groups = *relations.together.values(), *relations.apart.values(), relations.choice_of
    tied[[row for rows in (*groups, *relations.precedences) for row in rows]] = True
    return tied


def splittable(problem: Problem) -> NDArray[np.bool_]:
    """Return whether each order may be shared among visits."""
    if not problem.split.any():
        return problem.split
    return problem.split & goods_of(problem).any(axis=1) & ~is_tied(problem)


def size_columns(goods: Floats) -> Rows:
    """Return the column that gives each order's size: the larger of its first load dimension."""
    delivery, pickup = np.hsplit(goods, 2)
    first = (delivery + pickup > 0).argmax(axis=1)
    collects_more = (pickup > delivery)[np.arange(len(goods)), first]
    return first + delivery.shape[1] * collects_more


def shares_of(parts: Floats, wholes: Floats) -> Floats:
    """Return each part's share of its order: its mean share of the amounts that the order has."""
    shares = np.divide(parts, wholes, out=np.zeros_like(parts), where=wholes > 0)
    return shares.sum(axis=1) / np.maximum(np.count_nonzero(wholes, axis=1), 1)


def goods_in_words(goods: Floats) -> str:
    """Return words such as "delivery 8/1.5, pickup 2/0"."""
    sides = zip(("delivery", "pickup"), np.split(goods, 2), strict=True)
    named = (f"{side} {'/'.join(map(format_number, own))}" for side, own in sides if own.any())
    return ", ".join(named) or "nothing"


class Steps:
    """The orders' goods, counted in the smallest steps in which they are cut.

    A whole amount goes in steps of 1, and any other in decimals. An order is cut by its *lead*,
    which is its coarsest amount, so that no part has the weight of a pallet without the pallet.
    """

    def __init__(self, problem: Problem) -> None:
        goods, rows = goods_of(problem), np.arange(len(problem.ids))
        self.scales = _steps_per_unit(goods)  # [rows, columns]
        self.totals = np.rint(goods * self.scales)
        # [vehicle types, columns]
        self._capacities = np.tile(problem.capacities, 2)
        self._permitted = permitted(problem)
        self.leads = self._leads(goods)
        self.sizes = size_columns(goods)
        # The fewest steps that a part may have in the column of the order's size.
        smallest = problem.min_split * self.scales[rows, self.sizes]
        self.least_size = np.ceil(smallest * (1 - NOISE))
        share = self.least_size / np.maximum(self.totals[rows, self.sizes], 1)
        self.least = np.maximum(np.ceil(share * self.totals[rows, self.leads] * (1 - NOISE)), 1)

    def amounts(self, row: int | Rows, steps: Floats) -> Floats:
        return steps / self.scales[row]

    def of(self, row: int | Rows, amounts: Floats) -> Floats:
        """Return amounts in steps. Those that a planner has typed may lie between two."""
        steps = amounts * self.scales[row]
        return np.where(np.abs(steps - np.rint(steps)) <= steps * NOISE, np.rint(steps), steps)

    def cut(self, row: int, part: Floats, lengths: Sequence[float]) -> Floats:
        """Return a part's pieces, in steps, or the part alone if one of them would be too small.

        The `lengths` are in steps of the order's lead, and add up to the part's.
        """
        ends = np.rint(np.outer(np.cumsum([0, *lengths]), part) / part[self.leads[row]])
        ends[-1] = part
        pieces = np.diff(np.minimum(ends, part), axis=0)
        return pieces if pieces[:, self.sizes[row]].min() >= self.least_size[row] else part[None]

    def fitting(self, row: int, rooms: Floats) -> Floats:
        """Return how many steps of an order's lead surely fit into each room: [rooms, columns]."""
        total = self.totals[row]
        steps = np.floor(rooms[:, total > 0] * self.scales[row, total > 0] * (1 + NOISE))
        return np.floor((steps * total[self.leads[row]] / total[total > 0]).min(axis=1))

    def vehicle_loads(self, row: int) -> Floats:
        """Return how many steps of an order's lead each type may take, and 0 if it may not."""
        return np.where(self._permitted[row], self.fitting(row, self._capacities), 0)

    def smallest_part(self, row: int) -> Floats:
        """Return amounts that no part of an order is under."""
        total, lead = self.totals[row], self.totals[row, self.leads[row]]
        if 2 * self.least[row] > lead:
            return self.amounts(row, total)
        return self.amounts(row, np.floor(total * self.least[row] / lead))

    def _leads(self, goods: Floats) -> Rows:
        """Return the coarsest column of which a step fits a vehicle, or else the finest.

        Only the side that fills a vehicle most counts, so one empty crate keeps no delivery whole.
        """
        largest = self._capacities.max(axis=0)
        fill = goods / np.maximum(largest, NOISE)
        dimensions = goods.shape[1] // 2
        sides = np.arange(goods.shape[1]) // dimensions
        heaviest = np.where(goods > 0, fill, -1).argmax(axis=1)
        counts = (sides == sides[heaviest, None]) & (goods > 0)
        counts &= self.totals >= fill.max(axis=1, keepdims=True)
        coarsest = np.where(counts, self.totals, inf).argmin(axis=1)
        return np.where(counts.any(axis=1), coarsest, self.totals.argmax(axis=1))


def _steps_per_unit(goods: Floats) -> Floats:
    scales = ODD_STEPS / np.where(goods > 0, goods, 1)
    for decimals in range(MOST_DECIMALS, 0, -1):
        steps = goods * 10.0**decimals
        is_decimal = np.abs(steps - np.rint(steps)) <= steps * NOISE
        scales[is_decimal & (steps >= FEWEST_STEPS)] = 10.0**decimals
    return np.where(goods == np.rint(goods), 1.0, scales)

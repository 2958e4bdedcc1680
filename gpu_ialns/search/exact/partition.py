"""Sharing the customers out among the vehicles, by dynamic programming over sets."""

from collections.abc import Sequence
from functools import cache
from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model import Floats, Problem, Rows
from gpu_ialns.model.left_out import groups_by_leader, is_optional, losses
from gpu_ialns.model.preferences import missed_if_left_out, preference_price
from gpu_ialns.model.relations import Relations
from gpu_ialns.search.exact.network import members_of_sets

# NumPy orders complex numbers by the real part first. That holds all that ranks a plan before its
# cost does, as one whole number, and the imaginary part holds the cost. So neither blurs the other.
Ranks = NDArray[np.complex128]
IMPOSSIBLE = complex(inf, inf)


class Partition:
    """The choice of a set of customers for each vehicle.

    A customer whom only one vehicle may serve is that vehicle's own. The rest are shared, and only
    they make the work grow. `costs` has, for each type, the cost of a route to each of its sets.
    """

    def __init__(self, problem: Problem, customers: Sequence[Rows], objective: str) -> None:
        self.customers, self.counts_vehicles = customers, objective == "vehicles"
        self.vehicles = [
            len(rows) if kind.count is None else min(kind.count, len(rows))
            for kind, rows in zip(problem.fleet, customers, strict=True)
        ]
        self.eligible = np.zeros(len(problem.ids), int)  # the vehicles that may serve each row
        for rows, vehicles in zip(customers, self.vehicles, strict=True):
            self.eligible[rows] += vehicles
        # Whether an alternative is served bears on the others, whichever vehicles they have.
        self._groups = groups_by_leader(problem)
        self._choices = Relations(problem).alternatives.values()
        self.eligible[[row for rows in self._groups.values() for row in rows]] += 2
        self.shared = np.flatnonzero(self.eligible > 1)

        base, is_required = len(problem.customers) + 1, ~is_optional(problem)
        priorities, penalties = losses(problem)
        penalties += preference_price(problem, objective) * missed_if_left_out(problem)
        self.losses = np.zeros(len(problem.ids), complex)  # what leaving each out adds to a rank
        self.losses.real, self.losses.imag = (priorities * base + is_required) * base, penalties
        unservable = problem.customers[self.eligible[problem.customers] == 0]
        self.certain_loss = self.losses[unservable].sum()

    def best(self, costs: Sequence[Floats]) -> tuple[complex, list[tuple[int, int]]]:
        """Return the best plan's rank, and each of its routes' type and set."""
        tables, types = self._tables(costs, self.vehicles)
        left, routes = len(tables[0]) - 1, []
        for before, kind in zip(tables[-2::-1], types[::-1], strict=True):
            taken, ranks = self._route_ranks(kind, costs[kind])
            served = np.where(taken & ~left, IMPOSSIBLE, before[left ^ taken] + ranks).argmin()
            routes += [(kind, int(served))] * bool(served)
            left ^= taken[served]
        return tables[-1][-1], routes[::-1]

    def rest_of_plan(self, kind: int, costs: Sequence[Floats]) -> Ranks:
        """Return for each set the best plan's rank, if one such vehicle serves it for free."""
        others = [count - (index == kind) for index, count in enumerate(self.vehicles)]
        table = self._tables(costs, others)[0][-1]
        taken, ranks = self._route_ranks(kind, np.zeros(len(costs[kind])))
        return table[(len(table) - 1) ^ taken] + ranks

    def _tables(
        self, costs: Sequence[Floats], vehicles: Sequence[int]
    ) -> tuple[list[Ranks], list[int]]:
        """Return each shared set's best rank after each further vehicle, and their types."""
        left_out = self._ranks_of_left_out()
        tables, types = [left_out + self.certain_loss], []
        rest, part, firsts = splits_of_sets(len(self.shared))
        for kind, count in enumerate(vehicles):
            one_route = np.full(len(left_out), IMPOSSIBLE)
            np.minimum.at(one_route, *self._route_ranks(kind, costs[kind]))
            for _ in range(count):
                table = np.minimum.reduceat(tables[-1][rest] + one_route[part], firsts)
                if count > 1 and (table == tables[-1]).all():
                    break
                tables.append(table)
                types.append(kind)
        return tables, types

    def _ranks_of_left_out(self) -> Ranks:
        """Return for each set of the shared customers what it loses to leave them out."""
        is_out = members_of_sets(len(self.shared))
        counts, is_possible = is_out.copy(), np.ones(len(is_out), bool)
        for leader, choices in zip(self._groups, self._choices, strict=True):
            served = (~is_out[:, np.isin(self.shared, [stops[0] for stops in choices])]).sum(axis=1)
            counts[:, self.shared == leader] = (served == 0)[:, None]
            is_possible &= served <= 1
        return np.where(is_possible, counts @ self.losses[self.shared], IMPOSSIBLE)

    def _route_ranks(self, kind: int, costs: Floats) -> tuple[Rows, Ranks]:
        """Return for each set its shared part, and its rank with the own customers left out."""
        rows = self.customers[kind]
        members, is_shared = members_of_sets(len(rows)), self.eligible[rows] > 1
        ranks = np.where(members | is_shared, 0j, self.losses[rows]).sum(axis=1)
        ranks[1:] += as_ranks(costs[1:]) + self.counts_vehicles
        return members[:, is_shared] @ (1 << np.searchsorted(self.shared, rows[is_shared])), ranks


def as_ranks(costs: Floats) -> Ranks:
    ranks = np.where(costs < inf, 0j, IMPOSSIBLE)
    ranks.imag = costs
    return ranks


@cache
def splits_of_sets(count: int) -> tuple[Rows, Rows, Rows]:
    """Return the two parts of every split of every set, by set, and each set's first index."""
    rest = part = np.zeros(1, np.intp)
    for bit in 1 << np.arange(count):
        rest = np.concatenate([rest, rest | bit, rest])
        part = np.concatenate([part, part, part | bit])
    order = np.argsort(rest | part, kind="stable")
    return rest[order], part[order], np.searchsorted((rest | part)[order], np.arange(1 << count))

"""The good and different plans that new anneals start from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gpu_ialns.engines.layout import Ints
from gpu_ialns.engines.tables import Tables
from gpu_ialns.search.route_pool import Wide


@dataclass(frozen=True)
class Archive:
    plans: Ints  # [plans, gaps], the best first
    costs: Wide

    @classmethod
    def empty(cls, tables: Tables) -> Self:
        return cls(np.zeros((0, tables.header["gaps"]), np.int32), np.zeros(0, np.int64))

    def joined(self, tables: Tables, plans: Ints, costs: Wide, size: int, apart: float) -> Self:
        """The best plans, old or new, that differ from each better one in a share of their arcs."""
        plans, costs = np.concatenate([self.plans, plans]), np.concatenate([self.costs, costs])
        left = np.argsort(costs, kind="stable")
        following = np.minimum(plans[:, : tables.customers], tables.customers)
        kept: list[int] = []
        while left.size and len(kept) < size:
            kept.append(left[0])
            left = left[_other_arcs(following[left[0]], following[left]) > apart]
        return type(self)(plans[kept], costs[kept])


def _other_arcs(plan: Ints, others: Ints) -> np.ndarray:
    """The share of each other plan's arcs that this plan drives in neither direction."""
    preceding = np.full(len(plan) + 1, len(plan))
    preceding[plan] = np.arange(len(plan))
    return ((others != plan) & (others != preceding[:-1])).mean(axis=1)

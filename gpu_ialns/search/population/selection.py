"""Choosing the good and different plans that new anneals start from."""

import numpy as np

from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.links import count_routes
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.population.harvest import Harvest


def select(tables: Tables, rivals: Harvest, count: int, apart: float) -> Harvest:
    """The best plans, in order, that differ from each better one in a share of their arcs, or in
    their number of routes, which a chain seldom changes for the better."""
    left = np.argsort(rivals.costs, kind="stable")
    following = np.minimum(rivals.plans[:, : tables.customers], tables.customers)
    routes = count_routes(tables, rivals.plans)
    kept: list[int] = []
    while left.size and len(kept) < count:
        kept.append(left[0])
        is_apart = _other_arcs(following[left[0]], following[left]) > apart
        left = left[is_apart | (routes[left] != routes[left[0]])]
    return rivals[kept]


def _other_arcs(plan: Ints, others: Ints) -> np.ndarray:
    """The share of each other plan's arcs that this plan drives in neither direction."""
    preceding = np.full(len(plan) + 1, len(plan), np.int32)
    preceding[plan] = np.arange(len(plan))
    return ((others != plan) & (others != preceding[:-1])).mean(axis=1)

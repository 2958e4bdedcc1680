"""Merging what several chains did to different parts of one large plan.

Each chain works on a few stretches of the map in a round. Their changes mostly concern different
routes, so they add up, and more cores give more progress rather than more tries at the same.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from gpu_ialns.engines.layout import RATE_BITS, Ints
from gpu_ialns.engines.links import PackedRoute, to_links, to_routes
from gpu_ialns.engines.tables import Tables

POOL = -1  # the type of a stand-in route for one unserved customer


class Patch(NamedTuple):
    """Routes that replace others with the same customers."""

    added_cost: int
    old: list[PackedRoute]
    new: list[PackedRoute]


def merge_changes(tables: Tables, base: Ints, plans: Ints, most_routes: int) -> Ints:
    """The base with all the plans' changes. Of those that clash, the cheapest is kept."""
    before = _with_pool(tables, base)
    patches = [p for plan in plans for p in _patches(tables, before, _with_pool(tables, plan))]
    kept, added = set(before), []
    counts = tables["type_table"]["count"]
    used = _vehicles(tables, list(before))
    for patch in sorted(patches):
        if kept.issuperset(patch.old):
            after = used + _vehicles(tables, patch.new) - _vehicles(tables, patch.old)
            if (after <= counts).all() and after.sum() <= most_routes:
                kept.difference_update(patch.old)
                added += patch.new
                used = after
    return to_links(tables, sorted(route for route in (*kept, *added) if route.type != POOL))


def _with_pool(tables: Tables, plan: Ints) -> set[PackedRoute]:
    unserved = np.flatnonzero(plan[: tables.customers] == np.arange(tables.customers))
    return {*to_routes(tables, plan), *(PackedRoute(POOL, (c,)) for c in unserved.tolist())}


def _vehicles(tables: Tables, routes: list[PackedRoute]) -> np.ndarray:
    types = np.array([route.type for route in routes if route.type != POOL], int)
    return np.bincount(types, minlength=tables.header["types"])


def _patches(tables: Tables, before: set[PackedRoute], after: set[PackedRoute]) -> list[Patch]:
    """The smallest independent ones: routes are grouped where customers moved between them."""
    old, new = sorted(before - after), sorted(after - before)
    old_route = {customer: k for k, route in enumerate(old) for customer in route.customers}
    group = list(range(len(old)))

    def root(k: int) -> int:
        while group[k] != k:
            group[k] = group[group[k]]
            k = group[k]
        return k

    for route in new:
        first, *others = {old_route[customer] for customer in route.customers}
        for other in others:
            group[root(other)] = root(first)
    groups: dict[int, tuple[list[PackedRoute], list[PackedRoute]]] = defaultdict(lambda: ([], []))
    for side, routes in enumerate((old, new)):
        for route in routes:
            groups[root(old_route[route.customers[0]])][side].append(route)
    return [
        Patch(_cost(tables, put_in) - _cost(tables, taken_out), taken_out, put_in)
        for taken_out, put_in in groups.values()
    ]


def _cost(tables: Tables, routes: list[PackedRoute]) -> int:
    total, distance = 0, tables.distance.item
    kinds = tables["type_table"][["fixed_cost", "rate"]].tolist()
    for route in routes:
        if route.type == POOL:
            who = tables["customer_table"][route.customers[0]]
            total += int(who["penalty"] if who["optional"] else tables.header["missing_cost"])
        else:
            depot, (fixed_cost, rate) = tables.first_start + route.type, kinds[route.type]
            length = sum(map(distance, (depot, *route.customers), (*route.customers, depot)))
            total += fixed_cost + (length * rate >> RATE_BITS)
    return total

"""Putting a kept route's reloads back, since the kernel places reloads as it likes."""

from collections.abc import Iterator, Sequence

from gpu_ialns.judge.check import check_route
from gpu_ialns.model import Problem
from gpu_ialns.search.locks.locks import Locks, RowsByVehicle


def with_old_reloads(problem: Problem, locks: Locks, routes: RowsByVehicle) -> RowsByVehicle:
    """Return the routes, with each kept one's reloads where they were if that breaks no rule."""
    restored = dict(routes)
    for vehicle, pins in locks.pins.items():
        old, new = locks.routes[vehicle], routes[vehicle]
        orders = [row for row in new if row not in problem.depots]
        if old == new or (orders != pins and is_within(old, new)):
            continue
        sound = []
        for rows in _with_reloads_of(old, orders):
            route, faults = check_route(problem, vehicle, [problem.ids[row] for row in rows], None)
            sound += [] if faults else [(route.cost, rows)]
        restored[vehicle] = min(sound)[1] if sound else new
    return restored


def is_within(old: Sequence[int], new: Sequence[int]) -> bool:
    """Return whether the new route has all the old one's stops and reloads, in their order."""
    remaining = iter(new)
    return all(row in remaining for row in old)


def _with_reloads_of(old: Sequence[int], orders: Sequence[int]) -> Iterator[list[int]]:
    """Yield the orders with each old reload straight after its old neighbour, and then before."""
    for step in (1, -1):
        rows, at = list(orders[::step]), 0
        for row in old[::step]:
            if row in orders:
                at = rows.index(row)
            else:
                rows.insert(at, row)
            at += 1
        yield rows[::step]

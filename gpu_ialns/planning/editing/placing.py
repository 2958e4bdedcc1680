"""The best place for an order on one vehicle, even if every place there breaks a rule."""

from collections.abc import Iterator, Sequence
from math import fsum

import numpy as np

from gpu_ialns.judge.check import faults_of
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.planning.offers.cheapest import Fit, Fitting
from gpu_ialns.planning.offers.hosts import Hosts

MOST_WALKED = 20_000  # stops, over all the routes that are tried for one stop
LEAST_TRIED = 10


def at_best_place(hosts: Hosts, order: Sequence[int]) -> list[int]:
    """Return the one host's rows with the order where it costs least, or else does least harm."""
    fit = Fitting(hosts, tuple(order)).cheapest(hosts.day.problem)
    if isinstance(fit, Fit):
        return list(fit.walk.rows)
    return at_least_harm(hosts, list(hosts.all[0].route.rows), order)


def at_least_harm(hosts: Hosts, rows: list[int], stops: Sequence[int]) -> list[int]:
    """Return these rows with each stop in turn where the route breaks the fewest rules, least."""
    day, route = Day(hosts.day.problem, [], hosts.going_on), hosts.all[0].route
    for stop in stops:
        tried = ([*rows[:k], stop, *rows[k:]] for k in _places(hosts, rows, stop))
        walks = (day.walked([route._replace(rows=each)])[0] for each in tried)
        rows = list(min(walks, key=_harm).rows)
    return rows


def _places(hosts: Hosts, rows: list[int], stop: int) -> Iterator[int]:
    """Yield the indices that are worth trying. On a long route, those are the nearest."""
    (host,), problem, lookups = hosts.all, hosts.day.problem, hosts.day.lookups
    origin, destination = lookups.origin[stop], lookups.destination[stop]
    first = max(host.fixed, rows.index(origin) + 1 if origin in rows else 0)
    last = max(first, rows.index(destination) if destination in rows else len(rows))
    behind = np.array([host.route.shift.start, *rows][first : last + 1])
    nearest = np.argsort(problem.distance(behind, stop), kind="stable")
    yield from (first + nearest[: max(MOST_WALKED // (len(rows) + 1), LEAST_TRIED)]).tolist()


def _harm(walk: Walk) -> tuple[int, float, float]:
    amounts = [fault.amount for fault in faults_of(walk)]
    return len(amounts), round(fsum(amounts), 9), walk.route.cost

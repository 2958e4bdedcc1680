"""The legs on which an order could be put, with what their routes have to spare.

As in the judge's labels, a *delay* is a time less the route's travel and service so far. Here a
stop has one window, from its first opening to its last chance, breaks fall nowhere, and each leg
takes what it does in its fastest period. That only ever allows more than the judge does.
"""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import chain
from math import fsum, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.model import Floats, Rows, stops
from gpu_ialns.model.problem import travels
from gpu_ialns.model.rules import SETUPS
from gpu_ialns.model.traffic import Traffic
from gpu_ialns.planning.offers.hosts import Host

Mask = NDArray[np.bool_]


class Detour(NamedTuple):
    """What a run of new stops would add to each leg, at least. A missing road adds inf."""

    rows: tuple[int, ...]
    reached: list[Floats]  # the route's work on reaching each
    distance: Floats
    driving: Floats
    service: Floats


class _Ahead(NamedTuple):
    """A host's legs that have not been begun, and its totals with those that have."""

    path: list[int]
    distances: list[float]
    durations: Sequence[float]
    stays: list[float]  # at the end of each leg
    loads: list[tuple[float, ...]]
    totals: tuple[float, float, float, int]  # distance, driving, service and customers


class Legs:
    """All hosts' legs, host by host. Arrays are [legs], and loads are [legs, dimensions]."""

    def __init__(self, lookups: Lookups, hosts: Sequence[Host], order: Sequence[int]) -> None:
        self.problem = problem = lookups.problem
        self.hosts, self._stays = hosts, cache(partial(stops.stays, problem))
        aheads = [_ahead(host, problem.capacities.shape[1]) for host in hosts]
        self.host = np.repeat(np.arange(len(hosts)), [len(each.stays) for each in aheads])
        self.type = self.each(host.route.vehicle_type for host in hosts)
        self.origin = _joined(each.path[:-1] for each in aheads)
        self.destination = _joined(each.path[1:] for each in aheads)
        self.is_first = np.diff(self.host, prepend=-1) > 0
        self.is_last = np.roll(self.is_first, -1)
        self.is_open = self.is_last & self.each(host.route.shift.end is None for host in hosts)
        self.leaves_depot = np.isin(self.origin, problem.depots)
        self.to_depot = self.is_last | np.isin(self.destination, problem.depots)
        self.distance = _joined(each.distances for each in aheads)
        self.duration = _joined(each.durations for each in aheads)
        # Those of the leg's whole route.
        totals = self.each(each.totals for each in aheads).T
        self.all_distance, self.all_driving, self.all_service, self.all_customers = totals

        # A stop at the same place as a new one may lose its set-up.
        self._sites = stops.sites(problem) if SETUPS in lookups.rules else None
        stay = _joined(each.stays for each in aheads)
        if self._sites is not None:
            sites = self._sites[[*order, *problem.depots]]
            for leg in np.flatnonzero(np.isin(self._sites[self.destination], sites)).tolist():
                least = min(stay[leg], self._stays(self.type[leg])[0][self.destination[leg]])
                self.all_service[self.host == self.host[leg]] -= stay[leg] - least
                stay[leg] = least
        self._set_times(lookups, stay)
        self._set_loads(_joined(each.loads for each in aheads))

    def each(self, values: Iterable[Any]) -> NDArray:
        """Return a value for each leg, from one for each host."""
        return np.array(list(values))[self.host]

    def detour(self, rows: tuple[int, ...]) -> Detour:
        path = [self.origin, *(np.full_like(self.origin, row) for row in rows), self.destination]
        distance, driving, service = np.zeros((3, len(self.host)))
        reached = []
        for row, here, there in zip((*rows, None), path, path[1:], strict=False):
            step = self._measured(here, there)
            step = step if row is not None else np.where(self.is_open, 0.0, step)
            distance, driving = distance + step[0], driving + step[1]
            if row is not None:
                reached.append(self.worked + driving + service)
                service = service + self._stay(row, here)
        return Detour(rows, reached, distance - self.distance, driving - self.duration, service)

    def _measured(self, origins: Rows, destinations: Rows) -> Floats:
        """Return [2, legs]: distances and travel times, by each leg's type of vehicle."""
        measured, travel_of = np.empty((2, len(origins))), travels(self.problem)
        for travel in set(travel_of):
            own = np.array([each is travel for each in travel_of])[self.type]
            arcs = origins[own], destinations[own]
            fastest = Traffic(travel, self.problem.periods).fastest(*arcs)
            measured[:, own] = travel.distance(*arcs), fastest
        return measured

    def _stay(self, row: int, coming_from: Rows) -> Floats:
        stays = (self._stays(host.route.vehicle_type) for host in self.hosts)
        service, setup = self.each((service[row], setup[row]) for service, setup in stays).T
        if self._sites is None:
            return service
        return service + setup * (self._sites[coming_from] != self._sites[row])

    def _set_times(self, lookups: Lookups, stay: Floats) -> None:
        problem, hosts, rows = self.problem, self.hosts, self.destination
        firsts, lasts = self.is_first, self.is_last
        reached = running(np.add, self.duration + stay, firsts) - stay
        self.worked = reached - self.duration  # on setting out on the leg
        self.work = running_back(np.maximum, reached, lasts)  # until the route's end
        self.ends_by = self.each(host.route.shift.closes for host in hosts)
        opens = np.where(lasts, -inf, problem.ready[rows]) - reached
        self.due = np.where(lasts, self.ends_by, problem.due[rows]) - reached
        closes = self.due + np.where(lasts, 0.0, lookups.grace[rows])

        self.leaves, leaves_by = self.each(host.start[:2] for host in hosts).T
        served = np.maximum(running(np.maximum, opens, firsts), self.leaves)
        in_time = np.minimum(running(np.minimum, closes, firsts), leaves_by)
        # The least delay that the stops before a leg cause, and the most that they allow.
        self.least_before = np.where(firsts, self.leaves, np.roll(served, 1))
        self.most_before = np.where(firsts, leaves_by, np.roll(in_time, 1))
        # The same for the stops after it.
        self.least_after = running_back(np.maximum, opens, lasts)
        self.most_after = running_back(np.minimum, closes, lasts)

        self.late_price = np.where(lasts, 0, lookups.late_prices[rows])
        lateness = self.late_price * np.maximum(served - self.due, 0)
        self.others_lateness = np.bincount(self.host, lateness)[self.host] - lateness  # as a cost

    def _set_loads(self, load: Floats) -> None:
        trips = self.is_first | self.leaves_depot
        self.load = load
        self.peak_before = running(np.maximum, load, trips)  # in its trip, up to this leg
        self.peak_after = running_back(np.maximum, load, self.to_depot)
        self.trip_worked = running(np.minimum, self.worked, trips)  # when its trip sets out
        self.is_loaded = ~running(np.logical_or, self.leaves_depot, self.is_first)  # and has left


def running(combine: np.ufunc, values: NDArray, firsts: Mask) -> NDArray:
    """Return running totals that begin anew at each of `firsts`, by doubling their reach."""
    index, totals, reach = np.arange(len(firsts)), values.copy(), 1
    behind = index - np.maximum.accumulate(index * firsts)
    while len(index := index[behind[index] >= reach]):
        totals[index] = combine(totals[index], totals[index - reach])
        reach *= 2
    return totals


def running_back(combine: np.ufunc, values: NDArray, lasts: Mask) -> NDArray:
    return running(combine, values[::-1], lasts[::-1])[::-1]


def _ahead(host: Host, dimensions: int) -> _Ahead:
    if (walk := host.walk) is None:
        shift = host.route.shift
        path = [shift.start, shift.start if shift.end is None else shift.end]
        return _Ahead(path, [0.0], [0.0], [0.0], [(0.0,) * dimensions], (0.0, 0.0, 0.0, 0))
    ahead, driving = slice(walk.fixed, None), fsum(walk.least_durations)
    return _Ahead(
        *(walk.path[ahead], walk.distances[ahead], walk.least_durations[ahead]),
        stays=[*walk.service[ahead], 0.0],
        loads=list(zip(*walk.loads, strict=True))[ahead],
        totals=(walk.distance, driving, fsum(walk.service), len(walk.customers)),
    )


def _joined(lists: Iterable[Sequence[Any]]) -> NDArray:
    return np.array(list(chain.from_iterable(lists)))

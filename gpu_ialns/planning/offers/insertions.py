"""Every way to put an order into the hosts' routes, screened and bounded all at once.

No test here rejects what the judge would pass, and no bound is above the judge's cost. A rule or a
cost that is not known here only leaves more for the judge to try.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.costs import duty_rates, with_duration, work_rates
from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.totals import limits_of
from gpu_ialns.model import Floats, Rows
from gpu_ialns.model.stops import earliest_departures
from gpu_ialns.model.vehicles import reloading_of
from gpu_ialns.planning.offers import misses
from gpu_ialns.planning.offers.hosts import Hosts
from gpu_ialns.planning.offers.legs import Detour, Legs, Mask, running
from gpu_ialns.planning.offers.misses import Misses
from gpu_ialns.planning.offers.relaxation import rests_of, time_slack
from gpu_ialns.planning.offers.ties import tie_tests


class Insertion(NamedTuple):
    bound: float  # on its extra cost, with the price of the preferences that it misses
    host: int
    rows: list[int]  # the whole route


class _Shape(NamedTuple):
    """Insertions that put the same runs of stops on some legs, one run a leg."""

    detours: list[Detour]
    legs: list[Rows]  # for each run, [insertions]


class Insertions:
    """The insertions of an order's rows that pass the tests in which time plays no part.

    A new reload comes right before the order's first stop or right after its last, and has a
    customer on its other side.
    """

    def __init__(self, hosts: Hosts, order: tuple[int, ...], charges: Sequence[float]) -> None:
        """`charges` has the price of the preferences that each host would miss."""
        self._day, self._order, self.misses = hosts.day, order, Misses(len(hosts.all))
        self._legs = legs = Legs(hosts.day.lookups, hosts.all, order)
        kinds = [legs.problem.fleet[host.route.vehicle_type] for host in hosts.all]
        self._reloading = [reloading_of(legs.problem, kind) for kind in kinds]
        self._limits = list(map(limits_of, kinds))
        self._rates = legs.each(map(work_rates, kinds))
        self._duty = legs.each((*duty_rates(kind), kind.max_duration) for kind in kinds)
        self._rests = legs.each(rests_of(host.start) for host in hosts.all)
        self._on_duty = legs.each(host.on_duty for host in hosts.all)
        # The plan's own costs spare working out every timetable again.
        stated = (
            0.0 if h.planned is None else hosts.plan.routes[h.planned].cost for h in hosts.all
        )
        as_planned = set(hosts.day.walks)
        is_same = legs.each(host.walk in as_planned for host in hosts.all)
        everywhere = np.arange(len(legs.host))
        least = self._cost_of_work(everywhere, 0.0, 0.0, 0.0) * is_same
        # A new route's cost less this is what ranks it.
        self._baseline = np.maximum(legs.each(stated), least) - legs.each(charges)
        self.baselines: list[float] = self._baseline[legs.is_first].tolist()  # by host
        self._ties = {row: list(tie_tests(hosts.day, legs, order, row)) for row in order}
        self._shapes = list(map(self._screened, self._all_shapes()))

    def in_order(self, lookups: Lookups, missed: Misses) -> Iterator[Insertion]:
        """Yield those that may meet the order's windows in this problem, the lowest bound first."""
        bounds = [self._bounds(shape, lookups, missed) for shape in self._shapes]
        shape_of = np.repeat(np.arange(len(bounds)), list(map(len, bounds)))
        firsts, joined = np.cumsum([0, *map(len, bounds)]), np.concatenate(bounds)
        possible = np.flatnonzero(joined < inf)
        for found in possible[np.argsort(joined[possible], kind="stable")]:
            shape = shape_of[found]
            yield self._insertion(self._shapes[shape], found - firsts[shape], float(joined[found]))

    def _insertion(self, shape: _Shape, index: int, bound: float) -> Insertion:
        host = int(self._legs.host[shape.legs[0][index]])
        route, fixed = self._legs.hosts[host].route, self._legs.hosts[host].fixed
        rows, first_leg = list(route.rows), np.searchsorted(self._legs.host, host)
        for detour, legs in zip(shape.detours[::-1], shape.legs[::-1], strict=True):
            position = fixed + legs[index] - first_leg
            rows[position:position] = detour.rows
        return Insertion(bound, host, rows)

    def _all_shapes(self) -> Iterator[_Shape]:
        legs, order, detour = self._legs, self._order, cache(self._legs.detour)
        layouts = [([order], [np.arange(len(legs.host))])]
        if len(order) == 2:
            layouts.append(([order[:1], order[1:]], _pairs(legs.is_last)))
        for runs, at in layouts:
            yield _Shape(list(map(detour, runs)), at)
        trips = [len(host.walk.goods.trips) if host.walk else 1 for host in legs.hosts]
        spare = [
            own.depots if made < own.most_trips else ()
            for own, made in zip(self._reloading, trips, strict=True)
        ]
        for depot in sorted(set().union(*spare)):
            may_reload = legs.each(depot in depots for depots in spare)
            for runs, at in layouts:
                for reloading, is_apt in (
                    ([(depot, *runs[0]), *runs[1:]], ~legs.leaves_depot[at[0]]),
                    ([*runs[:-1], (*runs[-1], depot)], ~legs.to_depot[at[-1]]),
                ):
                    is_apt &= may_reload[at[0]]
                    yield _Shape(list(map(detour, reloading)), [each[is_apt] for each in at])

    def _screened(self, shape: _Shape) -> _Shape:
        is_left, hosts = np.ones(len(shape.legs[0]), bool), self._legs.host[shape.legs[0]]
        for miss, passes in self._tests(shape):
            self.misses.note(hosts[is_left & ~passes], miss)
            is_left &= passes
        return shape._replace(legs=[each[is_left] for each in shape.legs])

    def _tests(self, shape: _Shape) -> Iterator[tuple[str, Mask]]:
        legs, at, lookups = self._legs, shape.legs[0], self._day.lookups
        yield misses.BARRED, np.min(lookups.qualified[[*self._order]], axis=0)[legs.type[at]]
        for detour, on in zip(shape.detours, shape.legs, strict=True):
            for row in detour.rows:
                yield from ((words, keeps[on]) for words, keeps in self._ties.get(row, ()))
        row = self._order[0]
        if carrier := self._day.carrier(row):
            is_carrier = legs.each(host.route.vehicle == carrier.vehicle for host in legs.hosts)
            yield misses.NO_GOODS, is_carrier[at]
        elif lookups.depot_loads[0][row].any() and shape.detours[0].rows[0] == row:
            yield misses.NO_GOODS, ~legs.is_loaded[at]
        distance, driving, service = _added(shape)
        yield misses.NO_ROAD, distance < inf
        if not carrier:  # Otherwise the goods have their room already.
            capacity = legs.problem.capacities[legs.type[at]]
            yield misses.NO_ROOM, ~np.max(exceeds(self._least_peak(shape), capacity), axis=1)
        totals = {
            "distance": legs.all_distance[at] + distance,
            "work": (legs.all_driving + legs.all_service)[at] + driving + service,
            "driving": legs.all_driving[at] + driving,
            "stops": legs.all_customers[at] + len(self._order),
        }
        for name, total in totals.items():
            limit = legs.each(float(limits.get(name, inf)) for limits in self._limits)[at]
            yield misses.OVER_LIMIT[name], ~exceeds(total, limit)

    def _least_peak(self, shape: _Shape) -> Floats:
        """Return a load that each insertion's route must carry at some point."""
        legs, lookups, row = self._legs, self._day.lookups, self._order[0]
        first, last = shape.legs[0], shape.legs[-1]
        delivery, pickup = legs.problem.delivery[row], legs.problem.pickup[row]
        has_reload = sum(len(detour.rows) for detour in shape.detours) > len(self._order)
        is_half = len(self._order) == 1 and max(lookups.origin[row], lookups.destination[row]) >= 0
        if has_reload or is_half:
            return np.zeros_like(legs.load[first]) + np.maximum(delivery, pickup)
        if len(self._order) == 1:
            return np.maximum(legs.peak_before[first] + delivery, legs.peak_after[first] + pickup)
        between = running(np.maximum, legs.load[last], np.diff(first, prepend=-1) > 0)
        return np.maximum(legs.load[first], between) + pickup

    def _bounds(self, shape: _Shape, lookups: Lookups, missed: Misses) -> Floats:
        """Return a lower bound on what ranks each insertion, or inf if it has no time."""
        legs, first, last = self._legs, shape.legs[0], shape.legs[-1]
        distance, driving, service = _added(shape)
        work = legs.work[first] + driving + service
        slack = time_slack(work, legs.leaves[first])
        timing = _Timing(legs, shape, lookups, slack)

        timed, leaves_by, finishes_from, after, length, since_break = self._rests[first].T
        breaks = np.maximum(np.ceil((work + since_break - slack) / after) - 1, 0)
        busy = work + timed + breaks * length
        finish = legs.work[first] + np.maximum(timing.delay, legs.least_after[last])
        span = np.maximum(finish, finishes_from) - np.minimum(timing.leaves_by, leaves_by)
        duration = self._on_duty[first] + np.maximum(busy, span)
        *rates, longest = self._duty[first].T
        ends_in_time = legs.leaves[first] + busy <= legs.ends_by[first] + slack
        is_left = np.ones(len(first), bool)
        for miss, passes in (
            (misses.OUT_OF_REACH, timing.arrives),
            (misses.NO_TIME, timing.goes_on & ends_in_time),
            (misses.TOO_LONG, duration <= longest + slack),
        ):
            missed.note(legs.host[first[is_left & ~passes]], miss)
            is_left &= passes
        duration = np.where(is_left, duration, 0.0)
        cost = self._cost_of_work(first, distance, driving, service) + timing.lateness
        return np.where(is_left, with_duration(cost, duration, *rates) - self._baseline[first], inf)

    def _cost_of_work(self, at: Rows, *added: Floats | float) -> Floats:
        """Return what the routes of these legs cost with more distance, driving and service."""
        legs, (cost, *rates) = self._legs, self._rates[at].T
        totals = legs.all_distance, legs.all_driving, legs.all_service
        for rate, total, more in zip(rates, totals, added, strict=True):
            cost = cost + rate * (total[at] + more)
        return cost


class _Timing:
    """The delays of a shape's insertions, counted against the work of the routes as they were.

    A run may shorten its leg, since a matrix need not keep the triangle inequality.
    """

    def __init__(self, legs: Legs, shape: _Shape, lookups: Lookups, slack: Floats) -> None:
        problem, first, last = lookups.problem, shape.legs[0], shape.legs[-1]
        runs = list(zip(shape.detours, shape.legs, strict=True))
        lengths = [detour.driving[at] + detour.service[at] for detour, at in runs]
        added, total = np.zeros(len(first)), sum(lengths)
        self.arrives, self.goes_on = np.ones((2, len(first)), bool)
        self.lateness = np.zeros(len(first))  # as a cost
        self.leaves_by = legs.most_before[first]
        released = earliest_departures(problem, -inf)
        delay = released[shape.detours[0].rows[0]] - legs.trip_worked[first]
        for (detour, at), length in zip(runs, lengths, strict=True):
            delay = np.maximum(delay, legs.least_before[at] + np.minimum(added, 0))
            for row, reached in zip(detour.rows, detour.reached, strict=True):
                opens = max(problem.ready[row], released[row]) - reached[at]
                due, grace = problem.due[row] - reached[at], lookups.grace[row]
                delay = np.maximum(delay, opens)
                self.arrives &= delay <= due + grace + slack
                self.leaves_by = np.minimum(self.leaves_by, due + grace - added)
                if grace:
                    self.lateness += lookups.late_prices[row] * np.maximum(delay - due, 0)
            delay, added = delay + length, added + length
            most = legs.most_after[at] - np.minimum(total - added, 0)
            self.goes_on &= delay <= most + slack
            self.leaves_by = np.minimum(self.leaves_by, most - added)
        self.delay = delay  # on reaching the stop after the last run
        self.lateness += legs.late_price[last] * np.maximum(delay - legs.due[last], 0)
        self.lateness += legs.others_lateness[last] * (np.min(lengths, axis=0) >= 0)


def _added(shape: _Shape) -> Sequence[Floats]:
    """Return the distance, driving and service that each insertion adds."""
    runs = zip(shape.detours, shape.legs, strict=True)
    return np.sum([(d.distance[at], d.driving[at], d.service[at]) for d, at in runs], axis=0)


def _pairs(is_last: Mask) -> list[Rows]:
    """Return each leg with each later leg of its route, in order."""
    legs, lasts = np.arange(len(is_last)), np.flatnonzero(is_last)
    later = lasts[np.searchsorted(lasts, legs)] - legs
    first = np.repeat(legs, later)
    return [first, first + 1 + np.arange(len(first)) - np.repeat(later.cumsum() - later, later)]

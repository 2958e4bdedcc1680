"""The best plan under the further rules, by trying every grouping and order of the customers.

It shares no code with the judge or the kernel.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.problem import travels
from gpu_ialns.model.vehicles import shift_of
from tests.rules import ties
from tests.rules.route_brute_force import (
    NOISE,
    may_serve,
    price_of,
    reload_depots,
    route_cost,
    stay_at,
    windows_at,
)


def optimum(problem, routes_of=None):
    """(priority left out, required customers left out, cost) of the best plan.

    The cost has the price of missed preferences. `routes_of` may stand in for `_Routes`.
    """
    types = [(routes_of or _Routes)(problem, kind) for kind in range(len(problem.fleet))]
    vehicles, rows = list(ties.vehicles_of(problem)), tuple(problem.customers.tolist())

    @cache
    def cost_of_all(left, spare):
        if not left:
            return 0.0
        first, rest, found, options = left[0], left[1:], inf, []
        for index, (kind, driver, _) in enumerate(vehicles):
            able = [row for row in left if ties.may_have(problem, kind, driver, row)]
            fewer = tuple(count - (k == index) for k, count in enumerate(spare))
            sizes = range(len(able) if spare[index] and first in able else 0)
            for others in (c for size in sizes for c in combinations(able[1:], size)):
                group = frozenset([first, *others])
                if (floor := types[kind].floor(group)) < inf:
                    cost = cost_of_all(tuple(c for c in rest if c not in others), fewer)
                    cost += ties.preference_charge(problem, kind, driver, group)
                    options.append((cost + floor, cost, kind, group))
        for floor, cost, kind, group in sorted(options, key=lambda option: option[0]):
            if floor < found:
                found = min(found, cost + types[kind].cheapest(group))
        return found

    best, counts = (inf, inf, inf), tuple(count for *_, count in vehicles)
    sets = (out for size in range(len(rows) + 1) for out in combinations(rows, size))
    for loss, out in sorted((loss, out) for out in sets if (loss := ties.loss_of(problem, out))):
        if loss < best:
            cost = cost_of_all(tuple(row for row in rows if row not in out), counts)
            best = min(best, (*loss[:2], loss[2] + cost)) if cost < inf else best
    return best


def servable(problem):
    """The customers whom some route can serve."""
    rows, served = problem.customers.tolist(), set()
    types = [_Routes(problem, k) for k, kind in enumerate(problem.fleet) if kind.count != 0]
    for group in (frozenset(c) for size in range(len(rows)) for c in combinations(rows, size + 1)):
        if not group <= served and any(routes.cheapest(group) < inf for routes in types):
            served |= group
    return served


class _Routes:
    """Every order of a group, with or without a reload between each two of its customers.

    It passes over only what plain sums show to be too late, too long, too heavy or too dear.
    """

    def __init__(self, problem, kind):
        self.problem, self.kind = problem, kind
        self.vehicle = vehicle = problem.fleet[kind]
        self.shift, self.reloads = shift_of(problem, vehicle), reload_depots(problem, vehicle)
        rows = range(len(problem.ids))
        self.lengths = travels(problem)[kind].distance(*np.ix_(rows, rows)).tolist()
        self.legs = travels(problem)[kind].duration(*np.ix_(rows, rows)).tolist()
        self.stays = [[stay_at(problem, kind, before, row) for row in rows] for before in rows]
        self.origins = {to: origin for origin, to in problem.shipments.tolist()}
        self.destinations = dict(problem.shipments.tolist())
        only_delivered = ~problem.pickup.any(axis=1) & ~np.isin(rows, problem.shipments)
        self.rides = np.where(only_delivered, problem.max_ride, inf).tolist()
        grace = np.where(problem.late_cost < inf, problem.max_late, 0).tolist()
        self.windows = [[(a, b + grace[row]) for a, b in windows_at(problem, row)] for row in rows]
        self.cheapest, self._least = cache(self._cheapest), cache(self._least_onward)
        self._quickest = cache(self._least_work)

    def floor(self, group):
        is_whole = all((a in group) == (b in group) for b, a in self.origins.items())
        is_possible = is_whole and len(group) <= (self.vehicle.max_stops or inf)
        is_possible = is_possible and ties.may_share_a_route(self.problem, group)
        if not (is_possible and all(may_serve(self.problem, self.kind, row) for row in group)):
            return inf
        return self.vehicle.fixed_cost + self._least(self.shift.start, group)

    def _least_onward(self, here, left):
        if not left:
            return self._price(here, here if self.shift.end is None else self.shift.end, 0)
        ways = self._ways(here, left)
        return min(price + self._least(rows[-1], left - {rows[-1]}) for price, rows in ways)

    def _least_work(self, here, left):
        if not left:
            return 0 if self.shift.end is None else self.legs[here][self.shift.end]
        return min(
            sum(self.legs[a][b] + self.stays[a][b] for a, b in pairwise([here, *rows]))
            + self._quickest(rows[-1], left - {rows[-1]})
            for _, rows in self._ways(here, left)
        )

    def _price(self, here, row, stay):
        vehicle, leg = self.vehicle, self.legs[here][row]
        if leg == inf:
            return inf
        times = vehicle.driving_cost * leg + vehicle.service_cost * stay
        return (
            vehicle.unit_cost * self.lengths[here][row]
            + times
            + vehicle.duration_cost * (leg + stay)
        )

    def _ways(self, here, left):
        """The price and the stops of each way to a next customer."""
        for row in (row for row in left if self.origins.get(row) not in left):
            yield self._price(here, row, self.stays[here][row]), [row]
            for depot in self.reloads if here not in self.problem.depots else ():
                price = self._price(here, depot, self.stays[here][depot])
                yield price + self._price(depot, row, self.stays[depot][row]), [depot, row]

    def _cheapest(self, group):
        best = inf

        def go_on(route, left, cost, sums):
            nonlocal best
            if not left:
                best = route_cost(self.problem, self.kind, route, best)
                return
            here = route[-1] if route else self.shift.start
            ways = [
                (cost + price + self._least(rows[-1], left - {rows[-1]}), cost + price, rows)
                for price, rows in self._ways(here, left)
            ]
            for floor, cost, rows in sorted(ways):
                rest, more = left - {rows[-1]}, sums
                for before, row in pairwise([here, *rows]) if floor < best else ():
                    more = more and self._after(more, before, row)
                if floor < best and more and floor + self._further(more, row, rest) < best - NOISE:
                    go_on(route + rows, rest, cost, more)

        if self.floor(group) < inf:
            go_on([], group, self.vehicle.fixed_cost, _Sums(self.shift.opens))
        return best

    def _after(self, sums, before, row):
        """The sums with a further stop, or None if that already breaks a limit."""
        problem, vehicle = self.problem, self.vehicle
        leg, stay = self.legs[before][row], self.stays[before][row]
        arrival, work = max(sums.now, problem.release[row] + sums.on_trip) + leg, sums.work + leg
        starts = [max(arrival, a) for a, b in self.windows[row] if arrival <= b + NOISE]
        if not starts or sums.on_trip + leg > self.rides[row] + NOISE:
            return None
        if any(work > due + NOISE for _, due in sums.rides):
            return None
        end, late = None if row in problem.depots else row, starts[0] - problem.due[row]
        rides = [(to, due) for to, due in sums.rides if to != end]
        to, is_dropped = self.destinations.get(row), row in self.origins
        if to is not None or problem.pickup[row].any():
            rides.append(
                (to, work + stay + min(problem.max_ride[[row, row if to is None else to]]))
            )
        on_trip = (
            sums.on_trip + leg + stay,
            sums.delivered + problem.delivery[row] * (not is_dropped),
            sums.collected + problem.pickup[row] * (to is None),
        )
        sums = _Sums(
            *(starts[0] + stay, sums.length + self.lengths[before][row], sums.driving + leg),
            *(work + stay, sums.lateness + (problem.late_cost[row] * late if late > NOISE else 0)),
            *(sums.trips + (end is None), rides, *(() if end is None else on_trip)),
        )
        excesses = (
            sums.length - vehicle.max_distance,
            sums.driving - vehicle.max_driving,
            sums.trips - (vehicle.max_trips or inf),
            *(np.maximum(sums.delivered, sums.collected) - problem.capacities[self.kind]).tolist(),
        )
        return sums if max(excesses) <= NOISE else None

    def _further(self, sums, here, left):
        """The least price of lateness, breaks and overtime, or inf if the day is too short."""
        vehicle, shift, onward = self.vehicle, self.shift, self._quickest(here, left)
        duration = _least_duration(vehicle, work := sums.work + onward)
        excesses = (
            work - vehicle.max_work,
            duration - min(vehicle.max_duration, shift.closes - shift.opens),
            sums.now + onward - shift.closes,
        )
        price = sums.lateness + price_of(vehicle, duration) - vehicle.duration_cost * work
        return price if max(excesses) <= NOISE else inf


class _Sums(NamedTuple):
    """Of the beginning of a route. Its times leave out breaks, so they are bounds."""

    now: float
    length: float = 0
    driving: float = 0
    work: float = 0
    lateness: float = 0  # its price
    trips: int = 1
    rides: Sequence = ()  # where goods on board go, None for a depot, and by how much work
    on_trip: float = 0  # work
    delivered: ArrayLike = 0
    collected: ArrayLike = 0


def _least_duration(vehicle, work):
    """With its breaks."""
    return work + sum(
        pause.length * (1 if pause.windows else max((work - NOISE) // pause.after, 0))
        for pause in vehicle.breaks
    )

"""Routes and plans under the further rules, by trying every choice of windows and breaks.

Each choice leaves a system of bounds on differences of times, which shortest paths decide. It
shares no code with the judge or the kernel.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, product
from math import inf, isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.problem import travels
from gpu_ialns.model.vehicles import shift_of
from tests.rules import ties

NOISE = 1e-9


def route_cost(problem, kind, route, to_beat=inf):
    """Or inf if it breaks a rule, and at most `to_beat`. In `route`, a depot's row is a reload."""
    trial = _Trial(problem, kind, list(route))
    if not trial.passes_untimed_rules():
        return to_beat
    vehicle, driving, service = trial.vehicle, sum(trial.legs), sum(trial.stays)
    cost = vehicle.fixed_cost + vehicle.unit_cost * trial.length
    cost += vehicle.driving_cost * driving + vehicle.service_cost * service
    for breaks in sorted(trial.breaks(), key=len):
        duration = driving + service + sum(length for _, length, _ in breaks)
        least = cost + _price_of(vehicle, duration)
        if least >= to_beat - NOISE or duration > vehicle.max_duration + NOISE:
            break
        for lateness, windows in trial.windows(breaks):
            if least + lateness < to_beat - NOISE:
                to_beat = min(to_beat, cost + trial.timed_cost(windows, breaks))
    return to_beat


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
        self.shift, self.reloads = shift_of(problem, vehicle), _reload_depots(problem, vehicle)
        rows = range(len(problem.ids))
        self.lengths = travels(problem)[kind].distance(*np.ix_(rows, rows)).tolist()
        self.legs = travels(problem)[kind].duration(*np.ix_(rows, rows)).tolist()
        self.stays = [[_stay(problem, kind, before, row) for row in rows] for before in rows]
        self.origins = {to: origin for origin, to in problem.shipments.tolist()}
        self.destinations = dict(problem.shipments.tolist())
        only_delivered = ~problem.pickup.any(axis=1) & ~np.isin(rows, problem.shipments)
        self.rides = np.where(only_delivered, problem.max_ride, inf).tolist()
        grace = np.where(problem.late_cost < inf, problem.max_late, 0).tolist()
        self.windows = [[(a, b + grace[row]) for a, b in _windows(problem, row)] for row in rows]
        self.cheapest, self._least = cache(self._cheapest), cache(self._least_onward)
        self._quickest = cache(self._least_work)

    def floor(self, group):
        is_whole = all((a in group) == (b in group) for b, a in self.origins.items())
        is_possible = is_whole and len(group) <= (self.vehicle.max_stops or inf)
        is_possible = is_possible and ties.may_share_a_route(self.problem, group)
        if not (is_possible and all(_may_serve(self.problem, self.kind, row) for row in group)):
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
        price = sums.lateness + _price_of(vehicle, duration) - vehicle.duration_cost * work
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


def _price_of(vehicle, duration):
    overtime = max(duration - vehicle.overtime_after, 0)
    return vehicle.duration_cost * duration + vehicle.overtime_cost * overtime


def _least_duration(vehicle, work):
    """With its breaks."""
    return work + sum(
        pause.length * (1 if pause.windows else max((work - NOISE) // pause.after, 0))
        for pause in vehicle.breaks
    )


def _windows(problem, row):
    return problem.windows[row] or [(problem.ready[row], problem.due[row])]


def _may_serve(problem, kind, row):
    is_allowed = problem.allowed is None or problem.allowed[row, kind]
    return is_allowed and problem.skills[row] <= {*problem.fleet[kind].skills}


def _stay(problem, kind, before, row):
    if row in problem.depots:
        return problem.fleet[kind].reload_time

    def time(usual, table):
        return float(usual[row] if table is None or isnan(table[row, kind]) else table[row, kind])

    setup = time(problem.setup, problem.setup_by_type)
    has_moved = setup and (problem.coordinates[before] != problem.coordinates[row]).any()
    return setup * has_moved + time(problem.service, problem.service_by_type)


def _reload_depots(problem, vehicle):
    usual = [shift_of(problem, vehicle).start]
    return [] if vehicle.max_trips == 1 else vehicle.reload_depots or usual


class _Trial:
    def __init__(self, problem, kind, route):
        self.problem, self.kind, self.route = problem, kind, route
        self.vehicle = problem.fleet[kind]
        self.shift = shift = shift_of(problem, self.vehicle)
        path = [shift.start, *route, route[-1] if shift.end is None else shift.end]
        travel = travels(problem)[kind]
        self.length = travel.distance(path[:-1], path[1:]).sum()
        self.legs = travel.duration(path[:-1], path[1:]).tolist()
        self.stays = [_stay(problem, kind, *pair) for pair in pairwise(path[:-1])]
        self.depots = [-1, *(k for k, row in enumerate(route) if row in problem.depots), len(route)]

    def passes_untimed_rules(self):
        problem, vehicle, route = self.problem, self.vehicle, self.route
        customers = [row for row in route if row not in problem.depots]
        for origin, destination in problem.shipments.tolist():
            if [row for row in route if row in (origin, destination)] not in (
                [],
                [origin, destination],
            ):
                return False
        self.parcels = list(self._parcels())
        self.loads = [
            sum(amounts for on, off, amounts, _ in self.parcels if on < leg <= off)
            for leg in range(len(self.legs))
        ]
        excesses = (
            len(customers) - (vehicle.max_stops or inf),
            len(self.depots) - 1 - (vehicle.max_trips or inf),
            self.length - vehicle.max_distance,
            sum(self.legs) - vehicle.max_driving,
            sum(self.legs) + sum(self.stays) - vehicle.max_work,
            *(np.max(load - problem.capacities[self.kind]) for load in self.loads),
        )
        return (
            self.length < inf
            and ties.keeps_ties(problem, self.shift.start, route)
            and max(excesses) <= NOISE
            and {*route} - {*customers} <= {*_reload_depots(problem, vehicle)}
            and all(_may_serve(problem, self.kind, row) for row in customers)
        )

    def _parcels(self):
        """Where each boards and alights, its amounts, and its longest ride."""
        problem, route = self.problem, self.route
        destinations = dict(problem.shipments.tolist())
        for first, end in pairwise(self.depots):
            for k, row in enumerate(route[first + 1 : end], first + 1):
                delivery, pickup, limit = (
                    problem.delivery[row],
                    problem.pickup[row],
                    problem.max_ride[row],
                )
                if row in destinations:
                    other = destinations[row]
                    yield k, route.index(other), pickup, min(limit, problem.max_ride[other])
                elif row not in destinations.values():
                    yield first, k, delivery, limit if delivery.any() or not pickup.any() else inf
                    yield k, end, pickup, limit if pickup.any() else inf

    def windows(self, breaks):
        """The least price of lateness, and each choice that legs, stays and breaks leave open."""
        problem, choices, ways = self.problem, [(0, [], self.shift.opens)], list(self.legs)
        for leg, length, _ in breaks:
            ways[leg] += length
        for on, off, _, limit in self.parcels:
            if sum(ways[on + 1 : off + 1]) + sum(self.stays[on + 1 : off]) > limit + NOISE:
                return []
        for row, way, stay in zip(self.route, ways, self.stays, strict=False):
            is_soft = problem.late_cost[row] < inf
            grace, rate = (problem.max_late[row], problem.late_cost[row]) if is_soft else (0, 0)
            choices = [
                (price + rate * late, [*chosen, (opens, closes)], max(now + way, opens) + stay)
                for price, chosen, now in choices
                for opens, closes in _windows(problem, row)
                if (late := max(now + way - closes, 0)) <= grace + NOISE
            ]
        return sorted((price, chosen) for price, chosen, _ in choices)

    def breaks(self):
        """Each way to take them, as a list of (leg, length, window)."""
        breaks, legs = self.vehicle.breaks, range(len(self.legs))
        if breaks and breaks[0].after < inf:
            yield from self._repeated(breaks[0])
            return
        for places in combinations_with_replacement(legs, len(breaks)):
            placed = list(zip(places, breaks, strict=True))
            if all(np.all(self.loads[leg] <= np.add(b.max_load, NOISE)) for leg, b in placed):
                for windows in product(*(pause.windows for pause in breaks)):
                    yield [(leg, b.length, w) for (leg, b), w in zip(placed, windows, strict=True)]

    def _repeated(self, pause):
        """It is taken when the work forces it, and perhaps on arrival at any stop."""
        ways = [([], 0)]
        for k, (leg, stay) in enumerate(zip(self.legs, [*self.stays, 0], strict=True)):
            rest, onward = (k, pause.length, (-inf, inf)), []
            for taken, worked in ways:
                worked += leg
                while worked > pause.after + NOISE:
                    taken, worked = [*taken, rest], worked - pause.after
                onward += [(taken, worked + stay), ([*taken, rest], stay)][
                    : 1 + (k < len(self.route))
                ]
            ways = [(taken, worked) for taken, worked in onward if worked <= pause.after + NOISE]
        return [taken for taken, _ in ways]

    def timed_cost(self, windows, breaks):
        problem, vehicle, shift = self.problem, self.vehicle, self.shift
        earliest, latest, intervals = [0.0], [0.0], []  # event 0 is the time 0

        def event(opens, closes, *after):
            intervals.extend((before, len(earliest), interval) for before, interval in after)
            earliest.append(
                max([opens, *(earliest[before] + interval for before, interval in after)])
            )
            latest.append(closes)
            return len(earliest) - 1

        def release(first):
            end = self.depots[self.depots.index(first) + 1]
            return problem.release[self.route[first + 1 : end]].max(initial=-inf)

        starts, lateness = {}, 0.0
        leaves = {-1: (event(max(shift.opens, release(-1)), shift.leaves_by), 0)}
        for k, window in enumerate([*windows, (-inf, shift.closes)]):
            left, stay = last = leaves[k - 1]
            resting = 0
            for _, length, span in (each for each in breaks if each[0] == k):
                last, resting = (event(*span, last), length), resting + length
            starts[k] = here = event(*window, last, (left, stay + self.legs[k] + resting))
            if k == len(self.route):
                break
            row, leaves[k] = self.route[k], (here, self.stays[k])
            if row in problem.depots:
                leaves[k] = event(release(k), inf, leaves[k]), 0
            elif problem.late_cost[row] < inf:  # it is never later than it must be
                late = min(max(earliest[here] - window[1], 0), problem.max_late[row])
                latest[here] += late
                lateness += problem.late_cost[row] * late
        if max(np.subtract(earliest, latest)) > NOISE:
            return inf

        most = np.full((len(earliest),) * 2, inf)  # that the second can be after the first
        most[0], most[:, 0] = latest, np.negative(earliest)
        np.fill_diagonal(most, 0)
        bounds = [(after, before, -interval) for before, after, interval in intervals]
        bounds += [
            (leaves[on][0], starts[off], leaves[on][1] + limit)
            for on, off, _, limit in self.parcels
        ]
        for first, second, bound in (*bounds, (1, here, vehicle.max_duration)):
            most[first, second] = min(most[first, second], bound + 1e-12)
        for via in range(len(most)):
            most = np.minimum(most, most[:, via, None] + most[via])
        if most.diagonal().min() < -1e-7:
            return inf
        return lateness + _price_of(vehicle, -most[here, 1])

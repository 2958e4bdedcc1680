"""One route's cost under the further rules, by trying every choice of windows and breaks.

Each choice leaves a system of bounds on differences of times, which shortest paths decide. It
shares no code with the judge or the kernel.
"""

from itertools import combinations_with_replacement, pairwise, product
from math import inf, isnan

import numpy as np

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
        least = cost + price_of(vehicle, duration)
        if least >= to_beat - NOISE or duration > vehicle.max_duration + NOISE:
            break
        for lateness, windows in trial.windows(breaks):
            if least + lateness < to_beat - NOISE:
                to_beat = min(to_beat, cost + trial.timed_cost(windows, breaks))
    return to_beat


def price_of(vehicle, duration):
    overtime = max(duration - vehicle.overtime_after, 0)
    return vehicle.duration_cost * duration + vehicle.overtime_cost * overtime


def windows_at(problem, row):
    return problem.windows[row] or [(problem.ready[row], problem.due[row])]


def may_serve(problem, kind, row):
    is_allowed = problem.allowed is None or problem.allowed[row, kind]
    return is_allowed and problem.skills[row] <= {*problem.fleet[kind].skills}


def stay_at(problem, kind, before, row):
    if row in problem.depots:
        return problem.fleet[kind].reload_time

    def time(usual, table):
        return float(usual[row] if table is None or isnan(table[row, kind]) else table[row, kind])

    setup = time(problem.setup, problem.setup_by_type)
    has_moved = setup and (problem.coordinates[before] != problem.coordinates[row]).any()
    return setup * has_moved + time(problem.service, problem.service_by_type)


def reload_depots(problem, vehicle):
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
        self.stays = [stay_at(problem, kind, *pair) for pair in pairwise(path[:-1])]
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
            and {*route} - {*customers} <= {*reload_depots(problem, vehicle)}
            and all(may_serve(problem, self.kind, row) for row in customers)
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
                for opens, closes in windows_at(problem, row)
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
        return lateness + price_of(vehicle, -most[here, 1])

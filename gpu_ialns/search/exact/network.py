"""All that one type of vehicle's routes depend on, as small tables.

The labelling sees the problem only through these, so this file says which rules it models.
"""

from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.noise import with_noise
from gpu_ialns.model import ROUTE_LIMITS, Floats, Problem, Rows, rules, stops
from gpu_ialns.model.arguments import joined
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.fleet import most_on_board, so_far
from gpu_ialns.model.preferences import preference_price
from gpu_ialns.model.problem import travels
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import first_vehicles, reloading_of, shift_of
from gpu_ialns.search.ranking import Tariff

Flags = NDArray[np.bool_]

MODELLED = {
    *(rules.TRIPS, rules.RELEASES, rules.SHIPMENTS, rules.WINDOWS, rules.BREAKS, rules.SKILLS),
    *(rules.MAX_STOPS, rules.MAX_DRIVING, rules.PRIORITIES, rules.SETUPS, rules.OWN_SERVICE),
    *(rules.OWN_TRAVEL, rules.TIME_COSTS, rules.SOFT_WINDOWS, rules.RIDES),
    *(rules.BINDINGS, rules.PREFERENCES, *rules.RELATIONS),
}


def is_relaxation(problem: Problem) -> bool:
    """Return whether the networks are sure to hold every route, at no more than its true cost.

    They leave out any rule that is not modelled. A limit on a route can only forbid routes, but
    another rule might allow further ones, or make some cheaper.
    """
    return set(rules_of(problem)) <= MODELLED | {limit.rule for limit in ROUTE_LIMITS.values()}


def customers_by_type(problem: Problem) -> list[Rows]:
    """Return the customers that each vehicle type may serve."""
    allowed = stops.permitted(problem) & [kind.count != 0 for kind in problem.fleet]
    allowed[problem.shipments] = allowed[problem.shipments].all(axis=1, keepdims=True)
    return [problem.customers[column] for column in allowed[problem.customers].T]


class Network:
    """One type's places, numbered: its customers, its reload depots, its start and its end.

    A set of customers is a number with one bit for each, and indexes the tables of sets.
    """

    def __init__(
        self, problem: Problem, vehicle_type: int, customers: Rows, objective: str
    ) -> None:
        self._kind = kind = problem.fleet[vehicle_type]
        self.shift, reloading = shift_of(problem, kind), reloading_of(problem, kind)
        self.customers, self.most_trips = customers, reloading.most_trips
        self.tariff = Tariff(kind, objective)
        self.limits = {total: getattr(kind, f.name) or inf for total, f in ROUTE_LIMITS.items()}
        ends = self.shift.start, self.shift.start if self.shift.end is None else self.shift.end
        self.rows = np.array([*customers, *reloading.depots, *ends], np.intp)
        self.start, self.end = len(self.rows) - 2, len(self.rows) - 1
        self.reloads = np.arange(len(customers), self.start)
        self.bit = np.zeros(len(self.rows), np.intp)  # 0 for a depot
        self.bit[: len(customers)] = 1 << np.arange(len(customers))
        self.members = members_of_sets(len(customers))

        self._set_legs(problem, vehicle_type)
        self._set_windows(problem)
        self._set_breaks()
        self._set_goods(problem, vehicle_type)
        self._set_order()
        self._set_relations(problem)
        self._set_trips(problem)
        first = first_vehicles(problem)[vehicle_type]
        misses = Bindings(problem).misses([first])[self.rows, 0]
        self.cost += preference_price(problem, objective) * misses

    def highest_outside(self, values: Floats) -> Floats:
        """Return for each set the highest value of a customer who is not in it."""
        return np.where(self.members, -inf, values[: len(self.customers)]).max(1, initial=-inf)

    def goods_to_come(self, served: Rows, now: Floats) -> Floats:
        """Return when each unserved customer's goods are released, if after now; else -inf."""
        return np.where((self._release > now[:, None]) & ~self.members[served], self._release, -inf)

    def _set_legs(self, problem: Problem, vehicle_type: int) -> None:
        """Set the tables of legs, [from, to]. A leg includes the stay at its second place."""
        travel = travels(problem)[vehicle_type]
        origins, destinations = np.meshgrid(self.rows, self.rows, indexing="ij")
        if self.shift.end is None:
            destinations[:, self.end] = self.rows
        distance = travel.distance(origins, destinations)
        self.has_road = distance < inf
        self.distance = np.where(self.has_road, distance, 0.0)
        self.travel = np.where(self.has_road, travel.duration(origins, destinations), 0.0)
        service, setup = stops.stays(problem, vehicle_type)
        sites = stops.sites(problem)
        moves = sites[origins] != sites[destinations]
        self.stay = service[destinations] + setup[destinations] * moves
        self.stay[:, self.end] = 0
        self.cost = self.tariff.of_legs(self.distance, self.travel, self.stay)

    def _set_windows(self, problem: Problem) -> None:
        """Set the tables of windows, [places, windows]. One that a place lacks is at -inf."""
        spans = [stops.windows_of(problem, row) for row in self.rows[: self.end].tolist()]
        spans.append(((-inf, self.shift.closes),))
        self.opens, self.closes = np.full((2, len(spans), max(map(len, spans))), -inf)
        for place, own in enumerate(spans):
            self.opens[place, : len(own)], self.closes[place, : len(own)] = zip(*own, strict=True)
        self.grace = stops.grace(problem)[self.rows]
        self.lateness_price = stops.lateness_prices(problem)[self.rows]
        self._release = stops.earliest_departures(problem, -inf)[self.customers]
        self.has_releases = bool((self._release > -inf).any())
        # [customers]: the last moment that a vehicle may have to wait for.
        self.last_opens = np.maximum(self.opens.max(axis=1)[: len(self.customers)], self._release)

    def _set_breaks(self) -> None:
        breaks = self._kind.breaks
        self.repeating_break = breaks[0] if breaks and breaks[0].after < inf else None
        self.since_break = so_far(self._kind).since_break if self.repeating_break else 0
        self.timed_breaks = [  # each one's length, windows and most load
            (pause.length, joined(pause.windows), with_noise(np.array(most_on_board(pause))))
            for pause in breaks
            if pause.windows
        ]

    def _set_goods(self, problem: Problem, vehicle_type: int) -> None:
        self.capacity = with_noise(problem.capacities[vehicle_type])
        self.delivery, self.pickup = (table[self.rows] for table in stops.depot_loads(problem))
        self.ride_to, self.ride_from = (limits[self.rows] for limits in stops.ride_limits(problem))
        place = {row: index for index, row in enumerate(self.customers.tolist())}
        pairs = [(place[a], place[b]) for a, b in problem.shipments.tolist() if a in place]
        self.origins, self.destinations = np.array(pairs, np.intp).reshape(-1, 2).T
        on_board = self.members[:, self.origins] & ~self.members[:, self.destinations]
        self.shipped = on_board @ problem.pickup[self.customers[self.origins]]
        self.may_end: Flags = on_board.sum(axis=1) == 0
        self.to_deliver = ~self.members @ self.delivery[: len(self.customers)]

    def _set_order(self) -> None:
        """Set who may come next, by the set so far."""
        has_room = self.members.sum(axis=1, keepdims=True) < self.limits["stops"]
        self.may_follow = ~self.members & has_room
        self.may_follow[:, self.destinations] &= self.members[:, self.origins]

    def _set_relations(self, problem: Problem) -> None:
        """Narrow down who may come next, and which sets may end. `Partition` sees to `one of`."""
        relations, rows = Relations(problem), self.customers
        position, locks = relations.positions[rows], relations.locks[rows]
        # [earlier, later]
        excludes = (position[:, None] > position) | ((locks[:, None] > locks) & (locks > 0))
        for group in relations.apart.values():
            excludes |= np.outer(*[np.isin(rows, group)] * 2)
        self.may_follow &= ~(self.members @ excludes)
        for row, earlier in relations.predecessors.items():
            has_all = self.members[:, np.isin(rows, earlier)].sum(axis=1) == len(earlier)
            self.may_follow[:, rows == row] &= has_all[:, None]
        for group in relations.together.values():
            self.may_end &= np.isin(self.members[:, np.isin(rows, group)].sum(1), (0, len(group)))

    def _set_trips(self, problem: Problem) -> None:
        """Set who may be on a trip, [places, customers], by the depot at which it begins."""
        state, depots = so_far(self._kind), [problem.from_depot[row] for row in self.customers]
        self.on_trip = np.zeros((len(self.rows), len(self.customers)), bool)
        for place in (*self.reloads, self.start):
            barred = state.after_reload if place == self.start else state.before_reload
            name = str(problem.ids[self.rows[place]])
            self.on_trip[place] = [not own or name in own for own in depots]
            self.on_trip[place] &= ~np.isin(self.customers, list(barred))
        self.trips_differ = not (self.on_trip[self.reloads] == self.on_trip[self.start]).all()


def members_of_sets(count: int) -> Flags:
    """Return [sets, customers]: true where the set has the customer."""
    return np.arange(1 << count)[:, None] >> np.arange(count) & 1 > 0

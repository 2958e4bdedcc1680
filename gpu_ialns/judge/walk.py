"""Walking routes: their legs, times and loads. The rules then say what is wrong with them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import fsum, inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.judge.choices import START, Call, StartState
from gpu_ialns.judge.chosen_timetable import chosen_timetable
from gpu_ialns.judge.costs import Duty, TimeTerms, route_cost, work_cost
from gpu_ialns.judge.goods import Goods
from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.judge.timetable import Timetable, timetable
from gpu_ialns.judge.traffic.timetable import traffic_timetable
from gpu_ialns.judge.underway import (
    begun_by,
    breaks_due,
    cargo_on_route,
    carriers,
    loads_as_driven,
    resumed_timetable,
    with_needs,
)
from gpu_ialns.model import Departed, Floats, Problem, Route, Stop, Underway, VehicleType, Violation
from gpu_ialns.model.fleet import so_far
from gpu_ialns.model.plan import Load
from gpu_ialns.model.problem import travels
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.traffic import Traffic
from gpu_ialns.model.vehicles import Shift

EXCUSED_PRICE = 1e6  # of missing a window after a delay, so that all other costs come second


class Assignment(NamedTuple):
    """A vehicle, and the rows of its stops. A stop at a depot is a reload."""

    vehicle: int
    vehicle_type: int
    shift: Shift
    rows: list[int]

    @property
    def path(self) -> list[int]:
        """The rows from start to end. An open route's last leg leads from a stop to itself."""
        end = self.rows[-1] if self.shift.end is None else self.shift.end
        return [self.shift.start, *self.rows, end]


class Day:
    """All the routes of a plan, walked."""

    def __init__(
        self, problem: Problem, assignments: Sequence[Assignment], underway: Underway | None
    ) -> None:
        self.problem, self.underway, self.lookups = problem, underway, Lookups(problem)
        self.now = underway.now if underway else -inf
        self._carriers = carriers(underway) if underway else {}
        self.walks = self.walked(assignments)

    def walked(self, assignments: Sequence[Assignment]) -> list["Walk"]:
        # Looking up all legs at once is far quicker than a route at a time.
        travel_of, legs = travels(self.problem), {}
        for travel in set(travel_of):
            paths = [given.path for given in assignments if travel_of[given.vehicle_type] is travel]
            origins = np.array([row for path in paths for row in path[:-1]], np.intp)
            destinations = np.array([row for path in paths for row in path[1:]], np.intp)
            measures = travel.distance, Traffic(travel, self.problem.periods).fastest
            legs[travel] = [iter(measure(origins, destinations).tolist()) for measure in measures]

        def legs_of(given: Assignment) -> list[list[float]]:
            measured = legs[travel_of[given.vehicle_type]]
            return [list(islice(lengths, len(given.rows) + 1)) for lengths in measured]

        return [Walk(self, given, *legs_of(given)) for given in assignments]

    @cached_property
    def walk_of(self) -> dict[int, "Walk"]:
        """The route of each customer who is served."""
        return {row: walk for walk in self.walks for row in walk.customers}

    def carrier(self, row: int) -> Departed | None:
        """Return the vehicle that has left with this customer's delivery."""
        left = self._carriers.get(str(self.problem.ids[row]))
        return left if self.problem.delivery[row].any() or self.lookups.origin[row] >= 0 else None


class Walk:
    """One route. Leg k leads to stop k, and the last leg leads home."""

    def __init__(
        self, day: Day, given: Assignment, distances: list[float], durations: list[float]
    ) -> None:
        problem, lookups = day.problem, day.lookups
        self.problem, self.lookups, self.path = problem, lookups, given.path
        self.vehicle, self.vehicle_type, self.shift, self.rows = given
        self.kind = problem.fleet[self.vehicle_type]
        self.capacity: list[float] = problem.capacities[self.vehicle_type].tolist()
        self.customers = [row for row in self.rows if row not in problem.depots]
        self.service = lookups.stays(self.vehicle_type, self.path)
        names = [str(problem.ids[row]) for row in self.rows] if day.underway else []
        self.departed = left = begun_by(day.underway, self.vehicle, names)
        self.fixed = len(left.stops) if left else 0  # how many of its stops can no longer change
        underway = day.underway
        self.delay = underway.delay_of(self.vehicle) if underway else None
        self._is_broken = bool(underway and underway.breakdown_of(self.vehicle))
        self._free = underway.earliest_departure(self.vehicle) if underway else -inf
        self.breaks = breaks_due(self.kind, left.departure if left else self._free)
        on_board = cargo_on_route(left, names, self.rows) if left else {}
        self.goods = Goods(lookups, self.rows, on_board)
        self.loads = self.goods.loads()  # [load dimensions][legs]
        if left:
            self._keep_driven(left, distances, durations)
        self.has_road = [distance < inf for distance in distances]
        # A missing road is a violation. Counting it as 0 keeps the route's other figures finite.
        self.distances = [leg if leg < inf else 0.0 for leg in distances]
        # Under traffic these are of the fastest period, unless they have been driven.
        self.least_durations = [leg if leg < inf else 0.0 for leg in durations]
        self.distance = fsum(self.distances)

    @property
    def durations(self) -> Sequence[float]:
        """Each leg's time on the road."""
        return self.times.legs if self.problem.periods else self.least_durations

    @property
    def driving(self) -> float:
        return fsum(self.durations)

    def violation(self, kind: str, row: int | None, amount: float, what: str) -> Violation:
        customer = None if row is None else self.problem.ids[row]
        noun = "depot" if row in self.problem.depots else "customer"
        where = f"route {self.vehicle}" + ("" if row is None else f", {noun} {customer}")
        return Violation(kind, self.vehicle, customer, amount, f"{where}: {what}")

    @cached_property
    def route(self) -> Route:
        kind, times, stops, left = self.kind, self.times, self._stops(), self.departed
        prices = self.problem.late_cost[self.rows].tolist()
        costs = (
            work_cost(kind, self.driving, fsum(self.service)),
            Duty(kind).cost(times.arrivals[-1] - times.departure),
            *(p * stop.lateness for p, stop in zip(prices, stops, strict=True) if stop.lateness),
        )
        return Route(
            vehicle=self.vehicle,
            vehicle_type=self.vehicle_type,
            stops=stops,
            departure=times.departure,
            finish=times.arrivals[-1],
            load=as_load([loads[0] for loads in self.loads]),
            distance=self.distance,
            cost=route_cost(kind, self.distance, costs),
            co2=self._co2(),
            breaks=tuple(times.rests),
            broken_down=bool(self._is_broken and left and left.finish == left.stops[-1].departure),
        )

    @cached_property
    def times(self) -> Timetable:
        """The timetable, which is most of a walk's work, and so is found only when asked for."""
        problem, left, duty = self.problem, self.departed, Duty(self.kind)
        shift = self.shift._replace(opens=max(self.shift.opens, self._free))
        if left:
            calls = self._calls(problem)
            excused = self._late_if_need_be(calls) if self.delay else []
            return resumed_timetable(self._cheapest, self.kind, left, calls, *excused)
        if self.lookups.has_choices or problem.periods:
            earliest = max(shift.opens, self.goods.releases()[START])
            since_break = so_far(self.kind).since_break
            state = StartState(earliest, shift.leaves_by, self.breaks, since_break)
            return self._cheapest(self.kind, state, *map(self._calls, self.lookups.variants))
        ready, due = problem.ready[self.rows].tolist(), problem.due[self.rows].tolist()
        preferred = self.lookups.preferred_due[self.rows].tolist()
        return timetable(shift, self.durations, ready, due, self.service, preferred, duty.longest)

    def _cheapest(self, kind: VehicleType, state: StartState, *variants: list[Call]) -> Timetable:
        if not self.problem.periods:
            return chosen_timetable(Duty(kind), state, *variants)
        edges = self.lookups.traffic(self.vehicle_type).edges
        terms = TimeTerms.of(kind, fsum(self.service), fsum(self.least_durations[: self.fixed]))
        return traffic_timetable(edges, terms, state, *variants)

    def _calls(self, problem: Problem) -> list[Call]:
        releases, loads = self.goods.releases(), list(zip(*self.loads, strict=True))
        calls, legs = [], self.least_durations
        for k, row in enumerate(self.rows):
            leg, stay, grace = legs[k], self.service[k], float(self.lookups.grace[row])
            price = float(problem.late_cost[row]) if grace else 0.0
            windows = windows_of(problem, row)
            calls.append(Call(leg, loads[k], windows, grace, price, stay, releases.get(k)))
        calls.append(Call(legs[-1], loads[-1], ((-inf, self.shift.closes),)))
        for _, boards, alights, limit in self.goods.rides():
            calls[alights] = calls[alights]._replace(rides=(*calls[alights].rides, (boards, limit)))
        return self._in_traffic(calls) if problem.periods else calls

    def _in_traffic(self, calls: list[Call]) -> list[Call]:
        durations = self.lookups.traffic(self.vehicle_type).durations(self.path[:-1], self.path[1:])
        legs = np.where(durations < inf, durations, 0.0).T.tolist()
        return [call._replace(leg_by_zone=leg) for call, leg in zip(calls, legs, strict=True)]

    @cached_property
    def owed(self) -> set[str]:
        """The ids of the goods that it left with, and of the orders that are tied to those."""
        if (left := self.departed) is None:
            return set()
        ahead = {str(self.problem.ids[row]) for row in self.rows[self.fixed :]}
        return left.cargo.keys() | with_needs(self.problem, ahead & left.cargo.keys(), left.stops)

    def _late_if_need_be(self, calls: list[Call]) -> list[list[Call]]:
        """Return variants in which the goods on board may be late, and then also ride longer."""
        late, longer = list(calls), list(calls)
        for index, (row, call) in enumerate(zip(self.rows, calls, strict=False)):
            if str(self.problem.ids[row]) in self.owed:
                if call.grace < inf:
                    late[index] = call._replace(grace=inf, price=EXCUSED_PRICE)
                longer[index] = late[index]._replace(rides=())
        return [late, longer]

    @cached_property
    def closes(self) -> list[float]:
        """When each stop's window closes: the last to have opened when service starts."""
        closes = self.problem.due[self.rows].tolist()
        for k, row in enumerate(self.rows):
            for opens, end in self.problem.windows[row]:
                if opens <= self.times.starts[k] or opens == self.problem.ready[row]:
                    closes[k] = end
        return closes

    def _stops(self) -> tuple[Stop, ...]:
        problem, times, rows = self.problem, self.times, self.rows
        loads = _as_loads(self.loads)
        deliveries, pickups = self._cells(problem.delivery), self._cells(problem.pickup)
        for (first, index), (_, end) in zip(self.goods.trips, self.goods.trips[1:], strict=False):
            loaded, unloaded = self.lookups.depot_loads
            deliveries[index] = as_load(unloaded[rows[first + 1 : index]].sum(axis=0).tolist())
            pickups[index] = as_load(loaded[rows[index + 1 : end]].sum(axis=0).tolist())
        stops, locations = [], self._cells(problem.coordinates)
        for k, row in enumerate(rows):
            arrival, start, leaves = times.arrivals[k], times.starts[k], times.departures[k]
            location = None if problem.unlocated[row] else locations[k]
            is_reload, late = row in problem.depots, start - self.closes[k]
            for_goods = max(leaves - start - self.service[k], 0) if is_reload else 0
            waiting = start - arrival + for_goods
            partner = max(self.lookups.origin[row], self.lookups.destination[row])
            lateness = late if late > times.noise and self.lookups.grace[row] else 0.0
            stops.append(
                Stop(
                    *(problem.ids[row], row, arrival, waiting, start, leaves, loads[k + 1]),
                    *(deliveries[k], pickups[k], self.distances[k], location),
                    *(lateness, is_reload, None if partner < 0 else problem.ids[partner]),
                )
            )
        if self._is_broken and self.departed:  # Its shipments may now come from a transfer.
            facts = zip(stops, self.departed.stops, strict=True)
            stops = [replace(stop, partner=fact.partner) for stop, fact in facts]
        return tuple(stops)

    def _keep_driven(self, left: Departed, distances: list[float], durations: list[float]) -> None:
        """Overwrite the legs, stays and loads that have already happened."""
        distances[: self.fixed] = [stop.distance for stop in left.stops]
        durations[: len(left.travel)] = left.travel
        if left.finish is not None:
            distances[-1] = left.last_leg
        self.service[: self.fixed] = [stop.service for stop in left.stops]
        self.loads = loads_as_driven(left, self.loads, self.goods.reloads)

    def _cells(self, table: Floats | None) -> list[Any]:
        """Return each stop's row of a table, as a number or a tuple."""
        if table is None:
            return [None] * len(self.rows)
        return _as_loads(table.take(self.rows, axis=0).T.tolist())

    def _co2(self) -> float:
        empty, full = self.kind.co2_empty, self.kind.co2_full
        if empty == full:
            return empty * self.distance
        emissions = []
        for distance, *loads in zip(self.distances, *self.loads, strict=True):
            amounts = zip(loads, self.capacity, strict=True)
            share = max(load / capacity if capacity else 0.0 for load, capacity in amounts)
            emissions.append(distance * (empty + (full - empty) * share))
        return fsum(emissions)


def _as_loads(columns: list[list[float]]) -> list[Any]:
    return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))


def as_load(amounts: Sequence[float]) -> Load:
    return amounts[0] if len(amounts) == 1 else tuple(amounts)

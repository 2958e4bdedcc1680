"""Where to cut orders, so that a search can fill the vehicles with the pieces.

Good plans have nearly full vehicles, in which a piece of any size seldom fits. So a visit is cut to
the room of a trip that passes nearby, or to what could change places with a visit of that trip.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from math import inf
from random import Random
from typing import Self

import numpy as np

from gpu_ialns.judge.totals import limits_of
from gpu_ialns.model import Floats, InputError, Problem, Stop
from gpu_ialns.model.left_out import is_optional, losses
from gpu_ialns.model.limits import MAX_CUSTOMERS, MAX_MATRIX_PLACES
from gpu_ialns.model.problem import has_matrices
from gpu_ialns.model.stops import ride_limits, stays, windows_of
from gpu_ialns.model.vehicles import first_vehicles, reloading_of
from gpu_ialns.search.split.drafts import Call, Draft, Orders, Tour

NEIGHBOURS = 8  # orders, the visited one among them, whose trips suggest the sizes of pieces
CUTS = 2  # in a visit
MOST_CUTS = 1500  # in a plan; more would make packing slower than searching
SMALL_SHARE = 1 / 8  # of a vehicle; a smaller visit is cut only to a size that is suggested
FULL_LOAD_CHANCE = 0.2  # that a trip to one order with no room is cut, which seldom helps
ROUNDING = 1e-6  # of a step, by which a room may fall short of it


class Rooms:
    """What each trip of some tours could take more, and each trip that no vehicle makes yet."""

    def __init__(self, orders: Orders, tours: list[Tour], over: Iterable[int] = ()) -> None:
        """`over` has the type of each further trip that has been made, and can take nothing."""
        problem, steps = orders.problem, orders.steps
        self._orders, capacities = orders, np.tile(problem.capacities, 2)
        self.trip_of: list[dict[int, int]] = []  # for each tour, by the index of a call
        types, loads = list[int](), []
        for tour in tours:
            self.trip_of.append({})
            for indices in orders.trips(tour):
                self.trip_of[-1] |= dict.fromkeys(indices, len(types))
                rows, goods = zip(*(tour.calls[index] for index in indices), strict=True)
                types.append(tour.type)
                loads.append(steps.amounts(np.array(rows), np.array(goods)).sum(axis=0))
        self._types = np.array([*types, *range(len(problem.fleet))])
        # [trips, columns], and then a row for the trips that each type has left
        self.rooms = capacities[self._types] - [*loads, *np.zeros_like(capacities)]
        made = Counter([*types, *over])
        vehicles = zip(problem.fleet, np.diff(first_vehicles(problem)).tolist(), strict=True)
        left = [
            (count if kind.count else inf) * reloading_of(problem, kind).most_trips - made[index]
            for index, (kind, count) in enumerate(vehicles)
        ]
        self._counts = np.maximum([1.0] * len(types) + left, 0)

    def take(self, call: Call, random: Random | None = None) -> list[Call] | None:
        """Return a call in pieces that fill the largest rooms, or None if they are too few.

        The rooms are then smaller by those pieces. With `random`, they are taken in any order.
        """
        return [piece for _, piece in self.placed(call, random)] or None

    def placed(self, call: Call, random: Random | None = None) -> list[tuple[int, Call]]:
        """Return the same pieces, each with its trip."""
        steps, row = self._orders.steps, call.row
        is_permitted = steps.vehicle_loads(row)[self._types] > 0
        fitting = np.where(is_permitted, steps.fitting(row, self.rooms), 0)
        left, least = call.steps[steps.leads[row]], steps.least[row]
        if not left:
            return []
        least = least if self._orders.may_split[row] else left
        turns = np.argsort(-fitting, kind="stable").tolist()
        if random:
            random.shuffle(turns)
        taken: list[tuple[int, float]] = []
        for index in (index for index in turns if fitting[index] >= min(least, left)):
            count = int(min(self._counts[index], np.ceil(left / min(fitting[index], left))))
            _require_room(self._orders.problem, row, len(taken) + count)
            for _ in range(count):
                taken.append((index, min(fitting[index], left)))
                left -= taken[-1][1]
            if not left:
                break
        if left > 0 or not (lengths := _with_least([length for _, length in taken], least)):
            return []
        pieces = steps.cut(row, call.steps, lengths)
        if len(pieces) < len(taken):
            return []
        placed = [(index, Call(row, p)) for (index, _), p in zip(taken, pieces, strict=True)]
        for index, piece in placed:
            self._fill(index, steps.amounts(row, piece.steps))
        return placed

    def without_new_trips(self) -> Self:
        self._counts[-len(self._orders.problem.fleet) :] = 0
        return self

    def _fill(self, index: int, amounts: Floats) -> None:
        """Put goods on a trip. If it is a new one, its room is kept for further orders."""
        room = self.rooms[index] - amounts
        if self._counts[index] == 1:
            self.rooms[index] = room
            return
        self._counts[index] -= 1
        if len(self.rooms) < MOST_CUTS:
            self.rooms = np.vstack([self.rooms, room])
            self._types = np.append(self._types, self._types[index])
            self._counts = np.append(self._counts, 1)


def _with_least(lengths: list[float], least: float) -> list[float]:
    """Return the lengths with the last one made long enough from the others, or none."""
    for index in range(len(lengths) - 1):
        given = max(min(least - lengths[-1], lengths[index] - least), 0)
        lengths[index], lengths[-1] = lengths[index] - given, lengths[-1] + given
    return lengths if lengths[-1] >= least or len(lengths) == 1 else []


def most_rows(problem: Problem) -> int:
    return MAX_MATRIX_PLACES if problem.periods or has_matrices(problem) else MAX_CUSTOMERS


def _require_room(problem: Problem, row: int, pieces: int) -> None:
    if len(problem.ids) + pieces > most_rows(problem):
        raise InputError(
            f"order {problem.ids[row]} needs {pieces:,} visits or more, and a plan holds at most "
            f"{most_rows(problem):,}; are its amounts in the unit of the capacity?"
        )


def vehicle_loads(orders: Orders, tours: list[Tour]) -> list[Call]:
    """Return the fewest pieces of each order that the tours lack and no vehicle can take whole."""
    steps, served = orders.steps, {call.row for tour in tours for call in tour.calls}
    waiting = [row for row, may in enumerate(orders.may_split) if may and row not in served]
    rooms, pieces = Rooms(orders, tours), []
    for row in by_importance(orders, waiting):
        if steps.vehicle_loads(row).max() < steps.totals[row, steps.leads[row]]:
            pieces += (
                rooms.take(orders.whole[row]) or Rooms(orders, []).take(orders.whole[row]) or []
            )
            _require_room(orders.problem, row, len(pieces))
    return pieces


def without_lightest(orders: Orders, tours: list[Tour]) -> list[Tour] | None:
    """Return the tours with the lightest one's goods in the others' room, if that is enough.

    A search seldom frees a vehicle that many others must share. It soon mends the detours.
    """

    def weight(tour: Tour) -> float:
        return sum(orders.steps.amounts(row, steps).sum() for row, steps in tour.calls)

    if len(tours) < 2:
        return None
    lightest, *others = sorted(tours, key=weight)
    rooms, more = Rooms(orders, others).without_new_trips(), defaultdict(list)
    for call in (call for call in lightest.calls if call.row not in orders.problem.depots):
        if not (placed := rooms.placed(call)):
            return None
        for trip, piece in placed:
            more[trip].append(piece)
    fuller = []
    for (kind, calls), trip_of in zip(others, rooms.trip_of, strict=True):
        before = ([*more.pop(trip_of.get(k, -1), ()), call] for k, call in enumerate(calls))
        fuller.append(Tour(kind, [call for own in before for call in own]))
    return orders.joined(fuller, anywhere=True)


def by_importance(orders: Orders, rows: Iterable[int]) -> list[int]:
    """Return the required orders by priority, and then the optional ones."""
    optional, priorities = is_optional(orders.problem), losses(orders.problem)[0]
    return sorted(rows, key=lambda row: (optional[row], -priorities[row]))


class Cutter:
    """Cuts a draft's visits at random, to sizes that its trips suggest."""

    def __init__(self, orders: Orders) -> None:
        self._orders, problem, steps = orders, orders.problem, orders.steps
        rows = np.arange(len(problem.ids))
        self._leads: list[int] = steps.leads.tolist()
        self._scales: list[float] = steps.scales[rows, steps.leads].tolist()
        self._least: list[float] = steps.least.tolist()
        self._takes_time = [stays(problem, k)[0] > 0 for k in range(len(problem.fleet))]
        self._ride_limits = np.minimum(*ride_limits(problem))
        self._neighbours = cache(self._nearest)

    def cut(self, draft: Draft, random: Random, cuts: int = CUTS) -> list[Tour]:
        """Return the same tours, with up to so many cuts in each visit."""
        orders, tours = self._orders, draft.tours
        trips = _Trips(orders, tours)
        places = [
            (index, k)
            for index, (tour, route) in enumerate(zip(tours, draft.plan.routes, strict=True))
            for k, (call, stop) in enumerate(zip(tour.calls, route.stops, strict=True))
            if orders.may_split[call.row] and self._has_time(tour.type, call.row, stop)
        ]
        random.shuffle(places)
        calls = [[[call] for call in tour.calls] for tour in tours]
        stops_left = [self._stops_left(tour) for tour in tours]
        cuts_left = min(MOST_CUTS, most_rows(orders.problem) - len(draft.pieces.calls))
        for index, k in places:
            call, trip = tours[index].calls[k], trips.trip_of[index][k]
            most = int(min(cuts, stops_left[index], cuts_left))
            if most <= 0 or (trips.is_full_load(trip) and random.random() > FULL_LOAD_CHANCE):
                continue
            lead, scale = self._leads[call.row], self._scales[call.row]
            amounts = trips.suggested(trip, lead, self._neighbours(call.row))
            sizes = [int(amount * scale + ROUNDING) for amount in amounts if amount < inf]
            small = SMALL_SHARE * trips.capacity(trip, lead) * scale
            calls[index][k] = self.pieces(call, random, most, sizes, small if small < inf else 0)
            stops_left[index] -= len(calls[index][k]) - 1
            cuts_left -= len(calls[index][k]) - 1
        return [
            Tour(tour.type, [piece for pieces in own for piece in pieces])
            for tour, own in zip(tours, calls, strict=True)
        ]

    def pieces(
        self, call: Call, random: Random, cuts: int, sizes: Iterable[int] = (), small: float = 0
    ) -> list[Call]:
        """Return a call in pieces of these sizes, or else of any if it is not `small`."""
        left, least = float(call.steps[self._leads[call.row]]), self._least[call.row]
        lengths: list[float] = []
        while len(lengths) < cuts and left >= 2 * least:
            if sizes := [size for size in sizes if least <= size <= left - least]:
                lengths.append(random.choice(sizes))
            elif left > small:
                lengths.append(random.randint(int(least), int(left - least)))
            else:
                break
            left -= lengths[-1]
        if not lengths:
            return [call]
        pieces = self._orders.steps.cut(call.row, call.steps, [*lengths, left])
        return [Call(call.row, piece) for piece in pieces]

    def _has_time(self, kind: int, row: int, stop: Stop) -> bool:
        """Return whether a visit's last piece would still start in time, after the others."""
        problem = self._orders.problem
        if not self._takes_time[kind][row]:
            return not stop.lateness
        windows = windows_of(problem, row)
        is_in_window = any(opens <= stop.start and stop.departure <= to for opens, to in windows)
        return is_in_window and self._ride_limits[row] == inf

    def _stops_left(self, tour: Tour) -> float:
        problem = self._orders.problem
        most = limits_of(problem.fleet[tour.type]).get("stops", inf)
        return most - sum(call.row not in problem.depots for call in tour.calls)

    def _nearest(self, row: int) -> list[int]:
        problem = self._orders.problem
        distances = problem.distance(row, problem.customers)
        furthest = min(NEIGHBOURS, len(distances)) - 1
        near = np.flatnonzero(distances <= np.partition(distances, furthest)[furthest])
        return list(dict.fromkeys([row, *problem.customers[near[: 2 * NEIGHBOURS]].tolist()]))


class _Trips:
    """The trips of some tours, with their rooms and their visits as plain numbers."""

    def __init__(self, orders: Orders, tours: list[Tour]) -> None:
        rooms = Rooms(orders, tours)
        self.trip_of, self._rooms = rooms.trip_of, rooms.rooms.tolist()
        capacities = np.tile(orders.problem.capacities, 2).tolist()
        self._capacities, self._stops = dict[int, list[float]](), Counter[int]()
        self._visits = defaultdict(list)  # each order's trips, with its amounts on them
        for tour, trip_of in zip(tours, self.trip_of, strict=True):
            for index, trip in trip_of.items():
                row, steps = tour.calls[index]
                self._visits[row].append((trip, orders.steps.amounts(row, steps).tolist()))
                self._capacities[trip] = capacities[tour.type]
                self._stops[trip] += 1

    def capacity(self, trip: int, column: int) -> float:
        return self._capacities[trip][column]

    def is_full_load(self, trip: int) -> bool:
        return self._stops[trip] == 1 and min(self._rooms[trip]) <= 0

    def suggested(self, trip: int, column: int, rows: list[int]) -> Iterator[float]:
        """Yield amounts that this trip could give to the others that visit these orders."""
        own_room = self._rooms[trip][column]
        for row in rows:
            for other, amounts in self._visits[row]:
                if other != trip:
                    room, amount = self._rooms[other][column], amounts[column]
                    yield from (room, room, amount + room, max(amount - own_room, 0))

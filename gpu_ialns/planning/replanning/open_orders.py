"""Which orders are still open in a day that has begun, who can serve each, and by when."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.judge.underway import carriers, carrying, trip_departure, trip_start
from gpu_ialns.model import Departed, Id, Problem, Underway
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.fleet import Remaining
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.rules import RELATIONS
from gpu_ialns.model.stops import depot_loads, is_soft, partners, qualified, ride_limits, windows_of
from gpu_ialns.model.usage import rules_of
from gpu_ialns.planning.replanning.ties import Settled, narrow_by_ties
from gpu_ialns.planning.replanning.vehicles_left import parked_types, still_moving, trips_left


class Owed(NamedTuple):
    """What is never given up: the deliveries on delayed vehicles, and what is locked."""

    deliveries: Mapping[int, list[Id]] = {}  # by vehicle, in the order that is least late
    closed: frozenset[int] = frozenset()  # the vehicles that make those, and take no other order
    longer_rides: Mapping[int, float] = {}  # by row, how far its goods may overstay `max_ride`
    pinned: Mapping[int, int] = {}  # by row, the only vehicle that may serve a locked stop

    @property
    def singled_out(self) -> set[int]:
        """The vehicles for which no other of their type can stand in."""
        return {*self.closed, *self.pinned.values()} - {NO_VEHICLE}


NOTHING_OWED = Owed()
NO_VEHICLE = -1  # A stop that is pinned to this is left out.


class OpenOrders:
    """The open orders. Goods cannot change vehicle, and those in a depot need one to leave it."""

    def __init__(
        self, day: Problem, underway: Underway, given_up: frozenset[Id], owed: Owed
    ) -> None:
        moving = [left for left in still_moving(day, underway) if left.vehicle not in owed.closed]
        parked = parked_types(day, underway, owed.singled_out, owed.closed)
        self.moving, self.parked = moving, parked
        self.origin, row_of = partners(day)[0], rows_by_name(day)
        fixed = [row_of[str(stop.id)] for left in underway.departed for stop in left.stops]
        self.types = [*(v.vehicle_type for v in moving), *(each.vehicle_type for each in parked)]
        self.vehicles = [*(v.vehicle for v in moving), *(each.numbers.start for each in parked)]
        able = qualified(day)[:, self.types] & Bindings(day).permits(self.vehicles)
        settled = _settled(day, underway, owed)
        able[[*chain(*settled.values()), *day.depots]] = False
        alone = [True] * len(moving) + [each.is_alone for each in parked]
        numbers = np.where(alone, self.vehicles, 0)  # 0 for any of several
        for row, vehicle in owed.pinned.items():
            able[row] &= numbers == vehicle
        has_depot_goods = depot_loads(day)[0].sum(axis=1) > 0
        self._reloads = [trips_left(day, left) != 1 for left in moving]
        carrier_of = {
            row_of[name]: left for name, left in carriers(underway).items() if name in row_of
        }
        passed = set(fixed)
        loaded = [row for row in carrier_of if has_depot_goods[row] or self.origin[row] in passed]
        laden = {carrier_of[row].vehicle for row in {*loaded} - passed}
        # An empty vehicle in a depot can wait for goods, or so that they are not long on board.
        self.waits = [
            left.stops[-1].reload
            and left.vehicle not in laden
            and ((day.release > left.stops[-1].departure) | (day.max_ride < inf))[can].any()
            for left, can in zip(moving, able.T, strict=False)
        ]
        self._needs_reload = [
            day.release > (inf if waits else left.stops[-1].departure)
            if left.stops[-1].reload
            else has_depot_goods | (day.release > trip_departure(left))
            for left, waits in zip(moving, self.waits, strict=True)
        ]
        for index, reloads in enumerate(self._reloads):
            self._needs_reload[index][loaded] = False
            able[:, index] &= reloads | ~self._needs_reload[index]
        for row in loaded:
            left, name = carrier_of[row], day.ids[row]
            is_deliverable = name not in given_up and carrying(left, name, day.delivery[row])
            owner = [each.vehicle == left.vehicle for each in moving] + [False] * len(parked)
            able[row] &= np.array(owner, bool) & is_deliverable
        open_pairs = day.shipments[~np.isin(day.shipments[:, 1], loaded)]
        able[open_pairs] = able[open_pairs].all(axis=1, keepdims=True)
        if RELATIONS.intersection(rules_of(day)):
            narrow_by_ties(day, able, numbers, settled, [loaded, owed.pinned])

        self.rows = np.flatnonzero(able.any(axis=1))
        self.able = able[self.rows]  # [orders, moving vehicles + parked types]
        # The rows of the deliveries on board, and their vehicle among the moving.
        self.carrier = {row: int(able[row].argmax()) for row in sorted(loaded) if able[row].any()}

    def on_board(self, index: int) -> list[int]:
        return [row for row, carrier in self.carrier.items() if carrier == index]

    def restricted(self, kind: Remaining, index: int, number: Mapping[int, int]) -> Remaining:
        """Return a type with the new rows that it can serve only before a reload, or after."""
        if not self._reloads[index]:
            return kind
        before = (number[row] for row in self.on_board(index) if self.origin[row] < 0)
        after = (new for row, new in number.items() if self._needs_reload[index][row])
        return replace(kind, before_reload=frozenset(before), after_reload=frozenset(after))


def _settled(day: Problem, underway: Underway, owed: Owed) -> Settled:
    row_of = rows_by_name(day)
    routes = {left.vehicle: [stop.id for stop in left.stops] for left in underway.departed}
    for vehicle in owed.closed:
        routes[vehicle] = [*routes.get(vehicle, ()), *owed.deliveries.get(vehicle, ())]
    return {
        vehicle: [row for name in names if (row := row_of[str(name)]) not in day.depots]
        for vehicle, names in routes.items()
    }


def brought_back(day: Problem, left: Departed, on_board: list[int]) -> dict[str, Any]:
    """Return the fields of a pickup that stands for all that a vehicle is bringing back."""
    last, row_of = left.stops[-1], rows_by_name(day)
    if last.reload:
        return {}
    staying = np.subtract(last.load, day.delivery[on_board].sum(axis=0))
    limits, trip = ride_limits(day)[1], left.stops[trip_start(left) + 1 :]
    deadline = min(stop.departure + limits[row_of[str(stop.id)]] for stop in trip)
    pickup = staying.clip(0, day.capacities[left.vehicle_type])
    return {"pickup": pickup, "max_ride": max(deadline - last.departure, 0)}


def ride_deadline(day: Problem, row: int, left: Departed) -> float:
    """Return when a delivery on this vehicle will have been on board for as long as it may."""
    senders = [stop for stop in left.stops if str(stop.partner) == str(day.ids[row])]
    return (senders[0].departure if senders else trip_departure(left)) + ride_limits(day)[0][row]


def as_on_board(day: Problem, row: int, left: Departed, leeway: float) -> dict[str, Any]:
    """Return the fields that change for a delivery on board: it is required, and is riding."""
    required = {"penalty": inf, "release": -inf}
    if day.max_ride.min() == inf:
        return required
    deadline, soft = ride_deadline(day, row, left) + leeway, is_soft(day)[row]
    closes = [min(end, deadline) for opens, end in windows_of(day, row) if opens <= deadline]
    if not closes or (soft and not day.pickup[row].any()):
        ride = max(deadline - left.stops[-1].departure, 0)
        return required | {"max_ride": min(day.max_ride[row], ride)}
    # Its pickup keeps the whole limit, so the windows must carry the deadline.
    late = {"max_late": min(day.max_late[row], deadline - closes[-1])} if soft else {}
    return required | {"due": closes[-1]} | late

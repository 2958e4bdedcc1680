"""Split orders in a day under way. Each part is re-planned as an order of its own.

The plan's parts keep their amounts, since their goods are picked or on board. Only what is new, or
has changed before any of it has left, is cut, to the room that the plan has.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gpu_ialns.judge.check import check
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.underway import rows_by_name, trip_start
from gpu_ialns.model import Floats, InputError, Plan, Problem, Replan, Route, Stop
from gpu_ialns.model.incidents import OWN_PICKUP
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.plan import fixed_stops, left_the_depot
from gpu_ialns.model.roster import Matching, find_vehicle
from gpu_ialns.model.split import goods_of
from gpu_ialns.planning.replanning.delays import by_timetable
from gpu_ialns.planning.replanning.reports import At, is_finite
from gpu_ialns.planning.replanning.snapshot import first_load
from gpu_ialns.search.split.cutting import Rooms, by_importance
from gpu_ialns.search.split.drafts import Call, Orders, Tour


class SplitDay:
    """Today's `problem` and the `old` plan, with a row and an id for each part."""

    def __init__(self, orders: Problem, old: Plan, now: float) -> None:
        self._orders, self._given, self._now = Orders(orders), old, now
        self._row_of, self._whole = rows_by_name(orders), goods_of(orders)
        self._fixed, self._out = _fixed_and_loaded(Parts(orders, {}).apart(old), now)
        self._routes = Matching.of(orders, old).renumbered(old).routes
        self._stops = {key_of(stop): stop for route in self._routes for stop in route.stops}
        fixed = (stop for key, stop in self._stops.items() if key in self._fixed)
        gone = [stop for stop in fixed if str(stop.id) not in self._row_of]
        self._parts = Parts(orders, self._amounts(), further=len(gone))
        self.problem, self.old = self._parts.unsplit(), self._parts.apart(old)

    def positions(self, at: At | None) -> Any:
        """Return where vehicles are reported to be, with the part that each has of that order."""
        if not isinstance(at, Mapping):
            return at
        return {name: self._position(name, place) for name, place in at.items()}

    def completed(self, day: Problem, new: Plan) -> Plan:
        """Return the plan without the orders that it serves in part, unless some has left."""
        parts, out = self._parts, {*fixed_stops(new), *left_the_depot(new.underway)}
        unserved, dropped = {str(left.id) for left in new.unserved}, set[str]()
        for rows in parts.rows.values():
            names = {str(parts.ids[row]) for row in rows}
            dropped |= names - unserved if names & unserved and not names & out else set()
            dropped |= {name + OWN_PICKUP for name in names & unserved} - out
        if dropped.isdisjoint(str(name) for route in new.routes for name in route.visits):
            return new
        routes = (_without(route, dropped, new) for route in new.routes)
        return check(day, replace(new, routes=tuple(routes)))

    def joined(self, result: Replan) -> Replan:
        """Return the result with its plan judged on the orders themselves."""
        joined = self._parts.joined(result.plan)
        plan = check(self._orders.problem, joined)
        assert plan.underway and plan.underway.changes
        # The reasons of a re-planning know of its locks, and its roster of those who have gone.
        locked = {left.id: left for left in joined.unserved if "lock" in left.reason}
        unserved = tuple(locked.get(left.id, left) for left in plan.unserved)
        known = {vehicle.number for vehicle in plan.roster}
        roster = (*plan.roster, *(each for each in joined.roster if each.number not in known))
        notes = tuple(dict.fromkeys((*plan.notes, *joined.notes)))
        changes = plan.underway.changes
        plan = replace(plan, unserved=unserved, roster=roster, notes=notes)
        return replace(result, plan=plan, changes=changes)

    def _amounts(self) -> dict[int, Floats]:
        orders, planned = self._orders, defaultdict[int, dict[int, Stop]](dict)
        for stop in (stop for route in self._routes for stop in route.stops if not stop.reload):
            if (row := self._row_of.get(str(stop.id))) is not None:
                planned[row][stop.part] = stop
        kept, wanted = {}, {}
        for row in orders.problem.customers.tolist():
            self._require_allowed(row, planned[row])
            if orders.may_split[row] or len(planned[row]) > 1:
                kept[row] = self._kept(row, planned[row])
                rest = np.maximum(self._whole[row] - sum(kept[row]), 0)
                if exceeds(self._whole[row], self._whole[row] - rest).any():
                    wanted[row] = rest
        rooms = {delivers: self._rooms(delivers) for delivers in (False, True)}
        for row in by_importance(orders, wanted):
            rest = Call(row, orders.steps.of(row, wanted[row]))
            delivers = bool(np.split(rest.steps, 2)[0].any())
            pieces = rooms[delivers].take(rest) or Rooms(orders, []).take(rest) or [rest]
            _fill_in(kept[row], [orders.steps.amounts(row, piece.steps) for piece in pieces])
        return {row: np.array(parts) for row, parts in kept.items() if len(parts) > 1}

    def _require_allowed(self, row: int, planned: Mapping[int, Stop]) -> None:
        is_split = any(stop.parts > 1 for stop in planned.values())
        if is_split and self._whole[row].any() and not self._orders.may_split[row]:
            raise InputError(
                f"the plan splits {self._orders.problem.ids[row]}, which the orders keep whole; "
                "give --split, or `split` on its row, and no relation"
            )

    def _kept(self, row: int, planned: Mapping[int, Stop]) -> list[Floats]:
        """Return the goods of an order's planned parts, by number, as far as they still hold."""
        if not planned:
            return []
        whole, steps = self._whole[row], self._orders.steps
        parts = np.zeros((max(planned), len(whole)))
        for number, stop in planned.items():
            moved = self._stops.get(key_of(stop) + OWN_PICKUP, stop)  # after a breakdown
            parts[number - 1] = np.hstack([stop.delivery, moved.pickup])
        has_left = not self._out.isdisjoint(map(key_of, planned.values()))
        lacks, has_more = exceeds(whole, parts.sum(axis=0)), exceeds(parts.sum(axis=0), whole)
        if all(stop.parts == 1 for stop in planned.values()):
            if has_left and np.split(lacks, 2)[0].any():
                return [np.minimum(parts[0], whole)]
            fits = steps.vehicle_loads(row).max() >= steps.totals[row, steps.leads[row]]
            return [whole] if fits or has_left else []
        if not has_left and (lacks | has_more).any():
            return []
        # An order that has shrunk loses the goods of its last parts, unless those are served.
        served = [k - 1 for k, stop in planned.items() if stop.start < self._now]
        rest = np.maximum(whole - parts[served].sum(axis=0), 0)
        for index in (index for index in range(len(parts)) if index not in served):
            parts[index] = np.where(exceeds(parts[index], rest), rest, parts[index])
            rest = np.maximum(rest - parts[index], 0)
        fixed = [number for number, stop in planned.items() if key_of(stop) in self._fixed]
        return list(parts[: max([1, *fixed, *np.flatnonzero(parts.any(axis=1)) + 1])])

    def _rooms(self, delivers: bool) -> Rooms:
        """Return the room of the trips that can still take on a delivery, or else a pickup."""
        orders, tours, over = self._orders, [], []
        underway = self._given.underway
        for route in (r for r in self._routes if r.vehicle_type < len(orders.problem.fleet)):
            left, first = by_timetable(route, self._now), 0
            if left:
                reloads = [k for k, stop in enumerate(route.stops) if stop.reload]
                later = [k for k in reloads if k > trip_start(left)]
                first = trip_start(left) + 1
                if delivers or left.finish is not None:
                    first = later[0] if later else len(route.stops)
                over += [route.vehicle_type] * sum(k < first - 1 for k in (-1, *reloads))
            if not (underway and underway.breakdown_of(route.vehicle)):
                tours.append(Tour(route.vehicle_type, self._calls(route.stops[first:])))
        return Rooms(orders, tours, over)

    def _calls(self, stops: tuple[Stop, ...]) -> list[Call]:
        rows = ((self._row_of.get(str(stop.id)), stop) for stop in stops)
        return [
            Call(row, self._orders.steps.of(row, np.hstack([stop.delivery, stop.pickup])))
            for row, stop in rows
            if row is not None
        ]

    def _position(self, name: Any, place: Any) -> Any:
        if not (isinstance(place, tuple | list) and len(place) == 2 and is_finite(place[1])):
            return place
        matching = Matching.of(self._orders.problem, self._given)
        try:
            vehicle = find_vehicle(name, self._given, matching)
        except InputError:  # Reading the reports says what is wrong.
            return place
        stops = (stop for route in self._routes if route.vehicle == vehicle for stop in route.stops)
        own = [stop for stop in stops if str(stop.id) == str(place[0])]
        if not own:
            return place
        nearest = min(own, key=lambda stop: abs(stop.arrival - place[1]))
        return self._parts.name(nearest.id, nearest.part), place[1]


def _fixed_and_loaded(plan: Plan, now: float) -> tuple[set[str], set[str]]:
    """Return the ids of the stops that are fixed by the timetable, and those or their goods out."""
    fixed, loaded = set(fixed_stops(plan)), left_the_depot(plan.underway)
    for route in plan.routes:
        if left := by_timetable(route, now):
            fixed |= {str(stop.id) for stop in left.stops if not stop.reload}
            loaded |= first_load(route, trip_start(left) + 1).keys()
    return fixed, fixed | loaded


def _fill_in(parts: list[Floats], more: list[Floats]) -> None:
    """Add further parts. They take the numbers of those that an earlier re-planning left out."""
    for index, part in enumerate(parts):
        if more and not part.any():
            parts[index] = more.pop(0)
    parts += more


def _without(route: Route, names: set[str], plan: Plan) -> Route:
    """Return a route without some stops, nor the open reloads that no order then follows."""
    departed = plan.underway.departed if plan.underway else ()
    fixed = next((len(left.stops) for left in departed if left.vehicle == route.vehicle), 0)
    ahead = [stop for stop in route.stops[fixed:] if str(stop.id) not in names]
    following = [*(stop.reload for stop in ahead[1:]), True]
    kept = (
        stop for stop, ends in zip(ahead, following, strict=False) if not (stop.reload and ends)
    )
    return replace(route, stops=(*route.stops[:fixed], *kept))

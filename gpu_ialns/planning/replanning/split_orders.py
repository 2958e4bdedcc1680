"""Split orders in a day under way. Each part is re-planned as an order of its own.

The plan's parts keep their amounts, since their goods are picked or on board. Only what is new, or
has changed before any of it has left, is cut, to the room that the plan has. If orders are then
left out, those and the new ones are cut anew for smaller vehicles.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import replace
from math import ceil
from typing import Any, Self

import numpy as np

from gpu_ialns.judge.check import check
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.underway import trip_start
from gpu_ialns.model import Changes, Floats, InputError, Plan, Problem, Replan, Route, Stop
from gpu_ialns.model.incidents import OWN_PICKUP
from gpu_ialns.model.left_out import losses
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.plan import fixed_stops, left_the_depot
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Matching, find_vehicle
from gpu_ialns.model.split import Steps, goods_of
from gpu_ialns.planning.replanning.delays import by_timetable
from gpu_ialns.planning.replanning.reports import At, is_finite
from gpu_ialns.planning.replanning.snapshot import first_load
from gpu_ialns.search.split.cutting import Rooms, by_importance
from gpu_ialns.search.split.drafts import Call, Orders, Tour

MOST_PARTS = 20  # of an order that is cut anew for smaller vehicles
MOST_TRIALS = 4  # of the day, each with parts for smaller vehicles than the last


class SplitDay:
    """Today's `problem` and the `old` plan, with a row and an id for each part."""

    def __init__(
        self, orders: Problem, old: Plan, now: float, recut: Mapping[int, Floats] | None = None
    ) -> None:
        """`recut` has other parts for some rows, in place of those that they would get."""
        self._orders, self._given, self._now = Orders(orders), old, now
        self._recut = recut or {}
        self._row_of, self._whole = rows_by_name(orders), goods_of(orders)
        self._fixed, self._out = _fixed_and_loaded(Parts(orders, {}).apart(old), now)
        self._routes = Matching.of(orders, old).renumbered(old).routes
        self._stops = {key_of(stop): stop for route in self._routes for stop in route.stops}
        fixed = (stop for key, stop in self._stops.items() if key in self._fixed)
        gone = [stop for stop in fixed if str(stop.id) not in self._row_of]
        self._parts = Parts(orders, {**self._amounts(), **self._recut}, further=len(gone))
        self.problem, self.old = self._parts.unsplit(), self._parts.apart(old)

    def positions(self, at: At | None) -> Any:
        """Return where vehicles are reported to be, with the part that each has of that order."""
        if not isinstance(at, Mapping):
            return at
        return {name: self._position(name, place) for name, place in at.items()}

    def best_cut(self, attempt: Callable[[Self], Plan]) -> Self:
        """Return the day in the largest parts with which these short trials leave out least."""
        if not dict(self._smaller_parts(frozenset())):
            return self
        day, lacking = self, dict[Self, set[int]]()
        for _ in range(MOST_TRIALS):
            trial = attempt(day)
            lacking[day] = day._lacking(trial)
            if not (lacking[day] and (more := dict(day._smaller_parts(self._settled(trial))))):
                break
            day = self._with_cut({**day._recut, **more})
        priority = losses(self._orders.problem)[0]
        best = min(lacking, key=lambda day: (priority[[*lacking[day]]].sum(), len(lacking[day])))
        return self._with_cut({row: best._recut[row] for row in best._recut.keys() - lacking[best]})

    def completed(self, day: Problem, new: Plan, locked: Set[int]) -> Plan:
        """Return the plan without the orders that it serves in part.

        An order stays if some of it has left, or is on one of the `locked` vehicles.
        """
        parts, out = self._parts, {*fixed_stops(new), *left_the_depot(new.underway)}
        out |= {str(name) for r in new.routes if r.vehicle in locked for name in r.customers}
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
        changes = _by_order(plan.underway.changes, self._given, plan)
        underway = replace(plan.underway, changes=changes)
        plan = replace(plan, unserved=unserved, roster=roster, notes=notes, underway=underway)
        return replace(result, plan=plan, changes=changes)

    def _with_cut(self, recut: Mapping[int, Floats]) -> Self:
        return type(self)(self._orders.problem, self._given, self._now, recut) if recut else self

    def _lacking(self, trial: Plan) -> set[int]:
        """Return the required orders that a plan of the parts does not serve in full, by row."""
        orders = (self._parts.order_of(left.id)[0] for left in trial.unserved if not left.optional)
        return {self._row_of[name] for name in map(str, orders) if name in self._row_of}

    def _settled(self, trial: Plan) -> set[str]:
        """Return the parts that keep their amounts: planned and still served, or on a vehicle."""
        underway = trial.underway
        assert underway
        served = {str(name) for route in trial.routes for name in route.customers}
        working = (left for left in underway.departed if not underway.breakdown_of(left.vehicle))
        on_board = {name for left in working for name in left.cargo}
        stranded = {name for breakdown in underway.breakdowns for name in breakdown.collect}
        return (served & self._stops.keys()) | on_board | stranded

    def _smaller_parts(self, taken: Set[str]) -> Iterator[tuple[int, Floats]]:
        """Yield orders whose parts, but for those `taken`, can be cut to suit a further vehicle."""
        steps = self._orders.steps
        for row in np.flatnonzero(self._orders.may_split).tolist():
            names = (str(self._parts.ids[own]) for own in self._parts.rows.get(row, [row]))
            is_free = np.array([name not in taken for name in names])
            parts = self._parts.amounts.get(row, self._whole[[row]]).copy()
            if pieces := _for_smaller_vehicle(steps, row, steps.of(row, parts[is_free])):
                parts[is_free] = 0
                yield row, np.array(_filled_in(list(parts), pieces))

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
            amounts = [orders.steps.amounts(row, piece.steps) for piece in pieces]
            kept[row] = _filled_in(kept[row], amounts)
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
        route = next((route for route in self._routes if route.vehicle == vehicle), None)
        own = [stop for stop in (route.stops if route else ()) if str(stop.id) == str(place[0])]
        if not own:
            return place
        # A vehicle that is reported is more often late for one part than early for the next.
        left = by_timetable(route, self._now)
        begun = [stop for stop in own if left and stop in left.stops] or own[:1]
        nearest = min(begun, key=lambda stop: abs(stop.arrival - place[1]))
        return self._parts.name(nearest.id, nearest.part), place[1]


def _fixed_and_loaded(plan: Plan, now: float) -> tuple[set[str], set[str]]:
    """Return the ids of the stops that are fixed by the timetable, and those or their goods out."""
    fixed, loaded = set(fixed_stops(plan)), left_the_depot(plan.underway)
    for route in plan.routes:
        if left := by_timetable(route, now):
            fixed |= {str(stop.id) for stop in left.stops if not stop.reload}
            loaded |= first_load(route, trip_start(left) + 1).keys()
    return fixed, fixed | loaded


def _for_smaller_vehicle(steps: Steps, row: int, parts: Floats) -> list[Floats]:
    """Return these parts' goods in even pieces, for the largest vehicle that one does not fit."""
    lead, loads, goods = steps.leads[row], steps.vehicle_loads(row), parts.sum(axis=0)
    smaller = loads[(loads >= steps.least[row]) & (loads < parts[:, lead].max(initial=0))]
    if not len(smaller) or goods[lead] > MOST_PARTS * smaller.max():
        return []
    count = max(ceil(goods[lead] / smaller.max()), len(parts))
    ends = np.rint(np.linspace(0, goods[lead], count + 1))
    pieces = steps.cut(row, goods, np.diff(ends).tolist())
    return list(steps.amounts(row, pieces)) if len(pieces) > 1 else []


def _filled_in(parts: list[Floats], more: list[Floats]) -> list[Floats]:
    """Return the parts with further ones, which take the numbers of any that are empty."""
    further = iter(more)
    filled = [part if part.any() else next(further, part) for part in parts]
    return [*filled, *further]


def _by_order(changes: Changes, old: Plan, new: Plan) -> Changes:
    """Return the changes with one entry for an order that is on no route, whatever its parts."""
    visited = {str(name) for route in new.routes for name in route.customers}
    known = {str(name) for route in old.routes for name in route.customers}
    known |= {str(left.id) for left in old.unserved}
    added = (each for each in changes.new if each.after or str(each.id) not in known)

    def merged(records: Iterable[Any]) -> tuple:
        firsts: dict[str, Any] = {}
        for record in records:
            own = record if str(record.id) in visited else replace(record, part=1)
            firsts.setdefault(key_of(own), own)
        return tuple(firsts.values())

    return replace(
        changes, new=merged(added), unserved=merged(changes.unserved), calls=merged(changes.calls)
    )


def _without(route: Route, names: set[str], plan: Plan) -> Route:
    """Return a route without some stops, nor the open reloads that no order then follows."""
    departed = plan.underway.departed if plan.underway else ()
    fixed = next((len(left.stops) for left in departed if left.vehicle == route.vehicle), 0)
    ahead = [stop for stop in route.stops[fixed:] if str(stop.id) not in names]
    following = [*(stop.reload for stop in ahead[1:]), True]
    kept = [
        stop for stop, ends in zip(ahead, following, strict=False) if not (stop.reload and ends)
    ]
    if kept and kept[0].reload and fixed and route.stops[fixed - 1].id == kept[0].id:
        del kept[0]  # The vehicle is loading there already.
    return replace(route, stops=(*route.stops[:fixed], *kept))

"""A problem with a row for each part of its split orders, and the way back to the orders.

The judge, the search, re-planning and offers all work on such a problem, and so know no parts.
An order's first part keeps its row and its id. Part 2 of `A` is `A (part 2)`, in a row at the end.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.model.changes import GROUPS, Changes
from gpu_ialns.model.details import details_of_rows
from gpu_ialns.model.field_kinds import LISTS
from gpu_ialns.model.fields import PLACE_FIELDS
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.incidents import OWN_PICKUP
from gpu_ialns.model.part_names import part_name
from gpu_ialns.model.plan import Load, Plan, Route, Stop, Underway, Unserved
from gpu_ialns.model.problem import Id, Problem, rows_by_name
from gpu_ialns.model.rows import of_rows
from gpu_ialns.model.sketch import Backdrop
from gpu_ialns.model.split import goods_of, shares_of
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import first_vehicles

SHARED = "service", "service_by_type", "penalty"  # among an order's parts, by their amounts


class Visit(NamedTuple):
    """A stop of a route, with the amounts that a plan states for it, if any."""

    id: Id
    delivery: Load | None = None
    pickup: Load | None = None
    part: int = 0  # its number among the order's, if that is stated


def visit_of(stop: Stop) -> Id | Visit:
    """Return a stop as `check` takes it. A whole order has the amounts that its row has then."""
    may_be_part = stop.parts > 1 or str(stop.id).endswith(OWN_PICKUP)
    return Visit(stop.id, stop.delivery, stop.pickup, stop.part) if may_be_part else stop.id


def visits_of(route: Route) -> list[Id | Visit]:
    return list(map(visit_of, route.stops))


def id_of(visit: Id | Visit) -> Id:
    return visit.id if isinstance(visit, Visit) else visit


class Parts:
    """Some orders' parts, and the `problem` in which each is an order that cannot be split."""

    def __init__(self, orders: Problem, amounts: Mapping[int, Floats], further: int = 0) -> None:
        """`amounts` has the goods of each part of some rows: [parts, columns].

        A type with no count gets `further` vehicles, for stops that the orders no longer have.
        """
        self.orders, self.amounts, self._further = orders, amounts, further
        self._row_of = rows_by_name(orders)
        self._meaning: dict[str, tuple[Id, int]] = {}  # the order and number of each later part
        self._counts: dict[str, int] = {}  # of the parts that have been named, by order
        sources = list(range(len(orders.ids)))
        self.ids, self.rows = list(orders.ids), dict[int, list[int]]()
        for row, parts in amounts.items():
            self.rows[row] = [row, *range(len(sources), len(sources) + len(parts) - 1)]
            self.ids += [self.name(orders.ids[row], k) for k in range(2, len(parts) + 1)]
            sources += [row] * (len(parts) - 1)
        self.sources = np.array(sources)  # each row's order
        self.problem = orders.replace(**self._arguments()) if amounts else orders

    @property
    def has_names(self) -> bool:
        """Whether any part has an id of its own, if only one of an order that is gone."""
        return bool(self._meaning)

    def unsplit(self) -> Problem:
        """Return the problem in which no other order may be split either."""
        return self.problem.replace(split=False, min_split=0, fleet=self._fleet())

    def name(self, order: Id, number: int) -> Id:
        """Return the id of a part. Its order need not be in the problem any more."""
        name = part_name(order, number, self._row_of)
        if number > 1:
            self._meaning[str(name)] = order, number
            self._counts[str(order)] = max(self._counts.get(str(order), 1), number)
        return name

    def order_of(self, name: Id) -> tuple[Id, int]:
        """Return the order that a row is for, and which part of it that is."""
        return self._meaning.get(str(name), (name, 1))

    def apart(self, plan: Plan) -> Plan:
        """Return a plan of the orders with its parts' own ids. It is not judged anew."""
        routes = (replace(route, stops=self._stops_apart(route.stops)) for route in plan.routes)
        stops = [stop for route in plan.routes for stop in route.stops if stop.part > 1]
        details = {
            str(self.name(stop.id, stop.part)): plan.details[str(stop.id)]
            for stop in stops
            if str(stop.id) in plan.details
        }
        underway = self.underway_apart(plan.underway)
        details = {**plan.details, **details}
        locked = set(plan.locked)
        locked |= {str(self.name(stop.id, stop.part)) for stop in stops if str(stop.id) in locked}
        return replace(
            plan,
            routes=tuple(routes),
            underway=underway,
            details=details,
            locked=tuple(sorted(locked)),
        )

    def underway_apart(self, underway: Underway | None) -> Underway | None:
        if underway is None:
            return None
        departed = (
            replace(left, stops=self._stops_apart(left.stops)) for left in underway.departed
        )
        changes = underway.changes and _renamed(underway.changes, self._record_apart)
        return replace(underway, departed=tuple(departed), changes=changes)

    def joined(self, plan: Plan) -> Plan:
        """Return a judged plan of the parts as one of the orders."""
        underway = plan.underway
        if underway:
            departed = (
                replace(left, stops=self._stops_joined(left.stops)) for left in underway.departed
            )
            changes = underway.changes and _renamed(underway.changes, self._record_joined)
            underway = replace(underway, departed=tuple(departed), changes=changes)
        violations = (
            replace(fault, customer=self.order_of(fault.customer)[0]) if fault.customer else fault
            for fault in plan.violations
        )
        backdrop = plan._backdrop
        return replace(
            plan,
            routes=tuple(map(self.route_joined, plan.routes)),
            unserved=self._unserved_joined(plan.unserved),
            violations=tuple(violations),
            underway=underway,
            details={k: cells for k, cells in plan.details.items() if k not in self._meaning},
            locked=tuple(sorted({str(self.order_of(name)[0]) for name in plan.locked})),
            _backdrop=backdrop and self._backdrop_joined(backdrop),
        )

    def route_joined(self, route: Route) -> Route:
        return replace(route, stops=self._stops_joined(route.stops))

    def without_parts(self, day: Problem) -> Problem:
        """Return the orders, and the rows that a day under way has added to the parts' problem."""
        rows = np.r_[: len(self.orders.ids), len(self.sources) : len(day.ids)]
        columns, whole = of_rows(day, rows), list(self.amounts)
        for name in columns.keys() & {*SHARED, "delivery", "pickup"}:
            columns[name][whole] = getattr(self.orders, name)[whole]
        pairs = (pair for pair in day.shipments.tolist() if pair[1] < len(self.orders.ids))
        return day.replace(
            **columns,
            ids=[day.ids[row] for row in rows],
            details=details_of_rows(day, rows),
            shipments=[list(map(self._order_row, p)) for p in pairs if p[1] not in self.amounts],
        )

    def _arguments(self) -> dict[str, Any]:
        orders, sources = self.orders, self.sources
        columns, whole = of_rows(orders, sources), goods_of(orders)
        for name, field in PLACE_FIELDS.items():
            if field.kind in LISTS and not any(columns[name]):
                columns[name] = None  # Empty cells are slow to read.
        goods, shares = whole[sources], np.ones(len(sources))
        rows = [row for own in self.rows.values() for row in own]
        goods[rows] = np.concatenate(list(self.amounts.values()))
        shares[rows] = shares_of(goods[rows], whole[sources[rows]])
        columns["split"][rows] = False
        for name in columns.keys() & SHARED:
            is_finite = np.isfinite(columns[name].T)
            np.multiply(columns[name].T, shares, out=columns[name].T, where=is_finite)
        columns["delivery"], columns["pickup"] = np.hsplit(goods, 2)
        details = details_of_rows(orders, sources)
        return columns | {"ids": self.ids, "details": details, "fleet": self._fleet()}

    def _fleet(self) -> Sequence[VehicleType]:
        """Return the fleet with counts, so that its vehicles keep their numbers with more rows."""
        fleet, counts = self.orders.fleet, np.diff(first_vehicles(self.orders)) + self._further
        if len(fleet) == 1:
            return fleet
        counted = zip(fleet, counts.tolist(), strict=True)
        return [kind if kind.count else replace(kind, count=count) for kind, count in counted]

    def _stops_apart(self, stops: Iterable[Stop]) -> tuple[Stop, ...]:
        return tuple(
            replace(stop, id=self.name(stop.id, stop.part), part=1, parts=1)
            if stop.parts > 1
            else stop
            for stop in stops
        )

    def _record_apart(self, record: Any) -> Any:
        return replace(record, id=self.name(record.id, record.part), part=1)

    def _record_joined(self, record: Any) -> Any:
        order, number = self.order_of(record.id)
        return replace(record, id=order, part=number)

    def _stops_joined(self, stops: Iterable[Stop]) -> tuple[Stop, ...]:
        return tuple(map(self._stop_joined, stops))

    def _stop_joined(self, stop: Stop) -> Stop:
        order, number = self.order_of(stop.id)
        row, count = self._order_row(stop.row), self._counts.get(str(order), 1)
        if (count, row) == (1, stop.row):
            return stop
        return replace(stop, id=order, row=row, part=number, parts=count)

    def _order_row(self, row: int) -> int:
        """Return a row's order. Those that a re-planned day adds still follow the orders'."""
        if row >= len(self.sources):
            return row - len(self.sources) + len(self.orders.ids)
        return int(self.sources[row]) if row >= 0 else row

    def _backdrop_joined(self, backdrop: Backdrop) -> Backdrop:
        parts = np.arange(len(self.orders.ids), len(self.sources))
        left_out = np.unique([self._order_row(row) for row in backdrop.left_out]).astype(np.intp)
        points = np.delete(backdrop.coordinates, parts, axis=0)
        return Backdrop(points, backdrop.geographic, backdrop.ends, left_out)

    def _unserved_joined(self, unserved: Iterable[Unserved]) -> tuple[Unserved, ...]:
        """Return one entry an order, which names the parts if only some of them are left out."""
        by_order: dict[Id, list[tuple[int, Unserved]]] = {}
        for left in unserved:
            order, number = self.order_of(left.id)
            by_order.setdefault(order, []).append((number, left))
        joined = []
        for order, parts in by_order.items():
            row = self._row_of.get(str(order), -1)
            if row in self.amounts and not self.amounts[row][[k - 1 for k, _ in parts]].any():
                continue  # The order has shrunk during the day, and those parts are no more.
            first, count = parts[0][1], self._counts.get(str(order), 1)
            numbers = " and ".join(str(number) for number, _ in parts)
            is_partly = row in self.amounts and len(parts) < count
            which = f"part {numbers} of {count}: " if is_partly else ""
            joined.append(replace(first, id=order, reason=which + first.reason))
        return tuple(joined)


def _renamed(changes: Changes, rename: Callable[[Any], Any]) -> Changes:
    """Return the changes with this done to each record that is about an order."""

    def renamed(records: Iterable[Any]) -> tuple:
        return tuple(each if each.id is None else rename(each) for each in records)

    groups: dict[str, Any] = {key: renamed(getattr(changes, key)) for key in (*GROUPS, "calls")}
    briefings = (
        replace(each, notices=renamed(each.notices), earlier=renamed(each.earlier))
        for each in changes.briefings
    )
    return replace(changes, **groups, briefings=tuple(briefings))

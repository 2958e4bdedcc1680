"""The rest of the day as an ordinary problem.

Each vehicle under way becomes a type of its own. It starts from a depot at its last fixed stop,
with the distance and time that it has left. A required first stop at that same place, its anchor,
keeps it from leaving later than it does, and makes it drive home even with no more to do. It picks
up there what it is bringing back. Each shipment on board is picked up at a further anchor.

A vehicle that is home goes on from a reload. If its time is priced, then going out again has a
fixed cost, and its anchor is optional.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.judge.check import check_by_type
from gpu_ialns.model import PLACE_FIELDS, Departed, Id, Kind, Plan, Problem, Route, Rows, Underway
from gpu_ialns.model.arguments import MATRICES
from gpu_ialns.model.fields import PROBLEM_FIELDS
from gpu_ialns.model.left_out import is_optional
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.rows import of_rows
from gpu_ialns.packing.scaling import choose_scales
from gpu_ialns.planning.replanning.next_trip import price_of_staying_on
from gpu_ialns.planning.replanning.open_orders import (
    NOTHING_OWED,
    OpenOrders,
    Owed,
    as_on_board,
    brought_back,
)
from gpu_ialns.planning.replanning.ties import TieColumns, type_label
from gpu_ialns.planning.replanning.vehicles_left import Parked, moving_type


class Leeway(NamedTuple):
    """How much sooner and later than in truth the moving vehicles may set off.

    The engines round times to the safe side, so they could not meet one exact moment.
    """

    sooner: float = 0.0
    later: float = 0.0


@dataclass(frozen=True)
class Remainder:
    """The problem of the rest of a day, and how its rows and types stand for the day's.

    Its rows, which are also its ids, are the depots, each moving vehicle's place, the anchors and
    the orders. Its fleet has the moving vehicles, then the types in a depot.
    """

    day: Problem
    problem: Problem
    source: Rows  # each row's row in `day`
    first_order: int  # the row at which the orders begin
    moving: Sequence[Departed]
    parked: Sequence[Parked]  # what each type stands for, after the moving vehicles
    on_board: Mapping[int, int]  # the rows of deliveries on a moving vehicle, and its type
    anchors: Mapping[int, int]  # the rows of the anchors, and their vehicle's type
    waits: Sequence[bool]  # whether each moving vehicle is in a depot, and may leave it later
    stopped: Set[int]  # the vehicles that are broken, closed, or have left and can do no more

    def start_from(self, routes: Iterable[Route]) -> Plan:
        """Return what is left of some routes of the day, as a plan of the remainder."""
        rows = [*range(len(self.day.depots)), *range(self.first_order, len(self.source))]
        row_of = {str(self.day.ids[self.source[row]]): row for row in rows}
        moving = {left.vehicle: index for index, left in enumerate(self.moving)}
        allowed, optional, typed = self.problem.allowed, is_optional(self.problem), []
        spare = [kind.count or inf for kind in self.problem.fleet]
        # A spare vehicle takes over what is left of a route whose own can do no more.
        for route in sorted(routes, key=lambda route: route.vehicle in self.stopped):
            kind = moving.get(route.vehicle)
            fixed = 0 if kind is None else len(self.moving[kind].stops)
            rows = [row_of[str(name)] for name in route.visits[fixed:] if str(name) in row_of]
            if kind is not None:
                anchors = [row for row, owner in self.anchors.items() if owner == kind]
                rows[:0] = [row for row in anchors if rows or not optional[row]]
            elif max(rows, default=0) >= self.first_order:
                kind = next((index for index in self._parked_for(route) if spare[index]), None)
            if kind is None or not spare[kind]:
                continue
            spare[kind] -= 1
            typed.append((kind, [row for row in rows if allowed is None or allowed[row, kind]]))
        return check_by_type(self.problem, typed)

    def _parked_for(self, route: Route) -> list[int]:
        """Return the types that could drive a route from the depot, its own vehicle's first."""
        parked = dict(enumerate(self.parked, len(self.moving)))
        like = [k for k, each in parked.items() if each.vehicle_type == route.vehicle_type]
        alone = [k for k in like if parked[k].is_alone and route.vehicle in parked[k].numbers]
        own = [k for k in like if route.vehicle in parked[k].numbers]
        return alone + own + [k for k in like if not parked[k].is_alone]

    def undelivered(self, plan: Plan) -> list[int]:
        """Return the rows of the deliveries on board that a plan of the remainder leaves out."""
        return [int(left.id) for left in plan.unserved if left.id in self.on_board]

    def orders_of(self, rows: Iterable[Id]) -> list[Id]:
        """Return the day's ids for some rows, without the anchors."""
        return [self.day.ids[self.source[row]] for row in map(int, rows) if row not in self.anchors]


def remainder(
    day: Problem,
    underway: Underway,
    leeway: Leeway,
    given_up: frozenset[Id] = frozenset(),
    owed: Owed = NOTHING_OWED,
) -> Remainder:
    """Return what is still open in a day whose problem has rows for all its fixed stops.

    The deliveries that are `given_up` stay on board to the end. The vehicles that are closed, and
    the goods on them, have no part in it.
    """
    orders = OpenOrders(day, underway, given_up, owed)
    moving, parked = orders.moving, orders.parked
    shipped = [row for row in orders.carrier if orders.origin[row] >= 0]
    owners = [*range(len(moving)), *(orders.carrier[row] for row in shipped)]
    row_of = rows_by_name(day)
    places = [row_of[str(left.stops[-1].id)] for left in moving]
    depots, starts = len(day.depots), len(day.depots) + len(moving)
    first_order = starts + len(owners)
    source = np.array([*day.depots, *places, *(places[k] for k in owners), *orders.rows], np.intp)
    number = {row: first_order + index for index, row in enumerate(orders.rows.tolist())}

    columns = _carried_over(day, source, orders.types or [0], blank=range(depots, first_order))
    columns |= TieColumns(day, source, first_order).arguments(moving, orders.vehicles)
    leaves = np.array([left.stops[-1].departure for left in moving])
    latest = np.where(orders.waits, inf, leaves + leeway.later)
    columns["ready"][depots:first_order] = np.append(leaves, leaves[owners]) - leeway.sooner
    columns["due"][starts:first_order] = latest[owners]
    prices = [price_of_staying_on(day, underway, left) for left in moving]
    for index in np.flatnonzero(prices).tolist():
        columns["penalty"][starts + index], columns["due"][depots + index] = 0, latest[index]
    for index in np.flatnonzero(orders.waits).tolist():
        _reach_only_from(columns, starts + index, depots + index)
    columns["pickup"][starts + len(moving) : first_order] = day.delivery[shipped]
    cells = {starts + k: brought_back(day, v, orders.on_board(k)) for k, v in enumerate(moving)}
    for row, index in orders.carrier.items():
        longer = leeway.sooner + owed.longer_rides.get(row, 0.0)
        cells[number[row]] = as_on_board(day, row, moving[index], longer)
    for row, changes in cells.items():
        for name, value in changes.items():
            columns[name][row] = value

    required = Counter(index for index in owners if not prices[index])
    fleet = [
        orders.restricted(moving_type(day, left, depots + k, required[k], prices[k]), k, number)
        for k, left in enumerate(moving)
    ] + list(parked.values())
    fleet = [replace(kind, name=type_label(index)) for index, kind in enumerate(fleet)]
    kinds = np.eye(len(fleet), dtype=bool)
    allowed = np.vstack([np.ones((starts, len(fleet))), kinds[owners], orders.able])
    pairs = [(number[a], number[b]) for a, b in day.shipments.tolist() if a in number]
    pairs += enumerate((number[row] for row in shipped), starts + len(moving))
    columns["allowed"] = allowed if fleet and not allowed.all() else None
    problem = Problem(**columns, shipments=pairs, fleet=fleet or None, depot=range(starts))
    on_board = {number[row]: index for row, index in orders.carrier.items()}
    anchors = dict(enumerate(owners, starts))
    stopped = {left.vehicle for left in underway.departed} - {left.vehicle for left in moving}
    stopped |= {breakdown.vehicle for breakdown in underway.breakdowns} | owed.closed
    vehicles = moving, list(parked)
    return Remainder(
        day, problem, source, first_order, *vehicles, on_board, anchors, orders.waits, stopped
    )


def leeways(exact: Remainder, routes: Iterable[Route]) -> tuple[Leeway, Leeway]:
    """Return a leeway that covers the engines' rounding along a route, and the least that works.

    A timetable often meets some window exactly. Once its departure is a fact, rounding to the
    safe side would call that route late. The judge sees the true times, with no leeway.
    """
    if not exact.moving:
        return Leeway(), Leeway()
    unit = 1 / choose_scales(exact.problem).time
    rounding = 2 * (2 + max(len(route.stops) for route in routes)) * unit
    return Leeway(rounding, rounding), Leeway(0.0, 3 * unit)


def _carried_over(day: Problem, source: Rows, types: list[int], blank: range) -> dict[str, Any]:
    """Return the day's arguments for these rows and types. The `blank` rows keep only a place."""
    columns = dict[str, Any](of_rows(day, source), geographic=day.geographic, clock=day.clock)
    for name, field in PROBLEM_FIELDS.items():
        if not field.is_label and field.kind not in (Kind.OWN, Kind.DEPOTS):
            columns[name] = getattr(day, name)
    for name, field in PLACE_FIELDS.items():
        if field.kind is Kind.OWN or name not in columns:
            continue
        for row in blank:
            columns[name][row] = field.default
        if field.kind is Kind.BY_TYPE:
            columns[name] = columns[name][:, types]
        if field.needs:  # A problem is refused if no order has what the field needs.
            needed = PLACE_FIELDS[field.needs[0]]
            columns[name][columns[needed.name] == needed.default] = field.default
    return columns


def _reach_only_from(columns: dict[str, Any], anchor: int, start: int) -> None:
    """Close all other roads to an anchor, which with no window could serve as a shortcut."""
    others = ~np.isin(np.arange(len(columns["ready"])), [anchor, start])
    for matrices in (columns, *columns["profiles"].values()):
        for matrix in (matrices[name] for name in MATRICES if matrices.get(name) is not None):
            matrix[others, anchor] = inf
    if any(columns[name] is not None for name in MATRICES):  # A road is closed all day or never.
        for period in (period for period in columns["periods"] if period.durations is not None):
            period.durations[others, anchor] = inf

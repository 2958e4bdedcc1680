"""The rest of the day as an ordinary problem.

Each vehicle under way becomes a type of its own. It starts from a depot at its last fixed stop,
with the room, distance and time that it has left. A required first stop at that same place, its
anchor, keeps it from leaving later than it does, and makes it drive home even with no more to do.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import fsum, inf

import numpy as np

from gpu_ialns.judge.check import check_by_type
from gpu_ialns.judge.underway import carriers, carrying, rows_by_name, work_done
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.plan import Departed, Plan, Route, Underway
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.vehicles import shift_of

NOTHING = 1e-30  # a limit that is used up; a problem refuses 0


@dataclass(frozen=True)
class Remainder:
    """`problem` has the depots, then each moving vehicle's place, its anchor, and the orders.

    Its ids are its row numbers. Its fleet has the moving vehicles, then the types in a depot.
    """

    day: Problem
    problem: Problem
    source: Rows  # each row's row in `day`
    first_order: int  # the row
    moving: Sequence[Departed]
    parked: Sequence[int]  # the type in `day` of each type after the moving vehicles
    on_board: Mapping[int, int]  # the rows of deliveries on a moving vehicle, and its type

    def start_from(self, routes: Iterable[Route]) -> Plan:
        """What is left of some routes of the day."""
        orders = range(self.first_order, len(self.source))
        row_of = {str(self.day.ids[self.source[row]]): row for row in orders}
        moving = {left.vehicle: index for index, left in enumerate(self.moving)}
        allowed, typed = self.problem.allowed, []
        for route in routes:
            rows = [row_of[str(name)] for name in route.customers if str(name) in row_of]
            if route.vehicle in moving:
                kind = moving[route.vehicle]
                rows.insert(0, self.first_order - len(moving) + kind)
            elif rows and route.vehicle_type in self.parked:
                kind = len(moving) + self.parked.index(route.vehicle_type)
            else:
                continue
            typed.append((kind, [row for row in rows if allowed is None or allowed[row, kind]]))
        return check_by_type(self.problem, typed)

    def undelivered(self, plan: Plan) -> list[int]:
        """The rows of the deliveries on board that a plan of the remainder leaves out."""
        return [int(left.id) for left in plan.unserved if left.id in self.on_board]

    def orders_of(self, rows: Iterable[Id]) -> list[Id]:
        """The day's ids for some rows, without the anchors."""
        return [self.day.ids[self.source[row]] for row in map(int, rows) if row >= self.first_order]


def remainder(
    day: Problem, underway: Underway, given_up: frozenset[Id] = frozenset(), head_start: float = 0
) -> Remainder:
    """What is still open in a day whose problem has rows for all its fixed stops.

    Args:
        given_up: Deliveries that stay on board to the end.
        head_start: How much sooner than in truth the moving vehicles set off.
    """
    row_of = rows_by_name(day)
    moving = [
        left
        for left in underway.departed
        if left.finish is None and left.stops[-1].departure <= _deadline(day, left)
    ]
    parked = _parked(day, underway)
    places = [row_of[str(left.stops[-1].id)] for left in moving]
    fixed = [row_of[str(stop.id)] for left in underway.departed for stop in left.stops]
    orders = np.setdiff1d(day.customers, fixed)
    able = _able(day, orders, underway, moving, list(parked), given_up)
    orders, able = orders[able.any(axis=1)], able[able.any(axis=1)]
    loaded = able[:, : len(moving)] & day.delivery[orders].any(axis=1, keepdims=True)

    depots, starts = len(day.depots), len(day.depots) + len(moving)
    first_order = starts + len(moving)
    source = np.array([*day.depots, *places, *places, *orders], np.intp)
    leaves = [left.stops[-1].departure - head_start for left in moving]
    fleet = [
        _moving_type(day, left, depots + index, day.delivery[orders[loaded[:, index]]].sum(axis=0))
        for index, left in enumerate(moving)
    ] + [_at_depots(day, kind) for kind in parked.values()]
    allowed = np.vstack([np.ones((starts, len(fleet))), np.eye(len(moving), len(fleet)), able])

    def column(values: np.ndarray, own: float | Sequence[float]) -> np.ndarray:
        cells = values[source]
        cells[depots:first_order] = own
        return cells

    penalty = column(day.penalty, inf)
    penalty[first_order:][loaded.any(axis=1)] = inf
    arcs = np.ix_(source, source)
    problem = Problem(
        coordinates=None if day.coordinates is None else day.coordinates[source],
        distances=None if day.distances is None else day.distances[arcs],
        durations=None if day.durations is None else day.durations[arcs],
        delivery=column(day.delivery, 0),
        pickup=column(day.pickup, 0),
        ready=column(day.ready, leaves * 2),
        due=column(day.due, [inf] * len(moving) + leaves),
        service=column(day.service, 0),
        penalty=penalty,
        fleet=fleet or None,
        allowed=allowed if fleet and not allowed.all() else None,
        depot=range(starts),
        speed=day.speed,
        rounding=day.rounding,
        geographic=day.geographic,
    )
    on_board = {first_order + order: kind for order, kind in np.argwhere(loaded).tolist()}
    return Remainder(day, problem, source, first_order, moving, list(parked), on_board)


def _deadline(day: Problem, left: Departed) -> float:
    kind = day.fleet[left.vehicle_type]
    return min(shift_of(day, kind).closes, left.departure + kind.max_duration)


def _parked(day: Problem, underway: Underway) -> dict[int, VehicleType]:
    """The vehicles that have not left and still can, by type."""
    gone = Counter(left.vehicle_type for left in underway.departed)
    return {
        index: replace(
            kind,
            count=None if kind.count is None else kind.count - gone[index],
            shift_start=max(kind.shift_start, underway.now),
        )
        for index, kind in enumerate(day.fleet)
        if (kind.count is None or kind.count > gone[index])
        and underway.now <= shift_of(day, kind).closes
    }


def _able(
    day: Problem,
    orders: Rows,
    underway: Underway,
    moving: Sequence[Departed],
    parked: Sequence[int],
    given_up: frozenset[Id],
) -> np.ndarray:
    """[orders, moving vehicles + parked types]: who may serve whom. Goods cannot change vehicle."""
    types = np.array([*(left.vehicle_type for left in moving), *parked], np.intp)
    able = np.ones((len(orders), len(types)), bool)
    carrier_of = carriers(underway)
    for order in np.flatnonzero(day.delivery[orders].any(axis=1)):
        name, amounts = day.ids[orders[order]], day.delivery[orders[order]]
        carrier = carrier_of.get(str(name))
        able[order, : len(moving)] = [
            left is carrier and name not in given_up and carrying(left, name, amounts)
            for left in moving
        ]
        able[order, len(moving) :] = carrier is None
    return able if day.allowed is None else able & day.allowed[np.ix_(orders, types)]


def _at_depots(day: Problem, kind: VehicleType) -> VehicleType:
    """The same type, with its depots' rows as they are in the remainder, and no drivers."""
    shift = shift_of(day, kind)
    end = None if shift.end is None else day.depots.index(shift.end)
    return replace(kind, start=day.depots.index(shift.start), end=end, drivers=())


def _moving_type(day: Problem, left: Departed, start: int, to_deliver: np.ndarray) -> VehicleType:
    kind = day.fleet[left.vehicle_type]
    staying = np.maximum(np.subtract(left.stops[-1].load, to_deliver), 0)
    # The factor undoes the rounding of these differences, so a full vehicle stays feasible.
    room = day.capacities[left.vehicle_type] * (1 + 1e-12) - staying
    return replace(
        _at_depots(day, kind),
        count=1,
        capacity=np.maximum(room, NOTHING).tolist(),
        fixed_cost=0.0,
        start=start,
        shift_start=-inf,
        shift_end=_deadline(day, left),
        max_distance=max(kind.max_distance - fsum(stop.distance for stop in left.stops), NOTHING),
        max_duration=inf,
        max_work=max(kind.max_work - work_done(left), NOTHING),
    )

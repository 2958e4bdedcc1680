"""The goods on a delayed vehicle, which are delivered even if that breaks a rule on times.

The order with the least lateness is found first, for those goods alone. The windows that it misses
are then widened by just that much, so the rest of the day is an ordinary problem again. A vehicle
that must also overrun a limit of its own, such as its shift, takes no other order. It also owes the
orders that its goods must follow or be together with.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import fsum, inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.check import check_route
from gpu_ialns.judge.excuses import can_be_planned_for
from gpu_ialns.judge.underway import with_needs
from gpu_ialns.model import ROUTE_LIMITS, Departed, Id, Kind, Problem, Route, Spans, Underway
from gpu_ialns.model.plan import Violation
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import grace, partners, windows_of
from gpu_ialns.planning.replanning.cargo import settle_cargo
from gpu_ialns.planning.replanning.next_trip import part_of
from gpu_ialns.planning.replanning.open_orders import Owed, ride_deadline
from gpu_ialns.planning.replanning.remainder import Leeway, leeways, remainder
from gpu_ialns.planning.replanning.vehicles_left import still_moving
from gpu_ialns.planning.searches import Searches

LATENESS_PRICE = 100  # A minute late is as bad as so many minutes of driving.
ITERATIONS_PER_STOP = 40
SLACK = 1e-5  # of a route's duration, which a widened window gets for the engines' rounding


class Overdue(NamedTuple):
    """What the search for the rest of the day begins with."""

    day: Problem  # with the widened windows
    routes: list[Route]
    owed: Owed


def settle_overdue(
    day: Problem, underway: Underway, routes: Sequence[Route], searches: Searches, locked: Owed
) -> Overdue:
    """Return how the delayed vehicles deliver what they have on board."""
    row_of, starts = rows_by_name(day), {route.vehicle: route for route in routes}
    rides: dict[int, float] = {}
    deliveries, closed, windows = dict(locked.deliveries), set(locked.closed), {}
    busy = locked.closed | {left.vehicle for left in underway.departed}
    for left in (left for left in underway.departed if left.vehicle not in locked.closed):
        if not underway.delay_of(left.vehicle) or underway.breakdown_of(left.vehicle):
            continue
        planned = starts[left.vehicle].visits[len(left.stops) :] if left.finish is None else []
        planned = [name for name in planned if str(name) in row_of]
        others = locked._replace(deliveries=dict(deliveries), closed=busy - {left.vehicle})
        own, route, faults = _least_late(day, underway, left, planned, others, searches)
        deliveries[left.vehicle] = own
        starts[left.vehicle] = route if left.finish is None else starts[left.vehicle]
        if not all(can_be_planned_for(left, fault) for fault in faults):
            closed.add(left.vehicle)
        slack = SLACK * (route.finish - route.departure)
        rides |= {row_of[str(f.customer)]: f.amount + slack for f in faults if f.kind == "ride"}
        late = _lateness(faults)
        for stop in route.stops[len(left.stops) :]:
            if stop.id in late and not stop.reload:
                opened = (span for span in windows_of(day, stop.row) if span[0] <= stop.start)
                *before, (opens, closes) = opened
                windows[stop.row] = (*before, (opens, closes + late[stop.id] + slack))
    owed = Owed(deliveries, frozenset(closed), rides, locked.pinned)
    return Overdue(_with_windows(day, windows), list(starts.values()), owed)


def _least_late(
    day: Problem,
    underway: Underway,
    left: Departed,
    planned: list[Id],
    others: Owed,
    searches: Searches,
) -> tuple[list[Id], Route, list[Violation]]:
    """Return the order for the goods on board alone, a route to start from, and its violations."""
    fixed = [stop.id for stop in left.stops]
    goods = _goods_on_board(day, left)
    route, faults = check_route(day, left.vehicle, fixed + planned, underway)
    owed = with_needs(day, goods, left.stops) if left.finish is None else goods
    own = part_of(day, planned, owed)
    is_whole = owed <= {*map(str, own)}
    if is_whole and not faults:
        return own, route, faults
    found = _search_alone(day, underway, left, route, owed, others, searches) if owed else []
    own = part_of(day, found, with_needs(day, goods & {*map(str, found)}, left.stops))
    bare, least = check_route(day, left.vehicle, fixed + own, underway)
    is_sound = is_whole and all(f.excused and can_be_planned_for(left, f) for f in faults)
    more = fsum(_lateness(faults).values()) - fsum(_lateness(least).values())
    stays = is_sound and more <= SLACK * (route.finish - route.departure)
    return (own, route, faults) if stays else (own, bare, least)


def _goods_on_board(day: Problem, left: Departed) -> set[str]:
    """Return the ids of the orders still to come that this vehicle has the goods for."""
    has_goods = day.delivery.any(axis=1) | (partners(day)[0] >= 0)
    wanted = {str(day.ids[row]) for row in np.flatnonzero(has_goods)}
    ahead = left.cargo.keys() - {str(stop.id) for stop in left.stops}
    return ahead & wanted if left.finish is None else set()


def _lateness(faults: list[Violation]) -> dict[Id | None, float]:
    return {fault.customer: fault.amount for fault in faults if fault.kind == "window"}


def _search_alone(
    day: Problem,
    underway: Underway,
    left: Departed,
    route: Route,
    owed: set[str],
    others: Owed,
    searches: Searches,
) -> list[Id]:
    """Return the least late order: within the vehicle's own limits on time, or else beyond them."""
    alone, found = Underway(underway.now, (left,)), []
    is_owed = np.array([str(name) in owed for name in day.ids])
    soft = _with_soft_windows(day, is_owed, route.distance / (route.work or 1) or 1)
    for relax in (lambda problem: problem, partial(_without_time_limits, left, is_owed)):
        if not still_moving(relaxed := relax(soft), alone):
            continue
        leeway = leeways(remainder(relaxed, underway, Leeway(), owed=others), [route])[0]
        rest, start = settle_cargo(relaxed, underway, [route], searches, leeway, others)
        iterations = ITERATIONS_PER_STOP * len(owed)
        plan = searches.brief(rest.problem, start, iterations, objective="distance")
        own = (each for each in plan.routes if each.vehicle_type == 0)
        found = [name for each in own for name in rest.orders_of(each.visits)]
        if plan.feasible and owed & left.cargo.keys() <= {*map(str, found)}:
            break
    return found


def _with_soft_windows(day: Problem, is_owed: np.ndarray, speed: float) -> Problem:
    """Return the day with only these orders, each of which may be late by any amount."""
    allowance = grace(day)
    is_firm = is_owed & (allowance < inf)
    windows = {
        row: tuple((opens, closes + allowance[row]) for opens, closes in windows_of(day, row))
        for row in np.flatnonzero(is_firm & (allowance > 0)).tolist()
    }
    allowed = np.ones(len(day.fleet), bool) if day.allowed is None else day.allowed
    return _with_windows(day, windows).replace(
        allowed=allowed & is_owed[:, None],
        late_cost=np.where(is_firm, LATENESS_PRICE * speed, day.late_cost),
        max_late=np.where(is_firm, inf, day.max_late),
    )


def _without_time_limits(left: Departed, is_owed: np.ndarray, day: Problem) -> Problem:
    """Return the day with no firm limit on time. Goods that ride too long count as late."""
    windows = {}
    for row in np.flatnonzero(is_owed).tolist() if day.max_ride.min() < inf else ():
        end = ride_deadline(day, row, left)
        if spans := tuple((a, min(b, end)) for a, b in windows_of(day, row) if a <= end):
            windows[row] = spans
    day = _with_windows(day, windows)
    limits = {f.name: f.default for f in ROUTE_LIMITS.values() if f.kind is Kind.DURATION}
    fleet = [replace(kind, shift_end=inf, breaks=(), **limits) for kind in day.fleet]
    due = day.due.copy()
    due[list(day.depots)] = inf
    return day.replace(fleet=fleet, due=due, max_ride=inf)


def _with_windows(day: Problem, changed: Mapping[int, Spans]) -> Problem:
    if not changed:
        return day
    windows, due = list(day.windows), day.due.copy()
    for row, spans in changed.items():
        windows[row], due[row] = spans, spans[-1][1]
    return day.replace(ready=day.ready, due=due, windows=windows)

"""`offer`: whether an order fits into a plan in each of some time slots, and at what cost."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.problems.problem_json.new_order import NewOrder, with_new_order
from gpu_ialns.formats.source import quoted
from gpu_ialns.judge.check import check
from gpu_ialns.judge.sharing import parts_of
from gpu_ialns.model import Id, InputError, Plan, Problem, Result, Route, Underway
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.plan import has_parts
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.planning.offers.cheapest import Fit, Fitting
from gpu_ialns.planning.offers.hosts import Hosts
from gpu_ialns.planning.offers.slots import GivenSlot, Slot, in_slot, read_slot
from gpu_ialns.planning.replanning.changes import with_edit


class _Booking(NamedTuple):
    """What it takes to make the plan of an offer."""

    problem: Problem
    plan: Plan  # as it was, in this problem's vehicle numbers
    replaces: int | None  # the index of a route
    underway: Underway | None
    rank: float  # the extra cost, and the price of the missed preferences
    route: Route  # Like all these, it has a row for each part of a split order.
    parts: Parts
    slot: Slot | None  # if it replaces the order's own windows


@dataclass(frozen=True)
class Offer:
    """The cheapest way to serve an order in one slot. If it does not fit, `reason` says why."""

    order: Id
    slot: tuple[float, float]
    vehicle: int | None = None
    position: int | None = None  # its index in `route.stops`
    start: float | None = None  # of its service
    extra_cost: float | None = None  # of that vehicle's route
    reason: str = ""
    route: Route | None = field(default=None, repr=False)  # that vehicle's, with the order
    missed: tuple[str, ...] = ()  # its "preferred_driver" or "territory", if the vehicle is another
    _booking: _Booking | None = field(default=None, compare=False, repr=False)

    @property
    def fits(self) -> bool:
        return self.route is not None

    def accept(self) -> tuple[Problem, Plan]:
        """Return the problem in which the order has this slot, and the judged plan with it."""
        if self._booking is None or self.route is None:
            raise InputError(f"{self.order} does not fit in that slot: {self.reason}")
        problem, old, replaces, underway, _, own, parts, slot = self._booking
        routes = list(old.routes)
        if replaces is None:
            routes.insert(sum(route.vehicle < own.vehicle for route in routes), own)
        else:
            routes[replaces] = own
        new = check(problem, replace(old, routes=tuple(routes), underway=underway))
        new = with_edit(problem, old, new)
        if not parts.has_names:
            return problem, new
        row = rows_by_name(parts.orders)[str(self.order)]
        orders = parts.orders if slot is None else in_slot(parts.orders, row, slot)
        return orders, check(orders, parts.joined(new))


@collector_paused()
def offer(
    problem: Problem,
    plan: Plan | Result,
    order: Id | NewOrder,
    slots: Iterable[GivenSlot] | None = None,
) -> list[Offer]:
    """Find the cheapest place for an order in each slot, without moving any other stop.

    The other stops keep their vehicles and their order, and their times may shift within their
    rules. The order may get an idle vehicle, or a new trip. A missed preference counts at its
    price in choosing the place, but is no part of `extra_cost`.

    Args:
        plan: As `solve`, `check`, `replan` or `Offer.accept` gave it. If its orders have been
            edited since, `check` it first, or an offer may not be the cheapest.
        order: The id of a row that is on no route; or a new order's fields, as a JSON problem's
            place has them. A new shipment is a list of its two places, and the first gets the slot.
        slots: (from, to) pairs in the problem's units, or text such as "9:00-11:00". Each takes the
            place of the order's own windows. With none, there is one offer, for those windows.
    """
    plan = plan.plan if isinstance(plan, Result) else plan
    if not isinstance(plan, Plan):
        raise InputError(f"plan must be a Plan or a Result, not {type(plan).__name__}")
    orders, row = _with_order(problem, order)
    if why := orders.unlocated[row]:
        raise InputError(f"{orders.ids[row]!r} has no place, so nothing can be offered: {why}")
    parts = parts_of(orders, plan)
    problem, plan = parts.problem, parts.apart(plan) if has_parts(plan) else plan
    windows = None if slots is None else _read_slots(problem, slots)
    hosts = Hosts(problem, plan)
    fitting, name = Fitting(hosts, _rows_to_insert(hosts, row)), problem.ids[row]

    def answer(slot: Slot, booked: Problem, day: Problem) -> Offer:
        if not isinstance(fit := fitting.cheapest(day), Fit):
            return Offer(name, slot, reason=fit)
        planned, position = fit.host.planned, fit.walk.rows.index(row)
        label = "" if planned is None else hosts.plan.routes[planned].label
        route = replace(fit.walk.route, label=label)
        booking = _Booking(
            *(booked, hosts.plan, planned, hosts.underway_with(fit.host), fit.rank),
            *(route, parts, None if windows is None else slot),
        )
        return Offer(
            *(name, slot, route.vehicle, position, route.stops[position].start, fit.extra_cost),
            route=parts.route_joined(route) if parts.has_names else route,
            missed=tuple(dict.fromkeys(fit.missed)),
            _booking=booking,
        )

    day = hosts.day.problem
    if windows is None:
        return [answer((float(problem.ready[row]), float(problem.due[row])), problem, day)]
    return [answer(slot, in_slot(problem, row, slot), in_slot(day, row, slot)) for slot in windows]


def best_of(offers: Iterable[Offer]) -> Offer | None:
    """Return the cheapest offer that fits, counting the price of its missed preferences."""
    ranked = [(each._booking.rank, each) for each in offers if each._booking]
    return min(ranked, key=itemgetter(0))[1] if ranked else None


def _with_order(problem: Problem, order: Id | NewOrder) -> tuple[Problem, int]:
    """Return the problem that has the order, and the row that is to get a slot."""
    if isinstance(order, Mapping | list | tuple):
        return with_new_order(problem, order), len(problem.ids)
    if not isinstance(order, str | Integral):
        raise InputError(f"order must be an id or a mapping, not {type(order).__name__}")
    if (row := rows_by_name(problem).get(str(order))) is None:
        raise InputError(f"order: no row has the id {quoted(order)}")
    if row in problem.depots:
        raise InputError(f"order: {quoted(order)} is a depot")
    return problem, row


def _read_slots(problem: Problem, slots: Iterable[GivenSlot]) -> list[Slot]:
    if isinstance(slots, str) or not np.iterable(slots):
        raise InputError(f"slots must be a list of slots, not {quoted(slots)}")
    return [read_slot(problem, slot) for slot in slots]


def _rows_to_insert(hosts: Hosts, row: int) -> tuple[int, ...]:
    """Return the order's row, with its shipment's other stop if that is on no route either."""
    walk_of = hosts.day.walk_of
    if row in walk_of:
        name = quoted(hosts.day.problem.ids[row])
        raise InputError(f"order: {name} is already on the route of vehicle {walk_of[row].vehicle}")
    lookups = hosts.day.lookups
    rows = lookups.origin[row], row, lookups.destination[row]
    return tuple(each for each in rows if each >= 0 and each not in walk_of)

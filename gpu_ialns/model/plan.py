"""A plan as the judge found it. Only `check` makes these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import fsum, inf
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from gpu_ialns.model.changes import Briefing, Changes
from gpu_ialns.model.details import Details
from gpu_ialns.model.errors import check_choice
from gpu_ialns.model.frames import as_frame
from gpu_ialns.model.incidents import OWN_PICKUP, Breakdown, Delay, transfers
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.problem import Id
from gpu_ialns.model.sketch import Backdrop, sketch
from gpu_ialns.model.wording import counted, format_number

Load = float | tuple[float, ...]  # a tuple with several load dimensions

# The attributes of a Stop and of a Route that `to_frame` gives.
STOP_COLUMNS = (
    *("id", "row", "arrival", "waiting", "start", "service", "departure", "lateness"),
    *("delivery", "pickup", "load", "distance", "reload"),
)
ROUTE_COLUMNS = (
    *("vehicle", "vehicle_type", "customers", "trips", "departure", "finish", "waiting", "work"),
    *("lateness", "load", "distance", "cost", "co2"),
)


@dataclass(frozen=True)
class Stop:
    """One customer's visit, or a reload, which delivers the pickups and picks up deliveries."""

    id: Id
    row: int  # in the problem's arrays
    arrival: float
    waiting: float  # before service, and at a reload also after it, for goods
    start: float  # of service
    departure: float
    load: Load  # on board on leaving
    # With these, a plan can be re-planned after its orders have changed or gone.
    delivery: Load
    pickup: Load
    distance: float  # of the leg that leads here
    location: tuple[float, float] | None
    lateness: float = 0.0  # after a soft window
    reload: bool = False
    partner: Id | None = None  # the other stop of its shipment
    part: int = 1  # of a split order, whose delivery and pickup are then this visit's
    parts: int = 1  # that the order is in

    @property
    def service(self) -> float:
        """The time spent serving it, with any set-up."""
        return max(self.departure - self.arrival - self.waiting, 0.0)


@dataclass(frozen=True)
class Rest:
    """A break, as it is taken."""

    name: str
    before: int  # the index of the stop that it is on the way to; past the last for the way home
    waiting: float  # for its window
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """One vehicle's day."""

    vehicle: int  # counted from 1 through the whole fleet
    vehicle_type: int  # index into `Problem.fleet`
    stops: tuple[Stop, ...]
    departure: float  # from the depot
    finish: float  # back at the depot, or done at the last stop of an open route
    load: Load  # on leaving the depot
    distance: float
    cost: float
    co2: float
    label: str = ""  # what the plan's own file calls the vehicle, if not by its number
    breaks: tuple[Rest, ...] = ()
    broken_down: bool = False  # It ends at its last stop, since its vehicle could not go on.

    def __repr__(self) -> str:
        figures = f"cost {format_number(self.cost)}, distance {format_number(self.distance)}"
        return f"<Route of vehicle {self.vehicle}: {counted(len(self.stops), 'stop')}, {figures}>"

    @property
    def customers(self) -> list[Id]:
        return [stop.id for stop in self.stops if not stop.reload]

    @property
    def visits(self) -> list[Id]:
        """The customers, and between them the depots at which it reloads."""
        return [stop.id for stop in self.stops]

    @property
    def trips(self) -> int:
        return 1 + sum(stop.reload for stop in self.stops)

    @property
    def waiting(self) -> float:
        return sum(pause.waiting for pause in self.stops + self.breaks)

    @property
    def lateness(self) -> float:
        return sum(stop.lateness for stop in self.stops)

    @property
    def work(self) -> float:
        """The time spent on travel and service."""
        resting = sum(rest.end - rest.start for rest in self.breaks)
        return self.finish - self.departure - self.waiting - resting


@dataclass(frozen=True)
class Violation:
    """A broken constraint."""

    kind: str  # "load", "window", "shift", "road", "repeated", "fleet", ...
    vehicle: int | None
    customer: Id | None
    amount: float  # by how much
    message: str
    excused: bool = False  # A reported delay made it unavoidable. The plan is still not feasible.


@dataclass(frozen=True)
class Unserved:
    """A customer on no route."""

    id: Id
    reason: str
    optional: bool
    instead: Id | None = None  # Its `one of` alternative that is served, so that it is not needed.


@dataclass(frozen=True)
class Departed:
    """What can no longer change about a vehicle that has left its depot."""

    vehicle: int
    vehicle_type: int
    departure: float
    stops: tuple[Stop, ...]  # those served, and the one being driven to
    cargo: Mapping[str, Load] = field(hash=False)  # the deliveries it left with, by id as text
    finish: float | None = None  # set once it has left its last stop
    last_leg: float = 0.0  # the distance home, once it has left its last stop
    breaks: tuple[Rest, ...] = ()  # on those legs

    @property
    def travel(self) -> list[float]:
        """The time on the road of each leg that it has begun."""
        leaves = [self.departure, *(stop.departure for stop in self.stops)]
        arrives = [stop.arrival for stop in self.stops] + [self.finish] * (self.finish is not None)
        legs = [(end or 0.0) - start for start, end in zip(leaves, arrives, strict=False)]
        for rest in self.breaks:
            legs[rest.before] -= rest.waiting + rest.end - rest.start
        return legs

    @classmethod
    def of(cls, route: Route, legs: int, cargo: Mapping[str, Load]) -> Self:
        """Return a vehicle that has begun this many legs. A route's last leg leads home."""
        begun = (route.vehicle, route.vehicle_type, route.departure, route.stops[:legs], cargo)
        breaks = tuple(rest for rest in route.breaks if rest.before < legs)
        if legs <= len(route.stops):
            return cls(*begun, breaks=breaks)
        last_leg = route.distance - fsum(stop.distance for stop in route.stops)
        return cls(*begun, route.finish, max(last_leg, 0.0), breaks)


@dataclass(frozen=True)
class Underway:
    """What had happened when a day was re-planned."""

    now: float
    departed: tuple[Departed, ...]
    changes: Changes | None = field(default=None, compare=False, repr=False)
    delays: tuple[Delay, ...] = ()  # in the order of their reports
    breakdowns: tuple[Breakdown, ...] = ()  # likewise

    def delay_of(self, vehicle: int) -> Delay | None:
        return next((each for each in self.delays[::-1] if each.vehicle == vehicle), None)

    def breakdown_of(self, vehicle: int) -> Breakdown | None:
        return next((each for each in self.breakdowns if each.vehicle == vehicle), None)

    def earliest_departure(self, vehicle: int) -> float:
        """Return when a vehicle that has not left may do so."""
        return max(self.now, delay.not_before if (delay := self.delay_of(vehicle)) else -inf)


def reported_vehicles(underway: Underway | None) -> list[int]:
    """Return the vehicles that have been reported late or broken."""
    reports: list[Delay | Breakdown] = [*underway.delays, *underway.breakdowns] if underway else []
    return list(dict.fromkeys(report.vehicle for report in reports))


def left_the_depot(underway: Underway | None) -> set[str]:
    """Return the ids of the deliveries that are on board, if only of a broken vehicle."""
    if underway is None:
        return set()
    stranded = (name for breakdown in underway.breakdowns for name in breakdown.collect)
    return {*stranded, *(name for left in underway.departed for name in left.cargo)}


def transfer_stops(underway: Underway | None) -> set[str]:
    """Return the ids of the stops at broken vehicles, which are no customers."""
    return {transfer.id for transfer in transfers(underway.breakdowns if underway else ())}


def made_stops(underway: Underway | None) -> set[str]:
    """Return the ids of all stops that a breakdown may have made: transfers, and lone pickups."""
    breakdowns = underway.breakdowns if underway else ()
    return transfer_stops(underway) | {each.order + OWN_PICKUP for each in transfers(breakdowns)}


class Vehicle(NamedTuple):
    """A vehicle as a plan knows it, so that it can be found again in a fleet that has changed."""

    number: int
    type: int | None  # an index into the fleet of that time, if it is known
    name: str  # its type's
    driver: str


@dataclass(frozen=True)
class Plan:
    """Routes with their times, loads and costs, and all that is wrong with them."""

    routes: tuple[Route, ...]  # none is empty
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    cost: float  # of the routes, plus the penalties of optional customers left out
    notes: tuple[str, ...] = ()  # about the whole plan, such as the vehicles the load alone needs
    underway: Underway | None = None  # of a re-planned day
    # The customers' names, addresses and so on, when it was planned.
    details: Details = field(default_factory=dict, compare=False, repr=False)
    # Its vehicles, and enough of the idle ones to tell how the fleet has changed since.
    roster: tuple[Vehicle, ...] = field(default=(), compare=False, repr=False)
    # The ids, as text, of the stops that a search must keep on their vehicles and in their order.
    locked: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    _backdrop: Backdrop | None = field(default=None, compare=False)  # None with no coordinates

    def __repr__(self) -> str:
        return f"<Plan: {summary(self)}>"

    def _repr_svg_(self) -> str | None:
        """Return the picture that a notebook shows."""
        if self._backdrop is None:
            return None
        routes = [
            (r.vehicle_type, [stop.row for stop in r.stops], r.broken_down) for r in self.routes
        ]
        return sketch(self._backdrop, routes, summary(self))

    def to_frame(self, by: Literal["stop", "route"] = "stop") -> Any:
        """Return a pandas DataFrame with a row for each stop, or for each route.

        The stops are followed by the unserved customers, who have a reason and no vehicle.
        """
        check_choice("by", by, ("stop", "route"))
        if by == "route":
            return as_frame([_record(route, ROUTE_COLUMNS) for route in self.routes], ROUTE_COLUMNS)
        columns = STOP_COLUMNS + ("part", "parts") * has_parts(self)
        records = [
            {"vehicle": route.vehicle, "order": order, **_record(stop, columns)}
            | dict(zip("xy", stop.location or (), strict=False))
            for route in self.routes
            for order, stop in enumerate(route.stops, 1)
        ]
        records += [{"id": u.id, "reload": False, "unserved": u.reason} for u in self.unserved]
        return as_frame(records, ("vehicle", "order", *columns, "x", "y", "unserved"))

    @property
    def distance(self) -> float:
        return sum(route.distance for route in self.routes)

    @property
    def lateness(self) -> float:
        return sum(route.lateness for route in self.routes)

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @property
    def feasible(self) -> bool:
        """Whether nothing is violated, and everyone who must be served is."""
        return not self.violations and all(left.optional for left in self.unserved)


def not_served(plan: Plan) -> list[Unserved]:
    """Return the customers who go without, which an alternative that is not needed does not."""
    return [left for left in plan.unserved if left.instead is None]


def not_needed(plan: Plan) -> list[Unserved]:
    """Return the alternatives that are on no route because another of their group is served."""
    return [left for left in plan.unserved if left.instead is not None]


def summary(plan: Plan) -> str:
    """Return a plan's main figures, in one short line."""
    parts = [f"cost {format_number(plan.cost)}", counted(plan.vehicles, "vehicle")]
    parts += [f"{left:,} unserved"] if (left := len(not_served(plan))) else []
    parts += [counted(len(plan.violations), "violation")] if plan.violations else []
    return ", ".join([*parts, "feasible" if plan.feasible else "not feasible"])


def _record(thing: Stop | Route, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in names}


def part_label(stop: Stop) -> str:
    """Return words such as "1 of 2", or none for a whole order."""
    return f"{stop.part} of {stop.parts}" if stop.parts > 1 else ""


def has_parts(plan: Plan) -> bool:
    return any(stop.parts > 1 for route in plan.routes for stop in route.stops)


def is_empty(stop: Stop) -> bool:
    """Return whether nothing happens at a stop: no goods move, and it takes no time."""
    return not (np.any([stop.delivery, stop.pickup]) or stop.service)


def changes_of(plan: Plan) -> Changes | None:
    """Return what the last re-planning changed, if there was one."""
    return plan.underway.changes if plan.underway else None


def briefings_of(plan: Plan) -> dict[int, Briefing]:
    """Return what the last re-planning has to tell each vehicle's driver."""
    changes = changes_of(plan)
    return {briefing.vehicle: briefing for briefing in (changes.briefings if changes else ())}


def fixed_stops(plan: Plan) -> dict[str, Stop]:
    """Return the customers who were served or being driven to, by `key_of`."""
    departed = plan.underway.departed if plan.underway else ()
    return {key_of(stop): stop for left in departed for stop in left.stops if not stop.reload}


def cancelled_stops(plan: Plan) -> set[str]:
    """Return the keys of the stops that stay on their routes only because they were driven to."""
    changes, departed = changes_of(plan), plan.underway.departed if plan.underway else ()
    listed = (*changes.cancelled, *changes.cancelled_earlier) if changes else ()
    # A plan that does not list earlier cancellations still shows goods that were not handed over.
    kept = {name for left in departed for name, load in left.cargo.items() if np.any(load)}
    fixed = fixed_stops(plan)
    emptied = {name for name in kept & fixed.keys() if is_empty(fixed[name])}
    return ({*map(key_of, listed)} & fixed.keys()) | emptied


def count_served(plan: Plan) -> int:
    """Return how many customers the whole day serves, even if their rows have gone since."""
    cancelled = cancelled_stops(plan)
    stops = (stop for route in plan.routes for stop in route.stops if not stop.reload)
    visited = {str(stop.id) for stop in stops if not cancelled or key_of(stop) not in cancelled}
    in_part = {str(left.id) for left in plan.unserved}
    return len(visited - in_part - made_stops(plan.underway))


def stretches(
    departure: float, stops: Sequence[Stop], breaks: Sequence[Rest], end: float
) -> list[float]:
    """Return the work before the first break, between each two, and after the last."""
    works, since, first = [], departure, 0
    for rest in (*breaks, Rest("", len(stops), 0.0, end, end)):
        waiting = rest.waiting + fsum(stop.waiting for stop in stops[first : rest.before])
        works.append(rest.start - since - waiting)
        since, first = rest.end, rest.before
    return works


def labelled(plan: Plan, labels: Mapping[int, str]) -> Plan:
    if not any(labels.values()):
        return plan
    routes = (replace(route, label=labels.get(route.vehicle, "")) for route in plan.routes)
    return replace(plan, routes=tuple(routes))

"""A plan as the judge found it. Only `check` makes these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import fsum
from typing import Self

from gpu_ialns.model.problem import Id

Load = float | tuple[float, ...]  # a tuple with several load dimensions


@dataclass(frozen=True)
class Stop:
    """One customer's visit."""

    id: Id
    row: int  # in the problem's arrays
    arrival: float
    waiting: float
    start: float  # of service
    departure: float
    load: Load  # on board on leaving
    # With these, a plan can be re-planned after its orders have changed or gone.
    delivery: Load
    pickup: Load
    distance: float  # of the leg that leads here
    location: tuple[float, float] | None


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

    @property
    def customers(self) -> list[Id]:
        return [stop.id for stop in self.stops]

    @property
    def waiting(self) -> float:
        return sum(stop.waiting for stop in self.stops)


@dataclass(frozen=True)
class Violation:
    """A broken constraint."""

    kind: str  # "load", "window", "shift", "road", "repeated", "fleet", ...
    vehicle: int | None
    customer: Id | None
    amount: float  # by how much
    message: str


@dataclass(frozen=True)
class Unserved:
    """A customer on no route."""

    id: Id
    reason: str
    optional: bool


@dataclass(frozen=True)
class Departed:
    """What can no longer change about a vehicle that has left its depot."""

    vehicle: int
    vehicle_type: int
    departure: float
    stops: tuple[Stop, ...]  # those served, and the one being driven to
    cargo: Mapping[str, Load] = field(hash=False)  # the deliveries it left with, by id as text
    finish: float | None = None  # set once it has left its last stop
    last_leg: float = 0.0  # the distance home, likewise

    @classmethod
    def of(cls, route: Route, legs: int, cargo: Mapping[str, Load]) -> Self:
        """A vehicle that has begun this many legs of its route, of which the last leads home."""
        begun = (route.vehicle, route.vehicle_type, route.departure, route.stops[:legs], cargo)
        if legs <= len(route.stops):
            return cls(*begun)
        last_leg = route.distance - fsum(stop.distance for stop in route.stops)
        return cls(*begun, route.finish, max(last_leg, 0.0))


@dataclass(frozen=True)
class Underway:
    """What had happened when a day was re-planned."""

    now: float
    departed: tuple[Departed, ...]


@dataclass(frozen=True)
class Plan:
    """Routes with their times, loads and costs, and all that is wrong with them."""

    routes: tuple[Route, ...]  # none is empty
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    cost: float  # of the routes, plus the penalties of optional customers left out
    notes: tuple[str, ...] = ()  # about the whole plan, such as the vehicles the load alone needs
    underway: Underway | None = None  # of a re-planned day

    @property
    def distance(self) -> float:
        return sum(route.distance for route in self.routes)

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @property
    def feasible(self) -> bool:
        """Nothing is violated, and everyone who must be served is."""
        return not self.violations and all(left.optional for left in self.unserved)


def labelled(plan: Plan, labels: Mapping[int, str]) -> Plan:
    """The plan with these labels on its vehicles."""
    if not any(labels.values()):
        return plan
    routes = (replace(route, label=labels.get(route.vehicle, "")) for route in plan.routes)
    return replace(plan, routes=tuple(routes))

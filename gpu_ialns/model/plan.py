"""A plan as the judge found it. Only `check` makes these."""

from dataclasses import dataclass

from gpu_ialns.model.problem import Id


@dataclass(frozen=True)
class Stop:
    """One customer's visit."""

    id: Id
    row: int  # in the problem's arrays
    arrival: float
    waiting: float
    start: float  # of service
    departure: float
    load: float | tuple[float, ...]  # on board on leaving; a tuple with several load dimensions


@dataclass(frozen=True)
class Route:
    """One vehicle's day."""

    vehicle: int  # counted from 1 through the whole fleet
    vehicle_type: int  # index into `Problem.fleet`
    stops: tuple[Stop, ...]
    departure: float  # from the depot
    finish: float  # back at the depot, or done at the last stop of an open route
    load: float | tuple[float, ...]  # on leaving the depot
    distance: float
    cost: float
    co2: float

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
class Plan:
    """Routes with their times, loads and costs, and all that is wrong with them."""

    routes: tuple[Route, ...]  # none is empty
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    cost: float  # of the routes, plus the penalties of optional customers left out
    notes: tuple[str, ...] = ()  # about the whole plan, such as the vehicles the load alone needs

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

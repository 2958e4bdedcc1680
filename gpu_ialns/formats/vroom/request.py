"""What a request may hold: its keys, the values that each takes, and the classes that keep them.

The names are VROOM's own. Times are seconds, and distances metres.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import floor, inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.formats.json_file import (
    FLAG,
    LIST,
    OBJECT,
    TEXT,
    ValueKind,
    is_number,
    is_text,
    list_of,
)
from gpu_ialns.formats.json_schemas import array_of, map_of, one_word_of, pair_of
from gpu_ialns.model import Floats, Id, Spans

Amount = tuple[int, ...]
ANY_TIME: Spans = ((0, inf),)
HOUR, KILOMETRE = 3600, 1000
NOISE = 1e-4  # in seconds; a travel time is a whole number of hundredths
LARGEST = 2**32 - 1
TASK_TYPES = ("job", "pickup", "delivery")
STEP_TYPES = ("start", *TASK_TYPES, "break", "end")


def _whole(most: int) -> ValueKind:
    return ValueKind(
        f"a whole number from 0 to {most}",
        lambda n: type(n) is int and 0 <= n <= most,
        {"type": "integer", "minimum": 0, "maximum": most},
    )


def _is_window(value: Any) -> bool:
    return list_of(COUNT.accepts)(value) and len(value) == 2 and value[0] <= value[1]


def _are_windows(value: Any) -> bool:
    is_list = bool(value) and list_of(_is_window)(value)
    return is_list and all(a[1] < b[0] for a, b in pairwise(sorted(value)))


def _is_per_type(value: Any) -> bool:
    return isinstance(value, dict) and all(
        is_text(k) and COUNT.accepts(v) for k, v in value.items()
    )


COUNT, ID = _whole(LARGEST), _whole(2**64 - 1)
SKILLS = ValueKind("a list of whole numbers from 0", list_of(COUNT.accepts), array_of(COUNT.schema))
AMOUNT = replace(SKILLS, description="a list of whole numbers from 0, one a load dimension")
POINT = ValueKind(
    "[longitude, latitude]",
    lambda at: list_of(is_number)(at) and len(at) in (2, 3),
    array_of({"type": "number"}, minItems=2, maxItems=3),
)
WINDOW = ValueKind(
    "[start, end] in whole seconds, in that order", _is_window, pair_of(COUNT.schema)
)
WINDOWS = ValueKind(
    "a list of [start, end] in whole seconds, none touching another",
    _are_windows,
    array_of(WINDOW.schema, minItems=1),
)
PER_TYPE = ValueKind(
    "an object with whole seconds for some vehicle types", _is_per_type, map_of(COUNT.schema)
)

REQUEST_KEYS = {
    **dict.fromkeys(("vehicles", "jobs", "shipments", "matrix"), LIST),
    **dict.fromkeys(("matrices", "options"), OBJECT),
}
MATRIX_KEYS = dict.fromkeys(("durations", "distances", "costs"), LIST)
OPTION_KEYS = {
    "g": FLAG,
    "c": FLAG,
    "l": ValueKind(
        "a number of seconds",
        lambda value: is_number(value) and value >= 0,
        {"type": "number", "minimum": 0},
    ),
    "t": COUNT,
    "x": COUNT,
}
STOP_KEYS = {
    "id": ID,
    "description": TEXT,
    "location": POINT,
    **dict.fromkeys(("location_index", "setup", "service"), COUNT),
    **dict.fromkeys(("setup_per_type", "service_per_type"), PER_TYPE),
    "time_windows": WINDOWS,
}
# A vehicle's key for the limit on each total of a route. `ROUTE_LIMITS` has the same totals.
LIMIT_KEYS = {"stops": "max_tasks", "driving": "max_travel_time", "distance": "max_distance"}
_ORDER_KEYS = {"amount": AMOUNT, "skills": SKILLS, "priority": _whole(100)}
JOB_KEYS = STOP_KEYS | _ORDER_KEYS | dict.fromkeys(("delivery", "pickup"), AMOUNT)
SHIPMENT_KEYS = _ORDER_KEYS | dict.fromkeys(("pickup", "delivery"), OBJECT)
VEHICLE_KEYS = {
    "id": ID,
    **dict.fromkeys(("profile", "description", "type"), TEXT),
    **dict.fromkeys(("start", "end"), POINT),
    **dict.fromkeys(("start_index", "end_index"), COUNT),
    "capacity": AMOUNT,
    "costs": OBJECT,
    "skills": SKILLS,
    "time_window": WINDOW,
    **dict.fromkeys(("breaks", "steps"), LIST),
    "speed_factor": ValueKind(
        "from 0.001 to 5",
        lambda value: is_number(value) and 0.001 <= value <= 5,
        {"type": "number", "minimum": 0.001, "maximum": 5},
    ),
    **dict.fromkeys(LIMIT_KEYS.values(), COUNT),
}
COST_KEYS = dict.fromkeys(("fixed", "per_hour", "per_task_hour", "per_km"), COUNT)
BREAK_KEYS = {
    "id": ID,
    "description": TEXT,
    "service": COUNT,
    "time_windows": WINDOWS,
    "max_load": AMOUNT,
}
# An answer's steps may be sent back in a request. VROOM ignores these keys in them.
ANSWERED_STEP_KEYS = (
    *("arrival", "duration", "distance", "setup", "service", "waiting_time", "violations"),
    *("description", "location", "location_index", "load", "job"),
)
STEP_KEYS = {
    "type": ValueKind(" or ".join(STEP_TYPES), STEP_TYPES.__contains__, one_word_of(*STEP_TYPES)),
    "id": ID,
    **dict.fromkeys(("service_at", "service_after", "service_before"), COUNT),
}


class Location(NamedTuple):
    matrix_index: int | None
    point: tuple[float, float] | None  # longitude, latitude


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """A job, or one end of a shipment."""

    type: str  # "job", "pickup" or "delivery"
    id: int
    where: str  # its place in the file, for messages
    location: Location
    delivery: Amount
    pickup: Amount
    description: str = ""
    setup: int = 0
    service: int = 0
    setup_per_type: Mapping[str, int] = field(default_factory=dict)
    service_per_type: Mapping[str, int] = field(default_factory=dict)
    skills: frozenset[int] = frozenset()
    priority: int = 0
    time_windows: Spans = ANY_TIME
    shipment: int | None = None

    def __str__(self) -> str:
        return f"{self.type} {self.id}"


def task_id(kind: str, number: int) -> Id:
    """Return a task's id in a problem. A job, a pickup and a delivery may share a number."""
    return number if kind == "job" and number < 2**53 else f"{kind} {number}"


@dataclass(frozen=True, kw_only=True)
class DriverBreak:
    id: int
    description: str = ""
    service: int = 0
    time_windows: Spans = ANY_TIME
    max_load: Amount | None = None


class Step(NamedTuple):
    """One step of a route: its start, a task, a break or its end."""

    type: str
    subject: Task | DriverBreak | None = None
    after: float = 0  # Service must start between this time and the next.
    before: float = inf


class Stay(NamedTuple):
    """The seconds that a step takes, apart from waiting."""

    setup: int = 0
    service: int = 0


class Costs(NamedTuple):
    fixed: int = 0
    per_hour: int = HOUR
    per_task_hour: int = 0
    per_km: int = 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Vehicle:
    id: int
    where: str
    start: Location | None
    end: Location | None
    capacity: Amount = ()
    costs: Costs
    breaks: tuple[DriverBreak, ...]
    limits: Mapping[str, float]  # by total, as in `LIMIT_KEYS`
    steps: tuple[Step, ...]  # none, or from a start to an end
    profile: str = "car"
    description: str = ""
    type: str = ""
    skills: frozenset[int] = frozenset()
    time_window: tuple[float, float] = ANY_TIME[0]
    speed_factor: float = 1.0

    def __str__(self) -> str:
        return f"vehicle {self.id}"

    @property
    def travel_factor(self) -> float:
        """Return what travel times are multiplied by. VROOM keeps two decimals of it."""
        return floor(100 / self.speed_factor + 0.5) / 100

    @property
    def counts_distance(self) -> bool:
        return bool(self.costs.per_km) or self.limits["distance"] < inf

    @property
    def break_seconds(self) -> int:
        return sum(each.service for each in self.breaks)

    def stay(self, task: Task, is_there: bool) -> Stay:
        """Return the time at a task. There is no set-up if the vehicle is already there."""
        setup = 0 if is_there else task.setup_per_type.get(self.type, task.setup)
        return Stay(setup, task.service_per_type.get(self.type, task.service))

    def violations(
        self, step: Step, load: np.ndarray, totals: Mapping[str, float], is_in_order: bool
    ) -> list[str]:
        """Return the causes of a step's violations, but for missed windows, in VROOM's order."""
        is_over = {total: totals[total] > most + NOISE for total, most in self.limits.items()}
        broken: dict[str, Any] = {"load": (load > self.capacity).any()}
        if isinstance(subject := step.subject, Task):
            broken[LIMIT_KEYS["stops"]] = is_over["stops"]
            broken["skills"] = not subject.skills <= self.skills
            broken["precedence"] = not is_in_order
        elif subject and subject.max_load:
            broken["max_load"] = (load > subject.max_load).any()
        broken |= {LIMIT_KEYS[total]: is_over[total] for total in ("driving", "distance")}
        return [cause for cause, is_broken in broken.items() if is_broken]


@dataclass(frozen=True)
class Request:
    source: str
    tasks: Sequence[Task]  # jobs, and then each shipment's pickup and delivery
    vehicles: Sequence[Vehicle]
    matrices: Mapping[str, Mapping[str, Floats]]
    options: Mapping[str, Any]  # the flags that it gives, as vroom-express allows
    notes: Sequence[str] = ()  # about keys that are ignored, as they are by VROOM

    @property
    def dimensions(self) -> int:
        return len(self.vehicles[0].capacity)

    def all_windows(self) -> list[tuple[float, float]]:
        owners: list[Any] = [*self.tasks, *(each for v in self.vehicles for each in v.breaks)]
        shifts = [vehicle.time_window for vehicle in self.vehicles]
        return [*shifts, *(window for owner in owners for window in owner.time_windows)]

"""What vehicles can do and what they cost."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import inf

from gpu_ialns.model.fields import BREAK_FIELDS, VEHICLE_FIELDS, described


@described(BREAK_FIELDS)
@dataclass(frozen=True, kw_only=True)
class Break:
    """A driver's rest, taken between two stops, anywhere on the way."""

    length: float
    windows: Sequence[tuple[float, float]] = ()
    max_load: float | Sequence[float] = inf
    after: float = inf
    name: str = ""


@described(VEHICLE_FIELDS)
@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """A group of identical vehicles. Depots are rows, and None is no limit on a count."""

    name: str = ""
    drivers: Sequence[str] = ()
    count: int | None = None
    capacity: float | Sequence[float] = inf
    fixed_cost: float = 0.0
    unit_cost: float = 1.0
    start: int | None = None
    end: int | None = None
    open_route: bool = False
    shift_start: float = -inf
    shift_end: float = inf
    max_distance: float = inf
    max_duration: float = inf
    max_work: float = inf
    co2_empty: float = 0.0
    co2_full: float = 0.0
    max_trips: int | None = 1
    reload_time: float = 0.0
    reload_depots: Sequence[int] = ()
    breaks: Sequence[Break] = ()
    skills: Collection[str] = ()
    max_stops: int | None = None
    max_driving: float = inf
    speed: float | None = None
    profile: str = ""
    driving_cost: float = 0.0
    service_cost: float = 0.0
    duration_cost: float = 0.0
    overtime_after: float = inf
    overtime_cost: float = 0.0
    territory: Collection[str] = ()


@dataclass(frozen=True, kw_only=True)
class Remaining(VehicleType):
    """A type for the rest of a day that is being re-planned, with what it has done so far."""

    since_break: float = 0.0  # the work since its last break
    work_done: float = 0.0
    before_reload: frozenset[int] = frozenset()  # the rows that it can serve only then
    after_reload: frozenset[int] = frozenset()


def distance_rates(fleet: Sequence[VehicleType]) -> list[float]:
    """Return what each type pays for a unit of distance."""
    return [kind.unit_cost for kind in fleet]


def count_of(kind: VehicleType, needed: int) -> int:
    """Return a type's vehicles. With no count it has those `needed`, or one a driver if more."""
    return kind.count or max(needed, len(kind.drivers), 1)


def most_on_board(pause: Break) -> list[float]:
    """Return a break's limit in each load dimension, or else one limit for all."""
    return list(limit) if isinstance(limit := pause.max_load, Sequence) else [limit]


def so_far(kind: VehicleType) -> Remaining:
    """Return what a type has already done, which is nothing unless it is being re-planned."""
    return kind if isinstance(kind, Remaining) else _NOTHING_YET


_NOTHING_YET = Remaining()

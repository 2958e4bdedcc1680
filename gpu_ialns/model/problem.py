"""A routing problem, in the user's own units and row order."""

import dataclasses
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from datetime import date
from math import inf, nan
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model import arguments, arrays, limits, moments
from gpu_ialns.model.arrays import read_only
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.field_kinds import Field, Kind, Owner
from gpu_ialns.model.fields import PLACE_FIELDS, PROBLEM_FIELDS, described
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.labels import (
    RowOrder,
    column_names,
    eastward_first,
    in_column_order,
    is_labelled,
)
from gpu_ialns.model.periods import checked_periods
from gpu_ialns.model.precision import WINDOW_ENDS, widened, widened_record
from gpu_ialns.model.problem_data import Names, ProblemData, Spans
from gpu_ialns.model.traffic import Period, Traffic
from gpu_ialns.model.travel import Floats, Rounding, Travel
from gpu_ialns.model.usage import is_blank
from gpu_ialns.model.validation import validate, validate_settings
from gpu_ialns.model.wording import counted

Id = int | str
NamesByRow = Sequence[Id | Collection[Id] | None] | None
TextByRow = Sequence[Id | None] | None
# By profile: from the points that a route passes, to its line along the streets.
Streets = Mapping[str, Callable[[Floats], Floats]]

# The constructor's arguments that describe a fleet of one type, and their names in that type.
FLEET_SHORTHAND = {
    "capacity": "capacity",
    "vehicles": "count",
    "fixed_cost": "fixed_cost",
    "unit_cost": "unit_cost",
}
# The fields with one entry a place, which their kind is enough to read.
_COLUMNS = {n: f for n, f in PLACE_FIELDS.items() if f.kind not in (Kind.OWN, Kind.LOAD)}
_LENGTHS = (Kind.DURATION, Kind.BY_TYPE)
LONGEST_SHOWN_NAME = 40  # characters


@described(PLACE_FIELDS | PROBLEM_FIELDS)
class Problem(ProblemData):
    """Depots, customers and a fleet. Every array has one row a place, depots included.

    One number may stand for all rows. pandas arguments are matched by their labels, and datetimes
    and timedeltas become minutes. Depots, and the (from, to) pairs of `shipments`, are row numbers.
    `allowed` and the durations by type are [rows, vehicle types]. In a matrix, None or inf means no
    road; a large float64 one is not copied, so leave it unchanged. With `geographic`, coordinates
    are (longitude, latitude), and distances kilometres. `capacity`, `vehicles`, `fixed_cost` and
    `unit_cost` describe a fleet of one type, instead of `fleet`. An `unlocated` order is given the
    first depot's coordinates, which only stand in for its own.
    """

    allowed: NDArray[np.bool_] | None  # [rows, vehicle types]
    windows: tuple[Spans, ...]  # empty for a row with only one
    release: Floats
    late_cost: Floats
    max_late: Floats
    max_ride: Floats
    setup: Floats
    site: Floats
    service_by_type: Floats | None  # [rows, vehicle types]
    setup_by_type: Floats | None
    priority: Floats
    min_split: Floats
    warnings: tuple[str, ...]
    skills: Names

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        delivery: ArrayLike = 0.0,
        pickup: ArrayLike = 0.0,
        ready: ArrayLike = 0.0,
        due: ArrayLike = inf,
        service: ArrayLike = 0.0,
        penalty: ArrayLike = inf,
        windows: Sequence[Sequence[tuple[Any, Any]] | None] | None = None,
        late_cost: ArrayLike = inf,
        max_late: ArrayLike = inf,
        release: ArrayLike = -inf,
        max_ride: ArrayLike = inf,
        setup: ArrayLike = 0.0,
        site: ArrayLike = 0,
        service_by_type: ArrayLike | None = None,
        setup_by_type: ArrayLike | None = None,
        shipments: ArrayLike = (),
        skills: Sequence[Collection[str] | None] | None = None,
        priority: ArrayLike = 0,
        vehicle: NamesByRow = None,
        driver: NamesByRow = None,
        from_depot: NamesByRow = None,
        territory: NamesByRow = None,
        preferred_driver: NamesByRow = None,
        preference_cost: float | None = None,
        position: TextByRow = None,
        together: TextByRow = None,
        apart: NamesByRow = None,
        one_of: TextByRow = None,
        after: NamesByRow = None,
        locked_order: ArrayLike = 0,
        split: ArrayLike = False,
        min_split: ArrayLike = 0.0,
        unlocated: TextByRow = None,
        profiles: Mapping[str, Mapping[str, ArrayLike]] | None = None,
        periods: Sequence[Period] = (),
        balance: bool = False,
        margin: float = 0.0,
        capacity: float | Sequence[float] = inf,
        vehicles: int | None = None,
        fixed_cost: float = 0.0,
        unit_cost: float = 1.0,
        fleet: Sequence[VehicleType] | None = None,
        allowed: ArrayLike | None = None,
        depot: int | Sequence[int] = 0,
        ids: Sequence[Id] | None = None,
        speed: float = 1.0,
        rounding: Rounding = "none",
        geographic: bool = False,
        clock: bool = False,
        day: date | None = None,
        load_names: Sequence[str] = (),
        load_units: Sequence[str] = (),
        details: Mapping[str, Sequence[str]] | None = None,
        warnings: Sequence[str] = (),
        name: str = "",
    ) -> None:
        given = dict(locals())  # Most arguments are read as the table of fields says.
        validate_settings(given)
        named = None if ids is None else arrays.cells("ids", ids)
        order = RowOrder(named, ids)
        rows = order.rows
        self._set_travel(order, coordinates, distances, durations)
        size = self._count_places()
        self.profiles = arguments.profiles(profiles, order, size)
        self.ids = tuple(range(size)) if named is None else named
        arrays.require_rows("ids", len(self.ids), size)
        self._is_numbered = ids is None
        is_mask = is_labelled(depot) and np.asarray(depot).dtype == bool
        self.depots = arrays.depot_rows(rows("depot", depot) if is_mask else depot, size)
        self.customers = read_only(np.delete(np.arange(size), self.depots))
        limits.require(customers=len(self.customers), places=size)

        for key in (key for key, field in PROBLEM_FIELDS.items() if field.kind is Kind.NAMES):
            if not np.iterable(given[key]):
                raise InputError(f"{key} must be a list of text, not {given[key]!r}")
            setattr(self, key, tuple(given[key]))
        shorthand = VehicleType(
            count=vehicles, capacity=capacity, fixed_cost=fixed_cost, unit_cost=unit_cost
        )
        self._set_loads(
            _fleet(fleet, shorthand), rows("delivery", delivery), rows("pickup", pickup)
        )
        types = [kind.name for kind in self.fleet]
        allowed = in_column_order(rows("allowed", allowed), types)
        self.allowed = None if allowed is None else arrays.permissions(allowed, size, len(types))
        self.shipments = arguments.shipments(shipments, size)
        by_row = {key: rows(key, given[key]) for key in _COLUMNS}
        hours = self._set_times(by_row, clock, day)
        lengths = {n: by_row[n] for n, f in _COLUMNS.items() if f.kind in _LENGTHS}
        moments.require_minutes(hours, durations=durations, margin=margin, **lengths)
        for field in _COLUMNS.values():
            self._set_column(field, by_row[field.name])
        self.coordinates = arguments.with_stand_ins(self)
        self.delivery, self.penalty = arguments.completed_shipments(self)
        self.margin = arrays.number("margin", moments.lengths("margin", margin))
        self.balance, self.preference_cost = balance, preference_cost

        self.speed = widened("speed", speed)
        self.rounding = rounding
        self.geographic = geographic
        self.details = arguments.details(details, order, size)
        limits.require(details=size * len(self.details))
        self.name = name
        validate(self)
        self._travel, self._travels = arguments.travels(self)
        self.periods = checked_periods(self, periods, order, self._travel)
        self._streets: Streets = {}

    def __repr__(self) -> str:
        parts = [
            counted(len(self.customers), "customer"),
            counted(len(self.depots), "depot"),
            counted(len(self.fleet), "vehicle type"),
        ]
        name = self.name[:LONGEST_SHOWN_NAME] + "…" * (len(self.name) > LONGEST_SHOWN_NAME)
        return f"<Problem{f' {name!r}' if name else ''}: {', '.join(parts)}>"

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some of the constructor's arguments changed.

        `capacity`, `vehicles`, `fixed_cost` and `unit_cost` change only that field of the fleet.
        """
        names = inspect.signature(Problem).parameters.keys()
        if unknown := changes.keys() - names:
            raise InputError(f"a problem has no {', '.join(sorted(unknown))}")
        given = {n: getattr(self, n) for n in names - FLEET_SHORTHAND.keys() - {"depot"}}
        given["depot"] = self.depots
        for name, field in _COLUMNS.items():
            if is_blank(given[name], field):
                del given[name]  # The rows may then change without it.
        if self._is_numbered:
            given["ids"] = None  # row numbers must not be matched with an index
        if self.distances is self.durations:
            given["distances"] = None
        if "windows" in changes and any(self.windows):  # the old ones' span must not cut the new
            had = np.array(list(map(bool, self.windows)))
            given |= {
                "ready": np.where(had, -inf, self.ready),
                "due": np.where(had, inf, self.due),
            }
        if self.coordinates is not None and any(self.unlocated):  # A stand-in is no place.
            is_unknown = np.array(list(map(bool, self.unlocated)))
            given["coordinates"] = np.where(is_unknown[:, None], nan, self.coordinates)
        fields = {new: changes.pop(old) for old, new in FLEET_SHORTHAND.items() if old in changes}
        given |= changes
        if fields:
            fleet = _fleet(given["fleet"], VehicleType())
            if len(fleet) > 1:
                raise InputError(
                    f"the fleet has {len(fleet)} vehicle types, so one {' or '.join(fields)} "
                    "cannot describe it: change the fleet instead"
                )
            given["fleet"] = [dataclasses.replace(fleet[0], **fields)]
        changed = type(self)(**given)
        is_on_map = changed.geographic and changed.coordinates is not None
        changed._streets = self._streets if is_on_map and changed.distances is not None else {}
        return changed

    def distance(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Return the distances between rows, which broadcast; inf where there is no road."""
        return self._travel.distance(origins, destinations)

    def duration(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Return the travel times between rows, which broadcast; inf where there is no road."""
        return self._travel.duration(origins, destinations)

    def _set_column(self, field: Field, values: Any) -> None:
        name = field.name
        if field.kind in (Kind.NAMES, Kind.TEXT):
            setattr(self, name, arguments.words(field, values, self))
        elif field.kind is Kind.FLAG:
            setattr(self, name, arguments.flags(name, values, self))
        elif field.kind is Kind.BY_TYPE:
            table = in_column_order(values, [kind.name for kind in self.fleet])
            setattr(self, name, arguments.by_type(name, moments.lengths(name, table), self))
        elif field.kind is Kind.DURATION:
            self._set_numbers(field, moments.lengths(name, values))
        elif field.kind not in (Kind.TIME, Kind.WINDOWS):
            self._set_numbers(field, values)

    def _set_numbers(self, field: Field, values: ArrayLike) -> None:
        missing = nan if field.name == "service" else field.default  # A NaN is then refused.
        cells = arrays.column(field.name, values, len(self.ids), missing)
        if field.on is Owner.ORDER:
            cells[list(self.depots)] = field.default
        setattr(self, field.name, read_only(cells))

    def _set_times(self, given: dict[str, Any], clock: bool, day: date | None) -> moments.Windows:
        """Set all moments together, since the earliest date among them is the first day."""
        times = {name: given[name] for name, field in _COLUMNS.items() if field.kind is Kind.TIME}
        ready, due, size = times.pop("ready"), times.pop("due"), len(self.ids)
        owners, starts, ends = arguments.flat_windows(given["windows"], size)
        others = times | {"windows": starts, WINDOW_ENDS: ends}
        hours = moments.windows(ready, due, others, size, clock, day)
        for name in times:
            self._set_numbers(_COLUMNS[name], hours.others[name])
        self.clock, self.day, self.ready, self.due = hours.clock, hours.day, hours.ready, hours.due
        opens, closes = hours.others["windows"], hours.others[WINDOW_ENDS]
        self.ready, self.due, self.windows = arguments.windows(self, owners, opens, closes)
        return hours._replace(ready=self.ready, due=self.due)

    def _set_travel(self, order: RowOrder, points: Any, distances: Any, durations: Any) -> None:
        self.coordinates = self.distances = self.durations = None
        if points is not None:
            self.coordinates = arrays.points(eastward_first(order.rows("coordinates", points)))
        if distances is not None:
            self.distances = arrays.matrix("distances", order.matrix("distances", distances))
        if durations is not None:
            minutes = moments.lengths("durations", order.matrix("durations", durations))
            self.durations = arrays.matrix("durations", minutes)
        if points is None and distances is None:
            self.distances = self.durations

    def _set_loads(self, fleet: Sequence[VehicleType], delivery: Any, pickup: Any) -> None:
        limits.require(types=len(fleet))
        names = self.load_names or column_names(delivery, pickup)
        self.fleet = tuple(
            dataclasses.replace(kind, capacity=tuple(in_column_order(kind.capacity, names)))
            if is_labelled(kind.capacity)
            else kind
            for kind in map(widened_record, fleet)
        )
        size = len(self.ids)
        self.delivery, self.pickup, self.capacities = arrays.loads(
            arrays.amounts("delivery", in_column_order(delivery, names), size, self.customers),
            arrays.amounts("pickup", in_column_order(pickup, names), size, self.customers),
            self.fleet,
        )
        limits.require(dimensions=self.capacities.shape[1])

    def _count_places(self) -> int:
        given = {n: getattr(self, n) for n in ("coordinates", "distances", "durations")}
        sizes = {name: len(table) for name, table in given.items() if table is not None}
        if not any(sizes.values()):
            raise InputError("a problem needs coordinates, distances or durations, depot included")
        size = max(sizes.values())
        for name, found in sizes.items():
            arrays.require_rows(name, found, size)
        return size


def rows_by_name(problem: Problem) -> dict[str, int]:
    """Return each row by its id as text, since 7 and "7" name the same place."""
    return {str(name): row for row, name in enumerate(problem.ids)}


def travels(problem: Problem) -> tuple[Travel, ...]:
    """Return each vehicle type's distances and times."""
    return problem._travels


def traffic_of(problem: Problem, vehicle_type: int) -> Traffic:
    """Return a vehicle type's travel times through the day."""
    return Traffic(problem._travels[vehicle_type], problem.periods)


def has_matrices(problem: Problem) -> bool:
    """Return whether any travel comes from a matrix, and so is unknown for a new place."""
    of_periods = any(period.durations is not None for period in problem.periods)
    return of_periods or any(travel.matrices for travel in problem._travels)


def streets_of(problem: Problem) -> Streets:
    """Return what draws routes along streets. It is empty unless a road server gave the travel."""
    return problem._streets


def with_streets(problem: Problem, streets: Streets) -> Problem:
    drawn = copy(problem)
    drawn._streets = streets
    return drawn


def with_warnings(problem: Problem, more: Sequence[str]) -> Problem:
    return problem.replace(warnings=[*problem.warnings, *more]) if more else problem


def _fleet(fleet: Sequence[VehicleType] | None, shorthand: VehicleType) -> tuple[VehicleType, ...]:
    if fleet is None:
        return (shorthand,)
    has_lists = any(np.iterable(getattr(shorthand, name)) for name in FLEET_SHORTHAND.values())
    if has_lists or shorthand != VehicleType():
        raise InputError(f"give either fleet or {', '.join(FLEET_SHORTHAND)}, not both")
    kinds = tuple(fleet) if np.iterable(fleet) else ()
    if not kinds or not all(isinstance(kind, VehicleType) for kind in kinds):
        raise InputError("fleet must be a list of one or more VehicleType")
    return kinds

"""What each vehicle can still do in a day that has begun, as a type of the remainder."""

from collections.abc import Iterator, Set
from dataclasses import replace
from math import fsum, inf
from sys import maxsize
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.judge.costs import on_duty_for
from gpu_ialns.judge.totals import TOTALS, limits_of
from gpu_ialns.judge.underway import breaks_due, breaks_left, set_aside, since_break, work_done
from gpu_ialns.model import Departed, Kind, Problem, Underway, VehicleType
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.fields import ROUTE_LIMITS, VEHICLE_FIELDS
from gpu_ialns.model.fleet import Remaining
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import crews, not_before, reloading_of, shift_of, unstaffed
from gpu_ialns.planning.replanning.next_trip import reloaded

NOTHING = 1e-30  # a limit that is used up; a problem refuses 0


class Parked(NamedTuple):
    """Vehicles that have not left, and that no order tells apart."""

    vehicle_type: int
    numbers: range  # with those of the like vehicles that are taken
    is_alone: bool = False  # One that cannot leave yet, or has locked stops, is a type of its own.


def still_moving(day: Problem, underway: Underway) -> list[Departed]:
    """Return the vehicles that have left and can do more. One that is home does so by a reload."""
    able = (
        left if left.finish is None else reloaded(day, left, underway.now)
        for left in underway.departed
        if not underway.breakdown_of(left.vehicle)
    )
    return [left for left in able if left and left.stops[-1].departure <= _deadline(day, left)]


def taken_vehicles(day: Problem, underway: Underway, singled_out: Set[int]) -> dict[int, int]:
    """Return the type of each vehicle that is not free to drive any route from its depot now."""
    roster = Roster(day)
    taken = {vehicle: roster[vehicle].type or 0 for vehicle in sorted(singled_out)}
    departed = {left.vehicle: left.vehicle_type for left in underway.departed}
    return taken | set_aside(day, underway) | departed


def parked_types(
    day: Problem, underway: Underway, singled_out: Set[int], closed: Set[int]
) -> dict[Parked, Remaining]:
    """Return the vehicles that have not left and still can, by type."""
    taken = taken_vehicles(day, underway, singled_out)
    idle = taken.keys() - {left.vehicle for left in underway.departed}
    groups = [(parked, count, underway.now) for parked, count in _free(day, taken.keys(), idle)]
    groups += [
        (Parked(index, range(vehicle, vehicle + 1), True), 1, underway.earliest_departure(vehicle))
        for vehicle, index in taken.items()
        if vehicle in idle and vehicle not in closed and not underway.breakdown_of(vehicle)
    ]
    return {
        parked: replace(
            _at_depots(day, not_before(kind, free)), count=count, breaks=breaks_due(kind, free)
        )
        for parked, count, free in groups
        if free <= shift_of(day, kind := day.fleet[parked.vehicle_type]).closes
    }


def _free(day: Problem, taken: Set[int], idle: Set[int]) -> Iterator[tuple[Parked, int | None]]:
    """Yield the like vehicles that can leave now, and their count; None for any."""
    runs = Bindings(day).alike
    if len(runs) == 1:  # The judge then only counts the routes, so any number will do.
        (kind,), numbers = day.fleet, runs[0][1]
        if kind.count is None or kind.count > len(taken):
            count = kind.count and kind.count - len(taken)
            yield Parked(0, numbers if crews(day)[0] else range(1, maxsize)), count
        return
    for index, numbers in runs:
        # With no count there is a number for each order, which is enough unless some stand idle.
        is_unlimited = day.fleet[index].count is None and len(runs) == len(day.fleet)
        if is_unlimited and not any(vehicle in numbers for vehicle in idle):
            yield Parked(index, numbers), None
        elif count := len(numbers) - sum(vehicle in numbers for vehicle in taken):
            yield Parked(index, numbers), count


def trips_left(day: Problem, left: Departed) -> int | None:
    """Return a vehicle's trips, with the one that it is on or is loading for; None for any."""
    most = day.fleet[left.vehicle_type].max_trips
    return most and max(most - sum(stop.reload for stop in left.stops), 1)


def moving_type(day: Problem, left: Departed, start: int, anchors: int, price: float) -> Remaining:
    """Return the type of one vehicle under way, which goes on from row `start` at this price."""
    elapsed, stretches = left.stops[-1].departure - left.departure, work_done(left)
    whole = day.fleet[left.vehicle_type]
    kind = _at_depots(day, on_duty_for(whole, elapsed, price))
    if (trips := trips_left(day, left)) == 1:
        kind = replace(kind, reload_depots=(), reload_time=0.0)
    return replace(
        kind,
        count=1,
        # The factor undoes the rounding of differences, so a full vehicle stays feasible.
        capacity=np.multiply(day.capacities[left.vehicle_type], 1 + 1e-12).tolist(),
        start=start,
        shift_start=-inf,
        shift_end=_deadline(day, left),
        **_limits_left(whole, left, anchors),
        max_trips=trips,
        breaks=breaks_left(kind, left),
        since_break=since_break(whole, left),
        work_done=fsum(stretches),
    )


def _limits_left(kind: VehicleType, left: Departed, anchors: int) -> dict[str, Any]:
    """Return what a vehicle has left of each limit, by field. Its anchors use none of that."""
    fields = {}
    for name, limit in limits_of(kind).items():
        total, field = TOTALS[name], ROUTE_LIMITS[name]
        unused = max(limit - total.so_far(left), 0) if total.so_far else inf
        fields[field.name] = max(unused + anchors * total.per_customer, field.least or NOTHING)
    return fields


def _deadline(day: Problem, left: Departed) -> float:
    kind = day.fleet[left.vehicle_type]
    return min(shift_of(day, kind).closes, left.departure + limits_of(kind).get("duration", inf))


def _at_depots(day: Problem, kind: VehicleType) -> Remaining:
    """Return the type with its depots' rows as they are in the remainder, and no drivers."""
    shift, row = shift_of(day, kind), day.depots.index
    # The defaults are filled in, since they follow a start that may change.
    values = dict[str, Any](vars(unstaffed(kind)), start=shift.start, end=shift.end)
    values["reload_depots"] = reloading_of(day, kind).depots
    for name, field in VEHICLE_FIELDS.items():
        if field.kind is Kind.DEPOTS:
            values[name] = tuple(map(row, values[name]))
        elif field.kind is Kind.DEPOT and values[name] is not None:
            values[name] = row(values[name])
    return Remaining(**values)

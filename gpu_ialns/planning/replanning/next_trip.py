"""A vehicle between two trips: it may go out again, wait for goods, or end its day."""

from collections.abc import Container, Iterable
from dataclasses import replace
from math import inf, isclose

import numpy as np

from gpu_ialns.judge.choices import exceeded_load
from gpu_ialns.judge.costs import Duty, work_cost
from gpu_ialns.judge.totals import TOTALS, limits_of
from gpu_ialns.judge.underway import breaks_due, breaks_left, work_done
from gpu_ialns.model import Departed, Id, Problem, Rest, Stop, Underway, VehicleType
from gpu_ialns.model.plan import stretches
from gpu_ialns.model.vehicles import reloading_of, shift_of


def reloaded(day: Problem, home: Departed, now: float) -> Departed | None:
    """Return a vehicle that is home or driving there as it would be after a reload, if it may."""
    kind = day.fleet[home.vehicle_type]
    depot, (depots, most_trips, stay) = shift_of(day, kind).end, reloading_of(day, kind)
    trips = 1 + sum(stop.reload for stop in home.stops)
    if home.finish is None or depot is None or depot not in depots or trips >= most_trips:
        return None
    arrival, breaks = _before_reloading(kind, home, home.finish, now, stay)
    start, load = max(arrival, now, float(day.ready[depot])), home.stops[-1].load
    nothing = 0.0 if np.isscalar(load) else (0.0,) * np.size(load)
    reload = Stop(
        *(day.ids[depot], depot, arrival, start - arrival, start, start + stay),
        *(nothing, load, nothing, home.last_leg),
        location=None if day.coordinates is None else tuple(day.coordinates[depot].tolist()),
        reload=True,
    )
    left = replace(home, stops=(*home.stops, reload), finish=None, last_leg=0.0, breaks=breaks)
    longest = min((pause.after for pause in kind.breaks), default=inf)
    return left if work_done(left)[-1] <= longest and _is_within_limits(kind, left) else None


def _is_within_limits(kind: VehicleType, left: Departed) -> bool:
    """Return whether a vehicle's limits allow the reload, and one more customer after it."""
    return all(
        total.so_far(left) + total.per_customer <= limit
        for name, limit in limits_of(kind).items()
        if (total := TOTALS[name]).so_far and total.grows_at_stops
    )


def _before_reloading(
    kind: VehicleType, home: Departed, finish: float, now: float, stay: float
) -> tuple[float, tuple[Rest, ...]]:
    """Return when a vehicle is free to reload, and the breaks that it has had by then."""
    due, breaks = breaks_due(kind, home.departure), list(home.breaks)
    if due and (pause := due[0]).after < inf:
        # Time at home is a break if it is long enough, or if the reload needs one first.
        worked = stretches(home.departure, home.stops, home.breaks, finish)[-1]
        if finish + pause.length > now and worked + stay <= pause.after:
            return finish, home.breaks
        rest = Rest(pause.name, len(home.stops), 0.0, finish, finish + pause.length)
        return rest.end, (*breaks, rest)
    # A route takes all its breaks, so a short one ends with a wait for them in the depot.
    for pause, rest in reversed(list(zip(due, breaks, strict=False))):
        free = rest.start - rest.waiting
        can_wait = max(free, now) + stay <= max(end for _, end in pause.windows)
        is_last = rest.before == len(home.stops) and isclose(rest.end, finish, rel_tol=1e-12)
        if not (is_last and can_wait and rest.start >= now) or exceeded_load(pause, [inf]):
            break
        finish = free
        breaks.pop()
    return finish, tuple(breaks)


def price_of_staying_on(day: Problem, underway: Underway, left: Departed) -> float:
    """Return what a vehicle whose day was over costs until it is loaded again; for others, 0."""
    finish = next(each.finish for each in underway.departed if each.vehicle == left.vehicle)
    if finish is None:
        return 0.0
    kind, ends = day.fleet[left.vehicle_type], (finish, left.stops[-1].departure)
    before, after = (Duty(kind).cost(end - left.departure) for end in ends)
    return max(after - before, 0.0) + work_cost(kind, 0.0, reloading_of(day, kind).time)


def leaving_at(left: Departed, time: float) -> Departed:
    """Return a vehicle that is at a reload as it would leave at this time, or when it is loaded."""
    reload = left.stops[-1]
    departure = max(reload.start + reload.service, time)
    waiting = departure - reload.arrival - reload.service
    reload = replace(reload, departure=departure, waiting=max(waiting, 0.0))
    return replace(left, stops=(*left.stops[:-1], reload))


def part_of(day: Problem, visits: Iterable[Id], orders: Container[str]) -> list[Id]:
    """Return a route's visits to these orders, each with the reload that begins its trip."""
    depots = {str(day.ids[row]) for row in day.depots}
    kept: list[Id] = []
    reload: list[Id] = []
    for name in visits:
        if str(name) in depots:
            reload = [name]
        elif str(name) in orders:
            kept, reload = [*kept, *reload, name], []
    return kept


def without_idle_reload(day: Problem, left: Departed, now: float) -> Departed:
    """Return a vehicle that has no more to do. If it is bound for home, it does not reload."""
    kind, last = day.fleet[left.vehicle_type], left.stops[-1]
    depot = shift_of(day, kind).end
    is_home = last.reload and depot is not None and str(last.id) == str(day.ids[depot])
    owes_break = any(pause.after == inf for pause in breaks_left(kind, left))
    if left.finish is not None or not is_home or last.start < now or owes_break:
        return left
    return replace(left, stops=left.stops[:-1], finish=last.arrival, last_leg=last.distance)

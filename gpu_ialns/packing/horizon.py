"""The span of time that a problem's plans can use, which its integers must cover."""

from math import floor, inf

import numpy as np

from gpu_ialns.model import PLACE_FIELDS, ROUTE_LIMITS, Floats, Kind, Problem, rules
from gpu_ialns.model.problem import traffic_of, travels
from gpu_ialns.model.stops import grace, stays
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import reloading_of, shift_of

FARTHEST_EDGE = 1000  # times the most work of a route


def relevant_day(problem: Problem, longest_leg: float) -> tuple[float, float, bool]:
    """Return the span's start and end, and whether time matters at all."""
    fleet, used = problem.fleet, set(rules_of(problem))
    shifts = [shift_of(problem, kind) for kind in fleet]
    opens, closes = np.array([(shift.opens, shift.closes) for shift in shifts]).T
    ready, due = _window_ends(problem)
    if used:
        due = np.append(due, [shift.leaves_by for shift in shifts])
    most_work = _most_work(problem, longest_leg)

    first = float(opens.min())
    if problem.periods:
        known = np.concatenate([ready, due, opens, closes])
        ready = np.append(ready, _near_edges(problem, known, FARTHEST_EDGE * most_work))
    events = np.concatenate([ready[ready > first], opens[opens > first], due, closes])
    events = events[events < inf]
    # Leaving sooner than a whole route's work before the first event gains nothing.
    origin = max(first, floor(events.min() - most_work)) if events.size else first
    end = min(closes.max(), max(ready.max(), opens.max(), origin) + most_work)
    if rules.BREAKS not in used:
        stay = np.max([np.add(*stays(problem, t)) for t in range(len(fleet))], axis=0)
        end = min(end, (problem.due + grace(problem) + stay)[problem.customers].max() + longest_leg)
    timed = (
        max(ready.max(), opens.max()) > first
        or min(due.min(), closes.min()) < first + most_work
        or (route_limits(problem, Kind.DISTANCE, Kind.DURATION) < inf).any()
        or any(travel.incomplete_matrices for travel in travels(problem))
        or used - rules.TIMELESS
    )
    return origin, max(float(end), origin), bool(timed)


def route_limits(problem: Problem, *kinds: Kind) -> Floats:
    """Return all vehicle types' limits on the totals of a route that are of these kinds."""
    names = [field.name for field in ROUTE_LIMITS.values() if field.kind in kinds]
    return np.array([getattr(kind, name) for name in names for kind in problem.fleet])


def _window_ends(problem: Problem) -> tuple[Floats, Floats]:
    """Return all the times at which something opens, and all at which something closes."""
    reloads = [row for kind in problem.fleet for row in reloading_of(problem, kind).depots]
    rows = np.append(problem.customers, reloads).astype(np.intp)
    spans = [span for row in problem.windows for span in row]
    spans += [span for kind in problem.fleet for pause in kind.breaks for span in pause.windows]
    opens, closes = np.reshape(spans, (-1, 2)).T
    for field in PLACE_FIELDS.values():
        if field.kind is Kind.TIME and field.default == inf:
            closes = np.append(closes, getattr(problem, field.name)[rows])
        elif field.kind is Kind.TIME:
            opens = np.append(opens, getattr(problem, field.name)[rows])
    return opens, closes


def _near_edges(problem: Problem, known: Floats, reach: float) -> Floats:
    """Return the periods' starts and ends that a route might wait for, as it does for a window.

    One that is far from all known times stands for "for ever", and would only cost precision.
    """
    edges, times = traffic_of(problem, 0).edges, known[np.isfinite(known)]
    return edges[abs(edges[:, None] - times).min(axis=1) <= reach]


def _most_work(problem: Problem, longest_leg: float) -> float:
    """Return a bound on the work of one route to all customers, with its breaks."""
    rows, most = problem.customers, 0.0
    for t, kind in enumerate(problem.fleet):
        reloading = reloading_of(problem, kind)
        work = float(np.add(*stays(problem, t))[rows].sum()) + (len(rows) + 1) * longest_leg
        work += (min(reloading.most_trips, len(rows)) - 1) * (longest_leg + reloading.time)
        resting = sum(pause.length * (1 + 2 * work / pause.after) for pause in kind.breaks)
        most = max(most, work + resting)
    return most

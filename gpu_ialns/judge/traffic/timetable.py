"""The cheapest timetable of a route whose travel times change with the hour.

A first journey takes all departures at once, and finds the best. A second leaves only then, and
its log gives the times.
"""

from collections.abc import Sequence
from math import fsum, inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.choices import Call, StartState
from gpu_ialns.judge.costs import TimeTerms
from gpu_ialns.judge.noise import RELATIVE, time_noise
from gpu_ialns.judge.timetable import Timetable
from gpu_ialns.judge.traffic.journey import Course, Event, Journey
from gpu_ialns.judge.traffic.pieces import (
    BREAKS,
    DEPARTURE,
    DRIVING,
    LAST_EVENT,
    LATE,
    LATE_COST,
    NOW,
    OVERRUN,
    count,
    cut,
    cut_at,
)
from gpu_ialns.model import Floats, Rest

LEAST_NOISE = 1e-12  # for a route that takes no time at all


class _Best(NamedTuple):
    departure: float
    keeps_limits: bool  # on its duration, driving and work
    events: list[Event]  # if the journey has a log


def traffic_timetable(
    edges: Floats, terms: TimeTerms, state: StartState, *variants: Sequence[Call]
) -> Timetable:
    """Return the cheapest timetable of the first feasible variant, or the nearest to the last."""
    calls, earliest = variants[-1], state.earliest
    span = fsum(min(call.leg_by_zone) + call.stay for call in calls)
    openings = [earliest, *_openings(state, calls)]
    noise = time_noise(span, len(calls) * (max(map(abs, openings)) + span)) + LEAST_NOISE
    # Once all has opened and the last period is over, a later departure changes nothing.
    latest = max(min(state.latest, max(edges[-1], *openings)), earliest)
    if fsum(max(call.leg_by_zone) for call in calls) <= terms.most_driving:
        terms = terms._replace(most_driving=inf)  # Then far more pieces are dominated.

    for variant in variants:
        course = Course(edges, terms, state, variant, noise)
        best = _best(Journey(course, earliest, latest, lenient=False))
        if best and best.keeps_limits:
            break
    if best and not best.events:
        best = _best(Journey(course, best.departure, best.departure, lenient=False))
    best = best or _best(Journey(course, earliest, earliest, lenient=True))
    assert best
    return _from_events(course, best)


def _openings(state: StartState, calls: Sequence[Call]) -> list[float]:
    times = [call.windows[-1][0] for call in calls]
    times += [call.goods_ready for call in calls if call.goods_ready is not None]
    times += [opens for pause in state.breaks for opens, _ in pause.windows]
    return [time for time in times if time > -inf]


def _best(journey: Journey) -> _Best | None:
    """Return the best way to make a journey, if there is any that meets its windows."""
    pieces, terms = journey.finished(), journey.course.terms
    if not count(pieces):
        return None
    for bend in (terms.longest, terms.overtime_after):
        pieces = cut(pieces, pieces[NOW] - pieces[DEPARTURE] - bend)
    ends = cut_at(pieces, DRIVING, [terms.most_driving]).reshape(len(pieces), -1)
    duration, driving = ends[NOW] - ends[DEPARTURE], ends[DRIVING]
    noise = np.maximum(journey.noise, time_noise(0.0, len(journey.course.calls) * ends[NOW]))
    excess = np.array([duration - terms.longest, driving - terms.most_driving])
    too_long = np.where(excess > journey.noise, excess, 0).sum(axis=0)
    overtime = np.maximum(duration - terms.overtime_after, 0)
    rates = np.array([terms.duty_rate, terms.overtime_rate, terms.driving_rate])
    cost = ends[LATE_COST] + rates @ [duration, overtime, driving]
    best = _lowest(
        (ends[OVERRUN], noise),
        (too_long > 0, 0.0),
        (too_long, noise),
        (cost, rates.sum() * noise + RELATIVE * cost),
        (ends[LATE], noise),
        (duration - driving, noise),  # Only waiting and breaks make this differ.
        (ends[DEPARTURE], 0.0),
        (ends[NOW], noise),
        (ends[BREAKS], 0.0),
    )
    events, index = [], int(ends[LAST_EVENT, best])
    while index >= 0:
        events.append(journey.log[index])
        index = events[-1].before
    return _Best(float(ends[DEPARTURE, best]), not too_long[best], events[::-1])


def _lowest(*criteria: tuple[np.ndarray, Floats | float]) -> int:
    """Return the index that is lowest in each criterion in turn, to within its noise."""
    is_left = np.ones(len(criteria[0][0]), bool)
    for values, noise in criteria:
        is_left &= values - noise <= (values + noise)[is_left].min()
    return int(is_left.argmax())


def _from_events(course: Course, best: _Best) -> Timetable:
    services: list[Event] = []
    rests = []
    for event in best.events:
        if pause := event.pause:
            waiting, end = event.start - event.reached, event.start + pause.length
            rests.append(Rest(pause.name, len(services), waiting, event.start, end))
        else:
            services.append(event)
    departures = [
        max(event.start + call.stay, -inf if call.goods_ready is None else call.goods_ready)
        for event, call in zip(services, course.calls, strict=True)
    ]
    return Timetable(
        departure=best.departure,
        arrivals=[event.reached for event in services],
        starts=[event.start for event in services],
        departures=departures,
        work=services[-1].driving + fsum(call.stay for call in course.calls),
        duration=departures[-1] - best.departure,
        noise=course.noise,
        rests=rests,
        legs=np.diff([0.0, *(event.driving for event in services)]).tolist(),
    )

"""Where a vehicle is that has been reported off its timetable."""

from dataclasses import replace
from math import inf, nextafter

import numpy as np

from gpu_ialns.model import Departed, InputError, Problem, Route, Stop, Underway
from gpu_ialns.model.incidents import Delay
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import grace, windows_of
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import first_few, format_time
from gpu_ialns.planning.replanning.next_trip import leaving_at
from gpu_ialns.planning.replanning.reports import Report

# The vehicle without its cargo, if it has left, and the delay, if that changes anything.
Position = tuple[Departed | None, Delay | None]


def by_timetable(route: Route | None, now: float) -> Departed | None:
    """Return what a vehicle has begun, without its cargo, if it has left."""
    if route is None or route.departure >= now:
        return None
    # Whoever has left a stop is driving to the next one, or home.
    return Departed.of(route, 1 + sum(stop.departure < now for stop in route.stops), {})


class Retiming:
    """One vehicle's timetable, which a report corrects. `before` is of the last re-planning."""

    def __init__(
        self,
        problem: Problem,
        vehicle: int,
        report: Report,
        route: Route | None,
        before: Underway,
        now: float,
    ) -> None:
        self.problem, self.vehicle, self.route = problem, vehicle, route
        self.report, self.before, self.now = report, before, now
        self.shift = shift_of(problem, problem.fleet[report.vehicle_type])

    def position(self) -> Position:
        report = self.report
        try:
            if report.at is None:
                return self._held_up(report.late or 0.0)
            return self._seen_at(str(report.at[0]), report.at[1])
        except InputError as cause:
            raise InputError(f"{'at' if report.at else 'late'}: {report.title} {cause}") from None

    def _held_up(self, length: float) -> Position:
        """Put off the next thing in its timetable."""
        now, delay = self.now, Delay(self.vehicle, self.now, length)
        if (left := by_timetable(self.route, now)) is None:
            return None, replace(delay, not_before=self._planned_departure() + length)
        if left.finish is not None:
            if self.shift.end is None:  # An open route has no way home to be late on.
                return left, None
            if left.finish + length < now:
                finished = f"finished at {self._time(left.finish)} by its timetable"
                raise InputError(f"{finished}; say which stop it is at instead")
            return replace(left, finish=left.finish + length), delay
        last = left.stops[-1]
        if last.start < now:
            last = leaving_at(left, now).stops[-1] if last.reload else last
            last = replace(last, departure=last.departure + length)
        else:
            last = self._reaching(last, max(last.arrival, now) + length)
        return replace(left, stops=(*left.stops[:-1], last)), delay

    def _seen_at(self, name: str, time: float) -> Position:
        """Take the stops before this one as served, and those after it as still to come."""
        route, now = self.route, self.now
        stops = route.stops if route else ()
        calls = {k: stop.arrival for k, stop in enumerate(stops) if str(stop.id) == name}
        if name == str(self.problem.ids[self.shift.start]):
            calls[-1] = self._planned_departure()
        if not calls:
            has = f"its stops are {first_few([stop.id for stop in stops])}"
            raise InputError(f"does not call at {name!r}; {has if stops else 'it has no route'}")
        index = min(calls, key=lambda k: abs(calls[k] - time))
        delay = Delay(self.vehicle, now, time - calls[index])
        if route is None or index < 0:
            return None, replace(delay, not_before=time)

        left = Departed.of(route, index + 1, {})
        leaves = stops[index - 1].departure if index else route.departure
        if leaves >= now and time - left.travel[index] > now:
            raise InputError(
                f"has not set out for {name} by its timetable, and need not have to be there at "
                f"{self._time(time)}; name the stop that it is at or is driving to"
            )
        left = replace(left, breaks=tuple(rest for rest in left.breaks if rest.end <= time))
        if leaves >= min(time, now):
            left = self._hastened(left, min(time, now))
        last = self._reaching(stops[index], time)
        last = replace(last, departure=max(last.departure, now))
        return replace(left, stops=(*left.stops[:-1], last)), delay

    def _planned_departure(self) -> float:
        free = max(self.now, self.shift.opens, self.before.earliest_departure(self.vehicle))
        return self.route.departure if self.route else free

    def _reaching(self, stop: Stop, arrival: float) -> Stop:
        """Return the stop as it is served by a vehicle that gets there at this time."""
        start, lateness = arrival, 0.0
        if stop.arrival <= arrival <= stop.start:
            start, lateness = stop.start, stop.lateness
        elif (row := rows_by_name(self.problem).get(str(stop.id))) is not None:
            allowance = grace(self.problem)[row]
            spans = [w for w in windows_of(self.problem, row) if arrival <= w[1] + allowance]
            if spans:  # It takes the last window that has opened, or else waits for the first.
                opens, closes = max((w for w in spans if w[0] <= arrival), default=spans[0])
                start, lateness = max(arrival, opens), max(arrival - closes, 0.0)
        leaves = max(start + stop.service, stop.departure if stop.reload else -inf)
        waiting = leaves - stop.service - arrival if stop.reload else start - arrival
        stop = replace(stop, arrival=arrival, waiting=waiting, start=start, departure=leaves)
        return replace(stop, lateness=lateness)

    def _hastened(self, left: Departed, by: float) -> Departed:
        """Return the vehicle with its times pressed together, so that its last leg ends by then.

        The times are estimates. Those before the last re-planning stay as they were, if they can.
        """
        since = max(left.departure, self.before.now if self.before.now < by else -inf)
        arrival, begins = left.stops[-1].arrival, since
        if since >= by:  # It has left early.
            begins = max(self.shift.opens, by - (arrival - since))
            begins = min(begins, nextafter(by, -inf))
        if begins < self.shift.opens:
            raise InputError(f"cannot have left before {self._time(self.shift.opens)}")

        def sooner(time: float) -> float:
            pressed = float(np.interp(time, (since, arrival), (begins, by)))
            return time if time < since else min(pressed, nextafter(by, -inf))

        stops = []
        for stop in left.stops:
            reached, start, leaves = map(sooner, (stop.arrival, stop.start, stop.departure))
            waiting = start - reached
            stops += [
                replace(stop, arrival=reached, waiting=waiting, start=start, departure=leaves)
            ]
        breaks = []
        for rest in left.breaks:
            free, start, end = map(sooner, (rest.start - rest.waiting, rest.start, rest.end))
            breaks += [replace(rest, waiting=start - free, start=start, end=end)]
        departure = sooner(left.departure)
        return replace(left, departure=departure, stops=tuple(stops), breaks=tuple(breaks))

    def _time(self, time: float) -> str:
        return format_time(self.problem, time)

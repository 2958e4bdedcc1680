"""What each driver must be told after a re-planning."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Changes, Plan, Problem, Route, Stop, Underway
from gpu_ialns.model.changes import Briefing, Notice
from gpu_ialns.model.details import Details
from gpu_ialns.model.plan import briefings_of, cancelled_stops, not_needed
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import joined_name, vehicle_title
from gpu_ialns.model.wording import first_few
from gpu_ialns.report.contacts import Contact, contact_of
from gpu_ialns.report.incidents import for_driver
from gpu_ialns.report.schedule import Schedule

# The most pressing come first.
KINDS = (
    *("breakdown", "delay"),
    *("route", "departure", "load", "cancelled", "unserved", "moved", "added"),
    *("address", "amount", "contact", "order", "reload", "break", "time", "finish"),
)
_TAKEN_OFF = ("cancelled", "unserved", "moved")
_SAME_PLACE = 1e-9  # relative


class Fact(NamedTuple):
    """Something that a driver knows of the day, in words such as "Leave at" and "08:10"."""

    kind: str
    lead: str
    value: str


class Differences:
    """Two plans of one day, which are compared vehicle by vehicle."""

    def __init__(
        self, problem: Problem, old: Plan, new: Plan, changes: Changes, details: Details
    ) -> None:
        assert new.underway is not None
        self.problem, self.old, self.new, self.details = problem, old, new, details
        self.now, self.schedule = new.underway.now, Schedule(problem, new)
        self.cargo = {left.vehicle: left.cargo for left in new.underway.departed}
        self.cancelled = {str(c.id) for c in (*changes.cancelled, *changes.cancelled_earlier)}
        self.was_cancelled, size = cancelled_stops(old), Roster(problem).size
        self.gone = {vehicle.number: vehicle for vehicle in old.roster if vehicle.number > size}
        self.route_of = {str(name): route for route in new.routes for name in route.customers}
        self.not_needed = {str(left.id) for left in not_needed(new)}
        self.row_of, self.underway = rows_by_name(problem), new.underway
        # A report may have put a vehicle ahead of the old timetable, or behind it.
        self.begun = {str(s.id) for route in new.routes for s in route.stops if s.start < self.now}

    def briefings(self) -> tuple[Briefing, ...]:
        """Return a briefing, which may be empty, for each vehicle that has or had a route."""
        olds, news = ({r.vehicle: r for r in plan.routes} for plan in (self.old, self.new))
        earlier, briefings = briefings_of(self.old), []
        for vehicle in sorted({*olds, *news, *earlier}):
            old, new, last = olds.get(vehicle), news.get(vehicle), earlier.get(vehicle)
            notices = [*self._reported(vehicle), *self._notices(vehicle, old, new)]
            notices.sort(key=lambda notice: KINDS.index(notice.kind))
            told = last.notices + last.earlier if last else ()
            held = self._still_holding(vehicle, told, notices, new)
            title = self._title(route) if (route := new or old) else earlier[vehicle].title
            briefings.append(Briefing(vehicle, title, tuple(notices), tuple(held)))
        return tuple(briefings)

    def _title(self, route: Route) -> str:
        """Return a vehicle's title. One that has left the fleet keeps the names that it had."""
        if (gone := self.gone.get(route.vehicle)) is None:
            return vehicle_title(self.problem, route)
        return joined_name(route.label, gone.name, gone.driver) or f"Vehicle {route.vehicle}"

    def _reported(self, vehicle: int) -> Iterator[Notice]:
        """Yield what this re-planning was told of the vehicle."""
        before = self.old.underway or Underway(self.now, ())
        if breakdown := self.underway.breakdown_of(vehicle):
            if breakdown != before.breakdown_of(vehicle):
                yield Notice(self.now, "breakdown", for_driver(self.schedule, breakdown))
        elif (delay := self.underway.delay_of(vehicle)) and delay != before.delay_of(vehicle):
            yield Notice(self.now, "delay", for_driver(self.schedule, delay))

    def _notices(self, vehicle: int, old: Route | None, new: Route | None) -> Iterator[Notice]:
        if self.underway.breakdown_of(vehicle):
            return  # Its one notice says all.
        was, ahead = self._ahead(old, self.was_cancelled), self._ahead(new, self.cancelled)
        if old and new:
            for fact, before in _changed(self._route_facts(old), self._route_facts(new)):
                yield Notice(self.now, fact.kind, f"{fact.lead} {fact.value} (was {before}).")
        elif old:
            yield Notice(self.now, "route", "Do not set out: this vehicle has no route any more.")
        elif new:
            leaves = self.schedule.time(new.departure)
            yield Notice(self.now, "route", f"This vehicle now goes out, and leaves at {leaves}.")
        for name, stop in was.items():
            if old and name not in ahead:
                yield self._taken_off(old.vehicle, stop)
        for name, stop in ahead.items():
            if new and name in was:
                yield from self._of_stop(new.vehicle, was[name], stop)
            else:
                yield self._added(stop)
        if [name for name in was if name in ahead] != [name for name in ahead if name in was]:
            names = [self._contact(stop).name or stop.id for stop in ahead.values()]
            yield Notice(self.now, "order", f"The stops have a new order: {first_few(names, 6)}.")

    def _ahead(self, route: Route | None, cancelled: set[str]) -> dict[str, Stop]:
        """Return the customers whom the route has yet to serve."""
        return {
            str(stop.id): stop
            for stop in (route.stops if route else ())
            if not (stop.reload or str(stop.id) in self.begun or str(stop.id) in cancelled)
        }

    def _added(self, stop: Stop) -> Notice:
        address, work = self._contact(stop).address, self.schedule.work(stop)
        parts = f"At {self.schedule.time(stop.start)}", address, work
        return self._about(stop, "added", " · ".join(filter(None, parts)) + ".")

    def _taken_off(self, vehicle: int, stop: Stop) -> Notice:
        route = self.route_of.get(str(stop.id))
        if str(stop.id) in self.cancelled:
            kind = "cancelled"
            advice = "Do nothing there, and drive on." if route else "Do not go there."
        elif route:
            kind, advice = "moved", f"Do not go there: {vehicle_title(self.problem, route)} does."
        elif str(stop.id) in self.not_needed:
            kind, advice = "moved", "Do not go there: an alternative to it is served instead."
        else:
            kind, advice = "unserved", "Do not go there: it no longer fits the plan."
        return self._about(stop, kind, advice + self._left_on_board(vehicle, stop, 0.0))

    def _left_on_board(self, vehicle: int, stop: Stop, delivery: float | tuple[float, ...]) -> str:
        loaded = self.cargo.get(vehicle, {}).get(str(stop.id), 0.0)
        left = self.schedule.amount(np.subtract(loaded, delivery).clip(min=0))
        return left and f" Keep its goods on board: {left}."

    def _of_stop(self, vehicle: int, old: Stop, new: Stop) -> Iterator[Notice]:
        for (kind, lead, value), was in _changed(self._stop_facts(old), self._stop_facts(new)):
            kept = self._left_on_board(vehicle, new, new.delivery) if lead == "Deliver" else ""
            yield self._about(new, kind, f"{lead} {value} (was {was}).{kept}")
        before, after = contact_of(self.old.details.get(str(old.id), {})), self._contact(new)
        if message := self._new_place(old, new, before.address, after.address):
            yield self._about(new, "address", message)
        if str(old.id) in self.old.details and (news := _contact_news(before, after)):
            yield self._about(new, "contact", news)

    def _new_place(self, old: Stop, new: Stop, was: str, address: str) -> str:
        wanted = new.location
        if self.problem.coordinates is not None:
            wanted = self.problem.coordinates[self.row_of[str(new.id)]]
        has_moved = _is_elsewhere(old.location, wanted)
        if was and address and was != address:
            message = f"Now {address} (was {was})."
            if self.problem.geographic and not has_moved:
                message += " Its place on the map is the same."  # Navigate leads there.
        elif has_moved:
            message = "Its place on the map has moved."
        else:
            return ""
        if _is_elsewhere(new.location, wanted):
            message += " The plan still leads to the old place; ask the office."
        return message

    def _stop_facts(self, stop: Stop) -> list[Fact]:
        return [
            Fact("amount", "Deliver", self.schedule.amount(stop.delivery) or "nothing"),
            Fact("amount", "Pick up", self.schedule.amount(stop.pickup) or "nothing"),
            Fact("time", "Now at", self.schedule.time(stop.start)),
        ]

    def _route_facts(self, route: Route) -> list[Fact]:
        time, amount = self.schedule.time, self.schedule.amount
        reloads = [
            f"{amount(stop.pickup) or 'nothing'} at {stop.id}, leaving at {time(stop.departure)}"
            for stop in route.stops
            if stop.reload and stop.departure >= self.now
        ]
        breaks = [f"at {time(rest.start)}" for rest in route.breaks if rest.start >= self.now]
        return [
            Fact("departure", "Leave at", time(route.departure)),
            Fact("load", "Load", amount(route.load) or "nothing"),
            Fact("reload", "Now", "; ".join(reloads) or "none"),
            Fact("break", "Now", " and ".join(breaks) or "none"),
            Fact("finish", "Finish at", time(route.finish)),
        ]

    def _still_holding(
        self, vehicle: int, earlier: tuple[Notice, ...], latest: list[Notice], route: Route | None
    ) -> list[Notice]:
        """Return the earlier notices that nothing has overtaken, since a driver may miss a page."""
        ahead = self._ahead(route, self.cancelled)
        told = {_subject(notice) for notice in latest}
        has_left = route is None or route.departure < self.now

        def holds(notice: Notice) -> bool:
            if self.underway.breakdown_of(vehicle):
                return notice.kind == "breakdown"
            if notice.id is not None:
                return (notice.kind in _TAKEN_OFF) != (str(notice.id) in ahead)
            if notice.kind == "route":
                return route is None or not has_left
            return bool(ahead) and not (has_left and notice.kind in ("departure", "load"))

        return [notice for notice in earlier if _subject(notice) not in told and holds(notice)]

    def _about(self, stop: Stop, kind: str, message: str) -> Notice:
        return Notice(self.now, kind, message, stop.id, self._contact(stop).name)

    def _contact(self, stop: Stop) -> Contact:
        transfer = self.schedule.transfer_contact(stop.id)
        return transfer or contact_of(self.details.get(str(stop.id), {}))


def _changed(old: list[Fact], new: list[Fact]) -> list[tuple[Fact, str]]:
    """Return each fact that has changed, with the value that it had."""
    return [(fact, was.value) for was, fact in zip(old, new, strict=True) if was != fact]


def _subject(notice: Notice) -> tuple[str, str, str]:
    """Return what a later notice has in common with one that it replaces."""
    lead = notice.message.split()[0] if notice.kind == "amount" else ""
    return str(notice.id), "off" if notice.kind in _TAKEN_OFF else notice.kind, lead


def _contact_news(old: Contact, new: Contact) -> str:
    news = []
    if old.name not in ("", new.name):
        news.append(f"It was called {old.name}.")
    if [phone.dialled for phone in old.phones] != [phone.dialled for phone in new.phones]:
        news.append(f"Phone: now {', '.join(phone.written for phone in new.phones) or 'none'}.")
    if old.notes != new.notes:
        news.append(f"Note: now {'; '.join(new.notes).rstrip('.') or 'none'}.")
    return " ".join(news)


def _is_elsewhere(place: tuple[float, float] | None, other: tuple[float, float] | None) -> bool:
    return place is not None and other is not None and not np.allclose(place, other, _SAME_PLACE, 0)

"""One route as a small page for a phone. It has no script, since mail previews run none."""

from collections.abc import Iterator
from html import escape
from itertools import count
from math import floor
from string import Template
from urllib.parse import urlencode

from gpu_ialns.model import Route, Stop
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import ends_of, joined_name, vehicle_title
from gpu_ialns.model.wording import counted, format_number
from gpu_ialns.report.briefing import sections
from gpu_ialns.report.drawing import distance_caption, distance_unit
from gpu_ialns.report.page import assets
from gpu_ialns.report.schedule import Schedule

MARK = '<meta name="generator" content="gpu-ialns">'
NAVIGATION = "https://www.google.com/maps/dir/?"  # opens the maps app on Android and iOS alike
_AMPLE_SLACK = 60  # From this much up, the time to spare is not shown.


class Markup(str):
    """Text that is HTML already. Any other is escaped as it goes into a tag."""


def tag(name: str, kind: str, *children: object, href: str = "") -> Markup:
    """Return an element of the CSS class `kind`, or nothing if it would be empty."""
    attributes = "".join(f' {k}="{escape(v)}"' for k, v in (("class", kind), ("href", href)) if v)
    inner = "".join(c if isinstance(c, Markup) else escape(str(c)) for c in children if c)
    return Markup(f"<{name}{attributes}>{inner}</{name}>" if inner else "")


def render(schedule: Schedule, route: Route, preface: str = "") -> str:
    problem, plan = schedule.problem, schedule.plan
    start, end = ends_of(problem, route)
    faults = [schedule.fault_for_driver(f) for f in plan.violations if f.vehicle == route.vehicle]
    cancelled = sum(map(schedule.is_cancelled, route.stops))
    facts = _joined(
        schedule.day,
        counted(len(route.customers) - cancelled, "stop"),
        cancelled and f"{cancelled} cancelled",
        route.trips > 1 and counted(route.trips, "trip"),
        distance_unit(problem) and f"{route.distance:,.1f} {distance_unit(problem)}",
        f"{schedule.time(route.departure)} – {schedule.time(route.finish)}",
        _replanned(schedule),
    )
    load = schedule.amount(route.load)
    leaving = _joined(
        f"Leave {schedule.name(start)} at {schedule.time(route.departure)}",
        load and f"load {load}",
    )
    flag = faults and tag("a", "flag", counted(len(faults), "warning"), href="#cautions")
    stops = list(_items(schedule, route))
    if end is not None:
        heading = _heading(schedule, route.finish, f"Finish at {schedule.name(end)}")
        stops.append(tag("li", "depot", heading, tag("p", "links", *_links(schedule, end))))
    return _page(
        schedule,
        vehicle_title(problem, route),
        tag("p", "muted", facts, " ", flag),
        tag("p", "caution", preface),
        _briefing(schedule, route.vehicle),
        tag("p", "", leaving),
        tag("p", "muted", schedule.traffic_caption),
        tag("ol", "", *stops),
        Markup('<a id="cautions"></a>'),
        *(tag("p", "caution", fault) for fault in faults),
        tag("p", "signature", "Driver's signature" + ("" if schedule.day else " and date")),
        tag("p", "muted", _joined(problem.name, distance_caption(problem), schedule.time_caption)),
    )


def render_idle(schedule: Schedule, vehicle: int, preface: str = "") -> str:
    """Return a page that replaces an earlier plan's, which a driver might still follow."""
    return _page(
        schedule,
        idle_title(schedule, vehicle),
        tag("p", "muted", _joined(schedule.problem.name, schedule.day, _replanned(schedule))),
        tag("p", "caution", preface),
        tag("p", "work", "It has no route in this plan."),
        _briefing(schedule, vehicle),
    )


def idle_title(schedule: Schedule, vehicle: int) -> str:
    if briefing := schedule.briefings.get(vehicle):
        return briefing.title
    fleet = Roster(schedule.problem)
    names = (fleet[vehicle].name, fleet[vehicle].driver) if vehicle <= fleet.size else ()
    return joined_name(f"Vehicle {vehicle}", *names)


def _page(schedule: Schedule, title: str, *parts: Markup) -> str:
    running_head = _joined(title, schedule.day or "Date: ______________", _replanned(schedule))
    return Template(assets("driver.html")).substitute(
        mark=MARK,
        title=escape(title),
        running_head=escape(running_head),
        style=assets("driver.css"),
        body="\n".join(parts),
    )


def _replanned(schedule: Schedule) -> str:
    underway = schedule.plan.underway
    return f"re-planned at {schedule.time(underway.now)}" if underway else ""


def _briefing(schedule: Schedule, vehicle: int) -> Markup:
    parts = []
    for title, lines in sections(schedule, vehicle):
        parts.append(tag("p", "title", title))
        for kind, who, message in lines:
            parts.append(tag("p", "notice", _flag(kind), " ", tag("b", "who", who), " ", message))
    return tag("section", "briefing" + " quiet" * (len(parts) == 1), *parts)


def _items(schedule: Schedule, route: Route) -> Iterator[Markup]:
    """Yield the route's customers, reloads and breaks, in order."""
    numbers, trips = count(1), count(2)
    for index, stop in enumerate((*route.stops, None)):
        for rest in (rest for rest in route.breaks if rest.before == index):
            heading = _heading(schedule, rest.start, rest.name or "Break")
            until = f"{schedule.length(rest.end - rest.start)}, until {schedule.time(rest.end)}"
            yield tag("li", "break", heading, tag("p", "muted", until))
        if stop and stop.reload:
            yield _reload(schedule, next(trips), stop)
        elif stop:
            yield _stop(schedule, route, next(numbers), stop)


def _reload(schedule: Schedule, trip: int, stop: Stop) -> Markup:
    return tag(
        "li",
        "depot" + " done" * schedule.is_done(stop),
        _heading(schedule, stop.start, f"Reload at {schedule.name(stop.row)}"),
        tag("p", "work", schedule.work(stop)),
        tag("p", "muted", f"Leave on trip {trip} at {schedule.time(stop.departure)}"),
        tag("p", "links", *_links(schedule, stop.row)),
    )


def _stop(schedule: Schedule, route: Route, order: int, stop: Stop) -> Markup:
    contact = schedule.contact(stop.row)
    title = f"{order}. {contact.name or stop.id}"
    if schedule.is_cancelled(stop):
        heading = _heading(schedule, stop.start, title, _flag("cancelled"))
        advice = tag("p", "work", "Nothing to do here.")
        return tag("li", "cancelled", heading, tag("p", "", contact.address), advice)
    is_late, is_done = schedule.is_late(route.vehicle, stop), schedule.is_done(stop)
    states = ["late"] * is_late + ["tight"] * schedule.is_tight(stop) + ["done"] * is_done
    return tag(
        "li",
        "done" * is_done,
        _heading(schedule, stop.start, title, *map(_flag, (*states, schedule.change(stop)))),
        tag("p", "", contact.address),
        tag(
            "p",
            "work",
            _joined(schedule.work(stop), schedule.part(stop), schedule.shipment(route, stop)),
        ),
        tag("p", "work", schedule.sequence(route, stop)),
        *(tag("p", "amended", notice.message) for notice in schedule.amendments(route, stop)),
        tag("p", "muted", _timing(schedule, stop, is_late)),
        tag("p", "muted", _joined(contact.name and str(stop.id), *contact.notes, *contact.others)),
        *(tag("p", "caution", caution) for caution in schedule.cautions.get(stop.row, ())),
        tag("p", "links", *_links(schedule, stop.row)),
        tag("p", "signature on-paper", "Received by"),
    )


def _timing(schedule: Schedule, stop: Stop, is_late: bool) -> str:
    """Return the stop's window, how close it is, and any wait."""
    slack, arrival = schedule.slack(stop), schedule.time(stop.arrival)
    spare = ""
    if 0 <= slack < _AMPLE_SLACK:
        spare = f"{floor(slack + 1e-6)} min" if schedule.in_minutes else format_number(slack)
    return _joined(
        schedule.window(stop.row),
        spare and f"{spare} to spare",
        is_late and f"{schedule.length(stop.lateness or -slack)} late",
        arrival != schedule.time(stop.start) and f"arrive {arrival} and wait",
    )


def _heading(schedule: Schedule, time: float, *parts: str) -> Markup:
    return tag("h2", "", tag("time", "", schedule.time(time)), *parts)


def _flag(state: str) -> Markup:
    return tag("b", f"flag {state}", state)


def _links(schedule: Schedule, row: int) -> Iterator[Markup]:
    problem, contact = schedule.problem, schedule.contact(row)
    destination = contact.address
    if problem.geographic and problem.coordinates is not None and not problem.unlocated[row]:
        destination = "{1:.6f},{0:.6f}".format(*problem.coordinates[row])
    if destination:
        query = urlencode({"api": 1, "destination": destination}, safe=",", errors="replace")
        yield tag("a", "navigate", "Navigate", href=NAVIGATION + query)
    for written, dialled in contact.phones:
        yield tag("a", "", f"Call {written}", href=f"tel:{dialled}")


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)

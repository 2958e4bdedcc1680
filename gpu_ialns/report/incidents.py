"""Delays, breakdowns and whom to phone, in the words of the terminal, the pages and workbooks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Id, Problem, Underway
from gpu_ialns.model.incidents import Breakdown, Delay
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.plan import not_needed
from gpu_ialns.model.roster import Roster, title
from gpu_ialns.model.wording import counted, first_few, format_time
from gpu_ialns.report.schedule import Schedule

_FATES = "Collected from it", "Sent again from the depot", "Not delivered", "Not needed"


class CallLine(NamedTuple):
    """A customer to phone."""

    order: Id
    name: str
    phone: str
    promised: str
    now: str
    since: str  # empty if it is news of the last re-planning


def call_lines(schedule: Schedule) -> list[CallLine]:
    """Return the calls, with the news first."""
    if not (schedule.changes and schedule.plan.underway):
        return []
    lines, replanned = [], schedule.plan.underway.now
    for call in sorted(schedule.changes.calls, key=lambda call: call.since < replanned):
        news = "not coming"
        if call.time is not None:
            how = f"{schedule.length(call.lateness)} late" if call.lateness else "on time after all"
            news = f"{schedule.time(call.time)}, {how}"
        news = f"part {call.part}: {news}" if call.part > 1 else news
        since = schedule.time(call.since) if call.since < replanned else ""
        promised = schedule.windows(call.windows)
        lines.append(CallLine(call.id, call.name, call.phone, promised, news, since))
    return lines


def incident_lines(schedule: Schedule) -> list[str]:
    """Return a sentence or two on each report of the day."""
    if (underway := schedule.plan.underway) is None:
        return []
    lines, roster = [], Roster(schedule.problem)
    reports: list[Delay | Breakdown] = [*underway.delays, *underway.breakdowns]
    for report in sorted(reports, key=lambda report: report.at):
        if isinstance(report, Delay):
            what = f"is {_off_timetable(schedule, report)}."
        else:
            near = "" if report.place is None else f" near {report.place}"
            what = f"has broken down{near}.{_goods(schedule, underway, report)}"
        known = report.vehicle <= roster.size
        vehicle = title(roster[report.vehicle]) if known else f"vehicle {report.vehicle}"
        lines.append(f"{schedule.time(report.at)}: {vehicle} {what}")
    return lines


def for_driver(schedule: Schedule, report: Delay | Breakdown) -> str:
    """Return what a vehicle's own driver is told of a report."""
    if isinstance(report, Delay):
        return f"You are {_off_timetable(schedule, report)}. The times below allow for that."
    advice = list(_handovers(schedule, report))
    if report.place is not None:
        advice.append("Keep all other goods on board." if advice else "Keep all goods on board.")
    return " ".join(["This vehicle has broken down, and makes no more stops.", *advice])


def _handovers(schedule: Schedule, breakdown: Breakdown) -> Iterator[str]:
    """Yield a sentence on each vehicle that comes to collect goods from a broken one."""
    for route in schedule.plan.routes:
        if stops := [stop for stop in route.stops if schedule.breakdown_at(stop.id) == breakdown]:
            orders = first_few([stop.partner for stop in stops])
            collector = title(Roster(schedule.problem)[route.vehicle])
            yield f"Hand {orders} to {collector}, at {schedule.time(stops[0].start)}."


def assumption(day: Problem, underway: Underway, vehicle: int) -> str:
    """Return where a report is taken to leave a vehicle, so that the planner can correct that."""
    left = next((each for each in underway.departed if each.vehicle == vehicle), None)
    stops = left.stops if left else ()
    served = [stop.id for stop in stops if stop.start < underway.now and not stop.reload]
    done = f"served {counted(len(served), 'stop')}" + (f", up to {served[-1]}" if served else "")
    if breakdown := underway.breakdown_of(vehicle):
        state = "be in its depot" if breakdown.place is None else f"stand near {breakdown.place}"
    elif left is None:
        state = f"leave no sooner than {format_time(day, underway.earliest_departure(vehicle))}"
    elif left.finish is not None:
        state = f"finish at {format_time(day, left.finish)}"
    elif stops[-1].start < underway.now:
        state = f"leave {stops[-1].id} at {format_time(day, stops[-1].departure)}"
    else:
        state = f"reach {stops[-1].id} at {format_time(day, stops[-1].arrival)}"
    return f"The plan takes {title(Roster(day)[vehicle])} to have {done}, and to {state}."


def _off_timetable(schedule: Schedule, delay: Delay) -> str:
    if not delay.length:
        return "on time"
    return f"{schedule.length(abs(delay.length))} {'late' if delay.length > 0 else 'early'}"


def _goods(schedule: Schedule, underway: Underway, breakdown: Breakdown) -> str:
    """Return what becomes of the goods on a broken vehicle."""
    stops = [stop for route in schedule.plan.routes for stop in route.stops]
    fate_of = {str(left.id): "Not needed" for left in not_needed(schedule.plan)}
    fate_of |= {key_of(stop): "Sent again from the depot" for stop in stops}
    collections = (stop for stop in stops if schedule.breakdown_at(stop.id) == breakdown)
    fate_of |= {str(stop.partner): "Collected from it" for stop in collections}
    fates: dict[str, list[Id]] = {fate: [] for fate in _FATES}
    for name in breakdown.goods:
        fates[fate_of.get(name, "Not delivered")].append(name)
    if breakdown.place is not None:
        senders = {str(stop.id) for stop in stops if stop.partner is not None}
        pickups = _pickups_of_last_trip(underway, breakdown.vehicle)
        fates["Picked up, and still on it"] = [name for name in pickups if str(name) not in senders]
    return "".join(f" {fate}: {first_few(names)}." for fate, names in fates.items() if names)


def _pickups_of_last_trip(underway: Underway, vehicle: int) -> list[Id]:
    pickups: list[Id] = []
    for stop in (s for left in underway.departed if left.vehicle == vehicle for s in left.stops):
        if stop.reload:
            pickups.clear()
        elif np.any(stop.pickup):
            pickups.append(stop.id)
    return pickups

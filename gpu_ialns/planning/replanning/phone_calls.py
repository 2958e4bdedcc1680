"""Whom to phone on a day with a delay or a breakdown."""

from gpu_ialns.model import Id, Plan, Problem
from gpu_ialns.model.changes import PhoneCall
from gpu_ialns.model.details import details_of
from gpu_ialns.model.plan import changes_of, not_served, reported_vehicles
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.wording import format_time
from gpu_ialns.report.contacts import contact_of


def phone_calls(problem: Problem, old: Plan, new: Plan) -> tuple[PhoneCall, ...]:
    """Return the calls that still hold, by the ends of their windows. News has today's `since`."""
    if new.underway is None or not reported_vehicles(new.underway):
        return ()
    now, row_of, changes = new.underway.now, rows_by_name(problem), changes_of(old)
    # A customer who has had bad news also hears when it improves.
    told = {
        str(c.id): c for c in (changes.calls if changes else ()) if c.time is None or c.lateness
    }
    was = {str(stop.id): stop for route in old.routes for stop in route.stops}
    missed = {str(fault.customer) for fault in new.violations if fault.kind == "window"}

    def is_same(time: float | None, other: float | None) -> bool:
        if time is None or other is None:
            return time is other
        return format_time(problem, time) == format_time(problem, other)

    def call(id_: Id, time: float | None, lateness: float) -> PhoneCall:
        row, earlier = row_of[str(id_)], told.get(str(id_))
        contact = contact_of(details_of(problem, row))
        phone = ", ".join(each.written for each in contact.phones)
        since = earlier.since if earlier and is_same(earlier.time, time) else now
        return PhoneCall(id_, contact.name, phone, windows_of(problem, row), time, lateness, since)

    expected = was.keys() | told.keys()
    calls = [call(u.id, None, 0.0) for u in not_served(new) if str(u.id) in expected]
    for stop in (stop for route in new.routes for stop in route.stops if stop.start >= now):
        if stop.reload or (name := str(stop.id)) not in row_of:
            continue
        # A soft window may have been planned late from the start.
        before = was.get(name)
        is_later = not before or (
            stop.start > before.start and not is_same(stop.start, before.start)
        )
        if name in missed:
            opened = (end for opens, end in windows_of(problem, stop.row) if opens <= stop.start)
            calls.append(call(stop.id, stop.start, stop.start - max(opened)))
        elif name in told or (stop.lateness and is_later):
            calls.append(call(stop.id, stop.start, stop.lateness))
    return tuple(sorted(calls, key=lambda each: each.windows[-1][1]))

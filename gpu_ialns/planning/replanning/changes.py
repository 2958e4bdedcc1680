"""How a re-planned day differs from the plan before it."""

from collections.abc import Iterable
from dataclasses import replace

from gpu_ialns.judge.transfers import with_transfers
from gpu_ialns.model import Changes, Id, Plan, Problem
from gpu_ialns.model.changes import Briefing, Change
from gpu_ialns.model.details import Details, details_by_id
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.plan import (
    cancelled_stops,
    changes_of,
    fixed_stops,
    is_empty,
    not_needed,
    not_served,
    transfer_stops,
)
from gpu_ialns.planning.replanning.briefings import KINDS, Differences
from gpu_ialns.planning.replanning.phone_calls import phone_calls
from gpu_ialns.report.contacts import contact_of


def changes_between(problem: Problem, old: Plan, new: Plan) -> Changes:
    """Return what has changed. Both plans have today's vehicle numbers."""
    assert new.underway is not None
    problem = with_transfers(problem, new.underway)
    now, earlier = new.underway.now, changes_of(old)
    before, after = _vehicles(old), _vehicles(new)
    orders = {str(problem.ids[row]): problem.ids[row] for row in problem.customers}
    for name in transfer_stops(new.underway) - after.keys():
        orders.pop(name, None)
    fixed = fixed_stops(new)
    remembered: Details = {**(earlier.details if earlier else {}), **old.details}
    details = {name: cells for name, cells in remembered.items() if name not in orders}
    details |= details_by_id(problem)

    def group(ids: Iterable[Id]) -> tuple[Change, ...]:
        return tuple(
            Change(id_, before.get(name), after.get(name), contact_of(details.get(name, {})).name)
            for id_ in ids
            for name in [str(id_)]
        )

    visits = {str(s.id): s for route in old.routes for s in route.stops if not s.reload}
    was_cancelled = cancelled_stops(old)

    def is_cancelled(name: str) -> bool:
        if (stop := fixed.get(name)) is None:
            return name not in orders
        if stop.start < now:
            return name in was_cancelled
        # A stop that is being driven to is also cancelled by emptying its row.
        is_emptied = is_empty(stop) and (name in was_cancelled or not is_empty(visits[name]))
        return name not in orders or is_emptied

    known = [stop.id for stop in visits.values()] + [left.id for left in old.unserved]
    cancelled = group(id_ for id_ in known if is_cancelled(str(id_)))
    reported = (*earlier.cancelled_earlier, *earlier.cancelled) if earlier else ()
    standing = {str(c.id): c for c in cancelled if str(c.id) in was_cancelled}
    standing |= {str(c.id): c for c in reported if str(c.id) not in before.keys() | orders.keys()}
    planned = group(id_ for name, id_ in orders.items() if name in before and name not in fixed)
    listed = before.keys() | {str(left.id) for left in not_needed(new)}
    changes = Changes(
        new=group(id_ for name, id_ in orders.items() if name not in listed),
        cancelled=tuple(change for change in cancelled if str(change.id) not in was_cancelled),
        moved=tuple(change for change in planned if change.after not in (None, change.before)),
        fixed=group(stop.id for stop in fixed.values()),
        unserved=group(left.id for left in not_served(new)),
        cancelled_earlier=tuple(standing.values()),
        details={name: details[name] for name in fixed if name in details and name not in orders},
        calls=phone_calls(problem, old, new),
    )
    return replace(changes, briefings=Differences(problem, old, new, changes, details).briefings())


def with_edit(problem: Problem, old: Plan, new: Plan) -> Plan:
    """Return an edited plan with its changes, which add to any that were made at the same time."""
    if new.underway is None:
        return new
    underway = replace(new.underway, changes=changes_between(problem, old, new))
    return as_one_round(old, replace(new, underway=underway))


def as_one_round(old: Plan, new: Plan) -> Plan:
    """Return the new plan with the old one's changes added, if both were made at the same time.

    Drivers may then have heard of neither. Both plans have today's vehicle numbers.
    """
    first, second = changes_of(old), changes_of(new)
    if not (first and second and old.underway and new.underway):
        return new
    if old.underway.now != new.underway.now:
        return new
    changes = _added_up(first, second, new, new.underway.now)
    return replace(new, underway=replace(new.underway, changes=changes))


def _added_up(first: Changes, second: Changes, new: Plan, now: float) -> Changes:
    after = {key_of(stop): route.vehicle for route in new.routes for stop in route.stops}
    before = {key_of(c): c.before for c in (*first.new, *first.moved, *first.unserved)}

    def overall(*changes: Change) -> dict[str, Change]:
        return {
            key: replace(change, before=before.get(key, change.before), after=after.get(key))
            for change in changes
            for key in [key_of(change)]
        }

    def together(briefing: Briefing) -> Briefing:
        notices = [*briefing.notices, *(n for n in briefing.earlier if n.at == now)]
        # A stored plan may have a kind that is not known here, which then comes last.
        notices.sort(key=lambda notice: (*KINDS, notice.kind).index(notice.kind))
        earlier = tuple(notice for notice in briefing.earlier if notice.at != now)
        return replace(briefing, notices=tuple(notices), earlier=earlier)

    recent = set(map(key_of, first.cancelled))
    still = (change for change in second.cancelled_earlier if key_of(change) in recent)
    cancelled = overall(*still, *second.cancelled)
    added, moved = overall(*first.new, *second.new), overall(*first.moved, *second.moved)
    return replace(
        second,
        new=tuple(change for key, change in added.items() if key not in cancelled),
        moved=tuple(
            c for key, c in moved.items() if key not in added and c.after not in (None, c.before)
        ),
        unserved=tuple(overall(*second.unserved).values()),
        cancelled=tuple(cancelled.values()),
        cancelled_earlier=tuple(c for c in second.cancelled_earlier if key_of(c) not in cancelled),
        briefings=tuple(map(together, second.briefings)),
    )


def _vehicles(plan: Plan) -> dict[str, int | None]:
    served = {str(name): route.vehicle for route in plan.routes for name in route.customers}
    return {**{str(left.id): None for left in plan.unserved}, **served}

"""How a re-planned day differs from the plan before it."""

from collections.abc import Iterable
from dataclasses import replace

from gpu_ialns.judge.transfers import with_transfers
from gpu_ialns.model import Changes, Id, Plan, Problem
from gpu_ialns.model.changes import Change
from gpu_ialns.model.details import Details, details_by_id
from gpu_ialns.model.plan import (
    cancelled_stops,
    changes_of,
    fixed_stops,
    is_empty,
    not_needed,
    not_served,
    transfer_stops,
)
from gpu_ialns.planning.replanning.briefings import Differences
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


def _vehicles(plan: Plan) -> dict[str, int | None]:
    served = {str(name): route.vehicle for route in plan.routes for name in route.customers}
    return {**{str(left.id): None for left in plan.unserved}, **served}

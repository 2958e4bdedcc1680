"""What a plan says of its locks: in notes, and in the reasons for orders that are left out."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from gpu_ialns.judge.reasons import FREE_VEHICLE, NO_PLACE, is_no_proof
from gpu_ialns.model import Plan, Unserved
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Roster, title
from gpu_ialns.model.wording import counted, first_few
from gpu_ialns.search.locks.locks import Locks, RowsByVehicle
from gpu_ialns.search.locks.reloads import is_within
from gpu_ialns.search.locks.rest import Rest


def lock_notes(locks: Locks, routes: RowsByVehicle) -> Iterator[str]:
    roster, known = Roster(locks.problem), {each.number: each for each in locks.plan.roster}
    labels = {route.vehicle: route.label for route in locks.plan.routes}

    def titles(vehicles: Collection[int]) -> str:
        return first_few(
            [labels.get(v) or title(known.get(v, roster[v])) for v in sorted(vehicles)]
        )

    if driving := locks.named & locks.routes.keys():
        yield f"Locked, and unchanged: {titles(driving)}."
    if idle := locks.named - driving:
        yield f"Locked with no route, and so idle: {titles(idle)}."
    if locks.keeps_all:
        added = {row for rows in routes.values() for row in rows} - locks.stops
        orders = counted(len(added - {*locks.problem.depots}), "order")
        yield f"Kept in place: {counted(len(locks.stops), 'stop')}. Added: {orders}."
        if moved := [v for v in locks.pins if not is_within(locks.routes[v], routes[v])]:
            yield f"Reloads were moved, to make room: {titles(moved)}."
    elif locks.stops:
        yield f"Locked to their vehicles, and in order: {counted(len(locks.stops), 'stop')}."
    if locks.stuck:
        yield (
            "No route within the rules was found for the locked stops of "
            f"{titles(locks.stuck)}. They stay as they are, and nothing was added to them."
        )
    if locks.cancelled:
        yield f"No longer among the orders, and so taken off: {first_few(locks.cancelled)}."


def unserved_with_locks(plan: Plan, locks: Locks, rest: Rest) -> tuple[Unserved, ...]:
    """Return the plan's unserved orders. The judge, who gave their reasons, knows of no locks."""
    row_of = rows_by_name(locks.problem)
    return tuple(
        replace(left, reason=_reason(left.reason, row_of[str(left.id)], locks, rest))
        for left in plan.unserved
    )


def _reason(usual: str, row: int, locks: Locks, rest: Rest) -> str:
    if not is_no_proof(usual):
        return usual
    if (other := rest.blocked.get(row)) is not None:
        where = (
            "is on a locked route" if other in locks.held_rows else "gives way to a locked order"
        )
        return f"it must share a route with {locks.problem.ids[other]}, which {where}"
    if rest.has_no_vehicle(row):
        return "every vehicle that could serve it is locked"
    limits = []
    if locks.held:
        usual = usual.replace(FREE_VEHICLE, NO_PLACE)  # That vehicle may be locked.
        limits.append(f"{counted(len(locks.held), 'locked vehicle')} could not be used")
    if pinned := sum(map(len, locks.pins.values())):
        limits.append(f"{counted(pinned, 'locked stop')} could not move")
    return "; ".join([usual, *limits])

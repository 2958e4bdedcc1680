"""A vehicle that cannot leave on time. What no other can deliver on time, it delivers late.

It then counts as having left with those goods, though its departure is still to come.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace

from gpu_ialns.judge.check import check_route
from gpu_ialns.judge.excuses import OF_TIME
from gpu_ialns.judge.underway import with_needs
from gpu_ialns.model import Departed, Id, Plan, Problem, Route, Underway
from gpu_ialns.model.plan import not_needed
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.planning.replanning.next_trip import part_of
from gpu_ialns.planning.replanning.snapshot import first_load


def settle_late_starts(
    day: Problem,
    underway: Underway,
    old: Plan,
    locked: Set[int],
    attempt: Callable[[Sequence[Route]], Plan],
) -> tuple[Underway, list[Route]]:
    """Return what is fixed, and the routes to start from. `attempt` plans with nothing late."""
    row_of, starts = rows_by_name(day), {route.vehicle: route for route in old.routes}
    gone = {left.vehicle for left in underway.departed} | {b.vehicle for b in underway.breakdowns}
    held, is_too_late = [], False
    for vehicle, route in starts.items():
        is_held = vehicle not in gone | locked and underway.delay_of(vehicle)
        if is_held and any(str(name) in row_of for name in route.customers):
            names = [name for name in route.visits if str(name) in row_of]
            starts[vehicle], faults = check_route(day, vehicle, names, underway)
            held.append(starts[vehicle])
            is_too_late |= bool(faults)
    if not is_too_late:
        return underway, list(starts.values())

    trial = attempt(list(starts.values()))
    served_by = {str(name): route.vehicle for route in trial.routes for name in route.customers}
    served_by |= {str(u.id): served_by[str(u.instead)] for u in not_needed(trial)}
    punctual = (r for r in old.routes if r.vehicle not in gone and not underway.delay_of(r.vehicle))
    # Its orders may not push those of other vehicles out.
    if served_by.keys() >= {str(name) for r in punctual for name in r.customers} & row_of.keys():
        starts = {route.vehicle: route for route in trial.routes}
    else:
        served_by = {}
    for route in held:
        loaded = first_load(route)
        if served_by.keys() >= loaded.keys():
            continue
        kept = (name for name in loaded if served_by.get(name, route.vehicle) == route.vehicle)
        names = part_of(day, route.visits, with_needs(day, kept))
        if late := _all_that_fit(day, underway, route.vehicle, names):
            starts[route.vehicle] = late
            left = Departed.of(late, 1, first_load(late))
            underway = replace(underway, departed=(*underway.departed, left))
    return underway, list(starts.values())


def _all_that_fit(day: Problem, underway: Underway, vehicle: int, names: list[Id]) -> Route | None:
    """Return a route that breaks no rules but those on times, since orders may have changed."""
    while names:
        route, faults = check_route(day, vehicle, names, underway)
        if not (fault := next((each for each in faults if each.kind not in OF_TIME), None)):
            return route
        names.remove(fault.customer if fault.customer in names else names[-1])
        names = part_of(day, names, {*map(str, names)})
    return None

"""Moving a stop to where a planner says. The judge then tells what that breaks."""

from dataclasses import replace
from typing import NamedTuple

from gpu_ialns.judge.check import check, judge
from gpu_ialns.judge.sharing import parts_of
from gpu_ialns.model import InputError, Plan, Problem, Route, Underway
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.plan import has_parts
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Roster, title
from gpu_ialns.model.vehicles import useful_stops
from gpu_ialns.model.wording import format_time
from gpu_ialns.planning.editing.placing import at_best_place, at_least_harm
from gpu_ialns.planning.offers.hosts import Hosts
from gpu_ialns.planning.replanning.changes import with_edit
from gpu_ialns.planning.replanning.next_trip import part_of, without_idle_reload
from gpu_ialns.planning.replanning.snapshot import require_not_earlier, snapshot

Routes = dict[int, list[int]]  # each vehicle's rows


class Move(NamedTuple):
    """A stop, and where it is to go. A shipment's other stop goes along to another vehicle."""

    order: str
    part: int = 1  # of a split order; 0 for the first that is on no route
    vehicle: int | None = None  # None takes it off its route
    before: int | None = None  # an index in that vehicle's stops as they are; None for the best


@collector_paused()
def moved(problem: Problem, plan: Plan, move: Move, now: float | None = None) -> Plan:
    """Return the judged plan after the move. With `now`, what has been driven by then is fixed."""
    parts = parts_of(problem, plan)
    old = parts.apart(plan) if has_parts(plan) else plan
    hosts = Hosts(parts.problem, _as_of(parts.problem, old, now))
    row = _row_of(parts, hosts, move)
    _require_movable(parts, hosts, row, move)

    routes = {walk.vehicle: list(walk.rows) for walk in hosts.day.walks}
    new = _judged(parts.problem, hosts, *_rearranged(parts.problem, hosts, routes, row, move))
    new = with_edit(parts.problem, old, with_locks(new, old.locked))
    return check(problem, parts.joined(new)) if has_parts(plan) else new


def without_cancelled(problem: Problem, plan: Plan) -> Plan:
    """Return a judged plan without the stops that the orders lack, or trips that are now empty."""

    def tidied(route: Route) -> Route:
        kind, rows = problem.fleet[route.vehicle_type], [stop.row for stop in route.stops]
        return replace(
            route, stops=tuple(route.stops[k] for k in useful_stops(problem, kind, rows))
        )

    return check(problem, replace(plan, routes=tuple(map(tidied, plan.routes))))


def _as_of(problem: Problem, plan: Plan, now: float | None) -> Plan:
    if now is None or (plan.underway and now == plan.underway.now):
        return plan
    require_not_earlier(problem, plan, now)
    return replace(plan, underway=snapshot(problem, plan, now))


def _row_of(parts: Parts, hosts: Hosts, move: Move) -> int:
    day = hosts.day
    row = rows_by_name(day.problem).get(move.order)
    if row is None or row in day.problem.depots:
        raise InputError(f"no order has the id {move.order!r}")
    own = parts.rows.get(row, [row])
    found = own[move.part - 1 :] if move.part else [r for r in own if r not in day.walk_of]
    if not found:
        raise InputError(f"{move.order} has no such part")
    return found[0]


def _require_movable(parts: Parts, hosts: Hosts, row: int, move: Move) -> None:
    day, roster = hosts.day, Roster(hosts.day.problem)
    if _is_fixed(hosts, row):
        now = format_time(day.problem, day.now)
        raise InputError(f"{move.order} is served or being driven to by {now}, so it stays")
    if move.vehicle is None:
        if any(row in own for own in parts.rows.values()):
            raise InputError(f"a part of {move.order} can only go to another place or vehicle")
    elif why := day.problem.unlocated[row]:
        raise InputError(f"{move.order} has no place to go to: {why}")
    elif not 1 <= move.vehicle <= roster.size:
        raise InputError(f"the fleet has no vehicle {move.vehicle}")
    elif move.vehicle in hosts.done:
        raise InputError(f"{title(roster[move.vehicle])} does no more today")


def _is_fixed(hosts: Hosts, row: int) -> bool:
    walk = hosts.day.walk_of.get(row)
    return walk is not None and row in walk.rows[: walk.fixed]


def _rearranged(
    problem: Problem, hosts: Hosts, routes: Routes, row: int, move: Move
) -> tuple[Routes, Underway | None]:
    """Return the routes after the move, and what has happened if a vehicle now goes out again."""
    lookups, target = hosts.day.lookups, routes.get(move.vehicle or 0, [])
    pair = lookups.origin[row], row, lookups.destination[row]
    order = [each for each in pair if each >= 0 and not _is_fixed(hosts, each)]
    if move.before is not None:
        order = [each for each in order if each == row or each not in target]
    others = {vehicle: [r for r in rows if r not in order] for vehicle, rows in routes.items()}
    if move.vehicle is None:
        return others, hosts.plan.underway

    # A trip that this empties keeps its reload for now, since the stop may go back into it.
    names = {str(hosts.day.problem.ids[each]) for each in order}
    trimmed = (
        replace(route, stops=tuple(stop for stop in route.stops if str(stop.id) not in names))
        for route in hosts.plan.routes
    )
    alone = Hosts(problem, replace(hosts.plan, routes=tuple(trimmed)), only=move.vehicle)
    (host,) = alone.all
    if move.before is None:
        rows = at_best_place(alone, order)
    else:
        index = sum(each not in order for each in target[: move.before])
        rows = list(host.route.rows)
        rows.insert(max(index, host.fixed), row)
        rows = at_least_harm(alone, rows, [each for each in order if each != row])
    return others | {move.vehicle: rows}, alone.underway_with(host)


def _judged(problem: Problem, hosts: Hosts, routes: Routes, underway: Underway | None) -> Plan:
    """Judge these routes, less the reloads that no longer serve a purpose."""
    day, plan = hosts.day.problem, hosts.plan
    departed = {left.vehicle: left for left in underway.departed} if underway else {}
    row_of, visits = rows_by_name(day), []
    for vehicle, rows in sorted(routes.items()):
        fixed = departed[vehicle].stops if vehicle in departed else ()
        ahead = part_of(day, [day.ids[row] for row in rows[len(fixed) :]], row_of)
        if underway and fixed and not ahead and not underway.breakdown_of(vehicle):
            departed[vehicle] = without_idle_reload(day, departed[vehicle], underway.now)
            fixed = departed[vehicle].stops
        visits.append((vehicle, [*(stop.id for stop in fixed), *ahead]))
    underway = underway and replace(underway, departed=tuple(departed.values()))
    labels = {route.vehicle: route.label for route in plan.routes}
    return judge(problem, visits, underway, plan.roster, labels)

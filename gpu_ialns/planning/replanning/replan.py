"""`replan`: the best way to go on with a day that has begun, after its orders have changed."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from gpu_ialns.judge.transfers import with_transfers
from gpu_ialns.judge.underway import with_fixed_stops
from gpu_ialns.model import (
    VEHICLE_FIELDS,
    InputError,
    Plan,
    Problem,
    Replan,
    Result,
    Route,
    Underway,
)
from gpu_ialns.model.incidents import transfers
from gpu_ialns.model.limits import require_room_for
from gpu_ialns.model.margin import narrowed
from gpu_ialns.model.plan import has_parts
from gpu_ialns.model.preferences import has_preferences, preference_price
from gpu_ialns.model.problem import has_matrices, rows_by_name
from gpu_ialns.model.roster import Matching, Roster
from gpu_ialns.model.rows import with_more_rows
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.wording import counted, type_name
from gpu_ialns.packing.costs import HOURLY_COSTS
from gpu_ialns.planning.replanning.cargo import cargo_first, search_rest, settle_cargo
from gpu_ialns.planning.replanning.changes import changes_between
from gpu_ialns.planning.replanning.late_start import settle_late_starts
from gpu_ialns.planning.replanning.locks import Locks, locked_vehicles
from gpu_ialns.planning.replanning.overdue import settle_overdue
from gpu_ialns.planning.replanning.remainder import Leeway, Remainder, leeways, remainder
from gpu_ialns.planning.replanning.reports import At, Broken, Late, Reports, is_finite
from gpu_ialns.planning.replanning.snapshot import late_changes, require_not_earlier, snapshot
from gpu_ialns.planning.replanning.split_orders import SplitDay
from gpu_ialns.planning.replanning.whole_day import whole_day
from gpu_ialns.planning.searches import Searches
from gpu_ialns.report.incidents import assumption
from gpu_ialns.search.locks.locks import Names
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.settings import Callback

TRIAL_ITERATIONS = 500  # to see whether other vehicles can stand in for one that leaves late
Search = Callable[[Remainder, Plan, Searches], Plan]


def replan(
    problem: Problem,
    plan: Plan | Result,
    now: float,
    *,
    late: Late | None = None,
    at: At | None = None,
    broken: Broken | None = None,
    lock: Names = (),
    keep: bool = False,
    progress: Callback = None,
    **settings: Any,
) -> Replan:
    """Plan the rest of a day anew.

    Stops that are served or being driven to stay fixed. A delivery on a vehicle stays with it, a
    cancelled one still takes up its room, and a new one needs a vehicle that has not left, or one
    that reloads. Vehicles are found in the fleet by their names.

    Args:
        problem: The orders as they are now: new ones added, cancelled ones taken out.
        plan: The plan being driven, as `solve`, `check` or `replan` gave it for the orders of
            its time. Its timetable says where the vehicles are.
        now: In the problem's units; with clock times, minutes after midnight.
        late: By a vehicle's name, driver or number: how much later than in `plan` it reaches its
            next stop, or leaves the one that it is at. Its goods are delivered even if they are
            late, which gives an `excused` violation, and an entry in `changes.calls`.
        at: By vehicle: the id of the stop that it is at or is driving to, and when it gets there.
        broken: The vehicles that do no more. Their deliveries go out again from the depot, unless
            this is a dict that has "collect" for the vehicle: then others fetch them from it.
        lock: The vehicles whose routes stay exactly as they are, but for cancelled orders.
        keep: Let every stop keep its vehicle and its order, as the plan's `locked` ones always do.
        progress: As in `solve`. Its figures describe the rest of the day only.
        settings: Those of `solve`, from `time_limit` to `parameters`, and `trace`.
    """
    old = plan.plan if isinstance(plan, Result) else plan
    _check_arguments(problem, old, now, keep)
    searches = Searches(settings, progress)
    now, reports = float(now), Reports(late, at, broken)
    planned = partial(_replanned, now=now, lock=lock, keep=keep, searches=searches)
    if not (problem.split.any() or has_parts(old)):
        return planned(problem, old, reports, search_rest)

    split = SplitDay(problem, old, now)
    reports = reports._replace(at=split.positions(at))
    split = split.best_cut(lambda day: planned(day.problem, day.old, reports, _briefly).plan)
    return split.joined(planned(split.problem, split.old, reports, search_rest, split=split))


def _replanned(
    problem: Problem,
    old: Plan,
    reports: Reports,
    search: Search,
    *,
    now: float,
    lock: Names,
    keep: bool,
    searches: Searches,
    split: SplitDay | None = None,
) -> Replan:
    """Return the day as this search goes on with it. Any parts are orders of their own."""
    day, underway, matching, remarks = _so_far(problem, old, now, reports)
    closed, old = locked_vehicles(lock, old, matching, underway), matching.renumbered(old)
    locks = Locks(day, underway, old, closed, keep, matching.gone.keys())
    underway = locks.as_planned(underway)
    attempt = partial(_best_day, day, underway, old, locks, searches=searches, search=_briefly)
    underway, routes = settle_late_starts(day, underway, old, closed, attempt)
    new = locks.carried_into(_best_day(day, underway, old, locks, routes, searches, search))
    new = split.completed(day, new, closed) if split else new
    size = Roster(day).size
    gone = (vehicle for vehicle in old.roster if vehicle.number > size)
    new = replace(new, roster=(*new.roster, *gone))  # Their drivers still get a briefing.

    total, orders = searches.total(), with_transfers(problem, underway)
    notes = (*total.notes, *remarks, *locks.remarks(new), *late_changes(orders, underway))
    longest = max(searches.results, key=lambda found: found.iterations)
    result = replace(total, plan=new, history=(), notes=notes, trace=longest.trace)
    return Replan(**vars(result), changes=changes_between(problem, old, new))


def _so_far(
    problem: Problem, old: Plan, now: float, reports: Reports
) -> tuple[Problem, Underway, Matching, list[str]]:
    """Return the day with its fixed stops, what has happened, and the plan's vehicles today.

    The last item has a remark on each vehicle whose number has changed, or that is reported.
    """
    departed = [route.vehicle for route in old.routes if route.departure < now]
    if len({route.vehicle for route in old.routes}) < len(old.routes):
        raise InputError("the plan gives one vehicle two routes, so it cannot be the one driven")
    # The rest of the day has a place and a type for each vehicle that is on its way.
    moving = sum(route.departure < now < route.finish for route in old.routes)
    places, types = len(problem.ids) + moving, len(problem.fleet) + moving
    require_room_for(places, types, "vehicles on their way, and types")
    matching = Matching.of(_with_old_rows(problem, old), old, departed)
    matching.require(departed)
    underway = snapshot(problem, matching.renumbered(old), now, reports.by_vehicle(old, matching))
    day = with_fixed_stops(problem, underway)
    # A type with no count has a number for each customer, so the further rows may shift them.
    matching = Matching.of(day, old, departed)
    reported = reports.by_vehicle(old, matching)
    underway = snapshot(problem, matching.renumbered(old), now, reported)
    _check_vehicles(problem, day, underway)
    remarks = list(matching.remarks())
    for vehicle, report in reported.items():
        remarks.append(assumption(day, underway, vehicle))
        delay = underway.delay_of(vehicle)
        if report.late and not (delay and delay.at == now):
            remarks.append(
                f"The delay of {report.title} changes nothing, since by its timetable it has made "
                "its last stop; if it has not, say which stop it is at."
            )
    return day, underway, matching, remarks


def _with_old_rows(problem: Problem, old: Plan) -> Problem:
    """Return the problem with enough rows for a type with no count to number the old vehicles."""
    visited = {str(name) for route in old.routes for name in route.customers}
    missing = sorted(visited - rows_by_name(problem).keys())
    is_counted = all(kind.count for kind in problem.fleet)
    return problem if is_counted or not missing else with_more_rows(problem, missing)


def _best_day(
    day: Problem,
    underway: Underway,
    old: Plan,
    locks: Locks,
    routes: Sequence[Route],
    searches: Searches,
    search: Search,
) -> Plan:
    """Return the best whole day that this search finds, from these routes."""
    searched, routes, owed = settle_overdue(locks.ordered, underway, routes, searches, locks.owed)
    searched = _within_margin(searched, routes, underway.now)
    objective = searches.settings.objective
    searched = searched if objective == "cost" else _unpriced(searched)
    if has_preferences(day):  # By default the price would follow the orders that are left.
        searched = searched.replace(preference_cost=preference_price(day, objective))
    exact = remainder(searched, underway, Leeway(), owed=owed)
    generous, least = leeways(exact, routes)
    joined = partial(whole_day, day, underway=underway, old=old, owed=owed)
    rest, start = settle_cargo(searched, underway, routes, searches, generous, owed)
    rivals = [new := joined(rest, search(rest, start, searches))]
    if _unexcused(new) and rest.moving:  # Perhaps a route has used its leeway.
        tight, sound = settle_cargo(searched, underway, new.routes, searches, least, owed)
        rivals += [joined(tight, searches.brief(cargo_first(tight), sound))]
    # The search does not price a wait in a depot, and may give up goods too soon.
    if any(rest.waits) or owed.pinned or len(rest.on_board) < len(exact.on_board):
        rivals += [joined(exact, exact.start_from(routes))]
    on_board = set(exact.orders_of(exact.on_board))
    promised = {name for names in owed.deliveries.values() for name in names}

    def faults(plan: Plan) -> tuple[int, ...]:
        unserved = {left.id for left in plan.unserved}
        left_on_board = len(unserved & on_board)
        return len(unserved & promised), _unexcused(plan), left_on_board, len(locks.lost(plan))

    return min(rivals, key=lambda plan: (faults(plan), rank(day, plan, objective)))


def _briefly(rest: Remainder, start: Plan, searches: Searches) -> Plan:
    return searches.brief(cargo_first(rest), start, TRIAL_ITERATIONS)


def _unexcused(plan: Plan) -> int:
    return sum(not fault.excused for fault in plan.violations)


def _check_arguments(problem: Problem, old: Plan, now: float, keep: bool) -> None:
    if not isinstance(old, Plan):
        raise InputError(f"plan must be a Plan or a Result, not {type(old).__name__}")
    if not isinstance(keep, bool):
        raise InputError(f"keep: {keep!r} is not True or False")
    if not is_finite(now):
        raise InputError(f"now: {now!r} is not a finite number")
    require_not_earlier(problem, old, now)
    if unknown := [str(fault.customer) for fault in old.violations if fault.kind == "unknown"]:
        raise InputError(
            f"the plan's timetable lacks {', '.join(unknown[:5])}, so it cannot say where the "
            "vehicles are; check the plan against the orders that it was made for"
        )


def _check_vehicles(problem: Problem, day: Problem, underway: Underway) -> None:
    for kind, gone in Counter(left.vehicle_type for left in underway.departed).items():
        if (count := day.fleet[kind].count) is not None and gone > count:
            of_type = f" ({type_name(day, kind)})" if len(day.fleet) > 1 else ""
            raise InputError(
                f"{counted(gone, 'vehicle')}{of_type} have left, but the fleet has only {count}"
            )
    known = rows_by_name(problem)
    by_road = has_matrices(problem)
    for name, vehicle in _standing_at(underway) if by_road else ():
        if name in known and (why := problem.unlocated[known[name]]):
            raise InputError(
                f"vehicle {vehicle} stands at {name} or goes on from there, but {why}, so the "
                "roads are unknown; give it its place again"
            )
    passed = {str(stop.id) for left in underway.departed for stop in left.stops[:-1]}
    for name, order, breakdown in transfers(underway.breakdowns):
        if order in known and by_road and str(breakdown.place) not in known and name not in passed:
            raise InputError(
                f"vehicle {breakdown.vehicle} stands at {breakdown.place}, which the orders lack, "
                "so the roads to it are unknown; keep its row until the goods are collected"
            )
    known |= rows_by_name(with_transfers(problem, underway))
    for left in underway.departed:
        last = left.stops[-1]
        if left.finish is None and str(last.id) not in known and (by_road or not last.location):
            raise InputError(
                f"vehicle {left.vehicle} goes on from {last.id}, which is no longer in the orders, "
                "so the roads from there are unknown; keep its row until the vehicle has left it, "
                "with no delivery, pickup or service if it is cancelled"
            )


def _standing_at(underway: Underway) -> list[tuple[str, int]]:
    """Return the places that routes go on from or that goods wait at, each with its vehicle."""
    moving = (left for left in underway.departed if left.finish is None)
    broken = [(str(breakdown.place), breakdown.vehicle) for breakdown in underway.breakdowns]
    return [(str(left.stops[-1].id), left.vehicle) for left in moving] + broken


def _within_margin(day: Problem, routes: Sequence[Route], now: float) -> Problem:
    """Return the day narrowed by its margin, but for the orders already planned inside that."""
    row_of, tight = rows_by_name(day), narrowed(day, now)
    stops = [(row_of.get(str(stop.id)), stop) for route in routes for stop in route.stops]
    spared = [
        row
        for row, stop in (() if tight is day else stops)
        if row is not None
        and not any(opens <= stop.start <= closes for opens, closes in windows_of(tight, row))
    ]
    return narrowed(day, now, spared)


def _unpriced(day: Problem) -> Problem:
    """Return the day with no costs of time, which only the objective `cost` counts."""
    free = {
        name: field.default
        for name, field in VEHICLE_FIELDS.items()
        if name in HOURLY_COSTS or (field.needs and field.needs[0] in HOURLY_COSTS)
    }
    return day.replace(fleet=[replace(kind, **free) for kind in day.fleet])

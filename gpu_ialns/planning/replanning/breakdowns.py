"""Ending a broken vehicle's day, and deciding where the goods that it had now come from."""

from dataclasses import replace
from math import inf

from gpu_ialns.model import Departed, Id, Problem, Underway
from gpu_ialns.model.incidents import OWN_PICKUP, Breakdown, transfers
from gpu_ialns.model.plan import Load
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import partners, ride_limits
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.planning.replanning.reports import Report

Place = tuple[Id, tuple[float, float] | None]  # an id, and its location


def with_breakdown(problem: Problem, underway: Underway, vehicle: int, report: Report) -> Underway:
    """Return the day with this vehicle broken. A second report only changes what is collected."""
    departed = {left.vehicle: left for left in underway.departed}
    breakdowns, left = list(underway.breakdowns), departed.get(vehicle)
    if (breakdown := underway.breakdown_of(vehicle)) is None:
        breakdown = Breakdown(vehicle, underway.now)
        if left and (left.finish is None or left.finish > underway.now):
            place, location = _nearest_place(
                problem, left, underway.now, is_known=report.at is not None
            )
            row = _among_the_orders(problem, underway, place)
            left, goods = _stopped(left, underway.now)
            breakdown = Breakdown(vehicle, underway.now, row, location, goods)
        breakdowns.append(breakdown)

    index, row_of = breakdowns.index(breakdown), rows_by_name(problem)
    others = [each for each in underway.departed if each.vehicle != vehicle]
    taken = {name for each in others for name in (*each.cargo, *(str(s.id) for s in each.stops))}
    taken |= {name for later in breakdowns[index + 1 :] for name in later.goods}
    origins, limits = partners(problem)[0], ride_limits(problem)[0]
    rows = {name: row_of[name] for name in breakdown.goods if name in row_of}

    def is_collected(name: str) -> bool:
        if name in taken:
            return name in breakdown.collect
        # A transfer would start the goods' time on board afresh.
        return report.broken == "collect" and name in rows and limits[rows[name]] == inf

    collect = tuple(filter(is_collected, breakdown.goods))
    breakdowns[index] = replace(breakdown, collect=collect)
    if left:  # No depot can replace a shipment, so one that is not collected stays on board.
        stranded = (name for name, row in rows.items() if origins[row] >= 0 and name not in collect)
        cargo = {name: load for name, load in left.cargo.items() if name not in breakdown.goods}
        cargo |= {name: breakdown.goods[name] for name in stranded}
        departed[vehicle] = replace(left, cargo=cargo)
    kept = tuple(each for each in departed.values() if each.stops)
    return replace(underway, departed=kept, breakdowns=tuple(breakdowns))


def _stopped(left: Departed, now: float) -> tuple[Departed, dict[str, Load]]:
    """Return the vehicle with only the stops that it has begun to serve, and its other goods."""
    served = tuple(stop for stop in left.stops if stop.start < now)
    not_on_board = {str(stop.id) for stop in served}
    not_on_board |= {str(s.partner) for s in left.stops[len(served) :] if s.partner is not None}
    goods = {name: load for name, load in left.cargo.items() if name not in not_on_board}
    return replace(
        left,
        stops=served,
        cargo={str(s.id): left.cargo[str(s.id)] for s in served if str(s.id) in left.cargo},
        finish=served[-1].departure if served else now,
        last_leg=0.0,
        breaks=tuple(rest for rest in left.breaks if rest.before < len(served)),
    ), goods


def _among_the_orders(problem: Problem, underway: Underway, place: Id) -> Id | None:
    """Return the id of a row at this place, since only those have roads in a matrix."""
    for transfer in transfers(underway.breakdowns):
        if place == transfer.id:
            return transfer.breakdown.place
    return next((name for name in problem.ids if place == f"{name}{OWN_PICKUP}"), place)


def _nearest_place(problem: Problem, left: Departed, now: float, is_known: bool) -> Place:
    """Return the end of a vehicle's present leg that is nearer in time, or that was reported."""

    def depot(row: int) -> Place:
        points = problem.coordinates
        return problem.ids[row], None if points is None else tuple(points[row].tolist())

    shift = shift_of(problem, problem.fleet[left.vehicle_type])
    places = [depot(shift.start), *((stop.id, stop.location) for stop in left.stops)]
    leaves = [left.departure, *(stop.departure for stop in left.stops)]
    if left.finish is not None:
        is_nearly_home = left.finish - now < now - leaves[-1]
        return depot(shift.end) if is_nearly_home and shift.end is not None else places[-1]
    return places[-1 if is_known or left.stops[-1].arrival - now < now - leaves[-2] else -2]

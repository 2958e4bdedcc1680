"""A day that has begun: what has happened is taken as fact."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import starmap
from math import fsum, inf

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.judge.choices import START, Call, StartState
from gpu_ialns.judge.costs import on_duty_for
from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.judge.timetable import Timetable
from gpu_ialns.judge.transfers import with_transfers
from gpu_ialns.model import Break, Departed, Id, InputError, Problem, Stop, Underway, VehicleType
from gpu_ialns.model.plan import reported_vehicles, stretches
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.rows import with_more_rows
from gpu_ialns.model.stops import partners
from gpu_ialns.model.wording import counted


def carriers(underway: Underway) -> dict[str, Departed]:
    """Return the vehicle that left with each delivery."""
    return {name: left for left in underway.departed for name in left.cargo}


def set_aside(problem: Problem, underway: Underway) -> dict[int, int]:
    """Return the type of each vehicle with no fixed stop that is broken, or cannot leave yet."""
    roster, departed = Roster(problem), {left.vehicle for left in underway.departed}
    are_alike = len(problem.fleet) == 1 and not roster.crews[0]
    return {
        vehicle: roster[vehicle].type or 0
        for vehicle in reported_vehicles(underway)
        if vehicle not in departed
        and (are_alike or vehicle <= roster.size)
        and (underway.breakdown_of(vehicle) or underway.earliest_departure(vehicle) > underway.now)
    }


def carrying(left: Departed, name: Id, delivery: ArrayLike) -> bool:
    """Return whether the vehicle left with enough for this delivery."""
    return not np.any(exceeds(np.asarray(delivery), np.asarray(left.cargo.get(str(name), 0.0))))


def with_needs(problem: Problem, orders: Iterable[str], fixed: Sequence[Stop] = ()) -> set[str]:
    """Return these orders, the open mates of these fixed stops, and all that those need."""
    relations = Relations(problem)
    if not (relations.together or relations.predecessors):
        return set(orders)
    row_of, partner = rows_by_name(problem), np.maximum(*partners(problem))
    done = {row_of[str(stop.id)] for stop in fixed}

    def mates(row: int) -> list[int]:
        return relations.together.get(problem.together[row], [])

    found: set[int] = set()
    waiting = [*(row_of[name] for name in orders), *(mate for row in done for mate in mates(row))]
    while waiting:
        if (row := waiting.pop()) >= 0 and row not in found and row not in done:
            found.add(row)
            waiting += [*mates(row), *relations.predecessors.get(row, ()), int(partner[row])]
    return {str(problem.ids[row]) for row in found}


def work_done(left: Departed) -> list[float]:
    """Return the work up to the end of the fixed stops, as stretches between breaks."""
    breaks = [rest for rest in left.breaks if rest.before < len(left.stops)]
    return stretches(left.departure, left.stops, breaks, left.stops[-1].departure)


def since_break(kind: VehicleType, left: Departed) -> float:
    """Return the work since the last break. One that is overdue is due at once."""
    return min([work_done(left)[-1], *(pause.after for pause in kind.breaks)])


def trip_start(left: Departed) -> int:
    """Return the index of the last reload that a vehicle has left, or START."""
    return max((k for k, stop in enumerate(left.stops[:-1]) if stop.reload), default=START)


def trip_departure(left: Departed) -> float:
    return left.departure if trip_start(left) == START else left.stops[trip_start(left)].departure


def cargo_on_route(left: Departed, names: list[str], rows: list[int]) -> dict[int, int]:
    """Return the rows of the deliveries on board, and the stop at which each boarded."""
    boards = {str(stop.partner): k for k, stop in enumerate(left.stops) if stop.partner is not None}
    ahead = list(zip(names, rows, strict=True))[len(left.stops) :]
    return {row: boards.get(name, trip_start(left)) for name, row in ahead if name in left.cargo}


def require_same_loads(problem: Problem, stops: Sequence[Stop]) -> None:
    dimensions = problem.capacities.shape[1]
    for found in {np.size(stop.load) for stop in stops} - {dimensions}:
        raise InputError(
            f"the plan has {counted(found, 'load dimension')}, but the orders have {dimensions}"
        )


def with_fixed_stops(problem: Problem, underway: Underway | None) -> Problem:
    """Return the problem with each fixed stop's place and amounts as they were on the day.

    Transfers get rows at the end, and so do stops whose orders are gone, with no roads in a matrix.
    """
    stops = [stop for left in underway.departed for stop in left.stops] if underway else []
    require_same_loads(problem, stops)
    problem = with_transfers(problem, underway)
    if not stops:
        return problem
    known = rows_by_name(problem)
    gone = list({str(stop.id): stop.id for stop in stops if str(stop.id) not in known}.values())
    row_of = known | {str(name): row for row, name in enumerate(gone, len(known))}

    if gone:
        problem = with_more_rows(problem, gone)
    destinations = partners(problem)[1]
    tables = {name: getattr(problem, name) for name in ("delivery", "pickup", "coordinates")}
    changes = {name: table.copy() for name, table in tables.items() if table is not None}
    unlocated = list(problem.unlocated)
    for stop in stops:
        if (row := row_of[str(stop.id)]) not in problem.depots:
            changes["delivery"][row], changes["pickup"][row] = stop.delivery, stop.pickup
            if stop.location and problem.coordinates is not None:
                changes["coordinates"][row], unlocated[row] = stop.location, ""
    for stop in stops:  # A shipment is as large as what was collected.
        if (destination := destinations[row_of[str(stop.id)]]) >= 0:
            changes["delivery"][destination] = stop.pickup
    return problem.replace(**changes, unlocated=unlocated if any(unlocated) else None)


def begun_by(underway: Underway | None, vehicle: int, names: list[str]) -> Departed | None:
    """Return what this vehicle has driven, if a route through these customers goes on from that."""
    for left in underway.departed if underway else ():
        if left.vehicle != vehicle:
            continue
        fixed = names if left.finish is not None else names[: len(left.stops)]
        if fixed == [str(stop.id) for stop in left.stops]:
            return left
    return None


def resumed_timetable(
    cheapest: Callable[..., Timetable], kind: VehicleType, left: Departed, *variants: list[Call]
) -> Timetable:
    """Return the times of the fixed stops as they were, and the `cheapest` for the other calls."""
    fixed, last, calls = len(left.stops), left.stops[-1], variants[0]
    loaded = calls[fixed - 1].goods_ready
    leaves = [left.departure, *(stop.departure for stop in left.stops)]
    leaves[-1] = last.departure if loaded is None else max(last.departure, loaded)

    def from_here(boards: int, limit: float) -> tuple[int, float]:
        if boards >= fixed:
            return boards - fixed, limit
        return START, limit - (leaves[-1] - leaves[boards + 1])

    def ahead(variant: list[Call]) -> list[Call]:
        return [c._replace(rides=tuple(starmap(from_here, c.rides))) for c in variant[fixed:]]

    if left.finish is None:
        state = StartState(leaves[-1], leaves[-1], breaks_left(kind, left), since_break(kind, left))
        on_duty = on_duty_for(kind, leaves[-1] - left.departure)
        later = cheapest(on_duty, state, *map(ahead, variants))
    else:
        home = [left.finish]
        later = Timetable(leaves[-1], home, home, home, 0.0, 0.0, 0.0)
    legs = [call.leg for call in calls]
    legs[len(legs) - len(later.legs) :] = later.legs
    finish = later.arrivals[-1]
    work = fsum(leg + call.stay for leg, call in zip(legs, calls, strict=True))
    rests = (replace(rest, before=rest.before + fixed) for rest in later.rests)
    return Timetable(
        departure=left.departure,
        arrivals=[stop.arrival for stop in left.stops] + later.arrivals,
        starts=[stop.start for stop in left.stops] + later.starts,
        departures=leaves[1:] + later.departures,
        work=work,
        duration=finish - left.departure,
        noise=max(time_noise(work, abs(finish)), later.noise),
        rests=[*left.breaks, *rests],
        legs=legs,
    )


def breaks_due(kind: VehicleType, leaves: float) -> list[Break]:
    """Return the breaks of a vehicle that leaves then. It skips those whose windows are over."""
    return [b for b in kind.breaks if not b.windows or any(leaves <= end for _, end in b.windows)]


def breaks_left(kind: VehicleType, left: Departed) -> list[Break]:
    """Return the breaks still to take. One whose windows it has missed is due at once."""
    breaks, free = [], left.stops[-1].departure
    for index, pause in enumerate(breaks_due(kind, left.departure)):
        if pause.after < inf:
            breaks.append(pause)
        elif index >= len(left.breaks):
            is_missed = all(closes < free for _, closes in pause.windows)
            windows = [(max(opens for opens, _ in pause.windows), free)]
            breaks.append(replace(pause, windows=windows) if is_missed else pause)
            free += pause.length
    return breaks


def loads_as_driven(
    left: Departed, loads: list[list[float]], reloads: list[int]
) -> list[list[float]]:
    """Return the loads with the fixed stops' own. Goods for no later stop stay until a reload."""
    first, is_reloading = left.stops[0], left.stops[-1].reload
    at_departure = np.add(first.load, first.delivery) - first.pickup
    known = np.array([at_departure, *(stop.load for stop in left.stops)])
    known = known.reshape(len(known), -1)[: len(known) - is_reloading].T
    legs, driven = known.shape[1], np.array(loads)
    until = next((index + 1 for index in reloads if index + 1 >= legs), None)
    driven[:, legs:until] += np.maximum(known[:, -1] - driven[:, legs - 1], 0)[:, None]
    driven[:, :legs] = known
    return driven.tolist()

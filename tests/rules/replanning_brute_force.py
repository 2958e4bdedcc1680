"""The best way to go on with a day that has begun, by asking the judge of every route.

It shares no code with the re-planner.
"""

from dataclasses import replace
from functools import cache
from itertools import chain, combinations, islice, pairwise, permutations, product
from math import inf

import numpy as np

from gpu_ialns import Stop
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.walk import Assignment, Day
from gpu_ialns.model.plan import Departed
from gpu_ialns.model.vehicles import driver_of, first_vehicles, reloading_of, shift_of
from tests.rules.ties import loss_of, preference_charge


def value_of(problem, plan):
    """The priority and the number of the required orders left out, and then all costs."""
    *lost, price = loss_of(problem, [problem.ids.index(left.id) for left in plan.unserved])
    return *lost, price + sum(_cost(problem, route) for route in plan.routes)


def best_value(problem, old, underway):
    """What `value_of` gives for the best way to go on from `old` with the goods still on board.

    `underway` is the re-planned day's, and is only used for the vehicles' numbers and goods.
    """
    now, cargo = underway.now, {left.vehicle: left.cargo for left in underway.departed}
    number_of = {left.stops[0].id: left.vehicle for left in underway.departed}
    departed = [
        Departed.of(replace(route, vehicle=number), 1 + passed, cargo[number])
        for route in old.routes
        if route.departure < now
        for number in [number_of[route.stops[0].id]]
        for passed in [sum(stop.departure < now for stop in route.stops)]
    ]
    row_of = {name: row for row, name in enumerate(problem.ids)}
    fixed = {stop.id for left in departed for stop in left.stops}
    orders = [n for n, row in row_of.items() if row not in problem.depots and n not in fixed]
    on_board = {name for name in orders if any(str(name) in goods for goods in cargo.values())}
    vehicles = [(left.vehicle, left.vehicle_type, left) for left in departed]
    for index, ends in enumerate(pairwise(first_vehicles(problem).tolist())):
        idle = (number for number in range(*ends) if number not in cargo)
        most = len(problem.fleet[index].drivers) + len(orders)
        vehicles += [(number, index, None) for number in islice(idle, most)]
    # A delivery from the depot is made on the trip that it was loaded for.
    for_this_trip = on_board - {problem.ids[row] for row in problem.shipments[:, 1]}

    @cache
    def cheapest(which, group):
        number, kind, left = vehicles[which]
        if not (left or group):
            return 0
        left = _going_on(problem, left, now) if left and group else left
        others = [each for each in departed if each.vehicle != number]
        day = Day(problem, [], replace(underway, departed=(*others, *[left] * bool(left))))
        driven = [row_of[stop.id] for stop in left.stops] if left else []
        depots = [[], *([row] for row in reloading_of(problem, problem.fleet[kind]).depots)]
        shift, costs = shift_of(problem, problem.fleet[kind]), [inf]
        for names, ways in product(permutations(group), product(depots, repeat=len(group))):
            rows = [row for n, way in zip(names, ways, strict=True) for row in (*way, row_of[n])]
            later = names[next((k for k, way in enumerate(ways) if way), len(ways)) :]
            if (left or not ways[0]) and for_this_trip.isdisjoint(later):
                day.walks = day.walked([Assignment(number, kind, shift, driven + rows)])
                if _is_sound(day):
                    costs.append(_cost(problem, day.walks[0].route))
        return min(costs)

    @cache
    def shared(group, first):
        if first == len(vehicles):
            return inf if group else 0
        return min(
            cheapest(first, own) + shared(tuple(n for n in group if n not in own), first + 1)
            for own in _groups(group)
        )

    values = [(inf, inf, inf)]
    for group in (group for group in _groups(orders) if on_board <= {*group}):
        loss = loss_of(problem, [row_of[name] for name in orders if name not in group])
        if loss and (cost := shared(group, 0)) < inf:
            values.append((*loss[:2], loss[2] + cost))
    return min(values)


def _cost(problem, route):
    rows = [stop.row for stop in route.stops]
    return route.cost + preference_charge(
        problem, route.vehicle_type, driver_of(problem, route), rows
    )


def _is_sound(day):
    (walk,) = day.walks
    faults = (fault for rule in RULES for fault in chain(rule.of_route(walk), rule.of_plan(day)))
    return all(fault.vehicle != walk.vehicle for fault in faults)


def _groups(names):
    return [group for size in range(len(names) + 1) for group in combinations(names, size)]


def _going_on(problem, left, now):
    """A vehicle that is home can only go on by a reload there."""
    kind = problem.fleet[left.vehicle_type]
    depot = shift_of(problem, kind).end
    if left.finish is None or depot not in reloading_of(problem, kind).depots:
        return left
    start, load = max(left.finish, now), left.stops[-1].load
    empty = tuple(0.0 for _ in load) if np.ndim(load) else 0.0
    times = left.finish, start - left.finish, start, start + kind.reload_time
    reload = Stop(
        problem.ids[depot], depot, *times, empty, load, empty, left.last_leg, None, reload=True
    )
    return replace(left, stops=(*left.stops, reload), finish=None, last_leg=0.0)

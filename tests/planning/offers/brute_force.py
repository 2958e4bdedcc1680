"""Every way to put an order into a plan, each tried with `check`."""

from dataclasses import replace
from itertools import combinations_with_replacement
from math import inf
from unittest.mock import patch

import numpy as np

from gpu_ialns import check
from gpu_ialns.model.roster import Roster
from gpu_ialns.planning.replanning.next_trip import reloaded
from tests.rules.ties import preference_charge


def booked(problem, row, slot):
    is_it = np.arange(len(problem.ids)) == row
    return problem.replace(
        ready=np.where(is_it, slot[0], problem.ready),
        due=np.where(is_it, slot[1], problem.due),
        windows=[() if other == row else spans for other, spans in enumerate(problem.windows)],
        max_late=np.where(is_it & (problem.late_cost < inf), 0, problem.max_late),
    )


def fits(problem, plan, row):
    """The extra cost of each (vehicle, visits) that the judge passes. Ids are rows."""
    served = {name for route in plan.routes for name in route.customers}
    pair = next((pair for pair in problem.shipments.tolist() if row in pair), [row])
    order, found = [each for each in pair if each not in served], {}
    routes = {route.vehicle: route.visits for route in plan.routes}
    costs = {route.vehicle: route.cost for route in plan.routes}
    for vehicle, visits, fixed, underway in _vehicles(problem, plan, routes):
        past = {*visits[:fixed]} - {*problem.depots}
        for tried in _routes(problem, vehicle, visits, fixed, order):
            all_routes = routes | {vehicle: tried}
            with patch("gpu_ialns.judge.check.why_unserved", lambda *_: ()):  # It takes longest.
                new = check(problem, all_routes.values(), [*all_routes], underway=underway)
            if not any(_rules_out(fault, vehicle, past, plan) for fault in new.violations):
                cost = next(route.cost for route in new.routes if route.vehicle == vehicle)
                found[vehicle, tuple(tried)] = cost - costs.get(vehicle, 0)
    return found


def _rules_out(fault, vehicle, past, old):
    """The route must have no fault but a fixed stop's lateness, and the plan no new one."""
    if fault.vehicle == vehicle:
        return not (fault.kind == "window" and fault.customer in past)
    return (fault.vehicle is None or fault.kind == "one of") and fault not in old.violations


def _vehicles(problem, plan, routes):
    underway = plan.underway
    departed = {left.vehicle: left for left in underway.departed} if underway else {}
    broken = [each.vehicle for each in underway.breakdowns] if underway else []
    for vehicle, visits in routes.items():
        if vehicle in broken:
            continue
        if (left := departed.get(vehicle)) is None or left.finish is None:
            yield vehicle, visits, len(left.stops) if left else 0, underway
        elif again := reloaded(problem, left, underway.now):
            lefts = tuple((departed | {vehicle: again}).values())
            visits = [stop.id for stop in again.stops]
            yield vehicle, visits, len(visits), replace(underway, departed=lefts)
    for numbers in Roster(problem).numbers:
        idle = [number for number in numbers if number not in {*routes, *broken}]
        late = [number for number in idle if underway and underway.delay_of(number)]
        staffed = [number for number in idle if Roster(problem)[number].driver]
        others = [number for number in idle if number not in late + staffed]
        for vehicle in {*late, *staffed, *others[:1]}:
            yield vehicle, [], 0, underway


def charge(problem, vehicle, rows):
    """The price of these rows' preferences that a vehicle misses."""
    own = Roster(problem)[vehicle]
    return preference_charge(problem, own.type, own.driver, rows)


def _routes(problem, vehicle, visits, fixed, order):
    reloads = problem.fleet[Roster(problem)[vehicle].type].max_trips != 1
    for places in combinations_with_replacement(range(fixed, len(visits) + 1), len(order)):
        route = list(visits)
        for place, row in reversed([*zip(places, order, strict=True)]):
            route.insert(place, row)
        yield route
        for place in (route.index(order[0]), route.index(order[-1]) + 1):
            beside = route[max(place - 1, 0) : place + 1]
            if reloads and len(beside) == 2 and {*beside}.isdisjoint(problem.depots):
                yield from ([*route[:place], depot, *route[place:]] for depot in problem.depots)

"""Searching the rest of a day so that deliveries on board come before all other orders."""

from collections.abc import Sequence
from math import inf

import numpy as np

from gpu_ialns.judge.check import check_by_type
from gpu_ialns.judge.costs import cost_bound
from gpu_ialns.model import Id, Plan, Problem, Route, Underway
from gpu_ialns.model.usage import rules_of
from gpu_ialns.planning.replanning.open_orders import Owed
from gpu_ialns.planning.replanning.remainder import Leeway, Remainder, remainder
from gpu_ialns.planning.searches import Searches

ROUTES_PER_ORDER = 10  # A required order is worth this many of the dearest routes to one customer.


def settle_cargo(
    day: Problem,
    underway: Underway,
    routes: Sequence[Route],
    searches: Searches,
    leeway: Leeway,
    owed: Owed,
) -> tuple[Remainder, Plan]:
    """Return the remainder, and a plan for it that makes every delivery that it has on board.

    A search takes an unserved delivery to need no room, so those that cannot be made are given up
    here. They then take up their room to the end, which may cost another its place.
    """
    given_up: frozenset[Id] = frozenset()
    while True:
        rest = remainder(day, underway, leeway, given_up, owed)
        start = rest.start_from(routes)
        faulty = {violation.vehicle for violation in start.violations}
        troubled = {route.vehicle_type for route in start.routes if route.vehicle in faulty}
        troubled &= set(range(len(rest.moving)))
        troubled |= {rest.on_board[row] for row in rest.undelivered(start)}
        if not troubled:
            return rest, start
        bare = _cargo_alone(rest, start, searches)
        if stuck := _unable_to_deliver(rest, bare, troubled, owed):
            owed = owed._replace(closed=owed.closed | stuck)
            continue
        lost = [row for row in rest.undelivered(bare) if rest.on_board[row] in troubled]
        if not lost:
            kept = [route for route in bare.routes if route.vehicle_type in troubled]
            kept += [route for route in start.routes if route.vehicle_type not in troubled]
            return rest, check_by_type(rest.problem, [(r.vehicle_type, r.visits) for r in kept])
        given_up |= set(rest.orders_of(lost))


def _unable_to_deliver(rest: Remainder, bare: Plan, troubled: set[int], owed: Owed) -> set[int]:
    """Return the delayed vehicles for which the search finds no route with all that they owe."""
    stuck, owners = set(), {**rest.anchors, **rest.on_board}
    for row in (int(left.id) for left in bare.unserved if not left.optional):
        if owners.get(row) in troubled:
            vehicle = rest.moving[owners[row]].vehicle
            if vehicle in owed.deliveries and {*rest.orders_of([row])} <= {
                *owed.deliveries[vehicle]
            }:
                stuck.add(vehicle)
    return stuck


def search_rest(rest: Remainder, start: Plan, searches: Searches) -> Plan:
    """Return the best plan that is found, from a start that delivers everything on board."""
    if not rest.moving:
        return searches.run(rest.problem, start, 1).plan
    if (quick := searches.brief(rest.problem, start)).feasible:
        return searches.run(rest.problem, quick, 1).plan  # That search never loses an order.
    objective = searches.settings.objective
    if objective == "vehicles" and not rules_of(rest.problem):
        objective = "distance"  # Saving a vehicle would outweigh any penalty.
    found = searches.run(cargo_first(rest), start, 1, objective=objective).plan
    others = _other_orders(rest)
    is_whole = all(left.optional or others[int(left.id)] for left in found.unserved)
    return found if is_whole else searches.brief(rest.problem, start, iterations=0)


def cargo_first(rest: Remainder) -> Problem:
    """Return the remainder in which, if not all fits, only orders not on board are left out."""
    problem, others = rest.problem, _other_orders(rest)
    if rules_of(problem):
        above_all = problem.priority[others].sum() + 1
        return problem.replace(priority=np.where(others, problem.priority, above_all))
    # Priorities are a further rule, which is slower, and which not every engine has.
    legs = problem.distance(np.array(problem.depots)[:, None], problem.customers)
    longest = 2 * legs.max(initial=1, where=legs < inf)
    dearest = max(cost_bound(kind, longest) for kind in problem.fleet)
    price = ROUTES_PER_ORDER * problem.penalty.max(initial=dearest, where=problem.penalty < inf)
    capped = np.minimum(problem.penalty, price)
    return problem.replace(penalty=np.where(others, capped, inf))


def _cargo_alone(rest: Remainder, start: Plan, searches: Searches) -> Plan:
    problem, others = rest.problem, _other_orders(rest)
    allowed = np.ones(len(problem.fleet), bool) if problem.allowed is None else problem.allowed
    penalty = np.where(others, 0, problem.penalty)
    alone = problem.replace(allowed=allowed & ~others[:, None], penalty=penalty)
    return searches.brief(alone, start)


def _other_orders(rest: Remainder) -> np.ndarray:
    """Return whether each row is an order that is not on board."""
    others = np.arange(len(rest.source)) >= rest.first_order
    others[list(rest.on_board)] = False
    return others

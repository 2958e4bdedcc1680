"""Searching the rest of a day so that deliveries on board come before all other orders."""

from collections.abc import Sequence
from itertools import chain
from math import inf

import numpy as np

from gpu_ialns.judge.check import check_by_type
from gpu_ialns.judge.costs import cost_bound
from gpu_ialns.model import Id, Plan, Problem, Route, Underway
from gpu_ialns.model.relations import Relations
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
        if not (troubled := _troubled(rest, start)):
            return rest, start
        bare = _cargo_alone(rest, start, searches)
        if stuck := _unable_to_deliver(rest, bare, troubled, owed):
            owed = owed._replace(closed=owed.closed | stuck)
            continue
        lost = [row for row in rest.undelivered(bare) if rest.on_board[row] in troubled]
        if not lost:
            return rest, _mended(rest.problem, start, bare, troubled)
        given_up |= set(rest.orders_of(lost))


def _troubled(rest: Remainder, start: Plan) -> set[int]:
    """Return the types of the moving vehicles whose routes break a rule, or lack their goods."""
    faulty, problem = {violation.vehicle for violation in start.violations}, rest.problem
    troubled = {route.vehicle_type for route in start.routes if route.vehicle in faulty}
    troubled &= set(range(len(rest.moving)))
    troubled |= {rest.on_board[row] for row in rest.undelivered(start)}
    # Tied goods on two vehicles may compete for one order, so they are settled at once.
    ties = problem.together, problem.after, problem.one_of
    tied = {kind for row, kind in rest.on_board.items() if any(column[row] for column in ties)}
    return troubled | tied if troubled else troubled


def _unable_to_deliver(rest: Remainder, bare: Plan, troubled: set[int], owed: Owed) -> set[int]:
    """Return the delayed vehicles for which the search finds no route with all that they owe."""
    missed, stuck = {int(left.id) for left in bare.unserved if not left.optional}, set()
    for row, kind in (*rest.anchors.items(), *rest.on_board.items()):
        vehicle = rest.moving[kind].vehicle
        if row not in missed or kind not in troubled or vehicle not in owed.deliveries:
            continue
        if row in rest.anchors or rest.day.ids[rest.source[row]] in owed.deliveries[vehicle]:
            stuck.add(vehicle)
    return stuck


def _mended(problem: Problem, start: Plan, bare: Plan, troubled: set[int]) -> Plan:
    """Return the start with the bare routes of the troubled vehicles, whose orders come first."""
    mended = [route for route in bare.routes if route.vehicle_type in troubled]
    taken = {int(row) for route in mended for row in route.customers}
    for choices in Relations(problem).alternatives.values():
        if not taken.isdisjoint(rows := list(chain(*choices))):
            taken.update(rows)
    routes = [(route.vehicle_type, route.visits) for route in mended]
    routes += [
        (route.vehicle_type, [row for row in route.visits if row not in taken])
        for route in start.routes
        if route.vehicle_type not in troubled
    ]
    return check_by_type(problem, routes)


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
    if problem.priority.any():  # No delivery is worth more than the room that an anchor holds.
        priority, first = problem.priority.copy(), len(problem.depots)
        priority[first : first + len(rest.moving)] = priority.sum() + 1
        alone = alone.replace(priority=priority)
    return searches.brief(alone, start)


def _other_orders(rest: Remainder) -> np.ndarray:
    """Return whether each row is an order that is not on board, nor needed by one that is."""
    others = np.arange(len(rest.source)) >= rest.first_order
    relations = Relations(rest.problem)
    others[[needed for row in rest.on_board for needed in relations.needs(row)]] = False
    return others

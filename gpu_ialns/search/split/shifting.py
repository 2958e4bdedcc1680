"""Moving amounts between an order's visits, with the routes as they are.

That is a transportation problem. Its solutions have few visits with goods, so the others can go,
and they leave the spare room on other trips, where the next search may find a use for it.
"""

from collections import defaultdict
from math import inf
from random import Random

import numpy as np

from gpu_ialns.judge.amounts import Program, fullest_legs
from gpu_ialns.model import Floats
from gpu_ialns.model.problem import travels
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.search.split.drafts import Call, Orders, Tour

NOISE = 1.0  # the standard deviation of the logarithm of a factor on each price
GATHERING_CHANCE = 0.25  # that light trips are made dear, so that the room gathers on one


def shifted(orders: Orders, tours: list[Tour], random: Random) -> list[Tour]:
    """Return the tours with other amounts that fit the vehicles. Times are not looked at.

    Only orders with one amount take part, since that keeps the amounts whole.
    """
    steps, calls = orders.steps, [call for tour in tours for call in tour.calls]
    visits = defaultdict(list)
    for visit, call in enumerate(calls):
        if orders.may_split[call.row]:
            visits[call.row].append(visit)
    is_simple = np.count_nonzero(steps.totals, axis=1) == 1
    shared = {row: own for row, own in visits.items() if len(own) > 1 and is_simple[row]}
    if not shared:
        return tours

    rows = [call.row for call in calls]
    goods = steps.amounts(np.array(rows), np.array([call.steps for call in calls]))
    program, variables = Program(), dict[int, int]()
    prices = _prices(orders, tours, goods.sum(axis=1), random)
    for row, own in shared.items():
        total, scale = steps.totals[row].sum(), steps.scales[row, steps.leads[row]]
        least = steps.least[row] if steps.least[row] > 1 else 0
        for visit in own:
            variables[visit] = program.variable(least, total, prices[visit] / scale)
        program.require(total, {variables[visit]: 1 for visit in own}, total)
    _limit_loads(orders, tours, program, variables, goods)
    values = program.solve()
    if values is None or not np.allclose(values, np.rint(values), rtol=0, atol=1e-6):
        return tours
    for visit, variable in variables.items():
        calls[visit] = Call(rows[visit], (calls[visit].steps > 0) * np.rint(values[variable]))
    gone = {visit for visit, variable in variables.items() if values[variable] < 0.5}
    numbered = iter(enumerate(calls))
    own_calls = ([next(numbered) for _ in tour.calls] for tour in tours)
    return [
        Tour(tour.type, [call for visit, call in own if visit not in gone])
        for tour, own in zip(tours, own_calls, strict=True)
    ]


def _limit_loads(
    orders: Orders, tours: list[Tour], program: Program, variables: dict[int, int], goods: Floats
) -> None:
    problem, scales, first = orders.problem, orders.steps.scales, 0
    rows, amounts = [call.row for tour in tours for call in tour.calls], goods.tolist()
    for tour in tours:
        trips = ([first + index for index in trip] for trip in orders.trips(tour))
        for stops in (stops for stops in trips if not variables.keys().isdisjoint(stops)):
            for dimension, capacity in enumerate(problem.capacities[tour.type].tolist()):
                for on_board in fullest_legs(problem, rows, stops, dimension):
                    cells = [(visit, c) for visit, c in on_board if amounts[visit][c]]
                    terms = {
                        variables[v]: 1 / scales[rows[v], c] for v, c in cells if v in variables
                    }
                    fixed = sum(amounts[visit][c] for visit, c in cells if visit not in variables)
                    program.require(-inf, terms, capacity - fixed)
        first += len(tour.calls)


def _prices(orders: Orders, tours: list[Tour], amounts: Floats, random: Random) -> list[float]:
    """Return each call's price for a unit of its goods: about its detour, spread over those."""
    problem, prices = orders.problem, list[float]()
    gathers = random.random() < GATHERING_CHANCE
    for kind, calls in tours:
        shift, rows = shift_of(problem, problem.fleet[kind]), [call.row for call in calls]
        path = [shift.start, *rows, rows[-1] if shift.end is None else shift.end]
        distance = travels(problem)[kind].distance
        legs, own = distance(path[:-1], path[1:]), amounts[len(prices) :][: len(calls)]
        detours = np.maximum(
            legs[:-1] + legs[1:] - distance(path[:-2], path[2:]), legs.mean() / 100
        )
        noise = [random.lognormvariate(0, NOISE) for _ in calls]
        of_route = gathers * legs.sum() / (own.sum() or 1)
        prices += (detours / np.where(own > 0, own, 1) * noise + of_route).tolist()
    return prices

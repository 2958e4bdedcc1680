"""The best plan of a small problem, by trying every route. It shares no code with the search."""

from functools import cache
from itertools import combinations, pairwise, permutations
from math import inf

import numpy as np

from gpu_ialns.model.vehicles import shift_of

NOISE = 1e-9


def route_walker(problem, kind):
    """A function from a sequence of rows to that route's cost, or inf if it is infeasible."""
    vehicle, rows = problem.fleet[kind], np.arange(len(problem.ids))
    shift, capacity = shift_of(problem, vehicle), problem.capacities[kind]
    distance = problem.distance(rows[:, None], rows).tolist()
    duration = problem.duration(rows[:, None], rows).tolist()
    ready, due, service = problem.ready.tolist(), problem.due.tolist(), problem.service.tolist()

    def cost(route):
        now, work, length, leave_by = shift.opens, 0, 0, due[shift.start]
        if now > leave_by:
            return inf
        for here, there in pairwise([shift.start, *route]):
            now, work = now + duration[here][there], work + duration[here][there]
            length += distance[here][there]
            if now > due[there] + NOISE or now == inf:
                return inf
            leave_by = min(leave_by, due[there] - work)
            now, work = max(now, ready[there]) + service[there], work + service[there]
        if shift.end is not None:
            now, work = now + duration[there][shift.end], work + duration[there][shift.end]
            length += distance[there][shift.end]
        excesses = (
            now - shift.closes,
            length - vehicle.max_distance,
            work - vehicle.max_work,
            max(work, now - min(leave_by, shift.closes - work)) - vehicle.max_duration,
        )
        if now == inf or length == inf or max(excesses) > NOISE:
            return inf
        stops = list(route)
        load = problem.delivery[stops].sum(axis=0)
        loads = load + np.cumsum(problem.pickup[stops] - problem.delivery[stops], axis=0)
        if (np.maximum(load, loads) > capacity + NOISE).any():
            return inf
        if problem.allowed is not None and not problem.allowed[stops, kind].all():
            return inf
        return vehicle.fixed_cost + vehicle.unit_cost * length

    return cost


def optimum(problem):
    """(required customers left out, cost) of the best plan."""
    walkers = [route_walker(problem, kind) for kind in range(len(problem.fleet))]

    @cache
    def cheapest_route(kind, group):
        return min(map(walkers[kind], permutations(group)))

    @cache
    def best(left, spare):
        if not left:
            return 0, 0.0
        first, rest = left[0], left[1:]
        missing, cost = best(rest, spare)
        penalty = problem.penalty[first]
        options = [(missing + 1, cost) if penalty == inf else (missing, cost + penalty)]
        for kind in (k for k, count in enumerate(spare) if count):
            fewer = tuple(count - (k == kind) for k, count in enumerate(spare))
            for size in range(len(left)):
                for others in combinations(rest, size):
                    if (route := cheapest_route(kind, (first, *others))) < inf:
                        missing, cost = best(tuple(c for c in rest if c not in others), fewer)
                        options.append((missing, cost + route))
        return min(options)

    counts = tuple(inf if kind.count is None else kind.count for kind in problem.fleet)
    return best(tuple(problem.customers.tolist()), counts)

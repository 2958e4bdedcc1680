"""Tiny problems with split orders, and their optima by brute force over whole amounts."""

from functools import cache
from itertools import pairwise, permutations, product
from math import inf

import numpy as np

from gpu_ialns import Problem


def tiny_problem(seed):
    """Return two to four orders, some of which may be pickups, optional, or kept whole."""
    random = np.random.default_rng(seed)
    size, capacity = random.integers(3, 6), random.integers(4, 8)
    amounts = random.integers(1, capacity + 4, size) * (np.arange(size) > 0)
    collects = random.random(size) < random.choice([0, 0.4])
    least = -(-amounts.sum() // capacity)
    return Problem(
        coordinates=[(0, 0), *random.uniform(-4, 10, (size - 1, 2))],
        delivery=amounts * ~collects,
        pickup=amounts * collects,
        capacity=capacity,
        vehicles=int(max(least + random.integers(-1, 2), 1)),
        fixed_cost=random.choice([0, 5]),
        penalty=np.where(random.random(size) < random.choice([0, 0.5]), 25, inf),
        split=random.random(size) < 0.85,
        min_split=random.choice([0, 0, 2, 3]),
    )


def brute_force(problem):
    """Return the fewest required orders left out, and then the least cost."""
    rows, kind = problem.customers.tolist(), problem.fleet[0]
    totals = tuple(int((problem.delivery + problem.pickup)[row, 0]) for row in rows)

    def fits(order, parts):
        load = sum(parts[row - 1] for row in order if problem.delivery[row])
        changes = (parts[row - 1] * (1 if problem.pickup[row] else -1) for row in order)
        return np.cumsum([load, *changes]).max() <= kind.capacity

    def route_cost(parts):
        orders = permutations(row for row in rows if parts[row - 1])
        paths = (pairwise([0, *order, 0]) for order in orders if fits(order, parts))
        return kind.fixed_cost + min((sum(distance[leg] for leg in p) for p in paths), default=inf)

    def sizes(row, total):
        least = max(int(problem.min_split[row]), 1) if problem.split[row] else total
        return [size for size in {0, total, *range(least, total)} if size <= kind.capacity]

    distance = problem.distance(*np.indices((len(rows) + 1,) * 2))
    costs = {parts: route_cost(parts) for parts in product(*map(sizes, rows, totals)) if any(parts)}
    costs = {parts: cost for parts, cost in costs.items() if cost < inf}

    @cache
    def cheapest(left, vehicles):
        if not any(left):
            return 0.0
        first = next(index for index, amount in enumerate(left) if amount)
        rests = (
            (cost, tuple(a - b for a, b in zip(left, parts, strict=True)))
            for parts, cost in (costs.items() if vehicles else ())
            if parts[first]
        )
        found = (cost + cheapest(rest, vehicles - 1) for cost, rest in rests if min(rest) >= 0)
        return min(found, default=inf)

    ranks = []
    for served in product(*((0, total) for total in totals)):
        penalties = [problem.penalty[row] for row in rows if not served[row - 1]]
        if (cost := cheapest(served, kind.count)) < inf:
            ranks.append((penalties.count(inf), cost + sum(p for p in penalties if p < inf)))
    return min(ranks)

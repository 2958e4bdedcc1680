"""Set covering: cheap plans put together from pooled routes.

Unlike in set partitioning, a customer may be on two routes, or on none at a price. That makes far
more combinations usable, and a chain mends either in a few iterations. HiGHS solves the linear
programs. Its own integer search spends seconds on cuts before it branches, so we dive instead.
"""

import heapq
from collections.abc import Callable
from functools import partial
from math import ceil, floor, inf

import numpy as np

from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.packing.ranks import POINT
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.population.route_pool import RoutePool
from gpu_ialns.search.tuning import Tuning

WHOLE = 1e-6  # A value this close to a whole number counts as one.
MEAN_COST = 1000  # that columns are scaled to, since HiGHS's tolerances are absolute
HEAVIEST = 1000  # ratio of two missing customers' prices, at most; more would trouble HiGHS

Choices = tuple[tuple[int, int], ...]  # (column, 0 or 1)


def cheap_covers(
    tables: Tables, pool: RoutePool, most_routes: int, tuning: Tuning, give_up: Callable[[], bool]
) -> list[list[PackedRoute]]:
    """Return covers, the cheapest first. The work is counted, so it repeats unless given up."""
    is_optional, penalties = ~tables.required, tables["customer_table"]["penalty"]
    unit = max(float(pool.costs.mean()), 1.0) / MEAN_COST
    weights = 1 + tables.points * min(POINT, HEAVIEST / tables.points.max(initial=1))
    if_required = tuning.uncovered_price * MEAN_COST * weights
    prices = np.where(is_optional, penalties[: tables.customers] / unit, if_required)
    program_for = partial(_Program, tables, tuning, give_up)
    whole = program_for(pool, pool.costs / unit, prices)
    if whole.solve(0, most_routes) == inf:
        return []

    # Much of the relaxation's slack is a fraction of a vehicle, so that is settled first.
    covers: list[tuple[float, list[PackedRoute]]] = []
    routes = whole.values().sum()
    sizes = {floor(routes + WHOLE), ceil(routes - WHOLE)}
    for size in sorted(sizes, key=lambda size: abs(size - routes)):
        to_beat = min((cost for cost, _ in covers), default=inf)
        if whole.solve(size, size) >= to_beat:
            continue
        duals = whole.highs.getSolution()
        by_reduced_cost = np.argsort(duals.col_dual[: len(pool)], kind="stable")
        narrow = pool.take(by_reduced_cost[: tuning.cover_columns * tables.customers])
        # Leaving a customer out costs what the relaxation pays to serve it, and a little more.
        surplus = tuning.cover_margin * MEAN_COST * size / tables.customers
        cheaper = np.minimum(prices, np.array(duals.row_dual[: tables.customers]) + surplus)
        program = program_for(narrow, narrow.costs / unit, np.where(is_optional, prices, cheaper))
        covers += [(cost, narrow.take(chosen).routes()) for cost, chosen in program.dive(size)]
    return [routes for _, routes in sorted(covers)]


class _Program:
    """The linear program. Its rows are the customers, the vehicle types and the whole fleet.

    Its columns are the routes at their `costs`, and then leaving out each customer at `prices`.
    """

    def __init__(
        self,
        tables: Tables,
        tuning: Tuning,
        give_up: Callable[[], bool],
        pool: RoutePool,
        costs: np.ndarray,
        prices: np.ndarray,
    ) -> None:
        import highspy  # Importing it is slow, and many runs never come here.

        self.statuses = highspy.HighsModelStatus
        self.tuning, self.give_up, self.highs = tuning, give_up, highspy.Highs()
        self.highs.setOptionValue("simplex_iteration_limit", tuning.pivots)
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        customers, counts = tables.customers, tables["type_table"]["count"]
        self.routes, self.fleet_row = len(pool), customers + len(counts)
        lower = np.concatenate([np.ones(customers), np.zeros(len(counts) + 1)])
        upper = np.concatenate([np.full(customers, inf), counts, [inf]])
        self.highs.addRows(len(lower), lower, upper, 0, [], [], [])

        last_rows = np.stack([customers + pool.types, np.full(len(pool), self.fleet_row)], axis=1)
        covered = np.where(pool.customers < 0, -1, tables.counted_as[pool.customers.clip(0)])
        rows = np.insert(covered, np.repeat(np.cumsum(pool.sizes), 2), last_rows.ravel())
        starts, is_reload = pool.starts + 2 * np.arange(len(pool)), rows < 0
        starts -= (np.cumsum(is_reload) - is_reload)[starts]
        self._add_columns(costs, starts, rows[~is_reload])
        self._add_columns(prices, np.arange(customers), np.arange(customers))

    def _add_columns(self, costs: np.ndarray, starts: np.ndarray, rows: np.ndarray) -> None:
        bounds = np.zeros(len(costs)), np.full(len(costs), inf)
        self.highs.addCols(len(costs), costs, *bounds, len(rows), starts, rows, np.ones(len(rows)))

    def solve(self, fewest_routes: int, most_routes: int) -> float:
        self.highs.changeRowBounds(self.fleet_row, fewest_routes, most_routes)
        while not self.give_up():
            self.highs.run()
            if (status := self.highs.getModelStatus()) == self.statuses.kOptimal:
                return self.highs.getObjectiveValue()
            if status != self.statuses.kIterationLimit:
                break
        return inf

    def values(self) -> np.ndarray:
        return np.array(self.highs.getSolution().col_value[: self.routes])

    def dive(self, routes: int) -> list[tuple[float, np.ndarray]]:
        """Return ever cheaper covers. Each dive starts at the best node that is still open."""
        found: list[tuple[float, np.ndarray]] = []
        applied: Choices = ()
        waiting: list[tuple[float, Choices]] = [(0.0, ())]
        to_beat = inf
        for _ in range(self.tuning.dives):
            if not waiting or waiting[0][0] >= to_beat:
                break
            choices = heapq.heappop(waiting)[1]
            while True:
                self._choose(applied, applied := choices)
                if (cost := self.solve(routes, routes)) >= to_beat:
                    break
                values = self.values()
                parts = np.where(values < 1 - WHOLE, values, 0)
                if parts[column := int(parts.argmax())] < WHOLE:
                    found.append((cost, np.flatnonzero(values >= 1 - WHOLE)))
                    to_beat = cost - WHOLE
                    break
                heapq.heappush(waiting, (cost, (*choices, (column, 0))))
                sure = {column, *np.flatnonzero(parts > self.tuning.fixed_from).tolist()}
                choices += tuple((column, 1) for column in sorted(sure))
        return found

    def _choose(self, before: Choices, after: Choices) -> None:
        for column, _ in sorted(set(before) - set(after)):
            self.highs.changeColBounds(column, 0, inf)
        for column, value in sorted(set(after) - set(before)):
            self.highs.changeColBounds(column, value, value)

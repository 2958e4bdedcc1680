"""Amounts for the parts of orders, where a plan gives only the routes.

It is a transportation problem, with a limit on each leg that may be the fullest of its trip.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from math import inf

import numpy as np

from gpu_ialns.model import Floats, Problem
from gpu_ialns.model.split import Steps

Trip = tuple[int, list[int]]  # its vehicle type, and its stops, as indices into a list of visits
MOST_NODES = 2000  # of a search for whole amounts
DISPROPORTION = 1e4  # A step of it is worse than any overload that it could hide.


class Program:
    """A linear program with whole variables, put together a line at a time."""

    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float, bool]] = []
        self._lines: list[tuple[float, float, Mapping[int, float]]] = []

    def variable(self, least: float, most: float, cost: float = 0, is_whole: bool = False) -> int:
        self._columns.append((cost, least, most, is_whole))
        return len(self._columns) - 1

    def require(self, least: float, terms: Mapping[int, float], most: float) -> None:
        self._lines.append((least, most, terms))

    def solve(self) -> Floats | None:
        """Return the variables' cheapest values, or None if none were found."""
        if not find_spec("highspy"):
            return None
        import highspy  # Importing it is slow, and few plans need it.

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
        costs, least, most, is_whole = np.array(self._columns, float).T.copy()
        highs.addCols(len(costs), costs, least, most, 0, [], [], [])
        lower, upper, terms = zip(*self._lines, strict=True)
        starts = np.cumsum([0, *map(len, terms)])
        variables = [variable for line in terms for variable in line]
        factors = [factor for line in terms for factor in line.values()]
        highs.addRows(len(terms), lower, upper, len(factors), starts[:-1], variables, factors)
        if len(whole := np.flatnonzero(is_whole)):
            highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        highs.run()
        solution = highs.getSolution()
        return np.array(solution.col_value) if solution.value_valid else None


def fullest_legs(
    problem: Problem, rows: Sequence[int], stops: Sequence[int], dimension: int
) -> Iterator[list[tuple[int, int]]]:
    """Yield what is on board on each leg that may be a trip's fullest, as (visit, column).

    `rows` has each visit's row. A shipment's two stops must be on the trip for it to count.
    """
    deliveries, pickups = dimension, dimension + problem.capacities.shape[1]
    own = [rows[stop] for stop in stops]
    origin_of = {to: origin for origin, to in problem.shipments.tolist()}
    origins = set(origin_of.values())
    for leg in (0, *(np.flatnonzero(problem.pickup[own, dimension]) + 1).tolist()):
        passed = {None, *own[:leg]}
        ahead = (s for s in stops[leg:] if origin_of.get(rows[s]) in passed)
        behind = (s for s in stops[:leg] if rows[s] not in origins)
        yield [(stop, deliveries) for stop in ahead] + [(stop, pickups) for stop in behind]


def found_amounts(
    problem: Problem, rows: Sequence[int], goods: Floats, trips: Sequence[Trip]
) -> Floats:
    """Return the visits' goods with each NaN filled in, so that the loads fit if they can.

    `goods` is [visits, columns]. A part's deliveries keep their order's proportions, and so do its
    pickups, or a pallet could weigh nothing. The two are also in proportion if that fits.
    """
    steps, best, least_excess = Steps(problem), np.nan_to_num(goods), inf
    for is_proportional in (True, False):
        found = _Amounts(problem, steps, rows, goods).solve(trips, is_proportional)
        if found and found[1] < least_excess:
            best, least_excess = found
        if least_excess < 1e-6:
            break
    return best


class _Amounts:
    """The program whose variables are the missing amounts, in steps."""

    def __init__(self, problem: Problem, steps: Steps, rows: Sequence[int], goods: Floats) -> None:
        self.problem, self.steps, self.rows, self.goods = problem, steps, rows, goods
        self.program, self.excesses = Program(), list[int]()
        self.variables: dict[tuple[int, int], int] = {}  # by visit and column
        self.visits = defaultdict(list)  # by row
        for visit, row in enumerate(rows):
            self.visits[row].append(visit)
        for visit, column in np.argwhere(np.isnan(goods)).tolist():
            self.variables[visit, column] = self.program.variable(0, inf, is_whole=True)

    def solve(self, trips: Sequence[Trip], is_proportional: bool) -> tuple[Floats, float] | None:
        """Return the goods, and by how much they break the limits in all."""
        for row in dict.fromkeys(self.rows[visit] for visit, _ in self.variables):
            self._share(row, is_proportional)
        for kind, stops in trips:
            for dimension, capacity in enumerate(self.problem.capacities[kind].tolist()):
                for on_board in fullest_legs(self.problem, self.rows, stops, dimension):
                    self._limit(on_board, capacity)
        if (values := self.program.solve()) is None:
            return None
        goods = self.goods.copy()
        for (visit, column), variable in self.variables.items():
            scale = self.steps.scales[self.rows[visit], column]
            goods[visit, column] = round(values[variable]) / scale
        return goods, float(values[self.excesses].sum())

    def _share(self, row: int, is_proportional: bool) -> None:
        steps, visits, total = self.steps, self.visits[row], self.steps.totals[row]
        rest = np.maximum(total - np.nansum(steps.of(row, self.goods[visits]), axis=0), 0)
        by_visit = [
            {c: self.variables[visit, c] for c in range(len(total)) if (visit, c) in self.variables}
            for visit in visits
        ]
        for column, steps_left in enumerate(rest.tolist()):
            if terms := {own[column]: 1.0 for own in by_visit if column in own}:
                self.program.require(round(steps_left), terms, round(steps_left))
        size, columns = steps.sizes[row], np.arange(len(total))
        sides = [columns] if is_proportional else np.split(columns, 2)
        for visit, own in zip(visits, by_visit, strict=True):
            if size in own:
                self.program.require(steps.least_size[row], {own[size]: 1, self._excess(): 1}, inf)
            if len(own) == len(total):  # A visit is for something.
                self.program.require(1, dict.fromkeys([*own.values(), self._excess()], 1.0), inf)
            for side in sides:
                self._keep_proportions(visit, side[total[side] > 0].tolist())

    def _keep_proportions(self, visit: int, columns: list[int]) -> None:
        """Hold a visit's missing amounts within a step of a stated one, or of the coarsest."""
        row = self.rows[visit]
        total, stated = self.steps.totals[row], self.steps.of(row, self.goods[visit])
        missing = {c: self.variables[visit, c] for c in columns if (visit, c) in self.variables}
        lead = min(columns, key=lambda c: (c in missing, total[c]), default=0)
        for column in missing.keys() - {lead}:
            over, under = self._excess(DISPROPORTION), self._excess(DISPROPORTION)
            terms, ratio = {missing[column]: 1.0, over: -1, under: 1}, total[column] / total[lead]
            share = 0.0 if lead in missing else ratio * stated[lead]
            terms |= {missing[lead]: -ratio} if lead in missing else {}
            self.program.require(share - 1, terms, share + 1)

    def _limit(self, on_board: list[tuple[int, int]], capacity: float) -> None:
        terms = {
            self.variables[visit, column]: 1 / self.steps.scales[self.rows[visit], column]
            for visit, column in on_board
            if (visit, column) in self.variables
        }
        if terms and capacity < inf:
            room = capacity - np.nansum([self.goods[cell] for cell in on_board])
            self.program.require(-inf, terms | {self._excess(): -1}, room)

    def _excess(self, cost: float = 1) -> int:
        self.excesses.append(self.program.variable(0, inf, cost))
        return self.excesses[-1]

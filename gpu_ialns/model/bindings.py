"""Which vehicles an order's `vehicle`, `driver`, `from_depot` and preferences stand for.

These can tell the vehicles of one type apart, so they go by vehicles' numbers.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.numbering import first_numbers
from gpu_ialns.model.problem_data import ProblemData

Flags = NDArray[np.bool_]
Numbers = list[range]  # of vehicles

FROM_DEPOT, PREFERRED_DRIVER = "from_depot", "preferred_driver"
HARD = "vehicle", "driver", FROM_DEPOT
SOFT = PREFERRED_DRIVER, "territory"


class Bindings:
    """The vehicles that each order may have, and those that it prefers."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem = problem
        self.hard, self.soft = (
            [field for field in fields if any(getattr(problem, field))] for fields in (HARD, SOFT)
        )

    def named(self, field: str, name: str) -> Numbers:
        """Return the vehicles that one name in this field stands for."""
        if field == PREFERRED_DRIVER:
            return self.named("driver", name) or self.named("vehicle", name)
        found = self._index[field].get(_key(field, name), [])
        if field == "territory":  # A vehicle with none goes anywhere.
            return found + self._index[field].get("", [])
        if field == "vehicle" and not found and 0 < (number := number_in(name)) <= self._size:
            return [range(number, number + 1)]
        return found

    def spellings(self, field: str) -> list[str]:
        """Return the names that the fleet or the depots have for a field that binds."""
        problem, one = self._problem, range(1)
        if field == FROM_DEPOT:
            return [str(problem.ids[row]) for row in problem.depots]
        names = (each for kind in problem.fleet for each in _names_of(problem, kind, one))
        return [name for own, name, _ in names if own == field]

    def suits(self, field: str, row: int, vehicle: int) -> bool:
        """Return whether a vehicle is one of those that a row's field names, if it names any."""
        names, number = getattr(self._problem, field)[row], min(vehicle, self._size)
        return not names or any(number in own for name in names for own in self.named(field, name))

    def table(self, field: str, vehicles: ArrayLike) -> Flags:
        """Return what `suits` does, as [rows, vehicles]."""
        numbers, rows_of = np.minimum(vehicles, self._size), defaultdict(list)
        for row, names in enumerate(getattr(self._problem, field)):
            rows_of[names].append(row)
        table = np.ones((len(self._problem.ids), len(numbers)), bool)
        for names in filter(None, rows_of):
            spans = [own for name in names for own in self.named(field, name)]
            matches = [(numbers >= own.start) & (numbers < own.stop) for own in spans]
            table[rows_of[names]] = np.any(matches, axis=0)
        return table

    def permits(self, vehicles: ArrayLike) -> Flags:
        """Return whether each vehicle may serve each row: [rows, vehicles]."""
        table = np.ones((len(self._problem.ids), np.size(vehicles)), bool)
        for field in self.hard:
            table &= self.table(field, vehicles)
        return table

    def misses(self, vehicles: ArrayLike) -> NDArray[np.int8]:
        """Return how many of each row's preferences each vehicle misses: [rows, vehicles]."""
        table = np.zeros((len(self._problem.ids), np.size(vehicles)), np.int8)
        for field in self.soft:
            table += ~self.table(field, vehicles)
        return table

    @cached_property
    def alike(self) -> list[tuple[int, range]]:
        """The runs of vehicles that no order tells apart, each with its type, in their order."""
        cuts = set(firsts := first_numbers(self._problem))
        for field in self.hard + self.soft:
            for name in frozenset().union(*getattr(self._problem, field)):
                cuts.update(end for own in self.named(field, name) for end in (own.start, own.stop))
        runs = [range(*ends) for ends in pairwise(sorted(cuts))]
        types = np.searchsorted(firsts, [run.start for run in runs], side="right") - 1
        return list(zip(types.tolist(), runs, strict=True))

    def by_type(self, table_of: Callable[[ArrayLike], Flags]) -> Flags:
        """Return [rows, types]: whether a table such as `permits` holds for some such vehicle."""
        types, firsts = np.transpose([(kind, run.start) for kind, run in self.alike])
        starts = np.flatnonzero(np.diff(types, prepend=-1))
        return np.logical_or.reduceat(table_of(firsts), starts, axis=1)

    @property
    def tell_vehicles_apart(self) -> bool:
        """Whether it matters which vehicle of a type drives a route."""
        return bool(self.hard or self.soft) and len(self.alike) > len(self._problem.fleet)

    @cached_property
    def _size(self) -> int:
        return first_numbers(self._problem)[-1] - 1

    @cached_property
    def _index(self) -> dict[str, dict[str, Numbers]]:
        problem = self._problem
        index = {field: defaultdict[str, Numbers](list) for field in (*HARD, *SOFT)}
        firsts = first_numbers(problem)
        for kind, ends in zip(problem.fleet, pairwise(firsts), strict=True):
            for field, name, numbers in _names_of(problem, kind, range(*ends)):
                index[field][_key(field, name)].append(numbers)
        return {field: dict(names) for field, names in index.items()}


def _names_of(
    problem: ProblemData, kind: VehicleType, numbers: range
) -> Iterator[tuple[str, str, range]]:
    """Yield each field and name that stands for some of a type's vehicles, with their numbers."""
    if kind.name:
        yield "vehicle", kind.name, numbers
    for place, driver in enumerate(kind.drivers):
        yield "driver", driver, numbers[place : place + 1]
    start = problem.depots[0] if kind.start is None else kind.start
    for depot in {start, *kind.reload_depots}:
        yield FROM_DEPOT, str(problem.ids[depot]), numbers
    for territory in kind.territory or [""]:
        yield "territory", territory, numbers


def _key(field: str, name: str) -> str:
    return name if field == FROM_DEPOT else name_key(name)


def name_key(name: str) -> str:
    """Return what two spellings of one name have in common."""
    return "".join(name.casefold().split())


def number_in(name: str) -> int:
    """Return the number in a name such as `3` or `Vehicle 3`, or else 0."""
    typed = re.fullmatch(r"(?:vehicle)?([0-9]{1,9})", name_key(name))
    return int(typed[1]) if typed else 0

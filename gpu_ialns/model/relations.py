"""How orders are tied to each other: by their order on a route, and in groups."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.problem_data import ProblemData

ONE_OF, LOCKED_ORDER = "one_of", "locked_order"
FIRST, LAST = "first", "last"
POSITIONS = {FIRST: -1, "": 0, LAST: 1}  # The number never falls along a route.

Groups = dict[str, list[int]]  # the rows of each, by its name


class Relations:
    """A problem's relations, by row."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem = problem
        self.locks = problem.locked_order

    @cached_property
    def together(self) -> Groups:
        return groups_of([name] * bool(name) for name in _unless_blank(self._problem.together))

    @cached_property
    def apart(self) -> Groups:
        return groups_of(_unless_blank(self._problem.apart))

    @cached_property
    def positions(self) -> Rows:
        return np.array([POSITIONS.get(word, 0) for word in self._problem.position], np.intp)

    @cached_property
    def predecessors(self) -> dict[int, list[int]]:
        """The orders that each one comes after. Those that name none are left out."""
        named = {row: ids for row, ids in enumerate(_unless_blank(self._problem.after)) if ids}
        row_of = {str(name): row for row, name in enumerate(self._problem.ids if named else ())}
        return {row: sorted(row_of[n] for n in ids if n in row_of) for row, ids in named.items()}

    @cached_property
    def precedences(self) -> list[tuple[int, int]]:
        """The (earlier, later) pairs on one route: those of `after`, and the shipments."""
        pairs = [(before, row) for row, rows in self.predecessors.items() for before in rows]
        return pairs + [(a, b) for a, b in self._problem.shipments.tolist()]

    @cached_property
    def alternatives(self) -> dict[str, list[list[int]]]:
        """Each `one of` group's alternatives: one row, or a shipment's two."""
        names, found = _unless_blank(self._problem.one_of), defaultdict[str, list](list)
        pairs = self._problem.shipments.tolist() if names else []
        shipments = {row: pair for pair in pairs for row in pair}
        for row, name in enumerate(names):
            stops = shipments.get(row, [row])
            if name and row == next(stop for stop in stops if names[stop]):
                found[name].append(stops)
        return {name: choices for name, choices in found.items() if len(choices) > 1}

    @cached_property
    def choice_of(self) -> dict[int, tuple[str, int]]:
        """The group of each row that is an alternative, and which of its alternatives that is."""
        return {
            row: (name, index)
            for name, choices in self.alternatives.items()
            for index, stops in enumerate(choices)
            for row in stops
        }

    @cached_property
    def bundles(self) -> list[list[int]]:
        """The sets of orders that share a route if all are served, but for mere shipments."""
        if not (self.together or self.predecessors):
            return []
        parts = _connected([*self.together.values(), *self.precedences])
        shipments = {tuple(sorted(pair)) for pair in self._problem.shipments.tolist()}
        return [rows for rows in parts if len(rows) > 1 and tuple(rows) not in shipments]

    def needs(self, row: int) -> set[int]:
        """Return the orders without which this one cannot be served, and itself."""
        found, waiting = {row}, [row]
        while waiting:
            more = set(self._needs_directly[waiting.pop()]) - found
            found |= more
            waiting += more
        return found

    @cached_property
    def _needs_directly(self) -> defaultdict[int, list[int]]:
        needed = defaultdict(list, {row: [*rows] for row, rows in self.predecessors.items()})
        for rows in (*self.together.values(), *self._problem.shipments.tolist()):
            for row, other in zip(rows, np.roll(rows, 1).tolist(), strict=True):
                needed[row].append(other)  # A ring joins them all.
        return needed


def groups_of(names: Iterable[Iterable[str]]) -> Groups:
    """Return the groups of two or more, given the names of those that each row is in."""
    groups = defaultdict(list)
    for row, own in enumerate(names):
        for name in sorted(own):
            groups[name].append(row)
    return {name: rows for name, rows in groups.items() if len(rows) > 1}


def _unless_blank(column: Sequence) -> Sequence:
    """Most problems have no relations, and a large one must not pay for a loop over its rows."""
    return column if any(column) else ()


def _connected(sets: Iterable[Sequence[int]]) -> list[list[int]]:
    """Return the unions of the sets that overlap, each in rising order."""
    part_of: dict[int, list[int]] = {}
    for rows in sets:
        parts = {id(part): part for part in (part_of.setdefault(row, [row]) for row in rows)}
        largest, *others = sorted(parts.values(), key=len, reverse=True)
        for part in others:
            largest += part
            part_of |= dict.fromkeys(part, largest)
    return sorted(map(sorted, {id(part): part for part in part_of.values()}.values()))

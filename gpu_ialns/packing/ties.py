"""Packing the relations between orders. kernels/rules/relations.h says how they are used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from gpu_ialns.model import Problem, Rows, rules
from gpu_ialns.model.left_out import groups_by_leader
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import reloading_of, shift_of
from gpu_ialns.packing.layout import APART, BUNDLE, DEPOTS, EARLIER, LATER, NEEDED, RIVALS
from gpu_ialns.packing.tables import Tables

Tie = tuple[int, Sequence[int], Sequence[int]]  # a bond, the rows that have it, and their list


class Ties:
    """The lists of relatives for customers in the order of `rows`. A group's members share one."""

    def __init__(self, problem: Problem, rows: Rows) -> None:
        self._problem, self._rows, self._relations = problem, rows, Relations(problem)
        depots = list(_depot_ties(problem))
        is_used = bool(depots or rules.RELATIONS & {*rules_of(problem)})
        self._ties = [*depots, *_order_ties(problem, self._relations)] if is_used else []
        self.sizes = {
            "relations": is_used,
            "trip_depots": bool(depots),
            "relative_count": sum(len(others) for *_, others in self._ties),
        }

    def fill(self, tables: Tables, places: Rows) -> None:
        """Fill in the relations of these places, once `allowed` is filled in."""
        if not self.sizes["relations"]:
            return
        problem, rows, table, used = self._problem, self._rows, tables["relation_table"], 0
        number = np.arange(len(problem.ids))  # A depot goes by its row.
        number[rows] = np.arange(len(rows))
        for bond, owners, others in self._ties:
            tables["relatives"][used : used + len(others)] = number[others]
            table["firsts"][number[owners], bond] = used
            table["counts"][number[owners], bond] = len(others)
            used += len(others)
        table["depot"], table["counted_as"] = places, np.arange(len(table))
        own, positions = table[: len(rows)], self._relations.positions[rows]
        own["position"] = positions + 2 if positions.any() else 0
        own["locked_order"] = problem.locked_order[rows]
        own["is_related"] = own["counts"].any(axis=1) | (positions != 0) | (own["locked_order"] > 0)
        for leader, members in groups_by_leader(problem).items():
            is_first = own["counts"][number[members], RIVALS] > 0
            own["counted_as"][number[members]] = np.where(is_first, number[leader], -1)
            own["is_related"][number[members]] = True
        self._narrow_types(tables["allowed"], number)

    def _narrow_types(self, allowed: np.ndarray, number: Rows) -> None:
        """Keep each stop off the types that may not serve one that it needs, to save trying."""
        for rows in self._relations.together.values():
            allowed[number[rows]] = allowed[number[rows]].all(axis=0)
        for row, earlier in self._relations.predecessors.items():
            allowed[number[row]] &= allowed[number[earlier]].all(axis=0)


def _order_ties(problem: Problem, relations: Relations) -> Iterator[Tie]:
    yield from ((BUNDLE, rows, rows) for rows in relations.bundles)
    needed, later = (defaultdict[int, list[int]](list) for _ in range(2))
    for rows in relations.together.values():
        needed |= {row: [other] for row, other in zip(rows, [*rows[1:], rows[0]], strict=True)}
    for row, earlier in relations.predecessors.items():
        needed[row] += earlier
        for other in earlier:
            later[other].append(row)
    for bond, lists in ((NEEDED, needed), (EARLIER, relations.predecessors), (LATER, later)):
        yield from ((bond, [row], others) for row, others in lists.items() if others)
    for names, rows in _rows_by_cell(problem.apart if relations.apart else ()).items():
        if others := {row for name in names for row in relations.apart.get(name, ())}:
            yield APART, rows, sorted(others)
    for choices in relations.alternatives.values():
        yield RIVALS, (firsts := [stops[0] for stops in choices]), firsts


def _depot_ties(problem: Problem) -> Iterator[Tie]:
    """Yield the depots of the orders that some vehicle may have on some of its trips only."""
    if not any(problem.from_depot):
        return
    bases = {
        frozenset([shift_of(problem, kind).start, *reloading_of(problem, kind).depots])
        for kind in problem.fleet
    }
    for names, rows in _rows_by_cell(problem.from_depot).items():
        own = {row for row in problem.depots if str(problem.ids[row]) in names}
        if any(depots & own and depots - own for depots in bases):
            yield DEPOTS, rows, sorted(own)


def _rows_by_cell(column: Iterable[frozenset[str]]) -> dict[frozenset[str], list[int]]:
    rows = defaultdict(list)
    for row, names in enumerate(column):
        rows[names].append(row)
    return {names: own for names, own in rows.items() if names}

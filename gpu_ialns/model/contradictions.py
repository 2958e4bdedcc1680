"""Bindings and relations that name what the problem lacks, or that cannot all hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from gpu_ialns.model.bindings import Bindings, name_key, number_in
from gpu_ialns.model.errors import Fault
from gpu_ialns.model.fleet import Remaining
from gpu_ialns.model.problem_data import ProblemData
from gpu_ialns.model.relations import FIRST, LAST, LOCKED_ORDER, POSITIONS, Relations
from gpu_ialns.model.wording import counted, first_few

Conflicts = Iterator[tuple[Fault, list[int]]]  # each with the other rows that it involves


def contradictions(problem: ProblemData) -> dict[Fault, list[int]]:
    """Return the faults of an otherwise valid problem, each with the other rows involved."""
    # What is left of a day may have lost a vehicle or an alternative, which only leaves orders out.
    if isinstance(problem.fleet[0], Remaining):
        return {}
    bindings, relations = Bindings(problem), Relations(problem)
    if unknown := [*_unknown_vehicles(problem, bindings), *_unknown_stops(problem)]:
        return {fault: [] for fault in unknown}
    conflicts = [
        *_order_faults(problem, relations),
        *_group_faults(problem, relations),
        *(_vehicle_faults(problem, bindings, relations) if bindings.hard else ()),
    ]
    return dict(conflicts)


def _cells(column: tuple) -> Iterable[tuple]:
    return ((row, cell) for row, cell in enumerate(column) if cell) if any(column) else ()


def _listed(problem: ProblemData, rows: Iterable[int]) -> str:
    return first_few([repr(problem.ids[row]) for row in rows], 6)


def _unknown_vehicles(problem: ProblemData, bindings: Bindings) -> Iterator[Fault]:
    # A type with no count has a number for each order, so the numbers after it shift with them.
    counts = [kind.count for kind in problem.fleet]
    settled = sum(filter(None, counts[: [*counts, None].index(None)]))
    for field in bindings.hard:
        noun, names = field.removeprefix("from_"), dict.fromkeys(bindings.spellings(field))
        keys = set(map(name_key, names))
        for row, cell in _cells(getattr(problem, field)):
            for name in sorted(cell):
                is_number = field == "vehicle" and name_key(name) not in keys and number_in(name)
                if is_number and None in counts[:-1] and number_in(name) > settled:
                    yield row, field, f"{name!r} is a number, so the types before it need a count"
                elif name not in names and not bindings.named(field, name):
                    has = first_few(list(map(repr, names)), 6) or "none by name"
                    has += f", and {settled} in all" if is_number and None not in counts else ""
                    yield row, field, f"{name!r} is no {noun}; the problem has {has}"


def _unknown_stops(problem: ProblemData) -> Iterator[Fault]:
    for row, word in _cells(problem.position):
        if word not in POSITIONS:
            yield row, "position", f"must be {FIRST} or {LAST}, not {word!r}"
    orders = {str(problem.ids[row]) for row in problem.customers} if any(problem.after) else set()
    for row, names in _cells(problem.after):
        for name in sorted(names - orders):
            advice = "keep the row of one that has been served, or take its id out of this cell"
            yield row, "after", f"no order has the id {name!r}; {advice}"


def _order_faults(problem: ProblemData, relations: Relations) -> Conflicts:
    if not (relations.predecessors or any(problem.position) or relations.locks.any()):
        return
    predecessors = defaultdict(list)
    for earlier, later in relations.precedences:
        predecessors[later].append(earlier)
        if relations.positions[earlier] > relations.positions[later]:
            other = _listed(problem, [earlier])
            own, theirs = (problem.position[row] for row in (later, earlier))
            what = f"is {own}, but" if own else f"must be {LAST} too, since"
            message = f"{what} it comes after {other}, which is {theirs or 'not'}"
            yield (later, "position", message), [earlier]
    try:
        in_order = list(TopologicalSorter(predecessors).static_order())
    except CycleError as error:
        cycle = error.args[1][:0:-1]
        row = next(row for row in cycle if row in relations.predecessors)
        through = _listed(problem, (other for other in cycle if other != row))
        message = "it would come after itself" + f", by way of {through}" * bool(through)
        yield (row, "after", message), cycle
    else:
        yield from _lock_faults(problem, relations, {row: predecessors[row] for row in in_order})


def _lock_faults(
    problem: ProblemData, relations: Relations, predecessors: dict[int, list[int]]
) -> Conflicts:
    """`predecessors` has those of each row, and lists every row after them."""
    locks, positions = relations.locks, relations.positions
    highest: dict[int, int] = {}  # of a row and all before it, the one with the highest number
    for row, earlier in predecessors.items():
        highest[row] = other = max([row, *(highest[each] for each in earlier)], key=locks.item)
        if locks[other] > locks[row] > 0:
            message = f"puts it before {_listed(problem, [other])}, which it must come after"
            yield (row, LOCKED_ORDER, message), [other]
    for _, rows in _shared_routes(problem, relations) if locks.any() else ():
        locked = sorted((locks[row], positions[row], row) for row in rows if locks[row])
        for (_, position, row), (_, next_position, other) in pairwise(locked):
            if position > next_position:
                before = f"puts it before {_listed(problem, [other])} on their route"
                yield (row, LOCKED_ORDER, f"{before}, against their positions"), [other]


def _shared_routes(problem: ProblemData, relations: Relations) -> Iterator[tuple[int, list[int]]]:
    """Yield sets of orders that must share a route, each after one of them.

    Where alternatives hang on the same orders, each is in a set of its own, with all that it needs.
    """
    for rows in (*relations.bundles, *problem.shipments.tolist()):
        if not _exclude(relations.choice_of, rows):
            yield rows[0], rows
            continue
        needed = {before for row in rows for before in relations.predecessors.get(row, ())}
        covered: set[int] = set()
        for row in sorted(rows, key=needed.__contains__):  # The largest sets come first.
            if row not in covered:
                covered |= (own := relations.needs(row))
                yield row, sorted(own)


def _group_faults(problem: ProblemData, relations: Relations) -> Conflicts:
    shipments = problem.shipments.tolist() if relations.apart or any(problem.one_of) else []
    for origin, to in shipments:
        if len({problem.one_of[origin], problem.one_of[to]} - {""}) > 1:
            message = (
                f"differs from that of its shipment's other stop, {_listed(problem, [origin])}"
            )
            yield (to, "one_of", message), [origin]
    choice_of = relations.choice_of
    for rows in (*relations.bundles, *shipments):
        first_in: dict[str, int] = {}
        for row in rows:
            for name in sorted(problem.apart[row]):
                other = first_in.setdefault(name, row)
                if other != row and not _exclude(choice_of, [row, other]):
                    shared = f"it must share a route with {_listed(problem, [other])}"
                    yield (row, "apart", f"{shared}, which is in {name!r} too"), [other, *rows]
    for row, rows in _shared_routes(problem, relations) if choice_of else ():
        if rivals := _exclude(choice_of, rows):
            group = choice_of[rivals[0]][0]
            both = " and ".join(_listed(problem, [each]) for each in rivals)
            message = f"serving it takes both {both}, but {group!r} allows only one"
            yield (row, "one_of", message), [*rivals, *rows]


def _exclude(choice_of: dict[int, tuple[str, int]], rows: Iterable[int]) -> list[int]:
    """Return two of these rows that are alternatives to each other, if there are such."""
    first_in: dict[str, int] = {}
    for row in (row for row in rows if row in choice_of):
        other = first_in.setdefault(choice_of[row][0], row)
        if choice_of[other] != choice_of[row]:
            return [other, row]
    return []


def _vehicle_faults(problem: ProblemData, bindings: Bindings, relations: Relations) -> Conflicts:
    runs = [numbers for _, numbers in bindings.alike]
    permits = bindings.permits([numbers.start for numbers in runs])

    def binding(row: int) -> list[str]:
        return [field for field in bindings.hard if getattr(problem, field)[row]]

    is_stranded = permits.sum(axis=1) == 0
    for row in np.flatnonzero(is_stranded).tolist():
        *fields, field = binding(row)
        if fields:  # A depot that no vehicle has today only leaves its orders out.
            these = " and ".join(name.removeprefix("from_") for name in (*fields, field))
            yield (row, field, f"no vehicle suits the order's {these} at once"), []
    for _, rows in _shared_routes(problem, relations):
        bound = [row for row in rows if binding(row) and not is_stranded[row]]
        if not permits[bound].all(axis=0).any():
            others = _listed(problem, bound[:-1])
            message = f"it must share a route with {others}, and no vehicle may serve them all"
            yield (bound[-1], binding(bound[-1])[0], message), [*bound, *rows]
    for rows in relations.apart.values():
        by_choices = defaultdict(list)
        for row in (row for row in rows if binding(row) and row not in relations.choice_of):
            by_choices[tuple(np.flatnonzero(permits[row]).tolist())].append(row)
        for choices, same in by_choices.items():
            if 0 < (count := sum(len(runs[index]) for index in choices)) < len(same):
                others, vehicles = _listed(problem, same[:-1]), counted(count, "vehicle")
                message = f"it must be apart from {others}, but they are bound to only {vehicles}"
                yield (same[-1], "apart", message), same

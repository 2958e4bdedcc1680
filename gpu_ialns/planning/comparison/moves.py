"""Which orders are on another vehicle in a second plan, however its vehicles are numbered."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from gpu_ialns.formats.plans.vehicle_names import builds
from gpu_ialns.model import Plan, Problem
from gpu_ialns.model.plan import fixed_stops
from gpu_ialns.model.roster import Roster, label_key

Pair = tuple[int, int]  # a route of the first plan and one of the second, by index

_ONLY_A_NUMBER = re.compile(
    r"(?:vehicle|van|truck|lorry|driver|route|run|round|tour|type|[rv]) ?\d+"
)


class _Identity(NamedTuple):
    """What a plan tells of a route's vehicle."""

    build: int  # It is the same for vehicles that differ only in their names.
    number: int | None = None  # if the fleet gives it a driver or a name of its own
    label: str = ""  # if the plan gives it a name that the fleet lacks, such as North
    type_name: str | None = None  # None if the plan leaves open which vehicle of its build it is

    @property
    def is_named(self) -> bool:
        return bool(self.number or self.label)

    def may_be(self, other: "_Identity") -> bool:
        """Return whether it could be a vehicle that the other plan calls something else."""
        if self.build != other.build or (self.label and other.label):
            return False
        if None in (self.type_name, other.type_name):
            return True
        return self.type_name == other.type_name and not (self.number or other.number)


def routes_of(plan: Plan) -> dict[str, list[int]]:
    """Return the indices of each visited order's routes, by id as text."""
    found = defaultdict(list)
    for index, route in enumerate(plan.routes):
        for name in dict.fromkeys(map(str, route.customers)):
            found[name].append(index)
    return dict(found)


def move_of(before: list[int], after: list[int], same: set[Pair]) -> Pair | None:
    """Return a route that an order, or a part of it, has left and one that it is now on."""
    left = [i for i in before if same.isdisjoint(product([i], after))]
    joined = [j for j in after if same.isdisjoint(product(before, [j]))]
    return ((left or before)[0], (joined or after)[0]) if left or joined else None


def same_vehicles(problem: Problem, first: Plan, second: Plan) -> set[Pair]:
    """Return the routes that have one vehicle: by name, or else so that the fewest orders move."""
    before, after = routes_of(first), routes_of(second)
    # What was already driven cannot have moved, so it outweighs all the rest.
    driven = fixed_stops(first).keys() | fixed_stops(second).keys()
    shared: Counter[Pair] = Counter()
    for name in (name for name in before if name in after):
        for pair in product(before[name], after[name]):
            is_whole = len(before[name]) == len(after[name]) == 1
            shared[pair] += len(before) if name in driven and is_whole else 1
    ones, others = list(_identities(problem, first)), list(_identities(problem, second))
    in_both = {identity for identity in {*ones} & {*others} if identity.is_named}
    named = {(i, j) for i, j in shared if ones[i] == others[j] and ones[i] in in_both}
    open_pairs = {
        (i, j): orders
        for (i, j), orders in shared.items()
        if in_both.isdisjoint((ones[i], others[j])) and ones[i].may_be(others[j])
    }
    return named | _heaviest_matching(open_pairs, len(ones), len(others))


def _identities(problem: Problem, plan: Plan) -> Iterator[_Identity]:
    roster, build_of = Roster(problem), builds(problem)
    names = [label_key(kind.name) for kind in problem.fleet]
    names = ["" if re.fullmatch(r"type \d+", name) else name for name in names]  # a row's number
    namesakes: Counter[str] = Counter()
    for name, numbers in zip(names, roster.numbers, strict=True):
        namesakes[name] += len(numbers)
    for route in plan.routes:
        build, name = build_of[route.vehicle_type], names[route.vehicle_type]
        label = label_key(route.label)
        if label and not roster.own_number(label):
            is_name = label != name and not _ONLY_A_NUMBER.fullmatch(label)
            yield _Identity(build, label=label if is_name else "")
        else:
            is_named = roster[route.vehicle].driver or (name and namesakes[name] == 1)
            yield _Identity(build, route.vehicle if is_named else None, type_name=name)


def _heaviest_matching(weights: Mapping[Pair, int], rows: int, columns: int) -> set[Pair]:
    if len({i for i, _ in weights}) == len({j for _, j in weights}) == len(weights):
        return set(weights)
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    # Each row has a spare column, so that all can be matched. A weight of 0 would be no edge.
    edges = {pair: weight + 1.0 for pair, weight in weights.items()}
    edges |= {(row, columns + row): 1.0 for row in range(rows)}
    graph = coo_matrix(([*edges.values()], tuple(zip(*edges, strict=True)))).tocsr()
    matched = min_weight_full_bipartite_matching(graph, maximize=True)
    return {(int(i), int(j)) for i, j in zip(*matched, strict=True) if j < columns}

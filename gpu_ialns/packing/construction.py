"""The plan that all chains start from."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from gpu_ialns.model import Rows
from gpu_ialns.packing.kernel_files import has_library
from gpu_ialns.packing.layout import BUNDLE, NONE
from gpu_ialns.packing.links import PackedRoute, to_links, to_routes
from gpu_ialns.packing.nearest_neighbour import Builder
from gpu_ialns.packing.pack import Packed
from gpu_ialns.packing.questions import inserted, routes_by_savings
from gpu_ialns.packing.tables import Tables

MOST_BATCHES, SMALLEST_BATCH = 100, 16  # of customers to insert
SAVINGS_FROM = 1000  # customers
SAVINGS_WORK = 300_000  # customers that all types together join, unless their fleets need more


def first_plan(packed: Packed, given: Sequence[PackedRoute] = ()) -> list[PackedRoute]:
    """Return what still fits of the given routes, with the required rest where they fit."""
    if suits_savings(packed.tables):
        return savings_plan(packed, given)
    if not packed.tables.has_rules:
        return quick_plan(packed, given)
    insertion = Insertion(packed, given)
    while insertion.insert_batch():
        pass
    return insertion.routes()


def quick_plan(packed: Packed, given: Sequence[PackedRoute] = ()) -> list[PackedRoute]:
    """Return what still fits of the given routes, and more by nearest neighbour.

    It needs no matrices. Under further rules the kernel takes out the stops that break one.
    """
    tables = packed.tables
    routes = _nearest_first(packed, given, np.flatnonzero(tables.required))
    points, count = served(tables, routes)
    if tables.has_rules and points < tables.points.sum():  # Serve the urgent, as insertion does.
        urgent = _nearest_first(packed, given, _by_priority(tables)[:count])
        return max(routes, urgent, key=partial(served, tables))
    return routes


def suits_savings(tables: Tables) -> bool:
    """Return whether to start from savings. A small plan is soon annealed beyond recognition."""
    is_wanted = tables.header["tuned"] and tables.customers >= SAVINGS_FROM
    return bool(is_wanted) and not tables.has_rules and has_library()


def savings_plan(packed: Packed, given: Sequence[PackedRoute]) -> list[PackedRoute]:
    """Return what still fits of the given routes, and more by savings. It needs the neighbours.

    Nearest neighbour takes its place where that serves more.
    """
    tables = packed.tables
    builder = _builder(packed, given, np.flatnonzero(tables.required))
    kinds = _largest_first(tables)
    for kind, is_nearest in zip(kinds, _from_nearest_depot(tables, kinds, builder), strict=True):
        own = np.flatnonzero(builder.wanted & is_nearest)
        if kind != kinds[-1]:
            enough = _enough_to_fill(tables, kind, builder.spare[kind], own)
            own = own[: max(enough, SAVINGS_WORK // len(kinds))]
        tours = sorted(routes_by_savings(tables, kind, own), key=len, reverse=True)
        for stops in tours[: builder.spare[kind]]:
            builder.add(PackedRoute(kind, stops))
    routes = _completed(builder)
    if not (builder.wanted & tables.servable_alone).any():
        return routes
    return max(routes, quick_plan(packed, given), key=partial(served, tables))


def _from_nearest_depot(tables: Tables, kinds: list[int], builder: Builder) -> np.ndarray:
    """Return [kinds, customers]: whom a type can serve, and no later one from a nearer depot."""
    depots, customers = tables.first_start + np.array(kinds), slice(tables.customers)
    trips = tables.distance[depots, customers] + tables.distance[customers, depots].T
    may_serve = ((tables["alone"] != NONE) & (builder.spare > 0)).T[kinds]
    shortest = np.minimum.accumulate(np.where(may_serve, trips, NONE)[::-1])[::-1]
    return np.asarray(may_serve & (trips == shortest))


def _enough_to_fill(tables: Tables, kind: int, vehicles: int, customers: Rows) -> int:
    """Return how many of these customers, from the first on, would fill the vehicles twice."""
    amounts = tables["amounts"][:, customers]
    loads = np.maximum(*(amounts[name].cumsum(axis=1) for name in ("delivery", "pickup")))
    room = 2 * int(vehicles) * tables["capacities"][kind, :, None].astype(np.int64)
    return int((loads <= room).all(axis=0).sum())


def served(tables: Tables, routes: list[PackedRoute]) -> tuple[int, int]:
    """Return the priority that these routes serve, and the number of their customers."""
    customers = [stop for route in routes for stop in route.customers if stop >= 0]
    return int(tables.points[tables.counted_as[customers]].sum()), len(customers)


def _by_priority(tables: Tables) -> Rows:
    """Return the required customers, the most urgent first, and of those the largest bundles."""
    required, keys = np.flatnonzero(tables.required), [tables.points]
    if tables.header["relations"]:
        keys.insert(0, tables["relation_table"]["counts"][: tables.customers, BUNDLE])
    return required[np.lexsort([-key[required] for key in keys])]


def _nearest_first(packed: Packed, given: Sequence[PackedRoute], wanted: Rows) -> list[PackedRoute]:
    return _completed(_builder(packed, given, wanted))


def _builder(packed: Packed, given: Sequence[PackedRoute], wanted: Rows) -> Builder:
    """Return a builder that has what fits of the given routes, and those that bridge detours."""
    builder, tables = Builder(packed, wanted), packed.tables
    if tables.has_rules:
        for route in builder.feasible_parts(_within_fleet(packed, given)):
            builder.add(route)
    else:
        for route in given:
            builder.keep_what_fits(route)
        if tables.header["tuned"]:
            builder.bridge()
    return builder


def _completed(builder: Builder) -> list[PackedRoute]:
    """Return the builder's routes, and more by nearest neighbour."""
    for kind in _largest_first(builder.tables):
        builder.use_type(kind)
    return builder.routes


def _largest_first(tables: Tables) -> list[int]:
    """Return the vehicle types in the order in which a limited fleet goes furthest."""
    return list(map(int, np.argsort(-tables["capacities"][:, 0], kind="stable")))


class Insertion:
    """The first plan under further rules, which the kernel builds a few customers at a time."""

    def __init__(self, packed: Packed, given: Sequence[PackedRoute]) -> None:
        self._tables = tables = packed.tables
        self._plan = to_links(tables, _within_fleet(packed, given))
        self._queue = _by_priority(tables)
        # Each batch loads the whole plan, so a large problem has larger ones.
        self._turn, self._batch = 0, max(len(self._queue) // MOST_BATCHES, SMALLEST_BATCH)

    @property
    def done(self) -> float:
        """The share of the customers that have had their turn."""
        return self._turn / len(self._queue) if self._turn < len(self._queue) else 1.0

    def insert_batch(self) -> bool:
        """Insert a batch, and return whether anyone is still waiting."""
        self._plan = inserted(self._tables, self._plan, self._queue[self._turn :][: self._batch])
        self._turn += self._batch
        return self.done < 1

    def routes(self) -> list[PackedRoute]:
        return to_routes(self._tables, self._plan)


def _within_fleet(packed: Packed, given: Sequence[PackedRoute]) -> list[PackedRoute]:
    """Return the routes that have a vehicle, with each customer only on the first that has it."""
    spare, seen = packed.tables["type_table"]["count"].tolist(), set[int]()
    routes = []
    for kind, stops in given:
        kept = []
        for stop in stops if spare[kind] else ():
            kept += [stop] * (stop < 0 or stop not in seen)
            seen.add(stop)
        if max(kept, default=-1) >= 0:
            routes.append(PackedRoute(kind, tuple(kept)))
            spare[kind] -= 1
    return routes[: packed.tables.header["routes"]]

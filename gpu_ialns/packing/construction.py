"""The plan that all chains start from."""

import heapq
from collections.abc import Iterable

import numpy as np

from gpu_ialns.packing.layout import NEVER
from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.packing.partial_route import PartialRoute
from gpu_ialns.packing.tables import Tables

BRIDGING_STEPS = 2000  # in all; a customer that no way reaches could use up any number


def first_plan(tables: Tables, given: Iterable[PackedRoute] = ()) -> list[PackedRoute]:
    """What still fits of the given routes, then nearest neighbour for the required rest."""
    builder = _Builder(tables)
    for route in given:
        builder.keep_what_fits(route)
    if tables.header["tuned"]:
        builder.bridge()
    # The largest vehicles first, so that a limited fleet goes furthest.
    for kind in np.argsort(-tables["capacities"][:, 0], kind="stable").tolist():
        while builder.spare[kind] and (customers := builder.nearest_neighbour(kind)):
            builder.add(PackedRoute(kind, customers))
    return builder.routes


class _Builder:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.routes: list[PackedRoute] = []
        self.spare = tables["type_table"]["count"].copy()
        self.free = np.ones(tables.customers, bool)
        self.wanted = tables.required.copy()

    def add(self, route: PackedRoute) -> None:
        self.routes.append(route)
        self.spare[route.type] -= 1
        self.free[list(route.customers)] = self.wanted[list(route.customers)] = False

    def keep_what_fits(self, route: PackedRoute) -> None:
        customers = tuple(c for c in dict.fromkeys(route.customers) if self.free[c])
        trip = PartialRoute.begin(self.tables, route.type)
        if not trip.along(customers).can_end():
            kept = []
            for customer in customers:
                if (longer := trip.to(customer)).can_end():
                    trip = longer
                    kept.append(customer)
            customers = tuple(kept)
        if customers and self.spare[route.type]:
            self.add(PackedRoute(route.type, customers))

    def nearest_neighbour(self, kind: int) -> tuple[int, ...]:
        trip, customers = PartialRoute.begin(self.tables, kind), []
        while (customer := self._nearest(trip)) is not None:
            trip = trip.to(customer)
            customers.append(customer)
            self.wanted[customer] = False
        return tuple(customers)

    def _nearest(self, trip: PartialRoute) -> int | None:
        # Mostly a neighbour fits, which spares trying everyone.
        if trip.place < self.tables.customers:
            near = self.tables["neighbours"][trip.place]
            near = near[self.wanted[near]]
            if near.size and (fits := trip.to(near).can_end()).any():
                return int(near[fits.argmax()])
        candidates = np.flatnonzero(self.wanted)
        candidates = candidates[trip.to(candidates).can_end()]
        if not candidates.size:
            return None
        return int(candidates[self.tables.distance[trip.place][candidates].argmin()])

    def bridge(self) -> None:
        """Give routes to customers whom a vehicle can serve only by way of others.

        Insertion builds a route from one customer up, so it might never find these.
        """
        self._steps = BRIDGING_STEPS
        for target in np.flatnonzero(~self.tables.servable).tolist():
            for kind in np.flatnonzero(self.spare).tolist():
                if self.wanted[target] and (way := self._fastest_way(kind, target)):
                    self.add(PackedRoute(kind, way))

    def _fastest_way(self, kind: int, target: int) -> tuple[int, ...]:
        """Dijkstra's search, out to the target and on to a place where the route can end."""
        begin = PartialRoute.begin(self.tables, kind)
        if (begin.to(target).peak > self.tables["capacities"][kind]).any():
            return ()
        soonest = np.full((2, self.tables.customers), NEVER, np.int64)  # before it, and after
        deadline = self.tables["customer_table"]["due"][target]
        queue: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        while queue and self._steps > 0:
            way = heapq.heappop(queue)[1]
            self._steps -= 1 + len(way)
            trip, passed = begin.along(way), target in way
            if passed and trip.can_end():
                return way
            others = np.setdiff1d(np.flatnonzero(self.free), way).astype(int)
            longer, after = trip.to(others), passed | (others == target)
            sooner = longer.sound & (longer.departure < soonest[after.astype(int), others])
            for i in np.flatnonzero(sooner & (after | (longer.departure <= deadline))):
                soonest[int(after[i]), others[i]] = longer.departure[i]
                heapq.heappush(queue, (int(longer.departure[i]), (*way, int(others[i]))))
        return ()

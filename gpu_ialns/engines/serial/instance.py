"""The packed problem as Python integers, and the feasibility and cost of a route in it."""

from itertools import pairwise

import numpy as np

from gpu_ialns.packing.layout import HEADER, RATE_BITS
from gpu_ialns.packing.tables import Tables

Route = list[int]  # customers, without the depot
Routes = list[Route]  # one for each vehicle, used or not


class Instance:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.header = {name: tables.header[name].tolist() for name in HEADER.names or ()}
        self.customers = range(tables.customers)
        self.depot = tables.first_start
        # Memory views are nearly as quick to index as lists, and copy nothing.
        places = range(len(tables.distance))
        self.distance = [tables.distance[place].data for place in places]
        self.time = [tables.time[place].data for place in places]

        who, amounts = tables["customer_table"], tables["amounts"][0]
        self.ready: list[int] = who["ready"].tolist()
        self.due: list[int] = who["due"].tolist()
        self.service: list[int] = who["service"].tolist()
        self.delivery: list[int] = amounts["delivery"].tolist()
        self.pickup: list[int] = amounts["pickup"].tolist()
        self.cost_alone: list[int] = tables["alone"][:, 0].tolist()

        vehicle = tables["type_table"][0]
        self.capacity = int(tables["capacities"][0, 0])
        self.opens, self.closes = int(vehicle["opens"]), int(vehicle["closes"])
        self.opening_cost = int(tables.route_costs(0, np.zeros((), int)))
        self.rate = int(vehicle["rate"])

    def is_feasible(self, route: Route) -> bool:
        return not route or (self._is_on_time(route) and self._carries(route))

    def _is_on_time(self, route: Route) -> bool:
        place, now = self.depot, self.opens
        for customer in route:
            now += self.time[place][customer]
            if now > self.due[customer]:
                return False
            place, now = customer, max(now, self.ready[customer]) + self.service[customer]
        return now + self.time[place][self.depot] <= self.closes

    def _carries(self, route: Route) -> bool:
        load = sum(self.delivery[customer] for customer in route)
        for customer in route:
            if load > self.capacity:
                return False
            load += self.pickup[customer] - self.delivery[customer]
        return load <= self.capacity

    def waits(self, route: Route) -> list[int]:
        """Return how long the vehicle waits at each stop."""
        place, now, waits = self.depot, self.opens, []
        for customer in route:
            now += self.time[place][customer]
            waits.append(max(0, self.ready[customer] - now))
            place, now = customer, now + waits[-1] + self.service[customer]
        return waits

    def length(self, route: Route) -> int:
        return sum(self.distance[a][b] for a, b in pairwise([self.depot, *route, self.depot]))

    def detour(self, before: int, customer: int, after: int) -> int:
        distance = self.distance
        return distance[before][customer] + distance[customer][after] - distance[before][after]

    def cost(self, route: Route) -> int:
        return self.opening_cost + (self.length(route) * self.rate >> RATE_BITS)

    def unserved(self, routes: Routes) -> list[int]:
        served = {customer for route in routes for customer in route}
        return [customer for customer in self.customers if customer not in served]

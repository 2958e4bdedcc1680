"""Vans that follow a day's plans. It shares no code with the judge or the re-planner.

A van is told only when to leave its depot and where to go. It keeps its own clock and goods.
"""

from dataclasses import dataclass, field
from math import dist, inf

import numpy as np
from pytest import approx

NOISE = 1e-7
DEPOT = (50.0, 50.0)


@dataclass
class Order:
    place: tuple[float, float]
    delivery: np.ndarray
    pickup: np.ndarray
    ready: float = 0.0
    due: float = inf
    service: float = 0.0


@dataclass
class Van:
    kind: object
    left_at: float
    clock: float
    goods: dict
    load: np.ndarray
    place: tuple[float, float] = DEPOT
    visits: list = field(default_factory=list)
    arriving: bool = False  # at its last visit, where service has not begun
    done: bool = False
    distance: float = 0.0
    work: float = 0.0

    def go(self, place):
        leg = dist(self.place, place)
        self.place = place
        self.clock, self.distance, self.work = (
            self.clock + leg,
            self.distance + leg,
            self.work + leg,
        )

    def serve(self, name, order):
        assert order.place == self.place
        assert self.clock <= order.due + NOISE
        assert (order.delivery <= self.goods.get(name, 0) + NOISE).all()
        self.load = self.load - order.delivery + order.pickup
        assert (self.load <= np.add(self.kind.capacity, NOISE)).all()
        self.clock, self.work = self.clock + order.service, self.work + order.service

    def finish(self):
        if not self.kind.open_route:
            self.go(DEPOT)
        self.done = True
        assert self.clock <= self.kind.shift_end + NOISE
        assert self.clock - self.left_at <= self.kind.max_duration + NOISE
        assert self.distance <= self.kind.max_distance + NOISE
        assert self.work <= self.kind.max_work + NOISE


class Simulator:
    def __init__(self, fleet):
        self.fleet, self.vans, self.served, self.now = fleet, {}, [], 0.0

    def drive(self, plan, orders, until):
        """Follow a plan up to some time. Anything impossible, or not as the plan says, fails."""
        assert self.vans.keys() <= {route.vehicle for route in plan.routes}
        for route in plan.routes:
            if route.vehicle not in self.vans and route.departure < until:
                self._load(route, orders)
            if route.vehicle in self.vans:
                self._follow(self.vans[route.vehicle], route, orders, until)
        self.now = until

    def _load(self, route, orders):
        kind = self.fleet[route.vehicle_type]
        assert route.departure >= max(self.now, kind.shift_start)
        assert sum(van.kind is kind for van in self.vans.values()) < kind.count
        goods = {name: orders[name].delivery for name in route.customers}
        for van in self.vans.values():
            assert not any(goods[name].any() and np.any(van.goods.get(name, 0)) for name in goods)
        load = sum(goods.values())
        assert (load <= np.add(kind.capacity, NOISE)).all()
        self.vans[route.vehicle] = Van(kind, route.departure, route.departure, goods, load)

    def _follow(self, van, route, orders, until):
        assert route.customers[: None if van.done else len(van.visits)] == van.visits
        assert route.departure == van.left_at
        while not van.done:
            if van.arriving:
                name, stop = van.visits[-1], route.stops[len(van.visits) - 1]
                order = orders.get(name)
                start = max(van.clock, self.now, order.ready if order else 0)
                if start >= until:
                    return
                van.clock, van.arriving = start, False
                if order:
                    van.serve(name, order)
                    self.served.append(name)
                assert (stop.start, stop.departure) == approx((start, van.clock))
                assert np.atleast_1d(stop.load) == approx(van.load)
            elif van.clock >= until:
                return
            elif len(van.visits) == len(route.stops):
                van.finish()
            else:
                stop = route.stops[len(van.visits)]
                van.go(orders[stop.id].place)
                van.visits.append(stop.id)
                van.arriving = True
                assert stop.arrival == approx(van.clock)
        assert (route.finish, route.distance) == approx((van.clock, van.distance))

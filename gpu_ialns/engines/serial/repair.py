"""The five repair operators. They differ in which customer goes next, and in which gap."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.paper import REGRET_K
from gpu_ialns.engines.serial.roads import Roads, Routes
from gpu_ialns.packing.layout import DEAR, NONE


class Spot(NamedTuple):
    """A feasible place for a customer. Spots sort by cost, then by their gap's number."""

    cost: int
    gap: int
    route: int
    position: int


@dataclass
class Repair:
    roads: Roads
    routes: Routes  # changed in place
    draws: Draws
    k: int  # of `random-k`
    route_limit: int
    price: int  # of leaving a customer out
    _known: dict[int, dict[int, list[Spot]]] = field(default_factory=dict)  # [route][customer]

    def apply(self, name: str, removed: list[int]) -> None:
        """A customer who fits nowhere, and for whom no vehicle is left, stays out."""
        waiting = removed.copy()
        for turn in range(len(removed)):
            customer = self._next_customer(name, waiting)
            waiting.remove(customer)
            spot = self._choose_spot(name, customer, turn)
            if spot and spot.cost <= self.price:
                self.routes[spot.route].insert(spot.position, customer)
                self._known.pop(spot.route, None)

    def _next_customer(self, name: str, waiting: list[int]) -> int:
        if name in ("random-k", "min-waiting"):
            return waiting[0]
        return min(sorted(waiting), key=lambda customer: self._priority(name, customer))

    def _priority(self, name: str, customer: int) -> tuple[int, int]:
        """The lowest goes next."""
        if not (spots := self._spots(customer)):
            return NONE, 0
        cheapest = spots[0]
        if name == "global-best":
            return cheapest.cost, 0
        if name == "min-cost":
            return -cheapest.cost, self._wait(customer, cheapest)
        costs = [spot.cost for spot in spots[:REGRET_K]] + [DEAR] * (REGRET_K - len(spots))
        regret = sum(cost - cheapest.cost for cost in costs)
        return -regret, 0

    def _choose_spot(self, name: str, customer: int, turn: int) -> Spot | None:
        if not (spots := self._spots(customer)):
            return None
        if name == "random-k":
            return spots[self.draws.below(min(self.k, len(spots)), Pick.GAP, turn)]
        if name == "min-waiting":
            short = int(self.roads.header["short_wait"])
            return min(spots, key=lambda spot: max(self._wait(customer, spot), short))
        return spots[0]

    def _wait(self, customer: int, spot: Spot) -> int:
        return self.roads.waits([*self.routes[spot.route][: spot.position], customer])[-1]

    def _spots(self, customer: int) -> list[Spot]:
        """From the cheapest on. A new route counts only for a customer who fits nowhere else."""
        used = [r for r, route in enumerate(self.routes) if route]
        if spots := sorted(spot for r in used for spot in self._spots_in(r, customer)):
            return spots
        cost = self.roads.round_trip[customer]
        if cost == NONE or len(used) >= min(self.route_limit, len(self.routes)):
            return []
        spare = self.routes.index([])
        return [Spot(cost, self.roads.depot + spare, spare, 0)]

    def _spots_in(self, r: int, customer: int) -> list[Spot]:
        roads, route, known = self.roads, self.routes[r], self._known.setdefault(r, {})
        if customer not in known:
            known[customer] = [
                Spot(roads.detour(before, customer, after), before if i else roads.depot + r, r, i)
                for i, (before, after) in enumerate(pairwise([roads.depot, *route, roads.depot]))
                if roads.is_feasible([*route[:i], customer, *route[i:]])
            ]
        return known[customer]

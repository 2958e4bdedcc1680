"""The five destroy operators. Each names the customers to remove, in order."""

from collections.abc import Callable
from dataclasses import dataclass

from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.paper import RELATEDNESS_ONE, SEED_CANDIDATES
from gpu_ialns.engines.serial.roads import Roads, Route, Routes


@dataclass
class Destroy:
    roads: Roads
    routes: Routes
    draws: Draws
    q: int
    kept_seed: int  # where `similarity` last improved the plan, or -1

    def __post_init__(self) -> None:
        self.route_of = {c: r for r, route in enumerate(self.routes) for c in route}
        self.served = sorted(self.route_of)  # so that ties go to the lowest number

    def apply(self, name: str) -> list[int]:
        return {
            "random": self.random,
            "similarity": self.similarity,
            "max-saving": self.max_saving,
            "vehicle": self.vehicle,
            "max-waiting": self.max_waiting,
        }[name]()

    def random(self) -> list[int]:
        return sorted(self.served, key=lambda c: self.draws.bits(Pick.SCORE, c) >> 2)[: self.q]

    def similarity(self) -> list[int]:
        customers = len(self.roads.customers)
        drawn = [self.draws.below(customers, Pick.SEED, k) for k in range(SEED_CANDIDATES)]
        removed = [seed for seed in (self.kept_seed, *drawn) if seed in self.route_of][:1]
        while 0 < (count := len(removed)) < min(self.q, len(self.served)):
            i = removed[self.draws.below(count, Pick.REMOVED, count)]
            ranked = sorted(sorted(self.route_of.keys() - removed), key=self._unrelatedness_to(i))
            removed.append(ranked[self.draws.low_rank(len(ranked), count)])
        return removed

    def _unrelatedness_to(self, i: int) -> Callable[[int], int]:
        """c' + V, the inverse of the paper's relatedness, in fixed point."""
        roads, one = self.roads, RELATEDNESS_ONE
        ready, due = roads.ready, roads.due
        farthest, tight = int(roads.header["farthest"]), bool(roads.header["tight_windows"])
        a_distance, a_time = (one << 30) // farthest, (one << 30) // (due[i] - ready[i] + 1)

        def unrelatedness(j: int) -> int:
            apart = min(roads.distance[i][j], farthest) * a_distance >> 30
            if tight:
                overlap = max(0, min(due[i], due[j]) - max(ready[i], ready[j]) + 1)
                apart = (3 * apart + 7 * (one - (overlap * a_time >> 30))) // 10
            return apart + (0 if self.route_of[i] == self.route_of[j] else one)

        return unrelatedness

    def max_saving(self) -> list[int]:
        saving = {}
        for route in self.routes:
            places = [self.roads.depot, *route, self.roads.depot]
            for position, customer in enumerate(route):
                saving[customer] = self.roads.detour(*places[position : position + 3])
        return sorted(self.served, key=lambda c: -saving[c])[: self.q]

    def vehicle(self) -> list[int]:
        roads, distance_a_time = self.roads, int(self.roads.header["distance_a_time"])

        def burden(route: Route) -> int:
            mean_waiting = sum(roads.waits(route)) // len(route)
            return 7 * 1024 * roads.length(route) + 3 * mean_waiting * distance_a_time

        return self._route_with_most(burden)

    def max_waiting(self) -> list[int]:
        # The paper adds 10 x lateness, which is 0: no plan that a chain keeps is late.
        return self._route_with_most(lambda route: sum(self.roads.waits(route)))

    def _route_with_most(self, score: Callable[[Route], int]) -> list[int]:
        return max(filter(None, self.routes), key=score, default=[]).copy()

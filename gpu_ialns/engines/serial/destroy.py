"""The five destroy operators. Each names the customers to remove, in order."""

from collections.abc import Callable
from dataclasses import dataclass

from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.paper import RELATEDNESS_ONE, SEED_CANDIDATES
from gpu_ialns.engines.serial.instance import Instance, Route, Routes


@dataclass
class Destroy:
    instance: Instance
    routes: Routes
    draws: Draws
    q: int
    kept_seed: int  # where `similarity` last improved the plan, or -1

    def __post_init__(self) -> None:
        self.route_of = {c: r for r, route in enumerate(self.routes) for c in route}
        self.served = sorted(self.route_of)  # so that ties go to the lowest number

    def apply(self, name: str) -> list[int]:
        return getattr(self, name.replace("-", "_"))()

    def random(self) -> list[int]:
        return sorted(self.served, key=lambda c: self.draws.bits(Pick.SCORE, c) >> 2)[: self.q]

    def similarity(self) -> list[int]:
        customers, power = len(self.instance.customers), self.instance.header["similarity_power"]
        drawn = [self.draws.below(customers, Pick.SEED, k) for k in range(SEED_CANDIDATES)]
        removed = [seed for seed in (self.kept_seed, *drawn) if seed in self.route_of][:1]
        while 0 < (count := len(removed)) < min(self.q, len(self.served)):
            i = removed[self.draws.below(count, Pick.REMOVED, count)]
            ranked = sorted(sorted(self.route_of.keys() - removed), key=self._unrelatedness_to(i))
            removed.append(ranked[self.draws.low_rank(len(ranked), count, power)])
        return removed

    def _unrelatedness_to(self, i: int) -> Callable[[int], int]:
        """Return c' + V, the inverse of the paper's relatedness, as a function in fixed point."""
        instance, one = self.instance, RELATEDNESS_ONE
        ready, due = instance.ready, instance.due
        farthest, tight = instance.header["farthest"], instance.header["tight_windows"]
        per_distance, per_time = (one << 30) // farthest, (one << 30) // (due[i] - ready[i] + 1)

        def unrelatedness(j: int) -> int:
            apart = min(instance.distance[i][j], farthest) * per_distance >> 30
            if tight:
                overlap = max(0, min(due[i], due[j]) - max(ready[i], ready[j]) + 1)
                apart = (3 * apart + 7 * (one - (overlap * per_time >> 30))) // 10
            return apart + (0 if self.route_of[i] == self.route_of[j] else one)

        return unrelatedness

    def max_saving(self) -> list[int]:
        saving = {}
        for route in self.routes:
            places = [self.instance.depot, *route, self.instance.depot]
            for position, customer in enumerate(route):
                saving[customer] = self.instance.detour(*places[position : position + 3])
        return sorted(self.served, key=lambda c: -saving[c])[: self.q]

    def vehicle(self) -> list[int]:
        instance, distance_per_time = self.instance, self.instance.header["distance_per_time"]

        def score(route: Route) -> int:
            mean_waiting = sum(instance.waits(route)) // len(route)
            return 7 * 1024 * instance.length(route) + 3 * mean_waiting * distance_per_time

        return self._route_with_most(score)

    def max_waiting(self) -> list[int]:
        # The paper adds 10 x lateness, which is 0: no plan that a chain keeps is late.
        return self._route_with_most(lambda route: sum(self.instance.waits(route)))

    def _route_with_most(self, score: Callable[[Route], int]) -> list[int]:
        return max(filter(None, self.routes), key=score, default=[]).copy()

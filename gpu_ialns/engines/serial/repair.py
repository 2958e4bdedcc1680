"""The five repair operators. They differ in which customer goes next, and in which slot."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.serial.instance import Instance, Routes
from gpu_ialns.packing.layout import HUGE_COST, NONE


class Insertion(NamedTuple):
    """A feasible slot for a customer. They sort by cost, and then by the slot's number."""

    cost: int
    slot: int
    route: int
    position: int


@dataclass
class Repair:
    instance: Instance
    routes: Routes  # changed in place
    draws: Draws
    k: int  # of `random-k`
    route_limit: int
    price: int  # of leaving a customer out
    _known: dict[int, dict[int, list[Insertion]]] = field(default_factory=dict)  # [route][customer]

    def apply(self, name: str, removed: list[int]) -> None:
        """Insert the customers. One who fits nowhere stays out if no vehicle is left."""
        waiting = removed.copy()
        for turn in range(len(removed)):
            customer = self._next_customer(name, waiting)
            waiting.remove(customer)
            option = self._choose_insertion(name, customer, turn)
            if option and option.cost <= self.price:
                self.routes[option.route].insert(option.position, customer)
                self._known.pop(option.route, None)

    def _next_customer(self, name: str, waiting: list[int]) -> int:
        if name in ("random-k", "min-waiting"):
            return waiting[0]
        return min(sorted(waiting), key=lambda customer: self._choice_key(name, customer))

    def _choice_key(self, name: str, customer: int) -> tuple[int, int]:
        """Return the key by which the operator chooses. The customer with the lowest goes next."""
        if not (options := self._insertions(customer)):
            return NONE, 0
        cheapest = options[0]
        if name == "global-best":
            return cheapest.cost, 0
        if name == "min-cost":
            return -cheapest.cost, self._wait(customer, cheapest)
        k, shift = self.instance.header["regret_k"], self.instance.header["regret_shift"]
        costs = [option.cost for option in options[:k]]
        costs += [HUGE_COST] * (k - len(costs))
        regret = sum((cost - cheapest.cost) >> shift for cost in costs)
        return -regret, 0

    def _choose_insertion(self, name: str, customer: int, turn: int) -> Insertion | None:
        if not (options := self._insertions(customer)):
            return None
        if name == "random-k":
            return options[self.draws.below(min(self.k, len(options)), Pick.SLOT, turn)]
        if name == "min-waiting":
            short = self.instance.header["short_wait"]
            return min(options, key=lambda option: max(self._wait(customer, option), short))
        return options[0]

    def _wait(self, customer: int, option: Insertion) -> int:
        return self.instance.waits([*self.routes[option.route][: option.position], customer])[-1]

    def _insertions(self, customer: int) -> list[Insertion]:
        """Return the feasible insertions, cheapest first. A new route is only a last resort."""
        used = [r for r, route in enumerate(self.routes) if route]
        if options := sorted(option for r in used for option in self._insertions_in(r, customer)):
            return options
        cost = self.instance.cost_alone[customer]
        if cost == NONE or len(used) >= min(self.route_limit, len(self.routes)):
            return []
        spare = self.routes.index([])
        return [Insertion(cost, self.instance.depot + spare, spare, 0)]

    def _insertions_in(self, r: int, customer: int) -> list[Insertion]:
        instance, route, known = self.instance, self.routes[r], self._known.setdefault(r, {})
        if customer not in known:
            places, slots = [instance.depot, *route, instance.depot], [instance.depot + r, *route]
            known[customer] = [
                Insertion(instance.detour(places[i], customer, places[i + 1]), slot, r, i)
                for i, slot in enumerate(slots)
                if instance.is_feasible([*route[:i], customer, *route[i:]])
            ]
        return known[customer]

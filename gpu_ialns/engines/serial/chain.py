"""One chain of IALNS-SA (Ma & Yang 2025). docs/method.md lists our readings of the paper."""

from bisect import bisect_right
from itertools import accumulate

import numpy as np

from gpu_ialns.engines import paper
from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.serial.destroy import Destroy
from gpu_ialns.engines.serial.instance import Instance, Routes
from gpu_ialns.engines.serial.repair import Repair
from gpu_ialns.packing.layout import EXPONENTIALS, OPERATORS, TEAM, WEIGHT_ONE, Ints
from gpu_ialns.packing.links import PackedRoute, to_links
from gpu_ialns.packing.presets import BILLION


class Chain:
    # The stored fields that a chain changes. kernels/layout.h says what they mean.
    shortfall: int
    cost: int
    best_shortfall: int
    best_cost: int
    temperature: int
    iteration: int
    q: int
    streak: int
    accepted: int
    finished: int
    kept_seed: int
    weights: list[int]
    scores: list[int]
    uses: list[int]
    total_uses: list[int]

    def __init__(self, instance: Instance, team: np.void) -> None:
        for name in Chain.__annotations__:
            setattr(self, name, _holder(team, name)[name].tolist())
        self.instance, self.header = instance, instance.header
        self.key, self.price = int(team["key"]), int(team["price"])
        self.route_limit = int(team["route_limit"])
        self.best: Routes | None = None  # until it improves on the stored one
        self._move_to(_routes_of(instance, team["current"]))

    def store(self, team: np.void) -> None:
        for name in Chain.__annotations__:
            _holder(team, name)[name] = getattr(self, name)
        for name, routes in (("current", self.current), ("best", self.best)):
            if routes is not None:
                packed = (PackedRoute(0, tuple(route)) for route in routes)
                team[name] = to_links(self.instance.tables, packed)

    def iterate(self) -> None:
        instance, header, draws = self.instance, self.header, Draws.at(self.key, self.iteration)
        destroy = self._spin(paper.DESTROYS, draws, Pick.DESTROY)
        repair = self._spin(paper.REPAIRS, draws, Pick.REPAIR)

        removed = Destroy(instance, self.current, draws, self.q, self.kept_seed).apply(destroy)
        candidate = [[c for c in route if c not in removed] for route in self.current]
        # Without the triangle inequality, removing a customer can make a route late.
        if all(map(instance.is_feasible, candidate)):
            k = header["random_k"] + self.iteration // header["random_k_period"]
            inserter = Repair(instance, candidate, draws, k, self.route_limit, self.price)
            inserter.apply(repair, removed + instance.unserved(self.current))
            outcome = self._consider(candidate, draws)
        else:
            outcome = paper.WORSE

        improved = outcome >= paper.BETTER
        if destroy == "similarity":
            self.kept_seed = removed[0] if improved and removed else -1
        for operator in map(OPERATORS.index, (destroy, repair)):
            self.scores[operator] += header[paper.SCORES[outcome]]
            self.uses[operator] += 1
            self.total_uses[operator] += 1
        self._adapt_q(improved)

        self.iteration += 1
        if self.iteration % header["level_iterations"] == 0:
            self.temperature = self.temperature * header["cooling_rate"] // BILLION
            self.finished = self.iteration >= header["last_iteration"]
        if self.iteration % header["weight_period"] == 0:
            self._update_weights()
            self.finished |= self.accepted < header["fewest_accepted"]
            self.accepted = 0

    def _spin(self, wheel: tuple[str, ...], draws: Draws, purpose: Pick) -> str:
        edges = list(accumulate(self.weights[OPERATORS.index(name)] for name in wheel))
        return wheel[bisect_right(edges, draws.below(edges[-1], purpose))]

    def _consider(self, candidate: Routes, draws: Draws) -> int:
        """Accept the candidate or not, and return the outcome."""
        new_best = self._rank(candidate) < (self.best_shortfall, self.best_cost)
        increase = self._value(candidate, self.price) - self._value(self.current, self.price)
        # u < exp(-increase / T) is the same as increase < T x -ln u.
        draw = int(self.instance.tables["exponentials"][draws.below(EXPONENTIALS, Pick.THRESHOLD)])
        if new_best or increase <= self.temperature * draw >> paper.THRESHOLD_BITS:
            self._move_to(candidate)
            self.accepted += 1
        if new_best:
            return paper.NEW_BEST
        return paper.BETTER if increase < 0 else paper.EQUAL if increase == 0 else paper.WORSE

    def _move_to(self, routes: Routes) -> None:
        self.current, (self.shortfall, self.cost) = routes, self._rank(routes)
        if (self.shortfall, self.cost) < (self.best_shortfall, self.best_cost):
            self.best, self.best_shortfall, self.best_cost = routes, self.shortfall, self.cost

    def _value(self, routes: Routes, price: int) -> int:
        """Return the routes' cost, plus `price` for each customer whom they leave out."""
        cost = sum(self.instance.cost(route) for route in routes if route)
        return cost + self._missing(routes) * price

    def _missing(self, routes: Routes) -> int:
        return len(self.instance.customers) - sum(map(len, routes))

    def _rank(self, routes: Routes) -> tuple[int, int]:
        for_routes = sum(map(bool, routes)) * self.header["route_cost"]
        return self._missing(routes), self._value(routes, 0) + for_routes

    def _adapt_q(self, improved: bool) -> None:
        header, levels = self.header, self.header["q_levels"]
        if improved:
            self.streak = min(max(self.streak, 0) + 1, header["successes_to_lower"])
            self.q = min(self.q, levels[paper.USUAL])
        else:
            self.streak = max(min(self.streak, 0) - 1, -header["failures_to_highest"])
        if self.streak == header["successes_to_lower"]:
            self.q = levels[paper.LOWERED]
        elif self.streak == -header["failures_to_highest"]:
            self.q = levels[paper.HIGHEST]
        elif self.streak <= -header["failures_to_raise"]:
            self.q = levels[paper.RAISED]

    def _update_weights(self) -> None:
        """Set each weight to alpha x weight + (1 - alpha) x score / uses."""
        alpha = self.header["weight_alpha"]
        for operator, uses in enumerate(self.uses):
            if uses:
                earned = WEIGHT_ONE * self.scores[operator] // uses
                weight = (alpha * self.weights[operator] + (BILLION - alpha) * earned) // BILLION
                self.weights[operator] = max(weight, self.header["least_weight"])
        self.scores, self.uses = [0] * len(OPERATORS), [0] * len(OPERATORS)


def _holder(team: np.void, field: str) -> np.void:
    return team if field in (TEAM.names or ()) else team["chains"][0]


def _routes_of(instance: Instance, links: Ints) -> Routes:
    """Return the routes. Empty ones stay, since ties between slots go by the route's number."""
    following = links.tolist()
    routes: Routes = [[] for _ in range(instance.header["routes"])]
    for route, place in zip(routes, following[instance.depot :], strict=False):
        while place < instance.depot:
            route.append(place)
            place = following[place]
    return routes

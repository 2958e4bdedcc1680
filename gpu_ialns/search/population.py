"""What the `tuned` preset does between rounds. docs/tuned.md gives the reasons.

After route elimination, if any is needed, the budget goes to anneals and a short, cool last one.
Where it pays for many anneals, each starts from crossed plans of the archive or from set covers.
Where it does not, all chains share one long anneal and merge their changes every round.
"""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from gpu_ialns.engines.layout import Chains, Ints
from gpu_ialns.engines.links import count_routes, to_links, to_routes
from gpu_ialns.engines.tables import Tables
from gpu_ialns.search.archive import Archive
from gpu_ialns.search.cooling import cool, cost_scale, price_absences, price_strictly
from gpu_ialns.search.covering import Covering
from gpu_ialns.search.crossover import exchange_routes, without_repeats
from gpu_ialns.search.elimination import Elimination, begin_anew, route_limit
from gpu_ialns.search.patches import merge_changes
from gpu_ialns.search.route_pool import RoutePool

# Temperatures, in units of the cost scale.
FIRST_HOT, HOT, COVER_HOT, COLD = 1.0, 0.6, 0.25, 0.12
SPREAD = 8  # the hottest chain's start against the coolest's; most chains are near the coolest
LAST_HOT, LAST_COLD = 0.3, 0.03
SHARED_HOT, SHARED_COLD, FROZEN = 1.5, 0.06, 0.005

ANNEAL = 1000  # iterations of one anneal at 100 customers
FEWEST_ANNEALS = 300  # by all chains together; with fewer, one long anneal does better
LAST_BEGINS = 0.94  # of the budget
ROUNDS_AN_ANNEAL, FEWEST_ROUNDS = 6, 4  # a far-off engine makes rounds longer than we ask
ARCHIVE_SIZE, LAST_PARENTS = 24, 4
APART = 0.25  # the share of arcs in which archived plans differ at first; it falls to nothing
LEAN_SHARE = 0.25  # of the starts: those that must do with one route fewer than the best plan
POOL_STOPS = 100  # for each customer
MOST_STARTS = 128  # different ones, and
MOST_SAMPLED = 32  # plans a round; with more, the host would keep a GPU waiting
SHARED_ROUND = 8000  # iterations


def anneal_length(customers: int) -> float:
    return ANNEAL * max(customers / 100, 0.5) ** 3


@dataclass
class Population:
    """All fields are arrays, numbers or dataclasses of those, so a checkpoint can hold them."""

    archive: Archive
    pool: RoutePool
    samples: Ints  # [plans, gaps] seen in this anneal, for the pool
    sample_costs: np.ndarray
    base: Ints  # in a shared anneal, what the chains began this round with; else empty
    elimination: Elimination = field(default_factory=Elimination)
    began: float = -1.0  # the budget's fraction when the search began
    rounds: int = 0
    anneals: int = 0  # that have ended
    anneal_began: float = 0.0
    is_last: bool = False
    covers_running: int = 0  # in the last chains
    next_covering: float = 0.0

    @classmethod
    def new(cls, tables: Tables) -> Self:
        archive = Archive.empty(tables)
        return cls(archive, RoutePool.empty(), archive.plans, archive.costs, np.zeros(0, np.int32))

    def round_length(self, tables: Tables) -> int:
        """The most iterations that may pass before the next step."""
        return min(int(anneal_length(tables.customers) / ROUNDS_AN_ANNEAL), SHARED_ROUND)

    def step(self, tables: Tables, chains: Chains, fraction: float, covering: Covering) -> None:
        """Sets each chain's plan, temperature and prices for the next round, in place."""
        self._step(tables, chains, fraction, covering)
        self.rounds += 1

    def _step(self, tables: Tables, chains: Chains, fraction: float, covering: Covering) -> None:
        best = chains["best"][chains["best_cost"].argmin()].copy()
        if self.began < 0:
            self.began = fraction
        if fraction < self.anneal_began:  # a resumed run was given a larger budget
            self.began, self.anneal_began, self.next_covering = 0.0, fraction, 0.0
            self.is_last = False
        if not self.elimination.over:
            self.anneal_began = fraction
            self.elimination.step(tables, chains, best, fraction)
            if not self.elimination.over:
                return
        affordable = self._affordable(tables, chains, fraction)
        if not self.anneals and affordable * len(chains) < FEWEST_ANNEALS and _is_large(tables):
            self._share(tables, chains, best, fraction)
            return
        self.base = self.base[:0]
        length = self._anneal_end(affordable) - self.anneal_began
        if (part := (fraction - self.anneal_began) / length) >= 1:
            self._restart(tables, chains, best, fraction)
            part = 0
        elif part < 0.45 and len(self.pool) and fraction >= self.next_covering:
            self._start_covers(tables, chains, best, fraction, covering)
        if part > 0.2 and not self.is_last:
            self.samples = np.concatenate([self.samples, chains["current"][:MOST_SAMPLED]])
            self.sample_costs = np.concatenate([self.sample_costs, chains["cost"][:MOST_SAMPLED]])
        self._heat(tables, chains, best, part)

    def _affordable(self, tables: Tables, chains: Chains, fraction: float) -> float:
        """How many anneals each chain can run in the whole budget, at its pace so far."""
        by_length = int(chains["iteration"][0]) / anneal_length(tables.customers)
        return min(by_length, self.rounds / FEWEST_ROUNDS) / max(fraction - self.began, 1e-9)

    def _anneal_end(self, affordable: float) -> float:
        if self.is_last:
            return 1.0
        left = LAST_BEGINS - self.anneal_began
        return self.anneal_began + left / max(1, round(left * affordable))

    def _heat(self, tables: Tables, chains: Chains, best: Ints, part: float) -> None:
        scale = cost_scale(tables, best)
        if self.is_last:
            cool(chains, scale, LAST_HOT, LAST_COLD, part)
            price_strictly(tables, chains)
            return
        hot = (HOT if self.anneals else FIRST_HOT) * SPREAD ** (np.linspace(0, 1, len(chains)) ** 2)
        hot[len(chains) - self.covers_running :] = COVER_HOT
        cool(chains, scale, hot, COLD, part)
        price_absences(tables, chains, scale, chains["route_limit"] < tables.header["routes"])

    def _share(self, tables: Tables, chains: Chains, best: Ints, fraction: float) -> None:
        if not self.base.size:
            self.base = best
        else:
            cheapest = np.argsort(chains["cost"], kind="stable")[:MOST_SAMPLED]
            limit = route_limit(tables, best)
            self.base = merge_changes(tables, self.base, chains["current"][cheapest], limit)
        chains["current"] = self.base
        scale = cost_scale(tables, best)
        if fraction < LAST_BEGINS:
            part = (fraction - self.anneal_began) / (LAST_BEGINS - self.anneal_began)
            cool(chains, scale, SHARED_HOT, SHARED_COLD, part)
        else:
            cool(chains, scale, SHARED_COLD, FROZEN, (fraction - LAST_BEGINS) / (1 - LAST_BEGINS))
        price_strictly(tables, chains)

    def _restart(self, tables: Tables, chains: Chains, best: Ints, fraction: float) -> None:
        """Selection and crossover: the chains' best plans compete, and the survivors breed."""
        self.anneals += 1
        self.anneal_began, self.is_last = fraction, fraction >= LAST_BEGINS - 1e-9
        plans, costs = chains["best"], chains["best_cost"]
        apart = APART * max(1 - fraction / LAST_BEGINS, 0)
        self.archive = self.archive.joined(tables, plans, costs, ARCHIVE_SIZE, apart)
        seen = np.concatenate([plans, self.samples]), np.concatenate([costs, self.sample_costs])
        pool = self.pool.merged(RoutePool.from_plans(tables, *seen))
        self.pool = pool.best(POOL_STOPS * tables.customers)
        self.samples, self.sample_costs = self.samples[:0], self.sample_costs[:0]
        self.covers_running = 0
        self._breed(tables, chains, best)
        begin_anew(chains, best)
        chains["route_limit"][0] = route_limit(tables, best)

    def _breed(self, tables: Tables, chains: Chains, best: Ints) -> None:
        rng = np.random.default_rng([self.anneals, chains["key"][0]])
        plans = self.archive.plans[: LAST_PARENTS if self.is_last else None]
        parents = [to_routes(tables, plan) for plan in plans]
        most, fewer = route_limit(tables, best), int(count_routes(tables, best)) - 1
        may_lean = fewer > 0 and not self.is_last and not tables.header["route_cost"]
        for k in range(min(len(chains), MOST_STARTS)):
            base, donor = rng.choice(len(parents), 2, replace=len(parents) < 2)
            limit = fewer if may_lean and rng.random() < LEAN_SHARE else most
            child = exchange_routes(tables, parents[base], parents[donor], most, rng)
            child = sorted(child, key=lambda route: -len(route.customers))[:limit]
            chains["current"][k::MOST_STARTS] = to_links(tables, child)
            chains["route_limit"][k::MOST_STARTS] = limit

    def _start_covers(
        self, tables: Tables, chains: Chains, best: Ints, fraction: float, covering: Covering
    ) -> None:
        most = route_limit(tables, best)
        if (covers := covering.poll(tables, self.pool, most)) is None:
            return
        self.next_covering = fraction + covering.spacing
        covers = covers[: (len(chains) + 3) // 4]
        self.covers_running = len(covers)
        for k, cover in enumerate(covers):
            plan = without_repeats(tables, cover)[:most]
            chains["current"][-1 - k] = to_links(tables, plan)
            chains["route_limit"][-1 - k] = most if self.is_last else min(len(cover), most)


def _is_large(tables: Tables) -> bool:
    """Whether chains work on parts of the plan, so that their changes can add up."""
    return bool(tables.header["scope"] < tables.customers)

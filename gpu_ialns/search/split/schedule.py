"""How the rounds of a search with split orders share its budget."""

from dataclasses import replace
from enum import IntEnum, auto
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.model.rules import BALANCE
from gpu_ialns.model.split import goods_of
from gpu_ialns.model.usage import rules_of
from gpu_ialns.search.budget import LEAST_PATIENCE, PATIENCE
from gpu_ialns.search.ranking import Tariff
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.single_search import Search
from gpu_ialns.search.split.admission import left_out
from gpu_ialns.search.split.drafts import Orders
from gpu_ialns.search.split.saving import State

# Splitting gains little where a trip has many stops, so the whole orders then get most of the time.
FIRST_SHARES = {2: 0.03, 4: 0.1, 8: 0.5, 16: 0.8}  # of the budget, by the stops of a full trip
UNSPLIT_SHARE, FINE_SHARE, BALANCE_SHARE = 0.25, 0.3, 0.3  # of the budget that is left then

COOLING = 0.7, 0.035  # in costs of a leg; less where trips are long, or iterations few
# The anneals' ends, as shares of them all, and the factors on their first temperatures. Each goes
# on from the best plan. Several short ones do better than one long one.
ANNEALS = (0.4, 1.0), (0.7, 0.5), (1.0, 0.45)
SHORT_TRIP = 4  # stops
AMPLE_ITERATIONS = 3000  # per visit
FEWEST_ROUNDS, MOST_ROUNDS = 50, 600
SHORTEST_ROUND, USUAL_ROUND = 8, 50  # iterations per visit
OVERHEAD_SHARE = 0.5  # of a timed round, at most, that is spent on cutting, packing and judging
OVERHEAD_PER_ORDER = 1e-4  # seconds of that, until they have been measured
WORTHWHILE_ROUNDS = 8  # If the time pays for the overhead of fewer, the first search gets it all.
INSTANT = 1e-3  # seconds; the shortest time limit


class Kind(IntEnum):
    """The kinds of round, in their order. All but the anneal's are the usual search."""

    FIRST = auto()  # The orders are whole, but for those that are too large for any vehicle.
    UNSPLIT = auto()  # Not all fit, so it is as well to see whom a plan with no parts serves.
    FINE = auto()  # To save vehicles or serve more, the best plan is finely cut.
    ANNEAL = auto()  # Each of many short rounds cuts the last one's plan anew, and is cooler.
    BALANCE = auto()  # The best plan's visits are shared out evenly, if that is asked for.


class Round(NamedTuple):
    kind: Kind
    settings: Settings
    temperature: float = 0.0
    anneal: int = 0  # which one it is part of


class Schedule:
    def __init__(self, orders: Orders, search: Search, anneals: bool) -> None:
        """Unless it `anneals`, which takes the compiled kernel, the fine cuts get the rest."""
        self._orders, self._settings, self.anneals = orders, search.settings, anneals
        self._rate = search.tuning.usual_rate
        self._balances = BALANCE in rules_of(search.problem)
        self._stops = _stops_per_trip(orders)
        self.overhead = OVERHEAD_PER_ORDER * len(orders.problem.ids)  # seconds of the last round
        # With no limit given, a small problem ends after a number of iterations.
        patience = max(PATIENCE * (2 * len(orders.problem.customers)) ** 3, 2 * LEAST_PATIENCE)
        is_small = (
            self._settings.may_end_early and patience < self._rate * self._settings.seconds / 2
        )
        self._patience = patience if is_small else 0

    def fraction(self, done: float, seconds: float) -> float:
        """Return the share of the budget that so many iterations of a chain, or seconds, are."""
        if (limit := self._settings.iterations) is not None:
            return min(done / limit, 1.0) if limit else 1.0
        return min(seconds / self._settings.seconds, 1.0)

    def seconds_left(self, seconds: float, until_deadline: float) -> float:
        """Return the time for searching, which leaves enough to judge the plan."""
        return min(self._settings.seconds - seconds, until_deadline - self.overhead)

    def next_round(self, state: State, until_deadline: float) -> Round | None:
        """Return the round that comes next, or None if the search is over."""
        seconds, last = self.seconds_left(state.seconds, until_deadline), state.stage

        def usual(kind: Kind, share: float) -> Round:
            return Round(kind, self._part(state, seconds, share))

        if last < Kind.FIRST:
            share = float(np.interp(self._stops, [*FIRST_SHARES], [*FIRST_SHARES.values()]))
            share = share if self.anneals else max(share, FINE_SHARE)
            is_worthwhile = (1 - share) * seconds > WORTHWHILE_ROUNDS * self.overhead
            return usual(Kind.FIRST, share if is_worthwhile else 1.0)
        if (
            last == Kind.BALANCE
            or seconds <= 2 * self.overhead
            or self.fraction(state.done, 0) >= 1
        ):
            return None
        lacks_orders = last < Kind.FINE and bool(left_out(self._orders, state.best))
        if last < Kind.UNSPLIT and lacks_orders:
            return usual(Kind.UNSPLIT, UNSPLIT_SHARE)
        if last < Kind.FINE and (lacks_orders or self.saves_vehicles or not self.anneals):
            return usual(Kind.FINE, FINE_SHARE if self.anneals or self._balances else 1.0)
        if self.anneals:
            is_timed = self._settings.iterations is None and not self._patience
            coming = (
                self._timed_stretch(state, seconds) if is_timed else self._counted_stretch(state)
            )
            if coming:
                return coming
        return usual(Kind.BALANCE, 1.0) if self._balances else None

    @property
    def saves_vehicles(self) -> bool:
        objective, fleet = self._settings.objective, self._orders.problem.fleet
        return objective == "vehicles" or any(Tariff(kind, objective).per_route for kind in fleet)

    def _part(self, state: State, seconds: float, share: float) -> Settings:
        """Return the settings for a share of what is left."""
        settings = self._settings
        if settings.iterations is None:
            return settings.lasting(max(share * seconds, INSTANT))
        left = settings.iterations - state.done
        iterations = min(max(round(share * left), 1), left)
        chains = settings.chains or state.chains or None
        return replace(settings, iterations=iterations, chains=chains)

    def _timed_stretch(self, state: State, seconds: float) -> Round | None:
        """Return the anneals' next round under a time limit, or None if they are over."""
        length, left = self._span(state, self._settings.seconds, state.seconds)
        if (left := min(left, seconds)) <= 1.5 * self.overhead:
            return None
        visits = len(state.best.pieces.calls)
        usual = min(USUAL_ROUND * visits / self._rate, length / FEWEST_ROUNDS)
        own = max(usual, length / MOST_ROUNDS, self.overhead / OVERHEAD_SHARE)
        own = left if left < 1.5 * own else own  # No sliver is left over.
        settings = replace(self._settings, time_limit=max(own - self.overhead, INSTANT))
        return self._round(settings, 1 - (left - own / 2) / length, length * self._rate / visits)

    def _counted_stretch(self, state: State) -> Round | None:
        """Return the same under a number of iterations, whether given or enough to converge."""
        settings = self._settings
        chains = settings.chains or (1 if self._patience else state.chains or 1)
        length, left = self._span(state, settings.iterations or self._patience / chains, state.done)
        if left < 1:
            return None
        per_visit = length * chains / len(state.best.pieces.calls)
        rounds = min(per_visit / USUAL_ROUND, MOST_ROUNDS)
        rounds = max(rounds, min(per_visit / SHORTEST_ROUND, FEWEST_ROUNDS), 1)
        own = int(min(np.ceil(length / rounds), left))
        settings = replace(settings, time_limit=None, iterations=own, chains=chains)
        return self._round(settings, 1 - (left - own / 2) / length, per_visit)

    def _span(self, state: State, limit: float, spent: float) -> tuple[float, float]:
        """Return how much of a limit the anneals have, and how much of that is left."""
        state.annealed_from = min(state.annealed_from, spent)
        length = (limit - state.annealed_from) * (1 - BALANCE_SHARE * self._balances)
        return length, state.annealed_from + length - spent

    def _round(self, settings: Settings, part: float, iterations_per_visit: float) -> Round:
        """Return the round whose middle lies this `part` of the way through the anneals."""
        anneal = sum(part > end for end, _ in ANNEALS[:-1])
        temperature = self._temperature(anneal, part, iterations_per_visit)
        return Round(Kind.ANNEAL, settings, temperature, anneal)

    def _temperature(self, anneal: int, part: float, iterations_per_visit: float) -> float:
        """Return where an anneal stands. It must not melt more than it has time to rebuild."""
        (hot, cold), (end, factor) = COOLING, ANNEALS[anneal]
        began = ANNEALS[anneal - 1][0] if anneal else 0.0
        hot *= factor * min(iterations_per_visit / AMPLE_ITERATIONS, 1) ** 0.25
        hot = max(hot * min(SHORT_TRIP / self._stops, 1), cold)
        return float(hot * (cold / hot) ** ((part - began) / (end - began)))


def _stops_per_trip(orders: Orders) -> float:
    """Return how many orders fill the largest vehicle, without those that fill one alone."""
    problem = orders.problem
    capacities = np.tile(problem.capacities.max(axis=0), 2)
    fills = goods_of(problem)[problem.customers] / np.where(capacities > 0, capacities, inf)
    return float(1 / max(np.minimum(fills, 1).mean(axis=0).max(), 1e-9))

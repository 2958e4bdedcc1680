"""The cheapest insertion that the judge passes: bounds order the candidates, and it confirms."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from gpu_ialns.judge.check import faults_of
from gpu_ialns.judge.noise import RELATIVE
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Problem, Violation
from gpu_ialns.planning.offers.hosts import Host, Hosts
from gpu_ialns.planning.offers.insertions import Insertions
from gpu_ialns.planning.offers.misses import Misses
from gpu_ialns.planning.offers.relaxation import least_cost
from gpu_ialns.planning.offers.ties import Preferences


class Fit(NamedTuple):
    extra_cost: float
    host: Host
    walk: Walk
    missed: tuple[str, ...]  # the fields of the preferences that its vehicle does not meet
    rank: float  # the extra cost, and their price


class Fitting:
    """Fits one order into one plan, under any windows that the order is given."""

    def __init__(self, hosts: Hosts, order: tuple[int, ...]) -> None:
        self._hosts, self._preferences = hosts, Preferences(hosts, order)
        charges = self._preferences.charges
        self._insertions = Insertions(hosts, order, charges) if hosts.all else None

    def cheapest(self, problem: Problem) -> Fit | str:
        """Return the best fit, or why there is none. The problem is the day's, but for a window."""
        hosts, insertions = self._hosts, self._insertions
        missed = insertions.misses.copy() if insertions else Misses(0)
        fit = insertions and self._best(Day(problem, [], hosts.going_on), insertions, missed)
        return fit or missed.reason([host.route.vehicle for host in hosts.all], hosts.done)

    def _best(self, day: Day, insertions: Insertions, missed: Misses) -> Fit | None:
        """Take whichever has the lowest bound a step further, until no bound is below the best."""
        screened, turn = insertions.in_order(day.lookups, missed), count()
        noise = RELATIVE * max(1.0, *insertions.baselines)
        walked: list[tuple[float, int, int, Walk]] = []  # a heap, by the relaxation's bound
        best, coming = None, next(screened, None)
        while True:
            rough, close = coming.bound if coming else inf, walked[0][0] if walked else inf
            if min(rough, close) >= (best.rank - noise if best else inf):
                return best
            if coming and rough < close - noise:
                host = self._hosts.all[coming.host]
                (walk,) = day.walked([host.route._replace(rows=coming.rows)])
                if isinstance(cost := least_cost(walk, host), str):
                    missed.note(coming.host, cost)
                else:
                    bound = max(rough, cost - insertions.baselines[coming.host])
                    heappush(walked, (bound, next(turn), coming.host, walk))
                coming = next(screened, None)
            else:
                *_, index, walk = heappop(walked)
                best = self._better(best, day, index, walk, missed)

    def _better(
        self, best: Fit | None, day: Day, index: int, walk: Walk, missed: Misses
    ) -> Fit | None:
        """Return this walk's fit if the judge passes it and it is cheaper, or else the best."""
        if not (fault := next(_faults_of_route(walk), None)):
            fit = self._fit(index, walk)
            if best and best.rank <= fit.rank:
                return best
            if not (fault := next(self._faults_of_plan(day, fit), None)):
                return fit
        missed.note_violation(index, fault)
        return best

    def _fit(self, index: int, walk: Walk) -> Fit:
        host, preferences = self._hosts.all[index], self._preferences
        before = 0.0 if host.planned is None else self._hosts.walks[host.planned].route.cost
        extra = walk.route.cost - before
        return Fit(extra, host, walk, preferences.missed[index], extra + preferences.charges[index])

    def _faults_of_plan(self, day: Day, fit: Fit) -> Iterator[Violation]:
        """Yield the violations between routes that are new, or are the vehicle's own."""
        changed, walks = copy(day), self._hosts.walks
        changed.walks = list((walks | {_key(fit.host): fit.walk}).values())
        changed.underway = self._hosts.underway_with(fit.host)
        for fault in (fault for rule in RULES for fault in rule.of_plan(changed)):
            if fault.vehicle == fit.walk.vehicle or fault not in self._known_faults:
                yield fault

    @cached_property
    def _known_faults(self) -> set[Violation]:
        return {fault for rule in RULES for fault in rule.of_plan(self._hosts.day)}


def _key(host: Host) -> int:
    return -1 if host.planned is None else host.planned


def _faults_of_route(walk: Walk) -> Iterator[Violation]:
    """Yield a route's violations, but not that a fixed stop was reached late, which is past."""
    past = {walk.problem.ids[row] for row in {*walk.rows[: walk.fixed]} - {*walk.problem.depots}}
    for fault in faults_of(walk):
        if not (fault.kind == "window" and fault.customer in past):
            yield fault

"""Routes whose stops have amounts, which the search cuts into pieces and joins again."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.check import check, check_by_type
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.reasons import may_be_served
from gpu_ialns.model import Floats, Plan, Problem
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.split import Steps, is_tied, splittable
from gpu_ialns.model.vehicles import useful_stops
from gpu_ialns.search.ranking import rank


class Call(NamedTuple):
    """A visit to an order, a piece of one, or a reload."""

    row: int
    steps: Floats  # its goods, as `Steps` counts them


class Tour(NamedTuple):
    type: int
    calls: list[Call]


class Pieces(NamedTuple):
    """A problem with a row for each call, and routes on those rows."""

    parts: Parts
    calls: list[Call]  # by row
    routes: list[tuple[int, list[int]]]  # each one's type and rows

    def tours(self, routes: Iterable[tuple[int, Iterable[int]]]) -> list[Tour]:
        return [Tour(kind, [self.calls[row] for row in rows]) for kind, rows in routes]

    def judged(self) -> Plan:
        ids = self.parts.ids
        named = [(kind, [ids[row] for row in rows]) for kind, rows in self.routes]
        return check_by_type(self.parts.problem, named)


@dataclass(frozen=True)
class Draft:
    """Tours that serve each order wholly or not at all, as the judge found them."""

    tours: list[Tour]
    pieces: Pieces
    plan: Plan  # of the pieces' problem, with its routes in the tours' order
    rank: tuple[float, int, int, float]

    @property
    def cost(self) -> float:
        return self.rank[-1]


class Orders:
    """A problem with split orders, and what is done with any tours of it."""

    def __init__(self, problem: Problem, objective: str = "cost") -> None:
        self.problem, self.objective, self.steps = problem, objective, Steps(problem)
        self.may_split: list[bool] = splittable(problem).tolist()
        self.is_tied: list[bool] = is_tied(problem).tolist()
        self._plain = Parts(problem, {}).unsplit()
        self.whole = [Call(row, total) for row, total in enumerate(self.steps.totals)]

    @cached_property
    def is_servable(self) -> list[bool]:
        """Whether each order has a vehicle that could serve it, or a part of it."""
        is_servable = np.zeros(len(self.problem.ids), bool)
        is_servable[self.problem.customers] = may_be_served(self.problem, self.problem.customers)
        return is_servable.tolist()

    def tours_of(self, plan: Plan) -> list[Tour]:
        """Return a judged plan's routes, without the orders whose parts it faults."""
        faulty = {fault.customer for fault in plan.violations if fault.kind == "split"}
        tours, seen = [], set[int]()
        for route in plan.routes:
            calls = []
            for stop in (stop for stop in route.stops if stop.id not in faulty):
                if stop.parts > 1:
                    amounts = np.hstack([stop.delivery, stop.pickup])
                    calls.append(Call(stop.row, self.steps.of(stop.row, amounts)))
                elif stop.reload or stop.row not in seen:
                    calls.append(self.whole[stop.row])
                seen.add(stop.row)
            tours.append(Tour(route.vehicle_type, calls))
        return self._without_empty_trips(tours)

    def trips(self, tour: Tour) -> Iterator[list[int]]:
        """Yield the indices of the calls of each of a tour's trips."""
        depots = self.problem.depots
        runs = groupby(range(len(tour.calls)), lambda index: tour.calls[index].row in depots)
        return (list(indices) for is_reload, indices in runs if not is_reload)

    def pieces(self, tours: list[Tour], waiting: Iterable[Call] = ()) -> Pieces:
        """Return the problem of these calls. An order that has none is a row as it is."""
        by_order = defaultdict(list)
        for call in (*(call for tour in tours for call in tour.calls), *waiting):
            if self.may_split[call.row]:
                by_order[call.row].append(call)
        cut = {row: calls for row, calls in by_order.items() if len(calls) > 1}
        amounts = {
            row: self.steps.amounts(row, np.array([call.steps for call in calls]))
            for row, calls in cut.items()
        }
        parts = Parts(self._plain, amounts)
        calls = [self.whole[row] for row in parts.sources.tolist()]
        for row, own in cut.items():
            for piece, call in zip(parts.rows[row], own, strict=True):
                calls[piece] = call
        next_row = {row: iter(rows) for row, rows in parts.rows.items()}
        routes = [
            (kind, [next(next_row[row]) if row in cut else row for row, _ in own])
            for kind, own in tours
        ]
        return Pieces(parts, calls, routes)

    def judged(self, tours: list[Tour]) -> Draft:
        pieces = self.pieces(tours)
        plan = pieces.judged()
        return Draft(tours, pieces, plan, rank(pieces.parts.problem, plan, self.objective))

    def without_faults(self, tours: list[Tour]) -> Draft:
        """Return the tours without those that the judge faults, nor the rest of their orders."""
        while (draft := self.judged(tours)).plan.violations:
            faulty = {fault.vehicle for fault in draft.plan.violations}
            routes = zip(tours, draft.plan.routes, strict=True)
            sound = [tour for tour, route in routes if route.vehicle not in faulty]
            tours = self.complete(sound if len(sound) < len(tours) else sound[:-1])
        return draft

    def as_plan(self, draft: Draft, notes: Iterable[str] = ()) -> Plan:
        """Return the plan of the orders themselves, with these further notes."""
        plan, parts = draft.plan, draft.pieces.parts
        if parts.amounts or plan.unserved or any(self.is_tied):  # or else it would say the same
            plan = check(self.problem, parts.joined(plan).routes)
        return replace(plan, notes=tuple(dict.fromkeys((*plan.notes, *notes))))

    def complete(self, tours: list[Tour]) -> list[Tour]:
        """Return the tours without the orders of which they have only some pieces."""
        calls = [call for tour in tours for call in tour.calls if self.may_split[call.row]]
        served = np.zeros_like(self.steps.totals)
        if calls:
            np.add.at(served, [call.row for call in calls], [call.steps for call in calls])
        is_short = exceeds(self.steps.totals, served).any(axis=1) & served.any(axis=1)
        return (
            self.without(tours, set(np.flatnonzero(is_short).tolist())) if is_short.any() else tours
        )

    def without(self, tours: list[Tour], rows: Container[int]) -> list[Tour]:
        kept = [
            Tour(kind, [call for call in calls if call.row not in rows]) for kind, calls in tours
        ]
        return self._without_empty_trips(kept)

    def joined(self, tours: list[Tour], anywhere: bool) -> list[Tour]:
        """Return the tours with an order's calls as one, if in a row or `anywhere` on a trip."""
        joined = []
        for kind, calls in tours:
            kept, place = list[Call](), dict[int, int]()
            for call in calls:
                if (index := place.get(call.row)) is not None:
                    kept[index] = Call(call.row, kept[index].steps + call.steps)
                    continue
                if not anywhere or call.row in self.problem.depots:
                    place.clear()
                if self.may_split[call.row]:
                    place[call.row] = len(kept)
                kept.append(call)
            joined.append(Tour(kind, kept))
        return self._without_empty_trips(joined)

    def _without_empty_trips(self, tours: list[Tour]) -> list[Tour]:
        """Return the tours that serve anyone, without the reloads that no order follows."""
        problem, tidy = self.problem, []
        for kind, calls in tours:
            if kept := useful_stops(problem, problem.fleet[kind], [call.row for call in calls]):
                tidy.append(Tour(kind, [calls[index] for index in kept]))
        return tidy

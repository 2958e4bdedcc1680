"""What is left to plan around some locks, as an ordinary problem.

It lacks the held routes' orders and vehicles. A vehicle with pinned stops is a type of its own,
which alone is allowed to serve them. Names and numbers in bindings would no longer mean the same
vehicles, so they are restated by type.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, compress, count, islice
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.check import walked_routes
from gpu_ialns.model import Problem, Route, VehicleType
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.limits import MAX_CUSTOMERS
from gpu_ialns.model.preferences import preference_price
from gpu_ialns.model.relations import LOCKED_ORDER, Relations
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.rows import of_rows, of_types
from gpu_ialns.model.split import splittable
from gpu_ialns.model.stops import qualified
from gpu_ialns.model.vehicles import first_vehicles, unstaffed
from gpu_ialns.search.locks.locks import Locks, RowsByVehicle, without_empty_trips


class Group(NamedTuple):
    """Vehicles that are one type in the rest."""

    type: int  # in the whole problem
    vehicles: list[int]


class Rest:
    """`whole` is the locks' problem, with any margin applied to its windows."""

    def __init__(self, whole: Problem, locks: Locks, objective: str) -> None:
        self._whole, self._locks, self._objective = whole, locks, objective
        self._bindings, self._relations = Bindings(whole), Relations(whole)
        self._pinned = {row: vehicle for vehicle, rows in locks.pins.items() for row in rows}
        self._absent = locks.held_rows.keys() | self._rivals()
        self._rows = [row for row in range(len(whole.ids)) if row not in self._absent]
        self._groups = [group for group in self._vehicle_groups() if group.vehicles]
        self._group_of = {v: k for k, group in enumerate(self._groups) for v in group.vehicles}
        self._firsts = [group.vehicles[0] for group in self._groups]

    @property
    def open_orders(self) -> int:
        """How many orders a search is free to place."""
        settled = [*self._whole.depots, *self._pinned, *self._absent]
        return int(np.delete(self._allowed, settled, axis=0).any(axis=1).sum())

    @property
    def is_empty(self) -> bool:
        return not self._groups or len(self._rows) == len(self._whole.depots)

    @cached_property
    def problem(self) -> Problem:
        whole, rows = self._whole, self._rows
        place = {row: index for index, row in enumerate(rows)}
        gone = {str(whole.ids[row]) for row in self._absent}
        by_type = of_types(whole, [group.type for group in self._groups])
        by_type |= {"allowed": self._allowed}
        changes: dict[str, Any] = of_rows(whole, np.array(rows)) if self._absent else {}
        changes |= {name: table[rows] for name, table in by_type.items()}
        if np.delete(self._allowed, [*whole.depots, *self._absent], axis=0).all():
            changes["allowed"] = None
        changes |= {
            "ids": [whole.ids[row] for row in rows],
            "depot": [place[row] for row in whole.depots],
            "fleet": [self._type(index, place) for index in range(len(self._groups))],
            "shipments": [
                [place[row] for row in pair]
                for pair in whole.shipments.tolist()
                if self._absent.isdisjoint(pair)
            ],
            "after": [whole.after[row] - gone or None for row in rows],
            "split": splittable(whole)[rows],  # A tie to an absent order still keeps one whole.
            LOCKED_ORDER: [self._locks.order[row] for row in rows],
            **dict.fromkeys(("vehicle", "driver", "details")),
        }
        return whole.replace(**changes | self._preferences())

    def start(self, routes: RowsByVehicle) -> tuple[Route, ...]:
        """Return what the rest has of some routes of the whole problem."""
        whole, given = self._whole, []
        free = [count(first) for first in first_vehicles(self.problem).tolist()]
        for vehicle in sorted(routes.keys() & self._group_of.keys()):
            rows = [row for row in routes[vehicle] if row not in self._absent]
            if rows != routes[vehicle]:
                rows = without_empty_trips(whole, vehicle, rows)
            given.append((next(free[self._group_of[vehicle]]), [whole.ids[row] for row in rows]))
        return walked_routes(self.problem, given)

    def assigned(self, routes: Sequence[Route]) -> dict[int, Route]:
        """Return the rest's routes by vehicle, each with the one that had most of its orders."""
        had = {row: vehicle for vehicle, rows in self._locks.routes.items() for row in rows}
        shared = Counter(
            (index, vehicle)
            for index, route in enumerate(routes)
            for vehicle in (had.get(self._rows[s.row], 0) for s in route.stops if not s.reload)
            if self._group_of.get(vehicle) == route.vehicle_type
        )
        any_vehicle = (
            (index, vehicle)
            for index, route in enumerate(routes)
            for vehicle in self._groups[route.vehicle_type].vehicles[: len(routes)]
        )
        assigned, waiting = dict[int, Route](), set(range(len(routes)))
        for index, vehicle in chain((pair for pair, _ in shared.most_common()), any_vehicle):
            if index in waiting and vehicle not in assigned:
                assigned[vehicle] = routes[index]
                waiting.remove(index)
        return assigned

    def merged(self, assigned: Mapping[int, Route]) -> RowsByVehicle:
        """Return those routes and the held ones, in the whole problem's rows."""
        held = {v: rows for v, rows in self._locks.routes.items() if v in self._locks.held}
        return held | {v: [self._rows[stop.row] for stop in r.stops] for v, r in assigned.items()}

    @cached_property
    def blocked(self) -> dict[int, int]:
        """For each order that cannot be served without one that the rest lacks, that other one."""
        relations = self._relations
        tied = {*chain(*relations.precedences, *relations.together.values())} - self._absent
        lacking = {row: relations.needs(row) & self._absent for row in tied if self._absent}
        return {row: min(rows) for row, rows in lacking.items() if rows}

    def has_no_vehicle(self, row: int) -> bool:
        return not self._allowed[row].any()

    @cached_property
    def _allowed(self) -> NDArray[np.bool_]:
        """Whether each group may serve each of the whole problem's rows."""
        table = qualified(self._whole)[:, [group.type for group in self._groups]]
        table &= self._bindings.permits(np.array(self._firsts, int))
        for row, vehicle in self._pinned.items():
            table[row] &= np.arange(len(self._groups)) == self._group_of[vehicle]
        table[list(self.blocked)] = False
        return table

    def _rivals(self) -> set[int]:
        """Return the alternatives to locked orders, and the pinned ones to those that are held."""
        choice_of, rivals = self._relations.choice_of, set[int]()
        for locked, spared in ((self._locks.held_rows, {}), (self._pinned, self._pinned)):
            for name, chosen in {choice_of[row] for row in locked if row in choice_of}:
                for index, rows in enumerate(self._relations.alternatives[name]):
                    if index != chosen and spared.keys().isdisjoint(rows):
                        rivals.update(rows)
        return rivals

    def _vehicle_groups(self) -> Iterator[Group]:
        whole, locks, roster = self._whole, self._locks, Roster(self._whole)
        taken = locks.held | locks.pins.keys()
        runs = self._bindings.alike
        most_routes = MAX_CUSTOMERS if whole.split.any() else len(whole.customers)
        for kind, run in runs:
            # Where all the vehicles are alike, the judge counts routes and any number will do.
            in_plan = [v for v in sorted(taken | {*locks.routes}) if v in run or len(runs) == 1]
            spare = len(run) - len(taken.intersection(in_plan))
            if len(runs) == 1 and whole.fleet[0].count is None:
                run, spare = range(1, run.stop + len(in_plan)), len(run)
            driving = [v for v in in_plan if v in locks.routes]
            idle = (v for v in run if v not in locks.routes)
            free = (v for v in chain(driving, idle) if v not in taken)
            yield Group(kind, list(islice(free, min(max(spare, 0), most_routes))))
        for vehicle in locks.pins:
            yield Group(roster[vehicle].type or 0, [vehicle])

    def _type(self, index: int, place: dict[int, int]) -> VehicleType:
        group = self._groups[index]
        kind, orders = self._whole.fleet[group.type], len(self._rows) - len(self._whole.depots)
        enough = inf if self._whole.split.any() else orders
        return replace(
            unstaffed(kind),
            name=_name(index),
            count=len(group.vehicles) if len(group.vehicles) < enough else None,
            start=None if kind.start is None else place[kind.start],
            end=None if kind.end is None else place[kind.end],
            reload_depots=[place[row] for row in kind.reload_depots],
        )

    def _preferences(self) -> dict[str, Any]:
        """Return the preferred drivers by group, at the price that they have in the whole."""
        whole = self._whole
        if not self._bindings.soft:
            return {}
        groups = list(map(_name, range(len(self._groups))))
        suits = self._bindings.table("preferred_driver", self._firsts)
        names = [[*compress(groups, suits[row])] or ["nobody"] for row in self._rows]
        cells = [
            own if whole.preferred_driver[row] else None
            for row, own in zip(self._rows, names, strict=True)
        ]
        price = preference_price(self._locks.problem, self._objective)
        return {"preferred_driver": cells, "preference_cost": price}


def _name(group: int) -> str:
    return f"group {group + 1}"

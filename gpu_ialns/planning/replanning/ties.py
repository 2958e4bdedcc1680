"""Bindings, preferences and relations in the rest of a day.

A stop is *settled* if it is fixed, or is on the route of a closed vehicle. Settled stops are no
part of the remainder, so what they mean for the open orders becomes who may serve those.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.model import Departed, Problem, Rows
from gpu_ialns.model.bindings import Bindings, Flags
from gpu_ialns.model.left_out import groups_by_leader, is_optional, losses
from gpu_ialns.model.relations import FIRST, Relations
from gpu_ialns.model.vehicles import shift_of

Settled = Mapping[int, Sequence[int]]  # the rows of each vehicle's settled customers, in order


def narrow_by_ties(
    day: Problem, able: Flags, vehicles: Rows, settled: Settled, favoured: Iterable[Iterable[int]]
) -> None:
    """Strike from `able`, [rows, vehicles], what the relations rule out.

    `vehicles` has 0 for a column of several. Each set of `favoured` rows in turn, such as the goods
    on board, rules out the alternatives to those of its rows that can still be served.
    """
    relations = Relations(day)
    vehicle_of = {row: vehicle for vehicle, rows in settled.items() for row in rows}

    def serving(rows: list[int]) -> set[int]:
        return {vehicle_of[row] for row in rows if row in vehicle_of}

    followers = [([row], earlier) for row, earlier in relations.predecessors.items()]
    for rows, others in [*followers, *((group, group) for group in relations.together.values())]:
        for vehicle in serving(others):
            able[rows] &= vehicles == vehicle
    for group in relations.apart.values():
        able[group] &= ~np.isin(vehicles, list(serving(group)))
    for column, vehicle in enumerate(vehicles.tolist()):
        if rows := list(settled.get(vehicle, ())):
            able[:, column] &= _may_follow(day, relations, rows)

    needs = _open_needs(day, relations, vehicle_of)
    _drop_alternatives(able, relations, vehicle_of)
    _spread(able, needs)
    for chosen in favoured:
        _drop_alternatives(able, relations, {row for row in chosen if able[row].any()})
        _spread(able, needs)


def _may_follow(day: Problem, relations: Relations, rows: list[int]) -> Flags:
    """Return whether each order's position and locked order let it come after these stops."""
    positions, locks = relations.positions, relations.locks
    last_lock = next((locks[row] for row in reversed(rows) if locks[row]), 0)
    return np.asarray((positions >= positions[rows[-1]]) & ((locks == 0) | (locks >= last_lock)))


def _open_needs(day: Problem, relations: Relations, settled: Collection[int]) -> Rows:
    """Return the pairs of an open order and another that it needs on its route."""
    pairs = [(row, other) for row, earlier in relations.predecessors.items() for other in earlier]
    for group in (*relations.together.values(), *day.shipments.tolist()):
        rows = [row for row in group if row not in settled]
        pairs += zip(rows, rows[1:] + rows[:1], strict=True)  # A ring joins them all.
    return np.array([pair for pair in pairs if pair[1] not in settled], np.intp).reshape(-1, 2)


def _spread(able: Flags, needs: Rows) -> None:
    """Keep each order off the vehicles that cannot serve one that it needs."""
    rows, needed = needs.T
    while (able[rows] & ~able[needed]).any():
        np.logical_and.at(able, rows, able[needed])


def _drop_alternatives(able: Flags, relations: Relations, chosen: Collection[int]) -> None:
    """Strike out the other alternatives of each group that has one of the chosen rows."""
    for choices in relations.alternatives.values():
        others = [stops for stops in choices if not any(row in chosen for row in stops)]
        if len(others) < len(choices):
            able[[row for stops in others for row in stops]] = False


class TieColumns:
    """The remainder's columns of ties. `source` has each row's row in the day."""

    def __init__(self, day: Problem, source: Rows, first_order: int) -> None:
        self._day, self._first_order = day, first_order
        self._number = {row: new for new, row in enumerate(source.tolist()) if new >= first_order}
        self._rows = list(self._number)

    def arguments(self, moving: Sequence[Departed], vehicles: Sequence[int]) -> dict[str, Any]:
        """Return them as arguments of `Problem`, given one vehicle of each of its types."""
        day, rows, number = self._day, self._rows, self._number
        earlier = Relations(day).predecessors
        priorities, penalties = _stakes(day)
        # A shipment that has begun is no longer a matter of choice.
        begun = {to for origin, to in day.shipments.tolist() if origin not in number}
        cells: dict[str, list] = {
            "from_depot": self._depots(moving),
            "preferred_driver": self._preferred_types(vehicles),
            "after": [[number[r] for r in earlier.get(row, ()) if r in number] for row in rows],
            "one_of": ["" if row in begun else day.one_of[row] for row in rows],
        }
        columns: dict[str, Any] = {"vehicle": None, "driver": None}  # `allowed` has these.
        columns |= {name: self._padded(own, None) for name, own in cells.items()}
        if any(positions := [day.position[row] for row in rows]):  # Anchors open their routes.
            columns["position"] = self._padded(positions, FIRST)
        columns["priority"] = np.array(self._padded(priorities[rows].tolist(), 0.0))
        columns["penalty"] = np.array(self._padded(penalties[rows].tolist(), inf))
        return columns

    def _padded(self, cells: list, before: Any) -> list:
        return [before] * self._first_order + cells

    def _depots(self, moving: Sequence[Departed]) -> list[list[int]]:
        """Return each order's depots. A moving vehicle's place stands for that of its trip."""
        day = self._day
        names = [str(day.ids[row]) for row in day.depots]
        for left in moving:
            start = day.ids[shift_of(day, day.fleet[left.vehicle_type]).start]
            names.append(str(next((stop.id for stop in left.stops[::-1] if stop.reload), start)))
        rows_of = {
            cell: [row for row, name in enumerate(names) if name in cell]
            for cell in set(day.from_depot)
        }
        return [rows_of[day.from_depot[row]] for row in self._rows]

    def _preferred_types(self, vehicles: Sequence[int]) -> list[list[str]]:
        """Return the types that each order prefers. If none is left, it names one that is not."""
        wishes = self._day.preferred_driver
        suits = Bindings(self._day).table("preferred_driver", vehicles)

        def names(row: int) -> list[str]:
            return list(map(type_label, np.flatnonzero(suits[row]).tolist() or [len(vehicles)]))

        return [names(row) if wishes[row] else [] for row in self._rows]


def type_label(index: int) -> str:
    """Return the name of one of the remainder's types, by which orders prefer it."""
    return f"remainder {index}"


def _stakes(day: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return priorities and penalties that mean the same whichever rows are taken out.

    A locked stop's rank is stated, and each alternative stands for its whole group.
    """
    (ranks, prices), optional = losses(day), is_optional(day)
    relations = Relations(day)
    priorities, penalties = np.where(relations.locks > 0, ranks, day.priority), day.penalty.copy()
    groups = zip(groups_by_leader(day), relations.alternatives.values(), strict=True)
    for leader, choices in groups:
        for stops in choices:
            priorities[stops], penalties[stops] = 0, 0 if optional[leader] else inf
            priorities[stops[0]] = ranks[leader]
            penalties[stops[0]] += prices[leader]
    return priorities, penalties

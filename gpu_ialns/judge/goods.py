"""Where a route's goods come on board and go off, and the load that they make."""

from collections import defaultdict
from itertools import accumulate, pairwise
from math import fsum, inf
from operator import add
from typing import NamedTuple

from gpu_ialns.judge.choices import START
from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.model.rules import RIDES, SHIPMENTS


class Ride(NamedTuple):
    """Goods with a longest time on board. Places on the route are indices of its stops."""

    row: int
    boards: int
    alights: int
    limit: float


class Goods:
    def __init__(self, lookups: Lookups, rows: list[int], on_board: dict[int, int]) -> None:
        """`on_board` gives, by row, the stop at which a delivery is known to have boarded."""
        self.lookups, self.rows = lookups, rows
        depots = lookups.problem.depots
        self.reloads = [index for index, row in enumerate(rows) if row in depots]
        self.trips = list(pairwise([START, *self.reloads, len(rows)]))
        self.place = place = {row: index for index, row in enumerate(rows)}
        # For each stop whose goods are not simply loaded for its trip, where they board.
        self.boards = {place[row]: boards for row, boards in on_board.items()}
        self.stranded = []  # the stops whose shipments are never dropped
        for index, row in enumerate(rows if SHIPMENTS in lookups.rules else ()):
            if (destination := lookups.destination[row]) < 0:
                continue
            if place.get(destination, START) > index:
                self.boards[place[destination]] = index
            else:
                self.stranded.append(index)

    def loads(self) -> list[list[float]]:
        """Return the load on board, as [load dimensions][legs]."""
        problem, rows = self.lookups.problem, self.rows
        deliveries, pickups = (table.take(rows, axis=0) for table in self.lookups.depot_loads)
        if self.boards or self.stranded:
            deliveries[list(self.boards)] = 0
            pickups[self.stranded] = problem.pickup[rows][self.stranded]
        loads: list[list[float]] = []
        for delivery, pickup in zip(deliveries.T.tolist(), pickups.T.tolist(), strict=True):
            loads.append([])
            for first, end in self.trips:
                loads[-1] += _on_board(delivery[first + 1 : end], pickup[first + 1 : end])
        carried: dict[int, list[list[float]]] = defaultdict(list)  # by leg
        for alights, boards in self.boards.items():
            parcel = problem.delivery[rows[alights]].tolist()
            for leg in range(boards + 1, alights + 1):
                carried[leg].append(parcel)
        for leg, parcels in carried.items():
            for row, amounts in zip(loads, zip(*parcels, strict=True), strict=True):
                row[leg] += fsum(amounts)
        return loads

    def rides(self) -> list[Ride]:
        to_stop, to_depot = self.lookups.ride_limits
        rides = []
        for first, end in self.trips if RIDES in self.lookups.rules else ():
            for index, row in enumerate(self.rows[first + 1 : end], first + 1):
                if index in self.boards or self.lookups.origin[row] < 0:
                    rides.append(Ride(row, self.boards.get(index, first), index, to_stop[row]))
                rides.append(Ride(row, index, end, to_depot[row]))
        return [ride for ride in rides if ride.limit < inf]

    def releases(self) -> dict[int, float]:
        """Return when each trip may leave, by the index of the start or reload before it."""
        release = self.lookups.problem.release
        return {
            first: float(release[self.rows[first + 1 : end]].max(initial=-inf))
            for first, end in self.trips
        }


def _on_board(deliveries: list[float], pickups: list[float]) -> list[float]:
    """Return each leg's load: what is still to be delivered, plus what has been collected."""
    to_deliver = list(accumulate(reversed(deliveries), initial=0.0))
    return list(map(add, reversed(to_deliver), accumulate(pickups, initial=0.0)))

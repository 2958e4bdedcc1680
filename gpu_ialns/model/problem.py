"""A routing problem, in the user's own units and row order."""

from collections.abc import Mapping, Sequence
from datetime import date
from math import inf
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.travel import Floats, Rounding, great_circle, rounded, straight_line

Id = int | str
Rows = NDArray[np.intp]

NO_ROAD = 2**31 - 1  # what many matrix tools write for an arc that cannot be driven


class Problem:
    """Depots, customers and a fleet. Every array has one row a place, depots included.

    Args:
        coordinates: (x, y) a row, or (longitude, latitude) if `geographic`.
        distances: A square matrix, used instead of the coordinates. It may be asymmetric.
            None, inf and 2147483647 mean that there is no road.
        durations: Travel times likewise; by default distance / `speed`.
        delivery: Taken from the depot to the customer. [rows], or [rows, load dimensions].
        pickup: Taken from the customer to the depot.
        ready: Service starts no earlier. At a depot, when it opens.
        due: Service starts no later. At a depot, when it closes.
        service: How long a stop takes. It is not counted at a depot.
        penalty: The cost of leaving a customer out; inf, the default, for one who must be served.
        capacity, vehicles, fixed_cost, unit_cost: A fleet of one type; see `VehicleType`.
        fleet: Several types, instead of those four.
        allowed: [rows, vehicle types], false where that type may not serve that customer.
        depot: The depot's row, or several rows. Vehicles use the first unless their type says.
        ids: What plans call each row; by default its number.
        speed: Distance for each unit of time.
        rounding: A benchmark's convention for distances that come from coordinates.
        geographic: Distances are great-circle kilometres.
        clock: Times are minutes after midnight, and are shown as clock times.
        day: The date of that midnight, if it is known.
        load_names: What each load dimension is called.
        details: Further text columns, such as an address, that pass through to the output.
        name: For titles only.
    """

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        delivery: ArrayLike = 0.0,
        pickup: ArrayLike = 0.0,
        ready: ArrayLike = 0.0,
        due: ArrayLike = inf,
        service: ArrayLike = 0.0,
        penalty: ArrayLike = inf,
        capacity: float | Sequence[float] = inf,
        vehicles: int | None = None,
        fixed_cost: float = 0.0,
        unit_cost: float = 1.0,
        fleet: Sequence[VehicleType] | None = None,
        allowed: ArrayLike | None = None,
        depot: int | Sequence[int] = 0,
        ids: Sequence[Id] | None = None,
        speed: float = 1.0,
        rounding: Rounding = "none",
        geographic: bool = False,
        clock: bool = False,
        day: date | None = None,
        load_names: Sequence[str] = (),
        details: Mapping[str, Sequence[str]] | None = None,
        name: str = "",
    ) -> None:
        self.coordinates = None if coordinates is None else np.array(coordinates, float)
        self.distances = _matrix(distances)
        self.durations = _matrix(durations)
        size = len(self.coordinates if self.distances is None else self.distances)
        if fleet is None:
            fleet = [
                VehicleType(
                    count=vehicles, capacity=capacity, fixed_cost=fixed_cost, unit_cost=unit_cost
                )
            ]
        # [vehicle types, load dimensions]
        self.capacities: Floats = np.array([np.atleast_1d(t.capacity) for t in fleet], float)
        self.delivery = _amounts(delivery, size, self.capacities.shape[1])
        self.pickup = _amounts(pickup, size, self.capacities.shape[1])
        self.ready, self.due, self.service, self.penalty = (
            np.full(size, column, float) for column in (ready, due, service, penalty)
        )
        self.depots: tuple[int, ...] = tuple(np.atleast_1d(depot).tolist())
        self.customers: Rows = np.setdiff1d(np.arange(size), self.depots)
        self.fleet = tuple(fleet)
        self.allowed = None if allowed is None else np.array(allowed, bool)
        self.ids: tuple[Id, ...] = tuple(range(size) if ids is None else ids)
        self.speed = speed
        self.rounding: Rounding = rounding
        self.geographic = geographic
        self.clock = clock
        self.day = day
        self.load_names = tuple(load_names)
        self.details = {column: tuple(cells) for column, cells in (details or {}).items()}
        self.name = name

    def replace(self, **changes: object) -> Self:
        """A copy with some of the constructor's arguments changed."""
        raise NotImplementedError

    def distance(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Distances between rows, which broadcast; inf where there is no road."""
        origins, destinations = np.asarray(origins), np.asarray(destinations)
        if self.distances is not None:
            return self.distances[origins, destinations]
        assert self.coordinates is not None
        measure = great_circle if self.geographic else straight_line
        exact = measure(self.coordinates[origins], self.coordinates[destinations])
        return rounded(exact, self.rounding)

    def duration(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Travel times between rows, which broadcast; inf where there is no road."""
        if self.durations is not None:
            return self.durations[np.asarray(origins), np.asarray(destinations)]
        return self.distance(origins, destinations) / self.speed


def _matrix(values: ArrayLike | None) -> Floats | None:
    if values is None:
        return None
    matrix = np.array(values, float)
    matrix[np.isnan(matrix) | (matrix == NO_ROAD)] = inf
    np.fill_diagonal(matrix, 0)
    return matrix


def _amounts(values: ArrayLike, size: int, dimensions: int) -> Floats:
    amounts = np.array(values, float)
    return np.full((size, dimensions), amounts[:, None] if amounts.ndim == 1 else amounts)

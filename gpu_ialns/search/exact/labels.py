"""Labels: the beginnings of routes, many at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model import Floats, Rows

NOWHERE = -1  # in a path
TOTALS = "distance", "driving", "work"  # the sums of legs that a label holds and a route limits


@dataclass
class Labels:
    """A label is the beginning of a route, with its windows and breaks chosen.

    Every array has one row a label. The tables have a column for each load dimension, or for each
    clock of `timing.py`.
    """

    path: NDArray[np.int8]  # each customer, and the reload after it if there is one
    place: Rows  # where it is
    served: Rows  # the set of its customers
    trips: Rows
    depot: Rows  # the place at which this trip began
    cost: Floats  # without the price of its duration
    distance: Floats
    driving: Floats
    work: Floats

    collected: Floats  # on this trip, for the depot
    room: Floats  # for further deliveries, which have been on board since the trip began
    loaded: Floats  # the time by which this trip's goods must be released
    awaited: Rows  # the set of the customer whose goods the trip waited for, until it is served

    now: Floats  # the earliest that it can be here
    rest: Floats  # the timed breaks taken, or else the work since the last break
    deadline: Floats  # when each clock runs out, if it was started as late as can be
    spare: Floats  # what is left on each clock, if there is no waiting

    @classmethod
    def at(cls, place: int, customers: int, dimensions: int, clocks: int) -> Self:
        """Return one label that has done nothing yet, and has no clock running."""
        path = np.full((1, 2 * customers), NOWHERE, np.int8)
        blank: dict[str, NDArray] = {name: np.zeros(1) for name in (*TOTALS, "cost")}
        blank |= {name: np.zeros(1) for name in ("loaded", "now", "rest")}
        blank |= {name: np.zeros(1, np.intp) for name in ("served", "trips", "depot", "awaited")}
        blank |= {name: np.zeros((1, dimensions)) for name in ("collected", "room")}
        blank |= {name: np.full((1, clocks), np.inf) for name in ("deadline", "spare")}
        return cls(path, np.array([place]), **blank)

    def __len__(self) -> int:
        return len(self.place)

    def __getitem__(self, chosen: NDArray) -> Self:
        """Return a copy of the labels with these indices, or of those that a mask picks."""
        indices = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(array.take(indices, axis=0) for array in vars(self).values()))


def concatenated(parts: Sequence[Labels]) -> Labels:
    if len(parts) == 1:
        return parts[0]
    return Labels(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

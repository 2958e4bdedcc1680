"""The part of a problem that its validation and wording read by name."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.traffic import Period
from gpu_ialns.model.travel import Floats, Rounding

Spans = tuple[tuple[float, float], ...]  # windows, in order and apart
Names = tuple[frozenset[str], ...]  # [rows]


class ProblemData:
    """Arrays are read-only, and [rows] unless it says otherwise. `Problem` explains them."""

    coordinates: Floats | None  # [rows, 2]
    distances: Floats | None  # [from, to]
    durations: Floats | None
    depots: tuple[int, ...]
    customers: Rows  # [customers]
    fleet: tuple[VehicleType, ...]
    delivery: Floats  # [rows, load dimensions]
    pickup: Floats
    capacities: Floats  # [vehicle types, load dimensions]
    ready: Floats
    due: Floats
    service: Floats
    penalty: Floats
    shipments: Rows  # [shipments, 2]
    vehicle: Names
    driver: Names
    from_depot: Names
    territory: Names
    preferred_driver: Names
    position: tuple[str, ...]
    together: tuple[str, ...]
    apart: Names
    one_of: tuple[str, ...]
    after: Names
    locked_order: Floats
    split: NDArray[np.bool_]
    unlocated: tuple[str, ...]
    profiles: dict[str, dict[str, Floats]]
    periods: tuple[Period, ...]  # in order and apart
    ids: tuple[int | str, ...]
    speed: float
    rounding: Rounding
    geographic: bool
    clock: bool
    day: date | None
    load_names: tuple[str, ...]
    load_units: tuple[str, ...]

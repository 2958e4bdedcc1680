"""What vehicles can do and what they cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """A group of identical vehicles.

    Attributes:
        name: Shown in plans.
        drivers: Who drives each of them, as far as that is known.
        count: How many there are; None for as many as are needed.
        capacity: One number, or one for each load dimension.
        fixed_cost: Paid for each vehicle that is used.
        unit_cost: Paid for each unit of distance.
        start: Row of the depot it leaves from; None for the problem's depot.
        end: Row of the depot it returns to; None for where it started.
        open_route: It ends at its last customer, and `end` is not used.
        shift_start: It leaves no earlier, nor before its start depot opens.
        shift_end: It finishes no later, nor after its end depot closes.
        max_distance: Limit on a route's length.
        max_duration: Limit on the time from the latest feasible departure to the finish.
        max_work: Limit on travel plus service time; waiting is not counted.
        co2_empty: Emissions for each unit of distance with no load.
        co2_full: The same at full load. Between the two, emissions are linear in the load.
    """

    name: str = ""
    drivers: Sequence[str] = ()
    count: int | None = None
    capacity: float | Sequence[float] = inf
    fixed_cost: float = 0.0
    unit_cost: float = 1.0
    start: int | None = None
    end: int | None = None
    open_route: bool = False
    shift_start: float = -inf
    shift_end: float = inf
    max_distance: float = inf
    max_duration: float = inf
    max_work: float = inf
    co2_empty: float = 0.0
    co2_full: float = 0.0

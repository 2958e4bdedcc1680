"""What has been reported of vehicles during a day: delays and breakdowns."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from gpu_ialns.model.problem import Id

OWN_PICKUP = " (pickup)"  # ends the id of the stop at which a collected order's pickup is made


@dataclass(frozen=True)
class Delay:
    """A report that a vehicle is off its timetable. Its fixed stops hold the new times."""

    vehicle: int
    at: float  # the time of the re-planning
    length: float  # below 0 if it is ahead
    not_before: float = -inf  # its earliest departure, if it had not left


@dataclass(frozen=True)
class Breakdown:
    """A vehicle that does no more, and what became of the deliveries on it."""

    vehicle: int
    at: float  # the time of the re-planning
    place: Id | None = None  # the stop or depot nearest to it; None if it was not on the road
    location: tuple[float, float] | None = None
    # The deliveries that it had yet to make, by id as text.
    goods: Mapping[str, float | tuple[float, ...]] = field(default_factory=dict, hash=False)
    collect: tuple[str, ...] = ()  # those of them that another vehicle takes from it


class Transfer(NamedTuple):
    """A stop at a broken vehicle, at which another takes on one order's goods."""

    id: str
    order: str
    breakdown: Breakdown


def transfers(breakdowns: Sequence[Breakdown]) -> Iterator[Transfer]:
    """Yield the day's transfers. Goods that are stranded twice get a second one."""
    times: Counter[str] = Counter()
    for breakdown in breakdowns:
        times.update(breakdown.goods.keys())
        for order in breakdown.collect:
            ordinal = f" {times[order]}" if times[order] > 1 else ""
            yield Transfer(f"{order} (collect{ordinal})", order, breakdown)

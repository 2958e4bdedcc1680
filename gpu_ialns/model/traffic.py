"""Travel times that change with the hour."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.travel import Floats, Travel


@dataclass(frozen=True)
class Period:
    """A span of time in which travel is slower or faster than usual.

    The speed changes in mid-leg, so leaving later never arrives earlier.

    Args:
        start, end: In the unit of the windows; with clock times, minutes after the first midnight.
        factor: Travel takes this many times as long.
        durations: A matrix that takes the place of the usual travel times.
    """

    start: float
    end: float
    factor: float = 1.0
    durations: Any = field(default=None, hash=False, repr=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Period):
            return NotImplemented
        is_alike = (self.start, self.end, self.factor) == (other.start, other.end, other.factor)
        return is_alike and np.array_equal(self.durations, other.durations)


@dataclass(frozen=True, eq=False)
class Traffic:
    """One kind of vehicle's travel through the day. Rows broadcast, and no road is inf.

    The periods' starts and ends cut all time into *zones*. Within a zone a leg is covered at a
    steady rate: one over its duration there.
    """

    travel: Travel
    periods: tuple[Period, ...]  # in order and apart

    @cached_property
    def edges(self) -> Floats:
        """[zones - 1]: the moments at which one zone ends and the next begins."""
        return np.array(sorted({time for each in self.periods for time in (each.start, each.end)}))

    @cached_property
    def zones(self) -> list[Period | None]:
        """Each zone's period, or None where travel is as usual."""
        starting = {period.start: period for period in self.periods}
        return [None, *map(starting.get, self.edges.tolist())]

    def durations(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Return what the legs would take if each zone lasted for ever, as [zones, *legs]."""
        arcs = np.asarray(origins), np.asarray(destinations)
        usual = self.travel.duration(*arcs)

        def during(period: Period) -> Floats:
            own = usual if period.durations is None else period.durations[arcs]
            return np.where(usual < inf, period.factor * own, inf)

        return np.array([during(period) if period else usual for period in self.zones])

    def fastest(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Return travel times that no departure beats."""
        if not self.periods:
            return self.travel.duration(origins, destinations)
        return self.durations(origins, destinations).min(axis=0)

    def arrival(self, origins: ArrayLike, destinations: ArrayLike, leaves: ArrayLike) -> Floats:
        """Return when the legs end, if they begin at these times and have no break."""
        if not self.periods:
            return np.asarray(leaves, float) + self.travel.duration(origins, destinations)
        durations = self.durations(origins, destinations)
        now = np.asarray(leaves, float) + np.where(durations[0] < inf, 0.0, inf)
        ahead = np.where(np.isfinite(now) & (durations[0] > 0), 1.0, 0.0)  # the share of the leg
        for duration, end in zip(durations, [*self.edges, inf], strict=True):
            is_on_road = (ahead > 0) & (now < end)
            with np.errstate(invalid="ignore", divide="ignore"):  # Those are not on the road.
                arrival = now + ahead * duration
                ahead = np.where(is_on_road, np.maximum(arrival - end, 0) / duration, ahead)
            now = np.where(is_on_road, np.minimum(arrival, end), now)
        return now

"""Packed distances and times, worked out when asked for. The first plan needs no matrix."""

from copy import copy
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model import Period, Problem, Rows
from gpu_ialns.model.problem import travels
from gpu_ialns.model.travel import Travel
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, UNTIMED, Ints, padded
from gpu_ialns.packing.scaling import MAX_ARC, Scales, round_up
from gpu_ialns.packing.traffic import USUAL, least_factor, stored_periods

Places = Any  # one, or an array; origins and destinations broadcast
EVERY_PLACE = slice(None)


class Legs:
    def __init__(
        self, problem: Problem, rows: Rows, scales: Scales, reloads: ArrayLike = ()
    ) -> None:
        """`rows` has the problem's row of each customer, and `reloads` that of each reload."""
        self.problem, self.scales, self.travel = problem, scales, travels(problem)[0]
        shifts = [shift_of(problem, kind) for kind in problem.fleet]
        customers = np.pad(rows, (0, padded(len(rows)) - len(rows)), constant_values=rows[0])
        customers = np.append(customers, reloads).astype(np.intp)
        ends = [shift.start if shift.end is None else shift.end for shift in shifts]
        self.origins = np.concatenate([customers, [shift.start for shift in shifts]])
        self._destinations = np.concatenate([customers, ends])
        self._is_open_end = np.pad([shift.end is None for shift in shifts], (len(customers), 0))
        self._has_open_ends = self._is_open_end.any()
        self.stored_periods = stored_periods(problem, scales)
        self._fastest = replace(USUAL, factor=least_factor(problem))

    @cached_property
    def home(self) -> list[tuple[Ints, Ints]]:
        """For each vehicle type, the distance and time from every place to its end."""
        ends = range(len(self.origins))[-len(self.problem.fleet) :]
        return [self.between(EVERY_PLACE, end) for end in ends]

    def by(self, travel: Travel) -> "Legs":
        """Return the legs of the vehicle types that have this travel."""
        legs = copy(self)
        legs.travel = travel
        return legs

    def between(self, origins: Places, destinations: Places) -> tuple[Ints, Ints]:
        """Return the distances and the times."""
        distances = self.distance(origins, destinations)
        if self.scales.times == OWN_TIMES:
            return distances, self.time(origins, destinations)
        return distances, np.zeros_like(distances) if self.scales.times == UNTIMED else distances

    def distance(self, origins: Places, destinations: Places = EVERY_PLACE) -> Ints:
        exact = self.travel.distance(self.origins[origins], self._destinations[destinations])
        units = round_up(exact, self.scales.distance, MAX_ARC)
        if self.travel.incomplete_matrices:
            units = np.where(exact == np.inf, NEVER, units)
        return self._ending_free(units, destinations)

    def time(self, origins: Places, destinations: Places = EVERY_PLACE) -> Ints:
        """Return the fastest times, for a problem whose times have their own matrix."""
        periods = self.stored_periods or [self._fastest]
        return reduce(np.minimum, (self.time_in(each, origins, destinations) for each in periods))

    def time_in(self, period: Period, origins: Places, destinations: Places = EVERY_PLACE) -> Ints:
        """Return the times at the speeds of one period."""
        arcs = self.origins[origins], self._destinations[destinations]
        exact = self.travel.duration(*arcs)
        if period.durations is not None:
            exact = np.where(exact < np.inf, period.durations[arcs], np.inf)
        units = round_up(exact, period.factor * self.scales.time, NEVER)
        return self._ending_free(units, destinations)

    def _ending_free(self, units: Ints, destinations: Places) -> Ints:
        return np.where(self._is_open_end[destinations], 0, units) if self._has_open_ends else units

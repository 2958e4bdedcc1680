"""What a plan sheet's own times and amounts show, beside those that the judge works out."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import nan

import numpy as np

from gpu_ialns.formats.plans.sheet_columns import REPLANNED, added_column_warnings
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.model import Plan, Problem, Route, Stop
from gpu_ialns.model.part_names import keys_in_turn
from gpu_ialns.model.wording import format_time

_CLOCK_ROUNDING, _NUMBER_ROUNDING = 1.01, 0.01


class SheetTimetable:
    """Compares a plan with its sheet. A cell that cannot be read differs from nothing."""

    def __init__(self, stored: StoredPlan, problem: Problem, plan: Plan) -> None:
        self._rows, self._problem, self._routes = stored.rows, problem, plan.routes
        self._guesses = stored.warnings
        self._stops = [stop for route in plan.routes for stop in route.stops]
        keys = keys_in_turn(stop.id for stop in self._stops)
        self._keys = dict(zip(map(id, self._stops), keys, strict=True))
        self._rounding = _CLOCK_ROUNDING if problem.clock else _NUMBER_ROUNDING

    @property
    def replanned_at(self) -> str:
        return next(filter(None, (row.get(REPLANNED) for row in self._rows.values())), "")

    @property
    def is_stale(self) -> bool:
        return any(
            abs(self._delay(stop)) > self._rounding or self._differs(stop, "load")
            for stop in self._stops
        )

    def changed_orders(self) -> list[Stop]:
        amounts = "delivery", "pickup"
        return [stop for stop in self._stops if any(self._differs(stop, a) for a in amounts)]

    def warnings(self) -> Iterator[str]:
        yield from self._guesses
        yield from self.timetable_warnings()
        yield from added_column_warnings(self._rows, self._problem)

    def timetable_warnings(self) -> Iterator[str]:
        if self.replanned_at:
            yield (
                f"The plan was re-planned at {self.replanned_at}, but is judged as if the day had "
                "not begun. Only its .json file keeps what had happened."
            )
            return
        for route in filter(self._leaves_otherwise, self._routes):
            stated = route.departure + self._delay(route.stops[0])
            yield (
                f"By the plan's own times vehicle {route.label or route.vehicle} leaves at "
                f"{format_time(self._problem, stated)}, but it is judged as leaving at "
                f"{format_time(self._problem, route.departure)}. If the plan was re-planned, use "
                "its .json file; if it was made with --margin or --traffic, give that."
            )

    def _leaves_otherwise(self, route: Route) -> bool:
        """Return whether only its departure differs, so that it is not just stale from an edit."""
        legs = (
            self._delay(after) - (self._time(before, "departure") - before.departure)
            for before, after in pairwise(route.stops)
        )
        return (
            abs(self._delay(route.stops[0])) > self._rounding
            and not any(abs(leg) > self._rounding for leg in legs)
            and not any(self._differs(stop, "load") for stop in route.stops)
        )

    def _delay(self, stop: Stop) -> float:
        return self._time(stop, "arrival") - stop.arrival

    def _time(self, stop: Stop, heading: str) -> float:
        try:
            return parse_time(self._row(stop).get(heading, ""), self._problem)
        except ValueError:
            return nan

    def _differs(self, stop: Stop, amount: str) -> bool:
        """Return whether the sheet has another amount in the first load dimension."""
        row = self._row(stop)
        cells = (cell for name, cell in row.items() if name.lower().split()[:1] == [amount])
        try:
            stated = float(next(cells, "").replace(",", "."))
        except ValueError:
            return False
        return abs(stated - np.atleast_1d(getattr(stop, amount))[0]) > _NUMBER_ROUNDING

    def _row(self, stop: Stop) -> Mapping[str, str]:
        """Return a stop's cells. A reload has none, since a depot's id may be on several rows."""
        return {} if stop.reload else self._rows.get(self._keys[id(stop)], {})

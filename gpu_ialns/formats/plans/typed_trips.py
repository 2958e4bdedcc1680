"""The trips of a route that was typed by hand, in which reloads are seldom written."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.plans.sheet_columns import Rows
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import reloading_of
from gpu_ialns.model.wording import first_few


class Visit(NamedTuple):
    order: float
    line: int
    id: Id


class TypedTrips:
    """One vehicle's visits, which are given in the order of their rows."""

    def __init__(self, visits: list[Visit], rows: Rows, problem: Problem) -> None:
        self._visits, self._rows, self._problem = visits, rows, problem
        self._name = rows[visits[0].line]["vehicle"]
        self._depots = {problem.ids[row] for row in problem.depots}
        self._stops = [visit for visit in visits if visit.id not in self._depots]
        self._restarts = len({visit.order for visit in self._stops}) < len(self._stops)
        self._trip_of, above = {}, ""
        for visit in visits:
            above = self._trip_of[visit] = rows[visit.line]["trip"] or above
        self._trips = list(dict.fromkeys(self._trip_of.values()))
        self._are_numbered = all(trip[-1:].isdecimal() for trip in self._trips)
        if self._are_numbered:
            self._trips.sort(key=lambda trip: [n.zfill(15) for n in re.findall(r"\d+", trip)])

    @property
    def in_sequence(self) -> list[Visit]:
        return sorted(self._visits, key=self._place)

    def with_reloads(self, vehicle: int, source: Source) -> list[Id]:
        """Return the stops in sequence, with a depot between each two trips."""
        problem, depots, route = self._problem, self._depots, self.in_sequence
        reloads = reloading_of(problem, problem.fleet[Roster(problem)[vehicle].type or 0]).depots
        has_reloads = not self._restarts and any(visit.id in depots for visit in route[1:-1])
        ids = [route[0].id]
        for before, visit in pairwise(route):
            is_next_trip = self._trip_of[before] != self._trip_of[visit] and not has_reloads
            if is_next_trip and not reloads:
                message = f"{self._name!r} has a second route or trip, but its 'max trips' is 1"
                source.fault(visit.line, "", message)
            elif is_next_trip and not {before.id, visit.id} & depots:
                ids.append(problem.ids[reloads[0]])
            if visit.id not in depots or visit.id != before.id:
                ids.append(visit.id)
        return ids

    def warnings(self) -> Iterator[str]:
        if self._restarts and len(self._trips) > 1 and not self._are_numbered:
            yield mild_warning(f"{self._name} drives {first_few(self._trips)} in that order.")
        numbered = (visit for visit in self._stops if self._rows[visit.line]["order"])
        if 0 < len({(self._trip_of[visit], visit.order) for visit in numbered}) < len(self._stops):
            yield mild_warning(
                f"the stops of the plan's {self._name!r} follow their rows, as they are read, "
                "where their numbers in the sequence are missing or repeated."
            )

    def _place(self, visit: Visit) -> tuple[int, Visit]:
        return self._trips.index(self._trip_of[visit]) if self._restarts else 0, visit

"""What the planner reports of vehicles: the arguments `late`, `at` and `broken` of `replan`."""

from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.model import Id, InputError, Plan
from gpu_ialns.model.errors import check_choice
from gpu_ialns.model.roster import Matching, find_vehicle, title

Late = Mapping[Any, float]
At = Mapping[Any, tuple[Id, float]]
Broken = str | int | Iterable[str | int] | Mapping[Any, str]
RECOVERIES = ("depot", "collect")  # where a broken vehicle's deliveries come from


class Report(NamedTuple):
    """What is reported of one vehicle."""

    title: str
    vehicle_type: int
    late: float | None = None
    at: tuple[Id, float] | None = None
    broken: str | None = None  # one of RECOVERIES


class Reports(NamedTuple):
    """The arguments as they were given, by the names of vehicles."""

    late: Late | None
    at: At | None
    broken: Broken | None

    def by_vehicle(self, plan: Plan, matching: Matching) -> dict[int, Report]:
        """Return the reports by today's numbers, or refuse those that cannot be true."""
        reports: dict[int, Report] = {}
        underway = matching.underway(plan.underway)
        for kind, name, value in self._entries():
            try:
                vehicle = find_vehicle(name, plan, matching)
            except InputError as cause:
                raise InputError(f"{kind}: {cause}") from None
            today = matching.today[vehicle]
            report = reports.get(vehicle, Report(title(today), today.type or 0))
            if getattr(report, kind) is not None:
                raise InputError(f"{kind}: {report.title} is named twice")
            if report.late is not None:
                raise InputError(f"{kind}: {report.title} is also reported late; leave that out")
            if kind != "broken" and underway and underway.breakdown_of(vehicle):
                raise InputError(f"{kind}: {report.title} has broken down, and does no more")
            reports[vehicle] = report._replace(**{kind: value})
        return reports

    def _entries(self) -> Iterator[tuple[str, Any, Any]]:
        for name, length in _items("late", self.late, "{'Dave': 30}"):
            if not is_finite(length) or length <= 0:
                raise InputError(f"late: {length!r}, for {name!r}, is not a number above 0")
            yield "late", name, float(length)
        for name, place in _items("at", self.at, "{'Dave': ('P-7', 600)}"):
            if not (isinstance(place, tuple | list) and len(place) == 2 and is_finite(place[1])):
                raise InputError(f"at: {place!r}, for {name!r}, is not an order's id and a time")
            yield "at", name, (place[0], float(place[1]))
        broken: Any = () if self.broken is None else self.broken
        broken = broken if np.iterable(broken) and not isinstance(broken, str) else [broken]
        for name in broken:
            recovery = broken[name] if isinstance(broken, Mapping) else "depot"
            check_choice(f"broken, for {name!r}", recovery, RECOVERIES)
            yield "broken", name, recovery


def is_finite(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, np.timedelta64) and isfinite(value)


def _items(kind: str, given: object, example: str) -> Iterable[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{kind} must be a dict such as {example}, not {given!r}")
    return given.items() if given else ()

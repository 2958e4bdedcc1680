"""The problem and the plan in a request, read but not yet on the roads."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any, NamedTuple, Self

from gpu_ialns.formats.json_file import Record
from gpu_ialns.formats.plans.reading import parse_plan
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.problem_json import reading as problem_json
from gpu_ialns.formats.problems.roads.asking import with_roads
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Problem
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.roads import timeouts
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.calls import Query, length_of, reporting, require_size
from gpu_ialns.server.lanes import tasks_of
from gpu_ialns.server.programs.envelope import Within
from gpu_ialns.server.settings import Limits, Work
from gpu_ialns.server.worker import Report


class GivenProblem(NamedTuple):
    problem: Problem
    on_roads: bool  # Its travel is yet to come from the road server.

    @classmethod
    def read(cls, work: Work, document: Record, source: Source) -> Self:
        tasks, types = count_tasks(document, work.limits), length_of(document, "fleet")
        work.limits.require(tasks=tasks, vehicles=types)
        roads = work.roads if _is_for_roads(document, work.roads) else None
        problem = problem_json.parse(document, source, False, roads)
        require_size(problem, work.limits)
        return cls(problem, roads is not None)

    def with_travel(self, work: Work, report: Report) -> Problem:
        options = Options(roads=reporting(work.roads, report) if self.on_roads else None)
        return with_warnings(with_roads(self.problem, options), options.warnings)

    @contextmanager
    def for_a_search(self, work: Work, query: Query, report: Report) -> Iterator[Problem]:
        """Yield the problem with its travel, for a search that shares its time with the roads."""
        with timeouts.within(query.get("time_limit", inf)):
            yield self.with_travel(work, report)


class GivenPlan(NamedTuple):
    stored: StoredPlan
    notes: list[str]  # on how it was read

    @classmethod
    def read(cls, document: Record, source: Source, key: str, problem: Problem) -> Self:
        """Return the plan that is under this key of the request."""
        notes: list[str] = []
        return cls(parse_plan(document, Within(source, key), problem, notes.append), notes)

    def tasks(self, problem: Problem) -> int:
        """Return how much there is to judge, which may be more than the problem has."""
        return max(tasks_of(problem), sum(map(len, self.stored.routes)))


def with_notes(plan: dict[str, Any], notes: Sequence[str]) -> dict[str, Any]:
    """Return a JSON plan with the notes that a command would have printed beside it."""
    return plan | {"notes": list(dict.fromkeys([*notes, *plan["notes"]]))}


def count_tasks(problem: Record, limits: Limits) -> int:
    """Return how many tasks a problem has, before any of it is checked."""
    depots = min(max(length_of(problem, "depots"), 1), 2 * limits.vehicles)
    return length_of(problem, "places") - depots


def _is_for_roads(document: Record, roads: Roads) -> bool:
    """Return whether there is a road server, and the problem has lat and lon but no matrices."""
    places = document.get("places")
    first = places[0] if places and isinstance(places, list) else None
    is_geographic = isinstance(first, dict) and first.get("lat") is not None
    has_matrix = any(map(document.get, ("distances", "durations", "profiles")))
    return bool(roads.addresses) and is_geographic and not has_matrix

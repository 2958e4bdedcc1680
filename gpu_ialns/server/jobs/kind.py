"""A kind of job, and what the workers do with one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from gpu_ialns.server.calls import Query
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

T = TypeVar("T")


class Draft(NamedTuple):
    """A job's plan. Passed to `report`, it is the best so far."""

    plan: bytes  # JSON
    rank: tuple[float, ...] = ()  # The lower wins against the plan from before a restart.


@dataclass(frozen=True)
class Kind(Generic[T]):
    """Its functions are called in workers, so they must be picklable, and bear being repeated."""

    name: str
    read: Callable[[Work, bytes, Query, Report], T]  # It is quick, and refuses bad input.
    run: Callable[[Work, T, Report], bytes | Draft]
    lane: Callable[[T], Lane]

    def check(self, query: Query, work: Work, body: bytes, report: Report) -> Lane:
        """Read a request, and return only its lane, so that a queued job holds just its body."""
        return self.lane(self.read(work, body, query, report))

    def carry_out(self, query: Query, work: Work, body: bytes, report: Report) -> None:
        """Run a job. Its result goes out as an update, which is heard even after a stop."""
        result = self.run(work, self.read(work, body, query, report), report)
        report(result if isinstance(result, Draft) else Draft(result))

"""What one run of one solver is given, and what is kept of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from gpu_ialns.bench.sets.instances import value_of
from gpu_ialns.model import Id, Plan, Problem


@dataclass(frozen=True)
class Contender:
    """A solver with its settings."""

    name: str  # in tables and file names
    solver: Literal["gpu-ialns", "pyvrp", "pyvroom", "hygese"]
    options: Mapping[str, Any]  # the solver's keyword arguments, but for objective and seed


class Job(NamedTuple):
    problem: Problem
    contender: Contender
    objective: str
    seed: int
    path: Path | None = None  # the problem's file, for a peer that has a reader of its own


class Point(NamedTuple):
    """The best feasible plan at one moment."""

    seconds: float
    value: float
    vehicles: int

    @staticmethod
    def of(plan: Plan, objective: str, seconds: float) -> "Point":
        return Point(seconds, value_of(plan, objective), plan.vehicles)


class Found(NamedTuple):
    """What one search of a peer gives, before the judge has seen it."""

    routes: Sequence[Sequence[Id]]
    vehicles: Sequence[int] | None  # each route's vehicle, where it matters
    seconds: float
    history: Sequence[Point] = ()


@dataclass(frozen=True)
class Run:
    """What is kept of a run. The figures are the judge's."""

    seed: int
    feasible: bool
    value: float  # cost under the objective `cost`, else distance
    vehicles: int
    seconds: float  # the time taken, without imports, compilation and process start-up
    history: tuple[Point, ...]  # ends on the final plan; empty if that is not feasible

    @staticmethod
    def of(job: Job, plan: Plan, seconds: float, history: Sequence[Point]) -> "Run":
        last = Point.of(plan, job.objective, seconds)
        points = (*history, last) if plan.feasible else ()
        return Run(job.seed, plan.feasible, last.value, plan.vehicles, seconds, points)


def rank(found: Point | Run, objective: str) -> tuple[int, float]:
    """Return a key by which the better of two plans is the lower."""
    return found.vehicles if objective == "vehicles" else 0, found.value

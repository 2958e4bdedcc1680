"""What a search reports, while it runs and when it ends."""

from dataclasses import dataclass, field, replace

from gpu_ialns.model.changes import Changes
from gpu_ialns.model.plan import Plan, Route, Unserved

# What files and pages keep of a Progress.
BEST_FIGURES = ("seconds", "iterations", "fraction", "cost", "vehicles", "unserved")


@dataclass(frozen=True)
class Progress:
    """The best plan at one moment of a search."""

    seconds: float  # since the time limit began
    iterations: int  # of all chains together
    fraction: float  # of the budget, from 0 to 1
    cost: float
    vehicles: int
    unserved: int  # customers who must be served and are not


def best_figures(now: Progress) -> dict[str, float]:
    return {name: getattr(now, name) for name in BEST_FIGURES}


@dataclass(frozen=True)
class OperatorStats:
    """How much one operator was used."""

    name: str
    wheel: str  # "destroy" or "repair"
    uses: int  # by all chains together
    weight: float  # its final share of the wheel, averaged over the chains


@dataclass(frozen=True)
class Result:
    """The best plan of a search, verified by the judge, and how it was found."""

    plan: Plan
    history: tuple[Progress, ...]  # each new best, then the end of the run
    operators: tuple[OperatorStats, ...]
    backend: str
    preset: str
    objective: str
    chains: int
    seed: int
    iterations: int  # of all chains together
    load_seconds: float  # imports and compilation
    search_seconds: float  # packing, construction and search
    stopped: bool  # the progress callback ended the run
    notes: tuple[str, ...]  # such as why `auto` stepped down to this engine
    trace: tuple[Progress, ...] = field(default=(), kw_only=True)  # at intervals, new best or not

    @property
    def cost(self) -> float:
        return self.plan.cost

    @property
    def distance(self) -> float:
        return self.plan.distance

    @property
    def vehicles(self) -> int:
        return self.plan.vehicles

    @property
    def feasible(self) -> bool:
        return self.plan.feasible

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.plan.routes

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        return self.plan.unserved


@dataclass(frozen=True)
class Replan(Result):
    """A result whose plan is the whole day, driven and to come, and how that plan has changed."""

    changes: Changes

    def __post_init__(self) -> None:
        # The plan alone is checked, drawn and re-planned, so it must know its changes too.
        if self.plan.underway:
            underway = replace(self.plan.underway, changes=self.changes)
            object.__setattr__(self, "plan", replace(self.plan, underway=underway))

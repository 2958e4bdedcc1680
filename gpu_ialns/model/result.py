"""What a search reports, while it runs and when it ends."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from gpu_ialns.model.changes import Changes
from gpu_ialns.model.plan import Plan, Route, Unserved, summary
from gpu_ialns.model.wording import counted


@dataclass(frozen=True)
class Progress:
    """The best plan at one moment of a search."""

    seconds: float  # since the time limit began
    iterations: int  # of all chains together
    fraction: float  # of the budget, from 0 to 1
    cost: float
    vehicles: int
    unserved: int  # customers who must be served and are not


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
    # Columns by name, with a row at intervals. It is empty unless it was asked for.
    trace: dict[str, np.ndarray] = field(default_factory=dict, kw_only=True, compare=False)

    def __repr__(self) -> str:
        effort = f"{counted(self.iterations, 'iteration')} in {self.search_seconds:.2f} s"
        ending = f"on {self.backend}{', stopped' if self.stopped else ''}"
        return f"<{type(self).__name__}: {summary(self.plan)}; {effort} {ending}>"

    def _repr_svg_(self) -> str | None:
        return self.plan._repr_svg_()

    def to_frame(self, by: Literal["stop", "route"] = "stop") -> Any:
        """Return the plan as a pandas DataFrame, with a row for each stop or for each route."""
        return self.plan.to_frame(by)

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


@dataclass(frozen=True, repr=False)
class Replan(Result):
    """A result whose plan is the whole day, driven and to come, and how that plan has changed."""

    changes: Changes

    def __post_init__(self) -> None:
        # The plan alone is checked, drawn and re-planned, so it must know its changes too.
        if self.plan.underway:
            underway = replace(self.plan.underway, changes=self.changes)
            object.__setattr__(self, "plan", replace(self.plan, underway=underway))

"""A plan as a file states it, before the judge has seen it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from gpu_ialns.judge.check import judge
from gpu_ialns.judge.stated_cost import StatedCost, explain_stated_cost
from gpu_ialns.model import Id, OperatorStats, Plan, Problem, Progress, Underway
from gpu_ialns.model.bindings import number_in
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.parts import Visit
from gpu_ialns.model.plan import Vehicle
from gpu_ialns.model.roster import Matching, is_vehicle_name


@dataclass(frozen=True)
class StoredPlan:
    """Routes to pass to `check`, and what the file says of them."""

    routes: list[list[Id]]
    vehicles: list[int]  # each route's, counted from 1 through the whole fleet
    cost: float | None = None
    history: tuple[Progress, ...] = ()  # Only a JSON plan from a search has these two.
    operators: tuple[OperatorStats, ...] = ()
    as_planned: Plan | None = None  # a JSON plan's own times and loads, for re-planning only
    underway: Underway | None = None  # what had happened, in a re-planned JSON plan
    labels: Mapping[int, str] = field(default_factory=dict)  # by vehicle, as in `Route.label`
    rows: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by `keys_in_turn`
    rounds_routes: bool = False  # Its cost is a sum of routes' costs, each rounded.
    roster: tuple[Vehicle, ...] = ()  # what the file calls its vehicles
    warnings: Sequence[str] = ()  # about guesses in reading a sheet, or traffic that is missing
    locked: frozenset[str] = frozenset()  # as in `Plan.locked`
    driver_names: Mapping[int, str] = field(default_factory=dict)  # by vehicle, from a sheet
    # The visits that state their own amounts, by the index of their route and their index on it.
    parts: Mapping[tuple[int, int], Visit] = field(default_factory=dict)

    def judged(self, problem: Problem) -> Plan:
        routes = [
            (vehicle, [self.parts.get((index, k), name) for k, name in enumerate(names)])
            for index, (vehicle, names) in enumerate(zip(self.vehicles, self.routes, strict=True))
        ]
        plan = judge(problem, routes, self.underway, self.roster, self.labels)
        return with_locks(plan, self.locked)

    def stated_cost(self, problem: Problem, judged: Plan) -> StatedCost | None:
        if self.cost is None:
            return None
        return explain_stated_cost(problem, judged, self.cost, self.rounds_routes)

    def as_judged(self, vehicles: Iterable[str | int], problem: Problem) -> list[str | int]:
        """Return these names, with each of the file's numbers as judging has changed it."""
        matching, labels = Matching(problem, self.roster, self.vehicles), self.labels.values()

        def renumbered(name: str | int) -> str | int:
            is_name = isinstance(name, str) and is_vehicle_name(name, problem, labels)
            number = 0 if is_name else number_in(str(name))
            return matching.number(number) if number else name

        return list(map(renumbered, vehicles))

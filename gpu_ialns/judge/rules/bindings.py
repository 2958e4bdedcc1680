"""An order may be bound to some vehicles, drivers or depots, and may prefer others."""

from collections.abc import Iterator

from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Problem, Violation, rules
from gpu_ialns.model.bindings import HARD, PREFERRED_DRIVER
from gpu_ialns.model.preferences import missed
from gpu_ialns.model.wording import counted, first_few

MISSED = "Not with the preferred"  # how a note begins


class Bound(Rule, order=41, only_under=rules.BINDINGS):
    """A stop that is fixed is not judged, since a binding may be newer than the visit."""

    holds_alone = False

    def of_route(self, walk: Walk) -> Iterator[Violation]:
        problem, bindings, depot = walk.problem, walk.lookups.bindings, walk.shift.start
        for index, row in enumerate(walk.rows):
            depot = row if row in problem.depots else depot
            if index < walk.fixed:
                continue
            for field in ("vehicle", "driver"):
                if not bindings.suits(field, row, walk.vehicle):
                    yield walk.violation(
                        field, row, 1, f"it is only for {_who(problem, field, row)}"
                    )
            if (own := problem.from_depot[row]) and str(problem.ids[depot]) not in own:
                what = f"it is only for {_who(problem, 'from_depot', row)}"
                yield walk.violation("depot", row, 1, f"{what}, not {problem.ids[depot]}")

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        def describe(index: int) -> str:
            bound_to = _bound_to(visits.problem, rows[index])
            return f"no vehicle may serve it, since it is only for {bound_to}"

        rows = visits.rows
        yield Obstacle(visits.is_bound_elsewhere.astype(float), describe, on_any_path=True)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        partner = max(day.lookups.origin[row], day.lookups.destination[row])
        for stop, subject in ((row, "it"), (partner, "its shipment")):
            if stop >= 0 and (bound_to := _bound_to(day.problem, stop)) and bound_to not in so_far:
                so_far += f"; {subject} is only for {bound_to}"
        return so_far

    def remarks(self, day: Day) -> Iterator[str]:
        if not day.lookups.bindings.soft:
            return
        misses = list(missed(day.problem, (walk.route for walk in day.walks)))
        for field, what in ((PREFERRED_DRIVER, "driver"), ("territory", "territory")):
            if names := [day.problem.ids[row] for row, own in misses if own == field]:
                orders = counted(len(names), "order")
                yield f"{MISSED} {what}: {orders} ({first_few(names)})."


def _bound_to(problem: Problem, row: int) -> str:
    fields = (field for field in HARD if getattr(problem, field)[row])
    return " and ".join(_who(problem, field, row) for field in fields)


def _who(problem: Problem, field: str, row: int) -> str:
    """Return words such as "driver Ann or Bob"."""
    return f"{field.removeprefix('from_')} {' or '.join(sorted(getattr(problem, field)[row]))}"

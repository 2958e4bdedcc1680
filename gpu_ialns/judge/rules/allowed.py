"""Some customers may be served only by some types of vehicle, or need skills."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Walk
from gpu_ialns.model import Violation
from gpu_ialns.model.wording import type_name


class Allowed(Rule, order=40):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        name = type_name(walk.problem, walk.vehicle_type)
        for row in walk.customers:
            if not (walk.lookups.qualified[row, walk.vehicle_type] or walk.problem.unlocated[row]):
                lacking = walk.problem.skills[row].difference(walk.kind.skills)
                what = f"lacks {_named(lacking)}" if lacking else "may not serve it"
                yield walk.violation("skills" if lacking else "allowed", row, 1, f"{name} {what}")

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        barred = np.zeros(len(visits.rows))
        if (allowed := visits.problem.allowed) is not None:
            barred += ~allowed[visits.rows, visits.vehicle_type]
        yield Obstacle(barred, lambda _: "no vehicle is allowed to serve it", on_any_path=True)
        needed = [visits.problem.skills[row] for row in visits.rows]
        lacking = np.array([len(skills.difference(visits.kind.skills)) for skills in needed], float)
        lacks = "no vehicle that may serve it has"
        yield Obstacle(lacking, lambda i: f"{lacks} {_named(needed[i])}", on_any_path=True)


def _named(skills: frozenset[str]) -> str:
    return f"the skill{'s' * (len(skills) > 1)} {', '.join(sorted(skills))}"

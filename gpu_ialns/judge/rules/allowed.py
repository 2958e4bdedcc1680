"""Some customers may be served only by some types of vehicle."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Walk
from gpu_ialns.model.plan import Violation
from gpu_ialns.model.wording import type_name


class Allowed(Rule):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        if (allowed := walk.problem.allowed) is not None:
            what = f"{type_name(walk.problem, walk.vehicle_type)} may not serve it"
            for row in walk.rows:
                if not allowed[row, walk.vehicle_type]:
                    yield walk.violation("allowed", row, 1, what)

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        barred = np.zeros(len(visits.rows))
        if (allowed := visits.problem.allowed) is not None:
            barred += ~allowed[visits.rows, visits.vehicle_type]
        yield Obstacle(barred, lambda _: "no vehicle is allowed to serve it")

"""An order whose place is unknown is on no route."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Violation


class Located(Rule, order=150):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        for row in walk.customers:
            if why := walk.problem.unlocated[row]:
                yield walk.violation("road", row, 1, f"it has no place to go to: {why}")

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        whys = [visits.problem.unlocated[row] for row in visits.rows]
        yield Obstacle(np.array(list(map(bool, whys)), float), whys.__getitem__, on_any_path=True)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        problem, partner = day.problem, max(day.lookups.origin[row], day.lookups.destination[row])
        if why := problem.unlocated[row]:
            carrier = day.carrier(row)
            return f"{why}; its delivery stays on vehicle {carrier.vehicle}" if carrier else why
        if partner >= 0 and (why := problem.unlocated[partner]):
            return f"at its shipment's other stop, {problem.ids[partner]}: {why}"
        return so_far

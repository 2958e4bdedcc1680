"""A shipment's two stops are on one route, in their order, or neither is on any."""

from collections.abc import Iterator

from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.walk import Walk
from gpu_ialns.model import Violation, rules


class Shipments(Rule, order=100, only_under=rules.SHIPMENTS):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        ids, goods = walk.problem.ids, walk.goods
        for index in goods.stranded:
            row = walk.rows[index]
            destination = walk.lookups.destination[row]
            if index < walk.fixed and destination not in goods.place:
                continue  # Its goods are on board, and the other stop is reported as unserved.
            where = "comes before it" if destination in goods.place else "is not on this route"
            what = f"its goods are for {ids[destination]}, which {where}"
            yield walk.violation("shipment", row, 1, what)
        for row in walk.rows:
            if (origin := walk.lookups.origin[row]) >= 0 and origin not in goods.place:
                what = f"its goods come from {ids[origin]}, which is not on this route"
                yield walk.violation("shipment", row, 1, what)

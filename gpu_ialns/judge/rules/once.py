"""A customer is visited once."""

from collections import Counter
from collections.abc import Iterator

from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.walk import Day
from gpu_ialns.model import Violation
from gpu_ialns.model.split import goods_of
from gpu_ialns.model.wording import first_few


class Once(Rule, order=10):
    def of_plan(self, day: Day) -> Iterator[Violation]:
        served_by: dict[int, int] = {}
        for walk in day.walks:
            for row in walk.customers:
                if row in served_by:
                    yield walk.violation("repeated", row, 1, f"already on route {served_by[row]}")
                served_by.setdefault(row, walk.vehicle)

    def notes(self, day: Day, complete: bool) -> Iterator[str]:
        visits = Counter(row for walk in day.walks for row in walk.customers)
        if not (repeated := [row for row, count in visits.items() if count > 1]):
            return
        goods = goods_of(day.problem)
        if rows := [row for row in repeated if goods[row].any() and not day.lookups.is_tied[row]]:
            names = first_few([day.problem.ids[row] for row in rows])
            advice = "give --split, or `split` on its row"
            yield f"To let several visits share an order ({names}), {advice}."

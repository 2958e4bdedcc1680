"""What there is to say of orders that may be split. Their parts are judged in `sharing.py`."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.walk import Day
from gpu_ialns.model.wording import counted, first_few


class KeptWhole(Rule, order=11):
    def remarks(self, day: Day) -> Iterator[str]:
        problem = day.problem
        rows = np.flatnonzero(problem.split & day.lookups.is_tied) if problem.split.any() else ()
        if names := [problem.ids[row] for row in rows]:
            orders = f"{counted(len(names), 'order')} ({first_few(names)})"
            yield f"Kept whole, as shipments and related orders are not split: {orders}."

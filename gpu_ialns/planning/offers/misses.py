"""Why an order does not fit: for each vehicle, the furthest test that any insertion came to."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Self

import numpy as np

from gpu_ialns.judge.totals import TOTALS
from gpu_ialns.model import Rows, Violation
from gpu_ialns.model.wording import first_few

DONE = "done for the day"
BARRED = "not allowed to serve it, or lacking a skill"
TIED = "tied"  # The tie's own words are shown.
NO_GOODS = "without its goods"
NO_ROAD = "no road"
NO_ROOM = "no room"
OVER_LIMIT = {name: f"over the limit on {total.words}" for name, total in TOTALS.items()}
OUT_OF_REACH = "cannot be there in time"
NO_TIME = "no time between the other stops and within the shift"
TOO_LONG = OVER_LIMIT.pop("duration")
LONG_RIDE = "goods on board for too long"
# In the order of the tests.
MISSES = (
    *(BARRED, TIED, NO_GOODS, NO_ROAD, NO_ROOM, *OVER_LIMIT.values()),
    *(OUT_OF_REACH, NO_TIME, TOO_LONG, LONG_RIDE),
)
MOST_NAMED = 3  # vehicles for each cause, and violations in all


class Misses:
    def __init__(self, hosts: int) -> None:
        self._furthest = np.zeros(hosts, int)
        self._violations: dict[int, Violation] = {}
        self._ties: dict[str, None] = {}  # those that have ruled an insertion out
        self._tie_of: dict[int, str] = {}  # the last that did so on each host

    def copy(self) -> Self:
        twin = type(self)(0)
        twin._furthest, twin._violations = self._furthest.copy(), dict(self._violations)
        twin._ties, twin._tie_of = dict(self._ties), dict(self._tie_of)
        return twin

    def note(self, hosts: Rows | int, miss: str) -> None:
        """Note that an insertion on each of these hosts has failed a test, or broken a tie."""
        if miss not in MISSES:
            self._note_tie(np.unique(hosts).tolist(), miss)
            miss = TIED
        self._furthest[hosts] = np.maximum(self._furthest[hosts], MISSES.index(miss))

    def _note_tie(self, hosts: list[int], words: str) -> None:
        if hosts:
            self._ties[words] = None
            self._tie_of |= dict.fromkeys(hosts, words)

    def note_violation(self, host: int, violation: Violation) -> None:
        self._violations.setdefault(host, violation)

    def reason(self, vehicles: Sequence[int], done: Sequence[int]) -> str:
        """Return the causes, the nearest misses first. `vehicles` has each host's number."""
        faults = [fault.message for fault in self._violations.values()]
        causes = defaultdict(list)
        for host in np.argsort(-self._furthest, kind="stable").tolist():
            if host not in self._violations:
                cause = MISSES[self._furthest[host]]
                causes[self._tie_of[host] if cause == TIED else cause].append(vehicles[host])
        others = [vehicles[host] for host in self._violations][MOST_NAMED:]
        groups = {"another broken rule": others, **causes, DONE: list(done)}
        named = (
            f"{cause} (vehicle{'s' * (len(numbers) > 1)} {first_few(sorted(numbers), MOST_NAMED)})"
            for cause, numbers in groups.items()
            if numbers
        )
        other_ties = (words for words in self._ties if words not in causes)
        return "; ".join([*faults[:MOST_NAMED], *named, *other_ties]) or "no vehicle is free"

"""A search's matrices and first plan, which a time limit or a signal may cut short."""

from collections.abc import Iterator
from functools import cached_property, partial
from math import inf
from time import perf_counter, thread_time

from gpu_ialns.model import Progress
from gpu_ialns.packing.construction import Insertion, first_plan, quick_plan, served, suits_savings
from gpu_ialns.packing.links import PackedRoute, forgone, paths_of, to_links
from gpu_ialns.packing.pack import Packed
from gpu_ialns.search.deadline import Deadline
from gpu_ialns.search.judging_time import judging_seconds
from gpu_ialns.search.settings import Callback

GRACE = 0.3  # seconds of work that are never cut short, so a problem of usual size is searched
CHECK_INTERVAL = 0.1  # seconds
INSERTION_SHARE = 0.4  # of the time that is left, at most, before the quick plan is taken instead


class SetUp:
    """The filling in of a packed problem's matrices, and the routes that the search starts from.

    Under further rules those come by insertion, which needs the matrices and is slow on long
    routes. Until then, and whenever time is short, the quick plan stands in. Where savings need
    no matrix, the quick plan would be no quicker, so all is done in one go.
    """

    def __init__(self, packed: Packed, given: list[PackedRoute], is_resumed: bool) -> None:
        self.packed, self._given, self._is_resumed = packed, given, is_resumed
        self._insertion: Insertion | None = None
        self._by_savings: list[PackedRoute] | None = None
        self._inserting_since, self._may_switch = 0.0, True

    def routes(self) -> list[PackedRoute]:
        """Return the plan so far that serves most."""
        if self._by_savings is not None:
            return self._by_savings
        if self._insertion and (self._insertion.done == 1 or not self._may_switch):
            return self._insertion.routes()
        inserted = self._insertion.routes() if self._insertion else []
        return max(self._quick, inserted, key=partial(served, self.packed.tables))

    def run(
        self, began: float, time_limit: float, deadline: Deadline, progress: Callback
    ) -> tuple[Progress, bool] | None:
        """Return None once all is done; or else the last progress, and whether that stopped it."""
        tables = self.packed.tables
        is_at_once = tables.computes_legs and suits_savings(tables)
        first_check, next_check = inf if is_at_once else thread_time() + GRACE, 0.0
        for _ in self._steps():
            if thread_time() < first_check or perf_counter() < next_check:
                continue
            judging = deadline.judgings * self._judging if deadline.moment < inf else 0.0
            seconds = perf_counter() - began
            left = min(time_limit - seconds, deadline.left - judging)
            fraction = min(seconds / time_limit, 1.0)
            stopped = bool(progress and progress(Progress(seconds, 0, fraction, *self._at_first)))
            if stopped or left <= 0:
                figures = _figures(self.packed, self.routes())
                return Progress(seconds, 0, fraction if stopped else 1.0, *figures), stopped
            self._hurry(left)
            next_check = perf_counter() + CHECK_INTERVAL
        return None

    def _steps(self) -> Iterator[None]:
        yield from self.packed.fill_in()
        if suits_savings(self.packed.tables) and not self._is_resumed:
            self._by_savings = first_plan(self.packed, self._given)
        if self.packed.tables.has_rules and not self._is_resumed:
            self._inserting_since = perf_counter()
            self._insertion = Insertion(self.packed, self._given)
            while self._insertion.insert_batch():  # which `_hurry` may replace
                yield

    def _hurry(self, left: float) -> None:
        """Go on from the quick plan, if insertion at its present rate would take too long."""
        insertion = self._insertion
        if not (insertion and self._may_switch):
            return
        seconds = perf_counter() - self._inserting_since
        if seconds / insertion.done > INSERTION_SHARE * (seconds + left):
            self._insertion, self._may_switch = Insertion(self.packed, self.routes()), False

    @cached_property
    def _quick(self) -> list[PackedRoute]:
        return self._given if self._is_resumed else quick_plan(self.packed, self._given)

    @cached_property
    def _at_first(self) -> tuple[float, int, int]:
        return _figures(self.packed, self._quick)

    @cached_property
    def _judging(self) -> float:
        return judging_seconds(self.packed, self._quick)


def _figures(packed: Packed, routes: list[PackedRoute]) -> tuple[float, int, int]:
    """Return a plan's cost, leaving out costs of time, and its vehicles and unserved customers."""
    tables, cost = packed.tables, 0
    left_out = forgone(tables, to_links(tables, routes))
    for route, path in zip(routes, paths_of(tables, routes), strict=True):
        cost += tables.route_costs(route.type, packed.legs.distance(path[:-1], path[1:]).sum())
    penalties = tables["customer_table"]["penalty"][: tables.customers]
    cost += penalties[left_out & ~tables.required].sum()
    return float(cost / packed.cost_scale), len(routes), int(tables.required[left_out].sum())

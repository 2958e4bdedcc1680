"""How long the judge will take over a plan, so that a search can end in time for it."""

from time import perf_counter

import numpy as np

from gpu_ialns.judge.reasons import MOST_WALKED_ALONE
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.walk import Assignment, Day
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.packing.pack import Packed

QUICK_TO_JUDGE = 250  # customers
SAMPLED_STOPS, SAMPLED_UNSERVED = 200, 20
CAUTION = 1.3  # times the estimate, since the routes will have changed


@collector_paused()  # as it is for the judge
def judging_seconds(packed: Packed, routes: list[PackedRoute]) -> float:
    """Return an estimate of one judging's seconds, from walking a few of these routes."""
    problem = packed.problem
    if len(packed.rows) <= QUICK_TO_JUDGE:
        return 0.0
    began, day = perf_counter(), Day(problem, [], None)
    shifts = [shift_of(problem, kind) for kind in problem.fleet]

    def seconds_per_stop(sample: list[PackedRoute]) -> float:
        typed, began = packed.typed_rows(sample), perf_counter()
        for walk in day.walked([Assignment(1, t, shifts[t], rows) for t, rows in typed]):
            _ = walk.route, [fault for rule in RULES for fault in rule.of_route(walk)]
        return (perf_counter() - began) / max(sum(len(stops) for _, stops in sample), 1)

    # A type's first walk fills tables for the whole problem, which the sample must not multiply.
    seconds_per_stop([PackedRoute(kind, (0,)) for kind in {route.type for route in routes}])
    seconds = perf_counter() - began
    served = [stop for route in routes for stop in route.customers]
    step = max(len(served) // max(SAMPLED_STOPS, len(served) // 100), 1)
    seconds += len(served) * seconds_per_stop(routes[min(step, len(routes)) // 2 :: step])
    if day.lookups.rules:  # To explain who is left out, each is walked alone with each type.
        unserved = np.setdiff1d(np.arange(len(packed.rows)), served).tolist()
        alone = [PackedRoute(0, (customer,)) for customer in unserved[:SAMPLED_UNSERVED]]
        walks = min(len(unserved), MOST_WALKED_ALONE) * len(problem.fleet)
        seconds += walks * seconds_per_stop(alone)
    return CAUTION * seconds

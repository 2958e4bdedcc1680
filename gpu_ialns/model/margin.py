"""A margin before windows close. A search must keep it; the judge keeps it where it can."""

from collections.abc import Collection
from math import inf

import numpy as np

from gpu_ialns.model.problem import Problem, traffic_of
from gpu_ialns.model.stops import earliest_departures, permitted
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import shift_of


def narrowed(problem: Problem, now: float = -inf, spared: Collection[int] = ()) -> Problem:
    """Return the problem with each window closing sooner by the margin, if it can be met then."""
    if not problem.margin:
        return problem
    margins = np.full(len(problem.ids), problem.margin)
    margins[[*problem.depots, *spared]] = 0
    soonest = _soonest_arrivals(problem, now)

    def sooner(row: int, opens: float, closes: float) -> float:
        is_wide = max(soonest[row], opens) <= closes - margins[row]
        return closes - margins[row] * is_wide

    due = list(map(sooner, range(len(margins)), problem.ready, problem.due))
    windows = [
        [(opens, sooner(row, opens, closes)) for opens, closes in spans]
        for row, spans in enumerate(problem.windows)
    ]
    due = [problem.due[row] if spans else due[row] for row, spans in enumerate(windows)]
    return problem.replace(ready=problem.ready, due=due, windows=windows, margin=0)


def preferred_due(problem: Problem) -> Floats:
    """Return when each service should start at the latest, to keep the margin."""
    return problem.due - problem.margin


def _soonest_arrivals(problem: Problem, now: float) -> Floats:
    rows, allowed = np.arange(len(problem.ids)), permitted(problem)
    soonest = np.full(len(rows), inf)
    for index, kind in enumerate(problem.fleet):
        shift = shift_of(problem, kind)
        leaves = earliest_departures(problem, max(shift.opens, now))
        arrival = traffic_of(problem, index).arrival(shift.start, rows, leaves)
        able = (np.maximum(problem.delivery, problem.pickup) <= problem.capacities[index]).all(1)
        able |= problem.split
        soonest = np.where(able & allowed[:, index], np.minimum(soonest, arrival), soonest)
    return soonest

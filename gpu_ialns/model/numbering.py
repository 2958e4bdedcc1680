"""The numbers of a fleet's vehicles, which run from 1 through all its types."""

from itertools import accumulate

import numpy as np

from gpu_ialns.model.fleet import count_of
from gpu_ialns.model.limits import MAX_CUSTOMERS
from gpu_ialns.model.problem_data import ProblemData


def first_numbers(problem: ProblemData) -> list[int]:
    """Return the number of each type's first vehicle, and then one past the last.

    A type with no count has one vehicle a customer, and more for the parts of large orders.
    """
    counts = (
        kind.count or count_of(kind, len(problem.customers) + _for_parts(problem, index))
        for index, kind in enumerate(problem.fleet)
    )
    return list(accumulate(counts, initial=1))


def _for_parts(problem: ProblemData, vehicle_type: int) -> int:
    """Return a type's further vehicles for the orders that it can take only in parts.

    However coarse an order's amounts are, its parts can fill half a vehicle each.
    """
    if not problem.split.any():
        return 0
    amounts = np.maximum(problem.delivery, problem.pickup)[problem.split]
    capacity = problem.capacities[vehicle_type]
    loads = (amounts / np.where(capacity > 0, capacity, np.inf)).max(axis=1)
    return int(min(np.floor(2 * loads[loads > 1]).sum(), MAX_CUSTOMERS))

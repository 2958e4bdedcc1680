"""Where and when a problem's vehicles run, and how they are numbered."""

from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem


class Shift(NamedTuple):
    """A vehicle type's day, with defaults filled in and the depots' hours applied."""

    start: int  # row of the depot it leaves from
    end: int | None  # row of the depot it returns to; None on an open route
    opens: float  # earliest departure
    closes: float  # latest finish


def shift_of(problem: Problem, kind: VehicleType) -> Shift:
    start = problem.depots[0] if kind.start is None else kind.start
    end = None if kind.open_route else start if kind.end is None else kind.end
    closes = inf if end is None else float(problem.due[end])
    opens = float(problem.ready[start])
    return Shift(start, end, max(kind.shift_start, opens), min(kind.shift_end, closes))


def first_vehicles(problem: Problem) -> Rows:
    """[types + 1]: the number of each type's first vehicle, counting from 1 through the fleet.

    A type with no count has one vehicle a customer.
    """
    plenty = max(len(problem.customers), 1)
    return np.cumsum([1] + [plenty if t.count is None else t.count for t in problem.fleet])

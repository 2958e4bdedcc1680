"""What a problem uses beyond the plainest one, so that a format can refuse it by name."""

from enum import StrEnum
from math import inf

import numpy as np

from gpu_ialns.formats.source import is_plain_integer
from gpu_ialns.model import FIELDS, Problem
from gpu_ialns.model.stops import depot_loads, earliest_departures
from gpu_ialns.model.usage import rules_of, uses
from gpu_ialns.model.vehicles import shift_of


class Feature(StrEnum):
    """The features that no single field of the table shows."""

    MATRIX = "a distance matrix"
    DURATIONS = "travel times that differ from the distances"
    ROUNDING = "rounded distances"
    GEOGRAPHIC = "latitude and longitude"
    CLOCK = "clock times"
    TEXT_IDS = "ids that are not whole numbers"
    OWN_IDS = "ids other than the row numbers from 0"
    ZERO_CUSTOMER = "a customer with the id 0"
    DETAILS = "further text columns"
    DIMENSIONS = "several load dimensions"
    OPTIONAL = "optional customers"
    FREE_TO_SKIP = "a penalty of 0"
    ALLOWED = "customers that only some vehicles may serve"
    DEPOTS = "several depots"
    TYPES = "several vehicle types"
    PARTLY_OPEN = "open routes for only some vehicles"
    OTHER_END = "routes that end at another depot"
    MIXED_MAX_WORK = "limits on travel plus service that differ between vehicles"
    EARLY_RELEASES = "release times of 0 or less"
    MIXED_SHIPMENTS = "shipments beside goods for or from the depot"


def features_of(problem: Problem) -> list[str]:
    """Return the names of all the features and further rules that the problem uses."""
    is_used = _features(problem)
    of_fields = dict.fromkeys(f.feature for f in FIELDS if f.feature and uses(problem, f))
    return [*(feature for feature in Feature if is_used[feature]), *of_fields, *rules_of(problem)]


def _features(problem: Problem) -> dict[Feature, object]:
    ids = [str(name) for name in problem.ids]
    penalties = problem.penalty[problem.customers]
    fleet, shifts = problem.fleet, [shift_of(problem, kind) for kind in problem.fleet]
    released = earliest_departures(problem, -inf)
    return {
        Feature.MATRIX: problem.distances is not None,
        Feature.DURATIONS: _has_own_times(problem),
        Feature.ROUNDING: problem.rounding != "none" and problem.distances is None,
        Feature.GEOGRAPHIC: problem.geographic,
        Feature.CLOCK: problem.clock or problem.day,
        Feature.TEXT_IDS: not all(map(is_plain_integer, ids)),
        Feature.OWN_IDS: ids != [str(row) for row in range(len(ids))],
        Feature.ZERO_CUSTOMER: any(ids[row] == "0" for row in problem.customers),
        Feature.DETAILS: problem.details,
        Feature.DIMENSIONS: problem.capacities.shape[1] > 1,
        Feature.OPTIONAL: (penalties < inf).any(),
        Feature.FREE_TO_SKIP: (penalties == 0).any(),
        Feature.ALLOWED: problem.allowed is not None and not problem.allowed.all(),
        Feature.EARLY_RELEASES: ((released > -inf) & (released <= 0)).any(),
        Feature.MIXED_SHIPMENTS: len(problem.shipments) and np.any(depot_loads(problem)),
        Feature.DEPOTS: len(problem.depots) > 1,
        Feature.TYPES: len(fleet) > 1,
        Feature.PARTLY_OPEN: len({shift.end is None for shift in shifts}) > 1,
        Feature.OTHER_END: any(shift.end not in (None, shift.start) for shift in shifts),
        Feature.MIXED_MAX_WORK: len({kind.max_work for kind in fleet}) > 1,
    }


def _has_own_times(problem: Problem) -> bool:
    if problem.durations is None:
        return problem.speed != 1
    return problem.distances is None or not np.array_equal(problem.durations, problem.distances)

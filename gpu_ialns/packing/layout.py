"""The packed problem and the teams' state, as every engine sees them.

All of it is read from kernels/layout.h, which says what each name means.
"""

import re
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.travel import Rounding
from gpu_ialns.packing.cpp_header import CppHeader
from gpu_ialns.packing.kernel_files import read_kernel_file

Ints = NDArray[np.int32]
Teams = NDArray[np.void]  # `teams["cost"]` is [teams], and `teams["chains"]["q"]` is [teams, size]

LAYOUT = CppHeader(read_kernel_file("layout.h"))
STRUCTS, _K = LAYOUT.structs, LAYOUT.constants
HEADER, TEAM, RECORD = STRUCTS["Header"], STRUCTS["Team"], STRUCTS["Record"]

PADDING, BLOCK = _K["kPadding"], _K["kBlock"]
NEVER, NONE, HUGE_COST = _K["kNever"], _K["kNone"], _K["kHugeCost"]
RATE_BITS, MOST_RATE = _K["kRateBits"], _K["kMostRate"]
MOST_REMOVED, NEAR_ROUTES = _K["kMostRemoved"], _K["kNearRoutes"]
EXPONENTIALS, WORTH_ORDERS = _K["kExponentials"], _K["kWorthOrders"]
WEIGHT_ONE, TEMPERATURE_ONE = _K["kWeightOne"], 256
BEFORE_RELOAD, AFTER_RELOAD = _K["kBeforeReload"], _K["kAfterReload"]
BUNDLE, NEEDED, EARLIER, LATER, APART, RIVALS, DEPOTS, BONDS = (
    _K[name] for name in LAYOUT.enums["Bond"]
)
UNTIMED, TIME_IS_DISTANCE, OWN_TIMES = _K["kUntimed"], _K["kTimeIsDistance"], _K["kOwnTimes"]
BY_FACTORS, BY_MATRICES = _K["kByFactors"], _K["kByMatrices"]
ZONE_STEP_BITS, BILLION = _K["kZoneStepBits"], _K["kBillion"]
MATRICES, PLANE, SPHERE = _K["kMatrices"], _K["kPlane"], _K["kSphere"]
ROUNDINGS: dict[int, Rounding] = {
    _K["kUnrounded"]: "none",
    _K["kNearestInteger"]: "nearest",
    _K["kOneDecimal"]: "dimacs",
}

# The operator kMaxSaving is called "max-saving".
OPERATORS = tuple(
    "-".join(re.findall("[A-Z][^A-Z]*", name)).lower()
    for name in LAYOUT.enums["Operator"][: _K["kOperators"]]
)
DESTROYS, REPAIRS = OPERATORS[: _K["kGlobalBest"]], OPERATORS[_K["kGlobalBest"] :]


def padded(count: int, multiple: int = PADDING) -> int:
    return -(-count // multiple) * multiple


@cache
def team_dtype(first_start: int, slots: int, size: int) -> np.dtype[np.void]:
    """Return the dtype of a Team with the four arrays that follow it."""
    lengths = {"current": slots, "best": slots, "absences": first_start}
    arrays = [(name, "<i4", (length,)) for name, length in lengths.items()]
    return np.dtype([*TEAM.descr, *arrays, ("chains", RECORD, (size,))])


def as_words(teams: Teams) -> Ints:
    """Return the same memory as [teams, words]."""
    return teams.view(np.int32).reshape(len(teams), -1)


def from_words(words: Ints, dtype: np.dtype[np.void]) -> Teams:
    return words.view(dtype).reshape(len(words))


def fields_of(teams: Teams) -> dict[str, NDArray[Any]]:
    """Return a view of each field: "teams.cost" is [teams], and "chains.q" is [teams, size]."""
    heads = {f"teams.{name}": teams[name] for name in teams.dtype.names or () if name != "chains"}
    return heads | {f"chains.{name}": teams["chains"][name] for name in RECORD.names or ()}


def differing_fields(teams: Teams, others: Teams) -> list[str]:
    theirs = fields_of(others)
    return [name for name, ours in fields_of(teams).items() if (ours != theirs[name]).any()]

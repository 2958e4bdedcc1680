"""The packed problem and the teams' state, as every engine sees them.

This mirrors kernels/layout.h, which says what each field means.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Teams = NDArray[np.void]  # `teams["cost"]` is [teams], and `teams["chains"]["q"]` is [teams, size]

PADDING = 32
BLOCK = 16
NEVER = 400_000_001
DEAR = 1 << 29
NONE = 0x7FFFFFFF
RATE_BITS = 20
LUCK_STEPS = 1024
MOST_REMOVED = 64
NEAR_ROUTES = 128
WEIGHT_ONE = 4096
TEMPERATURE_ONE = 256
UNTIMED, TIME_IS_DISTANCE, OWN_TIMES = range(3)

DESTROYS = (
    *("random", "similarity", "max-saving", "vehicle", "max-waiting"),
    *("strings", "tails", "refit"),
)
REPAIRS = ("global-best", "min-cost", "random-k", "regret", "min-waiting", "blinks")
OPERATORS = DESTROYS + REPAIRS


def _fields(kind: str, names: str, *shape: int) -> list[tuple[Any, ...]]:
    return [(name, kind, shape) for name in names.split()]


CUSTOMER = np.dtype(_fields("<i8", "penalty") + _fields("<i4", "optional ready due service"))
AMOUNT = np.dtype(_fields("<i4", "delivery pickup"))
VEHICLE_TYPE = np.dtype(
    _fields("<i8", "fixed_cost")
    + _fields("<i4", "rate count opens closes max_distance max_duration max_work unused")
)
HEADER = np.dtype(
    _fields("<i8", "missing_cost route_cost")
    + _fields("<i4", "customers first_start routes gaps types dimensions stride time_stride")
    + _fields("<i4", "times limited restricted plan_words tuned max_removed")
    + _fields("<i4", "q_levels", 4)
    + _fields("<i4", "priors", len(OPERATORS))
    + _fields("<i4", "scope neighbour_count near_gaps order_count max_string farthest")
    + _fields("<i4", "tight_windows short_wait distance_a_time detours")
    + _fields("<i4", "customer_table amounts type_table capacities alone allowed neighbours")
    + _fields("<i4", "near_blocks orders luck distance_from distance_to time_from time_to")
)
TEAM = np.dtype(
    _fields("<i8", "cost best_cost temperature price price_step iteration")
    + _fields("<u4", "key")
    + _fields("<i4", "size route_limit forget finished unused")
)
RECORD = np.dtype(
    _fields("<i8", "total_uses work", len(OPERATORS))
    + _fields("<i4", "scores uses weights", len(OPERATORS))
    + _fields("<u4", "key")
    + _fields("<i4", "q streak accepted kept_seed scope_start")
)


def padded(count: int, multiple: int = PADDING) -> int:
    return -(-count // multiple) * multiple


def team_dtype(first_start: int, gaps: int, size: int) -> np.dtype[np.void]:
    """A team's head, and the four arrays that follow it."""
    plans = _fields("<i4", "current best", gaps) + _fields("<i4", "absences", first_start)
    return np.dtype([*TEAM.descr, *plans, ("chains", RECORD, (size,))])


def as_words(teams: Teams) -> Ints:
    """The same memory as [teams, words]."""
    return teams.view(np.int32).reshape(len(teams), -1)


def from_words(words: Ints, dtype: np.dtype[np.void]) -> Teams:
    return words.view(dtype).reshape(len(words))


def fields_of(teams: Teams) -> dict[str, NDArray[Any]]:
    """A view of each field: "teams.cost" is [teams], and "chains.q" is [teams, size]."""
    heads = {f"teams.{name}": teams[name] for name in teams.dtype.names or () if name != "chains"}
    return heads | {f"chains.{name}": teams["chains"][name] for name in RECORD.names or ()}


def differing_fields(teams: Teams, others: Teams) -> list[str]:
    theirs = fields_of(others)
    return [name for name, ours in fields_of(teams).items() if (ours != theirs[name]).any()]

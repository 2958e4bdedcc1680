"""The packed problem and the chains' state, as every engine sees them.

This mirrors kernels/layout.h, which says what each field means.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Chains = NDArray[np.void]  # [chains] records, so `chains["cost"]` is an array, chain axis first

PADDING = 32
BLOCK = 16
NEVER = 400_000_001
DEAR = 1 << 29
NONE = 0x7FFFFFFF
RATE_BITS = 20
LUCK_STEPS = 1024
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
    + _fields("<i4", "times limited restricted record_words tuned max_removed")
    + _fields("<i4", "q_levels", 4)
    + _fields("<i4", "priors", len(OPERATORS))
    + _fields("<i4", "scope neighbour_count near_gaps order_count max_string farthest")
    + _fields("<i4", "tight_windows short_wait distance_a_time")
    + _fields("<i4", "unused")
    + _fields("<i4", "customer_table amounts type_table capacities alone allowed neighbours")
    + _fields("<i4", "near_blocks orders luck distance_from distance_to time_from time_to")
)
RECORD = np.dtype(
    _fields("<i8", "cost best_cost temperature price price_step iteration")
    + _fields("<i8", "total_uses work", len(OPERATORS))
    + _fields("<i4", "scores uses weights", len(OPERATORS))
    + _fields("<u4", "key")
    + _fields("<i4", "route_limit q streak accepted finished kept_seed scope_start")
)


def padded(count: int, multiple: int = PADDING) -> int:
    return -(-count // multiple) * multiple


def chain_dtype(first_start: int, gaps: int) -> np.dtype[np.void]:
    """A record and the three arrays that follow it."""
    plans = _fields("<i4", "current best", gaps)
    return np.dtype(RECORD.descr + plans + _fields("<i4", "absences", first_start))


def as_words(chains: Chains) -> Ints:
    """The same memory as [chains, record_words]."""
    return chains.view(np.int32).reshape(len(chains), -1)


def from_words(words: Ints, dtype: np.dtype[np.void]) -> Chains:
    return words.view(dtype).reshape(len(words))

"""The scalars that every launch takes, and which of them the kernel is compiled for.

A constant saves loads and registers, and drops the code that the problem cannot reach. But each set
of constants is compiled anew, so they are only those that whole classes of problems share.
"""

import numpy as np

from gpu_ialns.packing.layout import HEADER, PADDING
from gpu_ialns.packing.tables import Tables

Scalars = np.ndarray  # It holds one SCALARS, which CuPy passes by value

SCALARS = np.dtype([*HEADER.descr, ("column_words", "<i4"), ("in_shared", "<i4")])  # launch.h
SHORTEST_COLUMN = 128  # words
CONSTANT = (
    *("column_words", "in_shared", "dimensions", "times", "limited", "restricted", "detours"),
    *("tuned", "near_slots", "order_count", "metric", "rounding", "similarity_power"),
    *("needs_timetables", "prices_time", "several_windows", "releases", "shipments", "setups"),
    *("rides", "sums_suffice", "local_heat", "preferences", "relations", "trip_depots"),
    *("soft_windows", "traffic", "plans_departures"),
)


def scalars_of(tables: Tables) -> Scalars:
    scalars = np.zeros(1, SCALARS)
    scalars.view(np.int32)[: HEADER.itemsize // 4] = tables.words[: HEADER.itemsize // 4]
    # Lengths double from class to class. The padding keeps columns out of each other's cache sets.
    length = SHORTEST_COLUMN
    while length + PADDING < tables.header["slots"]:
        length *= 2
    scalars["column_words"] = length + PADDING
    return scalars


def constants_of(scalars: Scalars) -> dict[str, int]:
    constants = {name: int(scalars[name][0]) for name in CONSTANT}
    return constants | ({"types": 1} if scalars["types"][0] == 1 else {})

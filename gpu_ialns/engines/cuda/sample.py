"""A small packed problem on the paper's method, which even the serial engine can check against."""

import numpy as np

from gpu_ialns.packing import layout
from gpu_ialns.packing.layout import OPERATORS, Teams, padded
from gpu_ialns.packing.links import PackedRoute, to_links
from gpu_ialns.packing.presets import PAPER_OPERATORS
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import new_teams

CUSTOMERS = 36  # more than a warp has lanes
SIDE = 1000  # of the square that they lie in


def sample_batch(count: int) -> tuple[Tables, Teams]:
    """Teams of one, which start with a route for every customer."""
    tables = _sample_tables()
    plan = to_links(tables, [PackedRoute(0, (customer,)) for customer in range(CUSTOMERS)])
    return tables, new_teams(tables, plan, SIDE * layout.TEMPERATURE_ONE, count, seed=0)


def _sample_tables() -> Tables:
    depot = padded(CUSTOMERS)
    stride = padded(depot + 1)
    tables = Tables.allocate(
        dict.fromkeys(("customers", "routes", "max_removed", "scope"), CUSTOMERS)
        | dict.fromkeys(("types", "dimensions", "tight_windows"), 1)
        | {"first_start": depot, "gaps": 2 * depot, "stride": stride, "time_stride": stride}
        | {"times": layout.TIME_IS_DISTANCE, "distance_a_time": 1024, "farthest": 2 * SIDE}
        | {"missing_cost": layout.DEAR, "q_levels": (2, 4, 5, 7)}
        | {"priors": [layout.WEIGHT_ONE * (name in PAPER_OPERATORS) for name in OPERATORS]},
        same=dict.fromkeys(("distance_to", "time_from", "time_to"), "distance_from"),
    )
    random = np.random.default_rng(0)
    points = random.integers(SIDE, size=(stride, 2))
    tables.distance[:] = np.abs(points[: depot + 1, None] - points).sum(axis=2)
    tables["alone"][:, 0] = 2 * tables.distance[depot, :CUSTOMERS]
    tables["luck"][:] = np.arange(layout.LUCK_STEPS)
    tables["allowed"][:] = 1

    who, amounts, vehicle = tables["customer_table"], tables["amounts"], tables["type_table"]
    who["ready"] = random.integers(5 * SIDE, size=len(who))
    who["due"] = who["ready"] + 2 * SIDE
    amounts["delivery"], amounts["pickup"] = random.integers(20, size=(2, *amounts.shape))
    tables["capacities"][:] = 60
    vehicle["count"], vehicle["rate"] = CUSTOMERS, 1 << layout.RATE_BITS
    vehicle["closes"] = 9 * SIDE
    vehicle["max_distance"] = vehicle["max_duration"] = vehicle["max_work"] = layout.NONE
    return tables

"""What the host asks the CPU kernel, so that it needs no copy of the further rules, and no
slow loops."""

from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.packing.kernel_files import load_library
from gpu_ialns.packing.layout import Ints, Teams
from gpu_ialns.packing.links import to_links
from gpu_ialns.packing.tables import Tables


def fill_alone(tables: Tables) -> None:
    team = _teams(tables, to_links(tables, [])[None])
    load_library().ialns_fill_alone(tables.words.ctypes, team.ctypes, tables["alone"].ctypes)


def inserted(tables: Tables, plan: Ints, customers: ArrayLike) -> Ints:
    """Return what is feasible of a plan, with each of these customers where that is cheapest."""
    team, queue = _teams(tables, plan[None]), np.ascontiguousarray(customers, np.int32)
    load_library().ialns_insert_in_turn(tables.words.ctypes, team.ctypes, queue.ctypes, len(queue))
    return team["current"][0]


def routes_by_savings(tables: Tables, kind: int, customers: ArrayLike) -> list[tuple[int, ...]]:
    """Return any number of routes for a vehicle type that can serve each customer alone."""
    given = np.ascontiguousarray(customers, np.int32)
    stops = np.full(2 * len(given), -1, np.int32)
    join = load_library().ialns_join_by_savings
    join(tables.words.ctypes, kind, given.ctypes, len(given), stops.ctypes)
    runs = groupby(stops.tolist(), lambda stop: stop >= 0)
    return [tuple(run) for is_route, run in runs if is_route]


def route_costs(tables: Tables, plans: Ints) -> tuple[NDArray[np.int64], Ints]:
    """Return each route's cost, [plans, routes], and the plans as the kernel has mended them."""
    teams, costs = _teams(tables, plans), np.zeros((len(plans), tables.header["routes"]), np.int64)
    load_library().ialns_route_costs(tables.words.ctypes, teams.ctypes, len(teams), costs.ctypes)
    return costs, teams["current"]


def _teams(tables: Tables, plans: Ints) -> Teams:
    teams = np.zeros(len(plans), tables.team_dtype(1))
    teams["size"], teams["current"] = 1, plans
    teams["price"], teams["route_limit"] = tables.header["missing_cost"], tables.header["routes"]
    return teams

"""The search's first phase: fitting everyone into the fleet, or into ever fewer routes.

Chains get a route limit and a soft price for missing customers, which rises with each customer's
absences until someone easier to place is left out instead (Christiaens & Vanden Berghe 2020).
"""

from dataclasses import dataclass

import numpy as np

from gpu_ialns.engines.layout import NONE, Chains, Ints
from gpu_ialns.engines.links import count_routes, missing, to_links, to_routes
from gpu_ialns.engines.tables import Tables
from gpu_ialns.search.cooling import cool, cost_scale, price_absences

TEMPERATURE = 1.0
PATIENCE = 0.3  # of the budget, since the last success
LATEST_END = 0.55


@dataclass
class Elimination:
    over: bool = False
    target: int = -1  # routes
    since: float = 0.0

    def step(self, tables: Tables, chains: Chains, best: Ints, fraction: float) -> None:
        routes, fewest_first = int(count_routes(tables, best)), bool(tables.header["route_cost"])
        servable = (tables["alone"] != NONE).any(axis=1)
        complete = not (missing(tables, best) & servable).any()
        reached = complete and not (fewest_first and routes > _routes_for_load(tables, servable))
        if complete and not reached and self.target != routes - 1:
            self.target, self.since = routes - 1, fraction
            shortest = sorted(to_routes(tables, best), key=lambda route: len(route.customers))
            for k in range(choices := (routes + 1) // 2):
                chains["current"][k::choices] = to_links(tables, shortest[:k] + shortest[k + 1 :])
            chains["route_limit"], chains["absences"] = self.target, 0
        if reached or fraction > min(self.since + PATIENCE, LATEST_END):
            self.over = True
            # The chains have wandered far apart, which makes their plans good different starts.
            begin_anew(chains, best)
            chains["route_limit"] = route_limit(tables, best)
            return
        scale = cost_scale(tables, best)
        cool(chains, scale, TEMPERATURE, TEMPERATURE, 0)
        price_absences(tables, chains, scale, soft=True)


def begin_anew(chains: Chains, best: Ints) -> None:
    """Chains forget their best plans, but the first goes on from `best`, so that is never lost."""
    chains["current"][0], chains["best"][0] = best, best
    chains["best_cost"][0] = chains["best_cost"].min()
    chains["best_cost"][1:], chains["absences"] = np.iinfo(np.int64).max, 0


def route_limit(tables: Tables, best: Ints) -> int:
    """The most routes that a plan better than `best` can have."""
    servable = (tables["alone"] != NONE).any(axis=1)
    if tables.header["route_cost"] and not (missing(tables, best) & servable).any():
        return int(count_routes(tables, best))
    return int(tables.header["routes"])


def _routes_for_load(tables: Tables, servable: np.ndarray) -> int:
    required = servable & (tables["customer_table"]["optional"][: tables.customers] == 0)
    amounts = tables["amounts"][:, : tables.customers][:, required]
    load = np.maximum(amounts["delivery"].sum(axis=1), amounts["pickup"].sum(axis=1))
    needed = np.ceil(load / np.maximum(tables["capacities"].max(axis=0), 1))
    return max(int(needed.max()), int(required.any()))

"""Temperatures and prices, as multiples of the problem's own cost scale."""

import numpy as np

from gpu_ialns.engines.layout import NONE, RATE_BITS, TEMPERATURE_ONE, Chains, Ints
from gpu_ialns.engines.tables import Tables

ABSENCE_PRICE = 0.1  # what each iteration out of the plan adds to a customer's price
ABSENCE_MEMORY = 0.95  # of the absences, the share that outlives a round
SOFT_PRICE = 10.0  # of a missing customer, in a chain that must do with fewer routes


def cost_scale(tables: Tables, plan: Ints) -> float:
    """The mean cost of a plan's arcs between customers: about what a small change is worth."""
    customers = np.arange(tables.customers)
    following = plan[: tables.customers]
    inner = (following < tables.customers) & (following != customers)
    arcs = tables.distance[customers[inner], following[inner]]
    length = arcs.mean() if arcs.any() else tables.header["farthest"] / np.sqrt(tables.customers)
    return max(float(length * tables["type_table"]["rate"].mean()) / 2**RATE_BITS, 1.0)


def cool(chains: Chains, scale: float, hot: float | np.ndarray, cold: float, part: float) -> None:
    """Geometrically, by the part of the anneal that is over."""
    chains["temperature"] = scale * hot * (cold / hot) ** min(part, 1) * TEMPERATURE_ONE


def price_absences(tables: Tables, chains: Chains, scale: float, soft: np.ndarray | bool) -> None:
    """Let chains trade one missing customer for another that is easier to place.

    Where the price is not `soft`, it is above any new route, so no one is left out by choice.
    """
    alone = tables["alone"]
    dearest = max(
        alone.max(where=alone != NONE, initial=0), tables["type_table"]["fixed_cost"].max()
    )
    chains["price"] = SOFT_PRICE * scale + np.where(soft, 0, 2 * int(dearest))
    chains["price_step"] = max(ABSENCE_PRICE * scale, 1)
    chains["absences"] = chains["absences"] * ABSENCE_MEMORY


def price_strictly(tables: Tables, chains: Chains) -> None:
    """Acceptance then ranks plans as the result does."""
    chains["price"], chains["price_step"] = tables.header["missing_cost"], 0

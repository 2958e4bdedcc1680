"""Setting teams' temperatures and prices, as multiples of the problem's own cost scale."""

from math import ceil

import numpy as np

from gpu_ialns.packing.layout import TEMPERATURE_ONE, Teams
from gpu_ialns.packing.links import missing
from gpu_ialns.packing.ranks import POINT, strict_prices
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.best import Best
from gpu_ialns.search.tuning import Tuning

AnyTeams = Batch | Teams
USUAL = Tuning()  # for teams that run without a population


def cool(
    teams: AnyTeams, scale: float | np.ndarray, hot: float | np.ndarray, cold: float, part: float
) -> None:
    """Set the temperature that geometric cooling reaches after this `part` of an anneal."""
    teams["temperature"] = scale * hot * (cold / hot) ** min(part, 1) * TEMPERATURE_ONE


def price_absences(
    tables: Tables, teams: AnyTeams, scale: float, soft: np.ndarray | bool, tuning: Tuning = USUAL
) -> None:
    """Let teams trade one missing customer for another that is easier to place.

    Where the price is not `soft`, it is above any new route, so no one is left out by choice.
    """
    teams["price"] = tuning.soft_price * scale + np.where(soft, 0, 2 * tables.costliest_new_route)
    teams["point_price"], teams["is_selective"] = np.where(soft, 0, strict_prices(tables)[1]), False
    teams["price_step"] = max(tuning.absence_price * scale, 1)
    teams["forget"] = np.maximum(teams["forget"], tuning.absences_forgotten)


def price_strictly(tables: Tables, teams: AnyTeams) -> None:
    """Set the prices at which acceptance ranks plans as the result does."""
    teams["price"], teams["point_price"] = strict_prices(tables)
    teams["price_step"], teams["is_selective"] = 0, False


def few_missing(tables: Tables, tuning: Tuning) -> float:
    """Return the most missing customers that a search may still hope to fit in."""
    return max(tuning.few_missing, tuning.few_missing_share * tables.customers)


def is_selective(best: Best, tuning: Tuning) -> bool:
    """Return whether so many are missing that the search must choose whom to serve."""
    return int(best.waiting.sum()) > few_missing(best.tables, tuning)


def price_selectively(batch: Batch, part: float, tuning: Tuning) -> None:
    """Set prices that anneal the choice of customers too.

    At strict prices a chain never gives up a customer, or a point, to gain more later. So for most
    of an anneal, a marginal customer is priced at only a few times what a stop costs.
    """
    tables, best = batch.tables, batch.best
    price_strictly(tables, batch)
    batch["is_selective"] = True
    served = tables.points[tables.required & ~missing(tables, best.plan)]
    if part >= tuning.strict_from or not served.size:
        return
    worth = tuning.selective_price * (1 + part) * max(best.scale, best.cost / served.size)
    at_stake = tables.points[best.waiting & (tables.points > 0)]
    marginal = np.quantile(served, tuning.marginal_quantile)
    points = min(np.median(at_stake), marginal) if at_stake.size else 0
    price, point_price = strict_prices(tables)
    if points >= 1:
        batch["point_price"] = point_price = min(ceil(worth / points), point_price)
        batch["price"] = point_price // POINT
    else:  # The choice is among customers without points, so those stay strict.
        batch["price"] = min(ceil(worth), price)

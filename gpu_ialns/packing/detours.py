"""Whether some customers can be served only together, so that the search must move them so."""

import numpy as np

from gpu_ialns.packing.layout import NEVER, OPERATORS, WEIGHT_ONE
from gpu_ialns.packing.tables import Tables

FEW_CUSTOMERS = 20  # with so few there are iterations to spare, and any slight shortcut may count
NEAR = 4  # of each customer's neighbours
FAR_LONGER = 2  # times the path through a customer
MANY = 0.1  # of the shortcuts; real road matrices have up to 0.03


def note_detours(tables: Tables) -> None:
    header, tails = tables.header, OPERATORS.index("tails")
    header["detours"] = (
        tables.customers <= FEW_CUSTOMERS
        or tables.needs_company.any()
        or (not tables.computes_legs and _share_of_bad_shortcuts(tables) > MANY)
    )
    if header["detours"] and header["priors"][tails]:
        header["priors"][tails] = WEIGHT_ONE


def _share_of_bad_shortcuts(tables: Tables) -> float:
    """Return how often the middle one of three near customers is hard to skip."""
    near = tables["neighbours"][:, 1 : 1 + NEAR]
    first, middle, last = np.arange(tables.customers)[:, None, None], near[:, :, None], near[near]
    bad = np.zeros(last.shape, bool)
    for matrix in (tables.distance, tables.time):
        through = matrix[first, middle].astype(np.int64) + matrix[middle, last]
        shortcut = matrix[first, last]
        bad |= (through < NEVER) & (shortcut > np.minimum(FAR_LONGER * through, NEVER - 1))
    return float(bad.mean())

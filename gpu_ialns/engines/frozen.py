"""What `jax` and `serial` refuse. They are frozen: only the kernel gains operators and rules."""

from collections.abc import Collection, Iterator
from math import inf

import numpy as np

from gpu_ialns.model import PLACE_FIELDS, VEHICLE_FIELDS
from gpu_ialns.model.limits import MAX_MATRIX_PLACES
from gpu_ialns.packing.layout import DESTROYS, NONE, OPERATORS, REPAIRS
from gpu_ialns.packing.tables import Tables

TOTALS = ("distance", "duration", "work")  # of a route, whose limits they know
# They know the packed columns of version 1's fields, and these that are derived from such fields.
DERIVED = {"rate", "opens", "closes", "optional"}


def unknown_parts(tables: Tables, own_operators: Collection[str]) -> Iterator[str]:
    """Yield the name of each rule, limit or operator that is asked for and that an engine lacks."""
    if tables.has_rules:
        yield "the further rules"
    if tables.customers > MAX_MATRIX_PLACES:
        yield f"how to plan over {MAX_MATRIX_PLACES:,} customers"
    for table in ("type_table", "customer_table"):
        for name in tables[table].dtype.names or ():
            field = VEHICLE_FIELDS.get(name) or PLACE_FIELDS.get(name)
            unset = [NONE] if field and field.default in (inf, None) else [NONE, 0]
            is_known = name in DERIVED or (field and field.since == 1)
            if not is_known and not np.isin(tables[table][name], unset).all():
                yield name
    weights = dict(zip(OPERATORS, tables.header["priors"], strict=True))
    for wheel in (DESTROYS, REPAIRS):
        # Operators that were asked for by name start with equal weights, and `tuned`'s own do not.
        if len({weights[name] for name in wheel} - {0}) == 1:
            chosen = (name for name in wheel if weights[name])
            yield from (f"the operator {name}" for name in chosen if name not in own_operators)

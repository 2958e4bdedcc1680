"""The packed problem on a device."""

from dataclasses import dataclass, field
from typing import Any, Self

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from gpu_ialns.engines.frozen import TOTALS
from gpu_ialns.engines.paper import SCORES
from gpu_ialns.engines.pure_jax.primitives import take
from gpu_ialns.packing.layout import OWN_TIMES, UNTIMED
from gpu_ialns.packing.tables import Tables

SCALARS = (
    *("route_cost", "q_levels", "priors", "max_removed", "max_string"),
    *("farthest", "tight_windows", "short_wait", "distance_per_time"),
    *("last_iteration", "cooling_rate", "level_iterations", "fewest_accepted"),
    *("weight_period", "weight_alpha", "least_weight", "random_k", "random_k_period"),
    *("successes_to_lower", "failures_to_raise", "failures_to_highest"),
)
MATRICES = ("distance_from", "distance_to", "time_from", "time_to")
LISTS = ("capacities", "alone", "allowed", "neighbours", "exponentials")


@dataclass(frozen=True)
class Shape:
    """The header fields that a compiled segment depends on: an unused feature costs nothing."""

    customers: int
    first_start: int
    routes: int
    types: int
    dimensions: int
    times: int
    limited: int
    restricted: int
    tuned: int
    similarity_power: int
    regret_k: int
    regret_shift: int

    @property
    def extended(self) -> bool:
        return bool(self.types > 1 or self.dimensions > 1 or self.limited or self.restricted)

    @property
    def end(self) -> int:
        """Return the number that follows the last route's start."""
        return self.first_start + self.routes


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Instance:
    """`instance["name"]` is a table, a field of one, or a header field, by its packed name.

    A customer's fields can be read at any slot or place: they are 0 at starts and depots.
    """

    arrays: dict[str, Array]
    shape: Shape = field(metadata={"static": True})
    lockstep: bool = field(metadata={"static": True})  # the chains run under vmap

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    @classmethod
    def on_device(cls, tables: Tables, device: Any, lockstep: bool) -> Self:
        header = tables.header
        shape = Shape(**{name: int(header[name]) for name in Shape.__annotations__})
        arrays: dict[str, Any] = {name: np.asarray(header[name], np.int64) for name in SCALARS}
        arrays |= {name: tables[name] for name in LISTS}
        arrays["scores"] = np.array([header[name] for name in SCORES], np.int64)
        arrays["orders"] = tables["orders"][: header["order_count"]]
        arrays |= _columns(tables["type_table"])
        arrays |= {f"{total} limit": tables.limit_on(total) for total in TOTALS}
        arrays["opening cost"] = tables.route_costs(np.arange(shape.types), np.zeros((), int))
        beyond = (0, max(shape.routes + 1, shape.types))
        for table in (tables["customer_table"], tables["amounts"]):
            for name, column in _columns(table).items():
                arrays[name] = np.pad(column, [(0, 0)] * (column.ndim - 1) + [beyond])
        # Matrices that share memory on the host share it on the device.
        distinct = {int(header[name]): tables[name] for name in MATRICES}
        matrices = jax.device_put(distinct, device, may_alias=True)
        shared = {name: matrices[int(header[name])] for name in MATRICES}
        return cls(jax.device_put(arrays, device) | shared, shape, lockstep)


def travel_time(instance: Instance, origin: Array, to: Array, matrix: str = "from") -> Array:
    """Return travel times. With matrix="to" the places swap roles: a row is a destination."""
    if instance.shape.times == UNTIMED:
        return jnp.zeros_like(to)
    name = "time" if instance.shape.times == OWN_TIMES else "distance"
    return take(instance[f"{name}_{matrix}"], origin, to)


def _columns(table: np.ndarray) -> dict[str, np.ndarray]:
    return {name: np.ascontiguousarray(table[name]) for name in table.dtype.names or ()}

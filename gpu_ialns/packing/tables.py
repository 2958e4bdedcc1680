"""The packed problem: one block of int32 words that goes to a device as it is."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import prod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model import ROUTE_LIMITS, InputError
from gpu_ialns.packing import layout
from gpu_ialns.packing.layout import STRUCTS, Ints, padded
from gpu_ialns.packing.points import ComputedMatrix
from gpu_ialns.packing.rows import LINE_WORDS, zeroed_rows

INT = np.dtype(np.int32)


def _shapes(header: np.void) -> dict[str, tuple[np.dtype[Any], tuple[int, ...]]]:
    customers, types = int(header["customers"]), int(header["types"])
    first_start, dimensions = int(header["first_start"]), int(header["dimensions"])
    matrix = (first_start + types, int(header["stride"]))
    times = (matrix[0] if header["time_stride"] else 1, matrix[1])
    rules, breaks = int(header["rules"]), int(header["break_count"])
    zones = int(header["zone_count"])
    points = matrix[0] + types if header["metric"] != layout.MATRICES else 0
    return {
        "customer_table": (STRUCTS["Customer"], (first_start,)),
        "amounts": (STRUCTS["Amount"], (dimensions, first_start)),
        "type_table": (STRUCTS["VehicleType"], (types,)),
        "capacities": (INT, (types, dimensions)),
        "alone": (INT, (customers, types)),
        "allowed": (INT, (first_start if rules else customers, types)),
        "neighbours": (INT, (customers, int(header["neighbour_count"]))),
        "near_blocks": (INT, (customers, int(header["near_slots"]) // layout.BLOCK)),
        "orders": (INT, (int(header["order_count"]) + layout.WORTH_ORDERS, customers)),
        "heats": (INT, (customers * int(header["local_heat"]),)),
        "exponentials": (INT, (layout.EXPONENTIALS,)),
        "stop_rules": (STRUCTS["StopRules"], (rules * matrix[0],)),
        "type_rules": (STRUCTS["TypeRules"], (rules * types,)),
        "stays": (STRUCTS["Stay"], (rules * types, first_start)),
        "windows": (STRUCTS["Window"], (int(header["window_count"]),)),
        "breaks": (STRUCTS["Break"], (breaks,)),
        "break_loads": (INT, (breaks, dimensions)),
        "misses": (INT, (first_start * int(header["preferences"]), types)),
        "relation_table": (STRUCTS["Relations"], (matrix[0] * int(header["relations"]),)),
        "relatives": (INT, (int(header["relative_count"]),)),
        "zones": (STRUCTS["Zone"], (zones,)),
        "first_zones": (INT, (zones and (layout.NEVER >> layout.ZONE_STEP_BITS) + 1,)),
        "zone_matrices": (INT, (int(header["zone_matrix_count"]), *matrix)),
        "points": (STRUCTS["Point"], (points,)),
        "grids": (INT, (2, 2, int(header["grid_stride"]))),
        "own_matrices": (INT, (int(header["own_matrix_count"]), *matrix)),
        "distance_from": (INT, matrix),
        "distance_to": (INT, matrix),
        "time_from": (INT, times),
        "time_to": (INT, times),
    }


def _shared_matrices(header: np.void) -> dict[str, str]:
    """Return the matrices that equal an earlier one. At 10,000 customers each takes 400 MB."""
    same = {"distance_to": "distance_from"} if header["symmetric"] else {}
    if header["times"] == layout.TIME_IS_DISTANCE:
        return same | {"time_from": "distance_from", "time_to": "distance_to"}
    has_one = header["symmetric"] or header["times"] == layout.UNTIMED
    return same | ({"time_to": "time_from"} if has_one else {})


class Tables:
    """`tables.header` holds the scalars, and `tables["name"]` is a view of one table.

    With no times (`time_stride` is 0) each time matrix is a single row of zeros; `time` hides that.
    Where legs are computed the matrices are empty, and `distance` and `time` hide that too.
    """

    def __init__(self, words: Ints) -> None:
        self.words = words
        self.header: np.void = words[: layout.HEADER.itemsize // 4].view(layout.HEADER)[0]
        self.customers = int(self.header["customers"])
        self.first_start = int(self.header["first_start"])
        self.has_rules = bool(self.header["rules"])
        self.computes_legs = bool(self.header["metric"] != layout.MATRICES)
        # Whom some route might serve. Engines do not need it, so it is not among the words.
        self.servable = np.ones(self.customers, bool)
        self._views = {}
        for name, (dtype, shape) in _shapes(self.header).items():
            block = words[self.header[name] :][: prod(shape) * dtype.itemsize // 4]
            self._views[name] = block.view(dtype).reshape(shape)

    @classmethod
    def allocate(cls, scalars: Mapping[str, Any]) -> Self:
        """Return zeroed tables for a header."""
        header = np.zeros(1, layout.HEADER)
        for name, value in scalars.items():
            header[name] = value
        same = _shared_matrices(header[0])
        end = padded(layout.HEADER.itemsize // 4, LINE_WORDS)
        for name, (dtype, shape) in _shapes(header[0]).items():
            header[name] = header[same[name]] if name in same else end
            if name not in same:
                end += padded(prod(shape) * dtype.itemsize // 4, LINE_WORDS)
            if end > layout.NONE:
                raise InputError("the matrices need over 8 GB: use fewer speeds or profiles")
        no_chains = layout.team_dtype(scalars["first_start"], scalars["slots"], size=0)
        header["plan_words"] = no_chains.itemsize // 4
        words = zeroed_rows((), end)
        words[: layout.HEADER.itemsize // 4] = header.view(np.int32)
        return cls(words)

    def __reduce__(self) -> tuple[type[Self], tuple[Ints]]:
        return type(self), (self.words,)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._views[name]

    def filled(self) -> Iterator[tuple[str, NDArray[Any]]]:
        """Yield each table that is not empty, with its name."""
        return ((name, view) for name, view in self._views.items() if view.size)

    @cached_property
    def distance(self) -> Ints | ComputedMatrix:
        """The distances, as [from place, to place]."""
        if self.computes_legs:
            return ComputedMatrix(self.header, self["points"], is_time=False)
        return self["distance_from"]

    @cached_property
    def time(self) -> Ints | ComputedMatrix:
        """The travel times, as [from place, to place]."""
        if self.computes_legs:
            return ComputedMatrix(self.header, self["points"], is_time=True)
        return np.broadcast_to(self["time_from"], self["distance_from"].shape)

    @cached_property
    def required(self) -> NDArray[np.bool_]:
        """Whether each customer must be served."""
        return self["customer_table"]["optional"][: self.customers] == 0

    @cached_property
    def counted_as(self) -> Ints:
        """The customer that each stands for: itself, or the leader of its alternatives."""
        own = np.arange(self.customers, dtype=np.int32)
        leaders = self["relation_table"]["counted_as"][: self.customers]
        return np.where(leaders < 0, own, leaders) if len(leaders) else own

    @cached_property
    def alternatives(self) -> NDArray[np.intp]:
        """The customers that stand for another."""
        return np.flatnonzero(self.counted_as != np.arange(self.customers))

    @cached_property
    def points(self) -> NDArray[np.int64]:
        """The required customers' priorities, in their largest common unit; 0 for the others."""
        return np.where(self.required, self["customer_table"]["penalty"][: self.customers], 0)

    @cached_property
    def servable_alone(self) -> NDArray[np.bool_]:
        """Whether some vehicle can serve each customer on a route of its own."""
        return np.any(self["alone"] != layout.NONE, axis=1)

    @property
    def needs_company(self) -> NDArray[np.bool_]:
        """Whether each customer can be served only by way of others."""
        return self.servable & ~self.servable_alone

    @cached_property
    def costliest_new_route(self) -> int:
        """The most that a new route for one customer can cost."""
        alone, fixed_costs = self["alone"], self["type_table"]["fixed_cost"]
        return int(max(alone.max(where=alone != layout.NONE, initial=0), fixed_costs.max()))

    @property
    def is_large(self) -> bool:
        """Whether chains work on parts of the plan, so that a team's moves can add up."""
        return bool(self.header["scope"] < self.customers)

    def limit_on(self, total: str) -> Ints:
        """Return each vehicle type's limit on a total of a route, such as "work", or NONE."""
        field = ROUTE_LIMITS[total]
        if field.rule and not self.has_rules:
            return np.full(self.header["types"], layout.NONE, np.int32)
        return self["type_rules" if field.rule else "type_table"][field.name]

    def route_costs(self, types: int | NDArray[Any], lengths: NDArray[np.int64]) -> NDArray[Any]:
        kinds = self["type_table"][types]
        return kinds["fixed_cost"] + (lengths * kinds["rate"] >> layout.RATE_BITS)

    @property
    def has_fixed_costs(self) -> bool:
        return bool(self["type_table"]["fixed_cost"].any())

    @property
    def fewest_routes(self) -> float:
        """The routes that the load needs, or inf if the objective does not count routes."""
        return self.routes_by_load if self.header["route_cost"] else np.inf

    @cached_property
    def routes_by_load(self) -> int:
        """The routes that the required customers' load needs."""
        required = self.servable & self.required
        required[self.counted_as[self.alternatives]] = False  # A lighter one may stand in.
        trips = self["type_rules"]["max_trips"].max(initial=1).astype(float)
        amounts = self["amounts"][:, : self.customers][:, required]
        load = np.maximum(amounts["delivery"].sum(axis=1), amounts["pickup"].sum(axis=1))
        needed = np.ceil(load / trips / np.maximum(self["capacities"].max(axis=0), 1))
        return max(int(needed.max()), int(required.any()))

    def team_dtype(self, size: int) -> np.dtype[np.void]:
        return layout.team_dtype(self.first_start, int(self.header["slots"]), size)

"""Filling each member of the kernel's structs that is named after a field, by the field's kind."""

from collections.abc import Iterator
from math import inf

import numpy as np

from gpu_ialns.model import PLACE_FIELDS, VEHICLE_FIELDS, Field, Floats, Kind, Owner
from gpu_ialns.packing.layout import MOST_RATE, NEVER, NONE, RATE_BITS, STRUCTS
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.scaling import MAX_LENGTH, Scales, round_down, round_up
from gpu_ialns.packing.tables import Tables

MAX_PRICE = 2**43  # of a vehicle or a penalty; a plan's sum of them must fit an int64
COSTS = Kind.COST, Kind.HOURLY_COST
PACKED_KINDS = *COSTS, Kind.WHOLE, Kind.FLAG, Kind.DISTANCE, Kind.DURATION, Kind.TIME


def field_members() -> Iterator[tuple[str, str, Field]]:
    """Yield the table, the member and the field of each member that holds a field."""
    for table, struct, fields in (
        ("type_table", "VehicleType", VEHICLE_FIELDS),
        ("type_rules", "TypeRules", VEHICLE_FIELDS),
        ("stop_rules", "StopRules", PLACE_FIELDS),
    ):
        for member in STRUCTS[struct].names or ():
            field = fields.get(member.replace("_rate", "_cost"))
            if field and field.kind in PACKED_KINDS:
                yield table, member, field


def fill_field_members(tables: Tables, legs: Legs, cost_scale: float, objective: str) -> None:
    problem = legs.problem
    for table, member, field in field_members():
        if not tables[table].size:  # It is only for further rules.
            continue
        if field.on is not Owner.VEHICLE:
            values = getattr(problem, field.name)[legs.origins]
        elif field.kind in COSTS and objective != "cost":
            values = 0
        else:
            values = [getattr(kind, field.name) for kind in problem.fleet]
        values = np.fmin(np.array(values, float), inf)  # None and NaN are no limit.
        if field.kind is Kind.HOURLY_COST or member.endswith("_rate"):
            tables[table][member] = _packed_rates(values, cost_scale / legs.scales.time)
        elif field.kind is Kind.COST:
            tables[table][member] = packed_prices(values, cost_scale)
        else:
            tables[table][member] = _packed_numbers(values, field, legs.scales)


def packed_prices(costs: Floats, cost_scale: float) -> Floats:
    return np.rint(np.minimum(costs * cost_scale, MAX_PRICE))


def packed_limits(limits: Floats | float, scale: float, most: int = NEVER) -> np.ndarray:
    return np.where(np.isfinite(limits), round_down(limits, scale, most), NONE)


def _packed_rates(costs: Floats, scale: float) -> Floats:
    """Return costs for each unit of time, in fixed point. An infinite one is never paid."""
    return np.rint(np.minimum(np.where(costs < inf, costs, 0) * scale * 2**RATE_BITS, MOST_RATE))


def _packed_numbers(values: Floats, field: Field, scales: Scales) -> np.ndarray:
    """Return values rounded to the safe side: down for an upper limit, and otherwise up."""
    is_upper_limit = field.default in (inf, None)
    if field.kind is Kind.TIME:
        return scales.deadline(values) if is_upper_limit else scales.moment(values, up=True).clip(0)
    units = {Kind.DISTANCE: (scales.distance, MAX_LENGTH), Kind.DURATION: (scales.time, NEVER)}
    scale, most = units.get(field.kind, (1, NONE))
    return packed_limits(values, scale, most) if is_upper_limit else round_up(values, scale, most)

"""Packing what things cost, and what ranks plans before their cost does."""

from typing import NamedTuple

import numpy as np

from gpu_ialns.model import VEHICLE_FIELDS, Kind, Problem
from gpu_ialns.model.bindings import SOFT, Bindings
from gpu_ialns.model.fleet import distance_rates
from gpu_ialns.model.left_out import is_optional, losses
from gpu_ialns.model.preferences import missed_if_left_out, preference_price
from gpu_ialns.model.stops import grace, is_soft
from gpu_ialns.model.vehicles import first_vehicles
from gpu_ialns.packing.field_members import field_members, packed_prices
from gpu_ialns.packing.layout import MOST_RATE, RATE_BITS
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.ranks import MAX_VALUE
from gpu_ialns.packing.scaling import MAX_ARC, Scales
from gpu_ialns.packing.tables import Tables

HOURLY_COSTS = [name for name, field in VEHICLE_FIELDS.items() if field.kind is Kind.HOURLY_COST]


class FairShare(NamedTuple):
    """A balanced search charges `price` x the square of a route's work beyond `work`."""

    work: float
    price: float
    routes: int  # at most, since more would spread the work thinner


class Rates:
    """What travel costs under an objective, and the scale that this sets for all packed costs."""

    def __init__(self, problem: Problem, scales: Scales, objective: str) -> None:
        self.objective = objective
        self.per_distance = np.ones(len(problem.fleet))  # of each vehicle type
        self.per_time = 0.0  # the highest of any
        if objective == "cost":
            hourly = [[getattr(kind, name) for kind in problem.fleet] for name in HOURLY_COSTS]
            self.per_distance = np.array(distance_rates(problem.fleet), float)
            self.per_time = float(np.sum(hourly, axis=0, dtype=float).max())
        # At this cost per distance, no packed unit of distance or time costs over 1.
        time_as_distance = self.per_time * scales.distance / scales.time
        self.highest = max(self.per_distance.max(), time_as_distance) or 1.0
        self.scale = float(scales.distance / self.highest)  # packed units in one of the objective


def fill_costs(tables: Tables, legs: Legs, rates: Rates, share: FairShare | None) -> None:
    """Fill in the costs that are not plain fields, once those are filled in."""
    problem, scales, header, scale = legs.problem, legs.scales, tables.header, rates.scale
    rows, who = legs.origins[: tables.customers], tables["customer_table"][: tables.customers]
    tables["type_table"]["rate"] = np.rint(rates.per_distance / rates.highest * 2**RATE_BITS)
    priorities, penalties = (column[rows] for column in losses(problem))
    if header["preferences"]:
        price = preference_price(problem, rates.objective)
        header["preference_cost"] = packed_prices(np.array(price), scale)
        tables["misses"][: len(rows)] = Bindings(problem).misses(first_vehicles(problem)[:-1])[rows]
        penalties += price * missed_if_left_out(problem)[rows]
    who["optional"], who["penalty"] = is_optional(problem)[rows], packed_prices(penalties, scale)

    most = 2 * len(rows) * MAX_ARC * rates.highest / scales.distance  # that a plan can cost
    if tables.has_rules:
        most = _most_cost(problem, scales, rates, share)
    prices = [
        tables[table][member].max(initial=0)
        for table, member, field in field_members()
        if field.kind is Kind.COST and member == field.name
    ]
    # This is more than any saving that one vehicle, or one customer, can bring.
    enough = round(most * scale) + int(sum(prices) + who["penalty"].max()) + 1
    enough += int(header["preference_cost"]) * len(SOFT) * len(rows)
    enough = min(enough, MAX_VALUE // (8 * len(rows)))
    header["route_cost"] = enough if rates.objective == "vehicles" else 0
    header["missing_cost"] = 8 * enough

    priorities = priorities.astype(np.int64)
    who["penalty"] += priorities // max(np.gcd.reduce(priorities), 1)
    header["prices_time"] = bool(rates.per_time or share or tables["stop_rules"]["late_rate"].any())
    if share:
        header["fair_work"] = min(share.work * scales.time, scales.horizon)
        rate = share.price * scale / scales.time**2 * 2 ** (2 * RATE_BITS)
        header["balance_rate"] = min(rate, MOST_RATE)


def _most_cost(problem: Problem, scales: Scales, rates: Rates, share: FairShare | None) -> float:
    """Return a bound on what a plan's travel and time can cost under further rules."""
    day, customers = scales.horizon / scales.time, len(problem.customers)
    soft = is_soft(problem)
    lateness = float(problem.late_cost[soft] @ np.minimum(grace(problem)[soft], 2 * day))
    imbalance = share.price * (2 * share.routes * share.work) ** 2 if share else 0.0
    lone_route = 2 * scales.longest_arc * rates.per_distance.max() + day * rates.per_time
    return customers * lone_route + lateness + imbalance

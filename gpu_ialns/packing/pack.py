"""From a Problem to the packed integers that engines work on, and from their plans back."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.judge.check import check_by_type
from gpu_ialns.judge.reasons import servable_by_detours
from gpu_ialns.model import ROUTE_LIMITS, InputError, Plan, Problem, Route, Rows, limits
from gpu_ialns.model.parameters import DEFAULTS, Parameters
from gpu_ialns.model.stops import permitted
from gpu_ialns.model.vehicles import first_vehicles, shift_of
from gpu_ialns.packing import guides, layout, rule_tables, scaling
from gpu_ialns.packing.costs import FairShare, Rates, fill_costs
from gpu_ialns.packing.detours import note_detours
from gpu_ialns.packing.field_members import fill_field_members
from gpu_ialns.packing.layout import NEVER, NONE, padded
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.packing.matrices import fill_matrices, is_symmetric, own_matrices
from gpu_ialns.packing.nearness import fill_nearness, in_near_order, rank_by_windows
from gpu_ialns.packing.partial_route import PartialRoute
from gpu_ialns.packing.point_legs import PointLegs, computes_legs, point_scalars
from gpu_ialns.packing.presets import Method, preset_scalars
from gpu_ialns.packing.questions import fill_alone
from gpu_ialns.packing.rule_tables import all_reload_depots
from gpu_ialns.packing.scaling import Scales, choose_scales, load_scale, round_down, round_up
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.ties import Ties
from gpu_ialns.packing.traffic import fill_traffic, traffic_sizes

MAX_TEMPERATURE = 2**47  # times -ln u, it must fit an int64


@dataclass(frozen=True)
class Packed:
    problem: Problem
    tables: Tables
    legs: Legs
    rows: Rows  # the problem's row of each packed customer
    cost_scale: float  # packed units in one unit of the objective
    parameters: Parameters

    @property
    def paper_temperature(self) -> int:
        """The temperature at which the paper's schedule begins."""
        first, one = self.parameters.first_temperature, layout.TEMPERATURE_ONE
        hottest = MAX_TEMPERATURE / one / self.cost_scale
        if first > hottest and first != DEFAULTS.first_temperature:
            raise InputError(f"first_temperature: this problem's costs allow at most {hottest:.3g}")
        return min(round(first * self.cost_scale * one), MAX_TEMPERATURE)

    def typed_rows(self, routes: list[PackedRoute]) -> list[tuple[int, list[int]]]:
        """Return each route's type, and the problem's rows of its stops."""
        places = np.append(self.rows, all_reload_depots(self.problem)[::-1]).astype(int)
        return [(kind, places[list(stops)].tolist()) for kind, stops in routes]

    def judged(self, routes: list[PackedRoute]) -> Plan:
        ids, typed = self.problem.ids, sorted(self.typed_rows(routes))
        return check_by_type(self.problem, [(t, [ids[row] for row in rows]) for t, rows in typed])

    def without_faults(self, plan: Plan) -> Plan:
        """Return the plan without the routes that the judge faults."""
        faulty = {violation.vehicle for violation in plan.violations}
        routes = [route for route in plan.routes if route.vehicle not in faulty]
        return self.judged(self.packed_routes(routes)) if faulty else plan

    def packed_routes(self, routes: Iterable[Route]) -> list[PackedRoute]:
        number = dict(zip(self.rows.tolist(), range(len(self.rows)), strict=True))
        number |= {row: ~k for k, row in enumerate(all_reload_depots(self.problem))}
        return [
            PackedRoute(r.vehicle_type, tuple(number[s.row] for s in r.stops if s.row in number))
            for r in routes
        ]

    def fill_in(self) -> Iterator[None]:
        """Complete an outline. That can take seconds, so it yields often."""
        yield from fill_matrices(self.tables, self.legs)
        if self.tables.has_rules:
            rule_tables.fill_trip_costs(self.tables, self.problem)
            fill_alone(self.tables)
            _note_servable(self)
        yield from fill_nearness(self.tables)
        guides.fill_guides(self.tables, self.legs.scales, self.parameters.short_wait)
        note_detours(self.tables)
        self.tables.header["sums_suffice"] = _sums_suffice(self.tables)
        yield from rank_by_windows(self.tables)


def pack(problem: Problem, method: Method) -> Packed:
    packed = outline(problem, method)
    deque(packed.fill_in(), maxlen=0)
    return packed


def outline(
    problem: Problem, method: Method, rows: Rows | None = None, share: FairShare | None = None
) -> Packed:
    """Pack all but the matrices and what follows from them, which is enough for `quick_plan`.

    The problem needs a customer. `rows` is the customers' order, if that is settled.
    """
    limits.require_room_for(len(problem.ids), len(problem.fleet), "vehicle types")
    limits.require_room_for(len(problem.ids), problem.capacities.shape[1], "load dimensions")
    has_points, scales = computes_legs(problem, method), choose_scales(problem)
    sizes: dict[str, Any] = _sizes(problem, scales, share)
    sizes |= point_scalars(problem, scales, sizes["stride"]) if has_points else {}
    reloads = np.repeat(all_reload_depots(problem), sizes.get("reloads_per_depot", 0))
    scalars = preset_scalars(method, len(problem.customers), len(problem.fleet), len(reloads))
    scalars["local_heat"] = method.preset == "tuned" and guides.has_local_heat(
        len(problem.customers), scales
    )
    if rows is None:
        in_parts = scalars["scope"] < len(problem.customers)
        rows = in_near_order(problem, problem.customers) if in_parts else problem.customers
    ties = Ties(problem, rows) if "rules" in sizes else None
    tables = Tables.allocate(scalars | sizes | (ties.sizes if ties else {}))
    legs = (PointLegs if has_points else Legs)(problem, rows, scales, reloads)
    if isinstance(legs, PointLegs):
        legs.fill_points(tables)
    load_scales = _fill_loads(tables, problem, rows)
    rates = Rates(problem, scales, method.objective)
    fill_field_members(tables, legs, rates.scale, method.objective)
    fill_costs(tables, legs, rates, share)
    _fill_fleet(tables, problem, rows)
    packed = Packed(problem, tables, legs, rows, rates.scale, method.parameters)
    if ties:
        ties.fill(tables, legs.origins)
        rule_tables.fill_rules(tables, legs, load_scales)
        if problem.periods:
            fill_traffic(tables, problem, scales)
        return packed
    if scales.times != layout.UNTIMED:
        _fill_windows(tables, legs, rows)
    _fill_alone(tables, legs)
    _note_servable(packed)
    return packed


def _note_servable(packed: Packed) -> None:
    stranded = ~packed.tables.servable_alone
    packed.tables.servable[stranded] = servable_by_detours(packed.problem, packed.rows[stranded])
    np.logical_or.at(
        packed.tables.servable, packed.tables.counted_as, packed.tables.servable.copy()
    )


def _sums_suffice(tables: Tables) -> bool:
    """Return whether a route's only limit is on the sum of its deliveries."""
    header = tables.header
    has_limits = any(header[name] for name in ("rules", "limited", "restricted", "detours"))
    has_one_sum = (
        header["types"] == header["dimensions"] == 1 and not tables["amounts"]["pickup"].any()
    )
    return bool(
        header["tuned"] and header["times"] == layout.UNTIMED and has_one_sum and not has_limits
    )


def _vehicle_counts(problem: Problem) -> list[int]:
    return np.minimum(np.diff(first_vehicles(problem)), len(problem.customers)).tolist()


def _sizes(problem: Problem, scales: Scales, share: FairShare | None) -> dict[str, int]:
    customers, types = len(problem.customers), len(problem.fleet)
    routes = min(sum(_vehicle_counts(problem)), share.routes if share else customers)
    sizes = {"first_start": padded(customers)}
    if rule_tables.needs_rules(problem):
        sizes |= rule_tables.rule_sizes(problem, _vehicle_counts(problem))
        sizes |= traffic_sizes(problem, scales)
    stride = padded(sizes["first_start"] + types, layout.BLOCK)
    return sizes | {
        "customers": customers,
        "first_reload": padded(customers),
        "routes": routes,
        "slots": sizes["first_start"] + padded(routes),
        "types": types,
        "dimensions": problem.capacities.shape[1],
        "stride": stride,
        "time_stride": 0 if scales.times == layout.UNTIMED else stride,
        "times": scales.times,
        "symmetric": is_symmetric(problem),
        "order_count": guides.ORDER_COUNT,
        "own_matrix_count": len(own_matrices(problem, scales)),
    }


def _fill_loads(tables: Tables, problem: Problem, rows: Rows) -> list[float]:
    """Fill in the amounts and capacities, and return each dimension's scale."""
    scales = []
    for dimension, capacities in enumerate(problem.capacities.T):
        amounts = np.stack([problem.delivery[rows, dimension], problem.pickup[rows, dimension]])
        total = amounts.sum()
        scales.append(scale := load_scale(amounts, min(capacities.max(), total) * 1.001))
        packed = tables["amounts"][dimension, : len(rows)]
        packed["delivery"], packed["pickup"] = round_up(amounts, scale, scaling.MAX_LOAD + 1)
        capacities = np.where(capacities >= total, inf, capacities)
        tables["capacities"][:, dimension] = round_down(capacities, scale, scaling.MAX_LOAD)
    return scales


def _fill_fleet(tables: Tables, problem: Problem, rows: Rows) -> None:
    tables["type_table"]["count"] = _vehicle_counts(problem)
    plain_limits = [tables.limit_on(total) for total, f in ROUTE_LIMITS.items() if not f.rule]
    tables.header["limited"] = np.min(plain_limits) != NONE
    tables["allowed"][:] = 1
    tables["allowed"][: len(rows)] = permitted(problem)[rows]
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    tables["allowed"][:, [shift.opens > shift.leaves_by for shift in shifts]] = 0
    tables.header["restricted"] = not tables["allowed"].all()


def _fill_windows(tables: Tables, legs: Legs, rows: Rows) -> None:
    problem, scales, customers = legs.problem, legs.scales, np.arange(len(rows))
    who, types = tables["customer_table"][: len(rows)], tables["type_table"]
    ready = np.maximum(scales.moment(problem.ready[rows], up=True), 0)
    due = np.minimum(scales.moment(problem.due[rows], up=False), scales.horizon)
    service = round_up(problem.service[rows], scales.time, NEVER)
    for t, kind in enumerate(problem.fleet):
        shift, depot = shift_of(problem, kind), tables.first_start + t
        opens = max(int(scales.moment(shift.opens, up=True)), 0)
        # A vehicle that must be off by some time waits the rest, so its duration ends its day.
        ends = min(shift.closes, shift.leaves_by + getattr(kind, ROUTE_LIMITS["duration"].name))
        closes = min(int(scales.moment(ends, up=False)), scales.horizon)
        # A route to one customer that is exactly on time stays on time, even if its length is
        # irrational. This is a few units off the safe side, which the judge's last word covers.
        exact = shift.opens + problem.duration(shift.start, rows)
        arrival = opens + legs.between(depot, customers)[1].astype(np.int64)
        is_on_time = (exact <= problem.due[rows]) & (arrival <= due + 2)
        due = np.where(is_on_time, np.maximum(due, arrival), due)
        exact = np.maximum(exact, problem.ready[rows]) + problem.service[rows]
        exact += 0 if shift.end is None else problem.duration(rows, shift.end)
        finish = np.maximum(arrival, ready) + service + legs.home[t][1][customers]
        close_calls = finish[(exact <= ends) & (finish <= closes + 4)]
        types["opens"][t], types["closes"][t] = opens, close_calls.max(initial=closes)
    # A window narrower than a unit can round to ready > due. The service then takes the excess.
    who["ready"] = np.clip(due, 0, ready)
    who["due"] = due
    who["service"] = np.minimum(service + (ready - who["ready"]), NEVER)


def _fill_alone(tables: Tables, legs: Legs) -> None:
    for t in range(tables.header["types"]):
        routes = PartialRoute.begin(tables, legs, t).to(np.arange(tables.customers))
        cost = np.minimum(tables.route_costs(t, routes.whole_length()), layout.HUGE_COST - 1)
        tables["alone"][:, t] = np.where(routes.can_end(), cost, NONE)

"""Packing the further rules. kernels/layout.h says what each field means."""

from math import inf

import numpy as np

from gpu_ialns.model import Problem, Rows, Spans, rules, stops
from gpu_ialns.model.arguments import joined
from gpu_ialns.model.fleet import most_on_board, so_far
from gpu_ialns.model.preferences import has_preferences
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import reloading_of, shift_of
from gpu_ialns.packing import layout
from gpu_ialns.packing.field_members import packed_limits
from gpu_ialns.packing.layout import HUGE_COST, NEVER, NONE, RATE_BITS, UNTIMED, padded
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.scaling import MAX_LOAD, MAX_TIME, Scales, round_down, round_up
from gpu_ialns.packing.tables import Tables

FEWEST_RELOADS = 64
SPARE_RELOADS = 3  # times the trips that the load alone needs


def needs_rules(problem: Problem) -> bool:
    """Return whether it needs the kernel with further rules. The plain one knows who is allowed."""
    return bool({*rules_of(problem)} - {rules.SKILLS, rules.BINDINGS})


def all_reload_depots(problem: Problem) -> list[int]:
    return sorted({row for kind in problem.fleet for row in reloading_of(problem, kind).depots})


def rule_sizes(problem: Problem, counts: list[int]) -> dict[str, int]:
    breaks = [pause for kind in problem.fleet for pause in kind.breaks]
    reloads = _reloads_per_depot(problem, counts)
    stop_count = padded(len(problem.customers)) + reloads * len(all_reload_depots(problem))
    windows = sum(map(len, problem.windows)) + sum(len(pause.windows) + 1 for pause in breaks)
    return {
        "rules": 1,
        "first_start": stop_count,
        "reloads_per_depot": reloads,
        "window_count": stop_count + len(problem.fleet) + windows,
        "break_count": len(breaks),
        "preferences": has_preferences(problem),
    }


def _reloads_per_depot(problem: Problem, counts: list[int]) -> int:
    """Return enough for any sensible plan and a move on it. Each takes a row of the matrices."""
    customers = len(problem.customers)
    trips = [min(reloading_of(problem, kind).most_trips, customers) - 1 for kind in problem.fleet]
    loads = np.maximum(*(table.sum(axis=0) for table in stops.depot_loads(problem)))
    smallest = problem.capacities.min(axis=0, where=problem.capacities > 0, initial=inf)
    likely = max(FEWEST_RELOADS, SPARE_RELOADS * (loads / smallest).max(), customers // 4)
    most = min(2 * int(np.dot(trips, counts)), customers + FEWEST_RELOADS, likely)
    return padded(max(int(most), 1)) if all_reload_depots(problem) else 0


def fill_rules(tables: Tables, legs: Legs, load_scales: list[float]) -> None:
    problem, header = legs.problem, tables.header
    _fill_stops(tables, problem, legs.origins)
    _fill_types(tables, problem, legs.origins, legs.scales)
    if header["times"] == UNTIMED:
        return
    table = _WindowTable(tables, legs.scales)
    _fill_windows(tables, problem, legs, table)
    _fill_breaks(tables, problem, table, load_scales)
    _fill_stays(tables, problem, legs)
    used, types = set(rules_of(problem)), tables["type_rules"]
    prices_duration = types["duration_rate"].any() or types["overtime_rate"].any()
    header["limited"] = prices_duration or tables.limit_on("duration").min() != NONE
    # The slots' bounds are exact for each of these alone, but not for two that meet.
    timing_rules = header["limited"], header["releases"], header["several_windows"]
    header["needs_timetables"] = (
        bool(used & {rules.BREAKS, rules.SOFT_WINDOWS, rules.RIDES} or header["setups"])
        or sum(timing_rules) > 1
        or types["has_trip_permits"].any()
        or (header["releases"] and header["shipments"])
    )


def fill_trip_costs(tables: Tables, problem: Problem) -> None:
    """Fill in lower bounds on a new trip's cost. There is one only where it is a round trip."""
    costs, customers = np.full(tables.customers, NONE, np.int64), slice(tables.customers)
    for t, kind in enumerate(problem.fleet):
        shift, depot = shift_of(problem, kind), tables.first_start + t
        if depots := reloading_of(problem, kind).depots:
            out, back = tables.distance[depot, customers], tables.distance[customers, depot]
            cost = (out.astype(int) + back) * tables["type_table"]["rate"][t] >> RATE_BITS
            is_round_trip = len({*depots, shift.start, shift.end}) == 1
            costs = np.minimum(costs, cost if is_round_trip else -HUGE_COST)
    tables["stop_rules"]["trip_cost"][customers] = costs
    cheapest = int(tables["type_table"]["rate"].min())
    if cheapest and len(set(tables["type_rules"]["distances"])) == 1:
        tables.header["distance_per_cost"] = -(-(1024 << RATE_BITS) // cheapest)


def _fill_stops(tables: Tables, problem: Problem, places: Rows) -> None:
    packed, customers = tables["stop_rules"], places[: tables.customers]
    number = np.full(len(problem.ids) + 1, -1)  # the last stands for no row
    number[customers] = np.arange(len(customers))
    packed["pickup"] = packed["drop"] = -1
    for field, rows in zip(("pickup", "drop"), stops.partners(problem), strict=True):
        packed[field][: len(customers)] = number[rows[customers]]
    packed["ride_to"] = packed["ride_from"] = NONE
    tables.header["shipments"] = len(problem.shipments) > 0
    amounts, drops = tables["amounts"], number[problem.shipments[:, 1]]
    amounts["pickup"][:, drops] = -amounts["delivery"][:, drops]
    amounts["delivery"][:, drops] = 0


def _fill_types(tables: Tables, problem: Problem, places: Rows, scales: Scales) -> None:
    reloads = slice(tables.header["first_reload"], tables.first_start)
    for t, (kind, vehicle) in enumerate(zip(problem.fleet, tables["type_rules"], strict=True)):
        tables["allowed"][reloads, t] = np.isin(places[reloads], reloading_of(problem, kind).depots)
        vehicle["break_after"] = NONE
        state, permits = so_far(kind), tables["allowed"][:, t]
        sides = {layout.BEFORE_RELOAD: state.before_reload, layout.AFTER_RELOAD: state.after_reload}
        for permit, rows in sides.items():
            permits[np.isin(places[: len(permits)], list(rows)) & (permits > 0)] = permit
        vehicle["has_trip_permits"] = bool(state.before_reload or state.after_reload)
        for field in ("since_break", "work_done"):
            vehicle[field] = round_down(getattr(state, field), scales.time, MAX_TIME)
    tables.header["restricted"] |= not tables["allowed"][reloads].all()


class _WindowTable:
    def __init__(self, tables: Tables, scales: Scales) -> None:
        self.windows, self.scales, self._used = tables["windows"], scales, 0

    def add(self, owners: np.ndarray, spans: list[Spans]) -> np.ndarray:
        """Append windows, tell their owners where they are, and return each owner's last one."""
        counts = np.array(list(map(len, spans)), int)
        opens, closes = np.reshape([span for each in spans for span in each], (-1, 2)).T
        added = self.windows[self._used :][: len(opens)]
        added["opens"] = np.maximum(self.scales.moment(opens, up=True), 0)
        added["closes"] = self.scales.deadline(closes)
        owners["first_window"] = self._used + counts.cumsum() - counts
        owners["window_count"] = counts
        self._used += len(opens)
        return added[counts.cumsum() - 1]


def _fill_windows(tables: Tables, problem: Problem, legs: Legs, table: _WindowTable) -> None:
    scales, header, rows = legs.scales, tables.header, legs.origins[: tables.first_start]
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    spans = [stops.windows_of(problem, row) for row in rows.tolist()]
    padding = range(tables.customers, header["first_reload"])
    spans[padding.start : padding.stop] = [((-inf, inf),)] * len(padding)
    last = table.add(tables["stop_rules"], spans + [((-inf, s.closes),) for s in shifts])
    packed, who = tables["stop_rules"][: len(rows)], tables["customer_table"]
    packed["grace"] = round_down(stops.grace(problem)[rows], scales.time, 2 * MAX_TIME)
    opens = table.windows["opens"][packed["first_window"]]
    who["due"] = np.minimum(last["closes"][: len(rows)] + packed["grace"], scales.horizon)
    who["ready"] = np.clip(who["due"], 0, opens)
    # A window narrower than a unit can round to open after it closes, which only its table shows.
    header["several_windows"] = packed["window_count"].max() > 1 or (who["ready"] < opens).any()
    tables["type_table"]["opens"] = scales.moment([s.opens for s in shifts], up=True).clip(0)
    tables["type_table"]["closes"] = last["closes"][len(rows) :]
    tables["type_rules"]["leaves_by"] = scales.deadline([s.leaves_by for s in shifts])

    header["soft_windows"] = packed["grace"].any()
    header["releases"] = packed["release"].any()
    for field, limits in zip(("ride_to", "ride_from"), stops.ride_limits(problem), strict=True):
        packed[field] = packed_limits(limits[rows], scales.time)
        header["rides"] |= (packed[field] != NONE).any()


def _fill_breaks(
    tables: Tables, problem: Problem, table: _WindowTable, load_scales: list[float]
) -> None:
    scales, packed = table.scales, tables["breaks"]
    breaks = [pause for kind in problem.fleet for pause in kind.breaks]
    if not breaks:
        return
    packed["length"] = round_up([pause.length for pause in breaks], scales.time, NEVER)
    spans = [joined(pause.windows) or ((-inf, inf),) for pause in breaks]
    packed["last_start"] = table.add(packed, spans)["closes"]
    for index, pause in enumerate(breaks):
        if min(most := most_on_board(pause)) < inf:
            loads = tables["break_loads"][index]
            loads[:] = round_down(np.multiply(most, load_scales), 1, MAX_LOAD)
            packed["max_loads"][index] = tables.header["break_loads"] + index * len(loads)
    first = 0
    for kind, vehicle in zip(problem.fleet, tables["type_rules"], strict=True):
        vehicle["first_break"], own = first, packed[first:][: len(kind.breaks)]
        first += len(own)
        if kind.breaks and kind.breaks[0].after < inf:
            vehicle["break_after"] = max(int(packed_limits(kind.breaks[0].after, scales.time)), 1)
        elif kind.breaks:
            opens = table.windows["opens"][own["first_window"][-1]]
            vehicle["rested_by"] = min(opens + own["length"][-1], NEVER)
            vehicle["leaves_by"] = min(vehicle["leaves_by"], own["last_start"][0])
            vehicle["timed_breaks"] = len(own)
            vehicle["break_time"] = min(own["length"].sum(), NEVER)


def _fill_stays(tables: Tables, problem: Problem, legs: Legs) -> None:
    rows, packed = legs.origins[: tables.first_start], tables["stays"]
    is_shared = np.zeros(len(rows), bool)
    if rules.SETUPS in rules_of(problem):
        sites = stops.sites(problem)
        tables["stop_rules"]["site_number"] = sites[legs.origins]
        is_shared = np.bincount(sites)[sites[rows]] > 1
    for t in range(len(problem.fleet)):
        service, setup = (times[rows] for times in stops.stays(problem, t))
        packed["service"][t] = round_up(service + setup * ~is_shared, legs.scales.time, NEVER)
        packed["setup"][t] = round_up(setup * is_shared, legs.scales.time, NEVER)
    packed["setup"] = np.minimum(packed["setup"], NEVER - packed["service"])
    tables["customer_table"]["service"] = packed["service"].min(axis=0)
    tables.header["setups"] = packed["setup"].any()

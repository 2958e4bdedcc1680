"""Packing travel times that change with the hour. kernels/traffic/road.h explains the zones."""

from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Period, Problem
from gpu_ialns.model.problem import traffic_of
from gpu_ialns.packing import layout
from gpu_ialns.packing.layout import BILLION, NEVER, NONE
from gpu_ialns.packing.scaling import NOISE, Scales
from gpu_ialns.packing.tables import Tables

USUAL = Period(-inf, inf)  # stands for the time between periods


class Zone(NamedTuple):
    opens: int
    closes: int
    period: Period


def period_matrices(problem: Problem) -> list[np.ndarray]:
    return [period.durations for period in problem.periods if period.durations is not None]


def least_factor(problem: Problem) -> float:
    """Return the factor that gives the fastest times, where periods have only factors."""
    return min(period.factor for period in (USUAL, *problem.periods))


def zones_of(problem: Problem, scales: Scales) -> list[Zone]:
    """Return the zones within the horizon. The last goes on beyond it, where nothing counts."""
    traffic = traffic_of(problem, 0)
    opens = [0, *scales.moment(traffic.edges, up=True).clip(0).tolist()]
    closes = [*scales.moment(traffic.edges, up=False).tolist(), NEVER]
    closes = [time if time <= scales.horizon else NEVER for time in closes]
    zones = map(Zone, opens, closes, [period or USUAL for period in traffic.zones])
    kept = [zone for zone in zones if zone.opens < zone.closes]
    return kept[: 1 + [zone.closes for zone in kept].index(NEVER)]


def stored_periods(problem: Problem, scales: Scales) -> list[Period]:
    """Return the periods whose times are packed as matrices: those of all zones, or none."""
    if not period_matrices(problem):
        return []
    return list({id(zone.period): zone.period for zone in zones_of(problem, scales)}.values())


def traffic_sizes(problem: Problem, scales: Scales) -> dict[str, int]:
    if not problem.periods:
        return {}
    return {
        "traffic": layout.BY_MATRICES if period_matrices(problem) else layout.BY_FACTORS,
        "zone_count": len(zones_of(problem, scales)),
        "zone_matrix_count": len(stored_periods(problem, scales)),
    }


def fill_traffic(tables: Tables, problem: Problem, scales: Scales) -> None:
    """Fill in all but the zones' matrices, once the other rules are filled in."""
    header, packed = tables.header, tables["zones"]
    packed["opens"], packed["closes"], periods = zip(*zones_of(problem, scales), strict=True)
    steps = np.arange(len(tables["first_zones"])) << layout.ZONE_STEP_BITS
    tables["first_zones"][:] = np.searchsorted(packed["closes"], steps, side="right")
    if stored := [id(period) for period in stored_periods(problem, scales)]:
        numbers = np.array([stored.index(id(period)) for period in periods])
        packed["times"] = header["zone_matrices"] + numbers * tables["zone_matrices"][0].size
    else:
        factors = np.array([period.factor for period in periods]) / least_factor(problem)
        billionths = np.ceil(factors * BILLION - NOISE).astype(np.int64)
        packed["factor"], packed["billionths"] = np.divmod(billionths, BILLION)

    header["plans_departures"] = _departures_matter(tables)
    header["limited"] |= header["plans_departures"]
    header["needs_timetables"] |= header["plans_departures"] | header["releases"]


def _departures_matter(tables: Tables) -> bool:
    """Return whether leaving later may pay. For windows alone the earliest departure is best."""
    is_limited = any(tables.limit_on(total).min() != NONE for total in ("driving", "work"))
    is_priced = tables["type_rules"]["driving_rate"].any() or tables.header["balance_rate"]
    return bool(tables.header["limited"] or is_limited or is_priced)

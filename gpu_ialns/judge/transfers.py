"""Goods that are collected from a broken vehicle, as shipments from its place to their orders."""

from typing import Any

import numpy as np

from gpu_ialns.judge.noise import exceeds
from gpu_ialns.model import Problem, Underway
from gpu_ialns.model.bindings import FROM_DEPOT
from gpu_ialns.model.details import details_of_rows
from gpu_ialns.model.incidents import OWN_PICKUP, Transfer, transfers
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.relations import FIRST
from gpu_ialns.model.rows import BLANK, LIST_COLUMNS, of_rows, with_more_rows
from gpu_ialns.model.stops import partners


def with_transfers(problem: Problem, underway: Underway | None) -> Problem:
    """Return the problem with a row for each transfer that an order's goods come from.

    A shipment's second stop can take nothing on, so that order's own pickup gets a row too.
    """
    if underway is None or not underway.breakdowns:
        return problem
    row_of = rows_by_name(problem)
    wanted = _wanted(problem, underway, row_of)
    fixed = {str(stop.id) for left in underway.departed for stop in left.stops}
    pickups = {
        name: row
        for order, row in row_of.items()
        if (name := order + OWN_PICKUP) not in row_of
        and (name in fixed or (row in wanted and problem.pickup[row].any()))
    }
    names = [*(transfer.id for transfer in wanted.values()), *pickups]
    if not names or any(name in row_of for name in names):  # It has these rows already.
        return problem

    longer, first = with_more_rows(problem, names), len(row_of)
    orders, stops = list(wanted), list(range(first, first + len(wanted)))
    places = [row_of.get(str(t.breakdown.place), first + k) for k, t in enumerate(wanted.values())]
    copied = [*range(first), *stops, *pickups.values()]
    columns = of_rows(longer, np.array([*range(first), *places, *pickups.values()], np.intp))
    for stop, transfer in zip(stops, wanted.values(), strict=True):
        for name in {*BLANK, *LIST_COLUMNS} & columns.keys():
            columns[name][stop] = getattr(longer, name)[stop]
        if transfer.breakdown.location and "coordinates" in columns:
            columns["coordinates"][stop] = transfer.breakdown.location

    # A set-up is spent once a visit, however many rows a vehicle serves there.
    own, split = slice(first + len(wanted), None), list(pickups.values())
    columns["setup"][stops] = problem.service[orders].max(initial=0)
    columns["setup"][own] += problem.service[split]
    columns["service"][own] = columns["delivery"][own] = columns["pickup"][split] = 0
    if "service_by_type" in columns:
        columns["service_by_type"][own] = np.nan
    columns["pickup"][stops] = problem.delivery[orders]
    columns["release"][orders] = columns["release"][own] = -np.inf
    _set_ties(problem, columns, dict(zip(orders, stops, strict=True)), split)
    pairs = [pair for pair in problem.shipments.tolist() if pair[1] not in wanted]
    shipments = [*pairs, *zip(stops, orders, strict=True)]
    return longer.replace(**columns, shipments=shipments, details=details_of_rows(longer, copied))


def _set_ties(
    problem: Problem, columns: dict[str, Any], stop_of: dict[int, int], split: list[int]
) -> None:
    """Fit the ties to each order's transfer, and to the pickups, which have the last rows."""
    origins = partners(problem)[0]
    for order, stop in stop_of.items():
        columns[FROM_DEPOT][order] = ()  # Its goods no longer come from one.
        columns["position"][stop] = FIRST if problem.position[order] == FIRST else ""
        if (origin := origins[order]) >= 0:  # The two are no longer one alternative.
            columns["one_of"][order] = problem.one_of[order] or problem.one_of[origin]
            columns["one_of"][origin] = ""
    # A pickup keeps its order's relations by following it.
    for row, order in enumerate(split, len(columns["after"]) - len(split)):
        if any(columns[name][order] for name in ("together", "apart", "one_of", "after")):
            columns["together"][row] = columns["apart"][row] = columns["one_of"][row] = None
            columns["after"][row] = [problem.ids[order]]


def _wanted(problem: Problem, underway: Underway, row_of: dict[str, int]) -> dict[int, Transfer]:
    """Return each order's transfer by row, if the vehicle that last stranded it has enough."""
    last = {order: breakdown for breakdown in underway.breakdowns for order in breakdown.goods}
    return {
        row: transfer
        for transfer in transfers(underway.breakdowns)
        if (row := row_of.get(transfer.order)) is not None
        and transfer.breakdown is (breakdown := last[transfer.order])
        and not exceeds(problem.delivery[row], np.asarray(breakdown.goods[transfer.order])).any()
    }

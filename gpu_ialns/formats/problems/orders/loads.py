"""Deliveries, pickups and capacities, whose columns share the load dimensions."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import PICKUP
from gpu_ialns.formats.problems.orders.shipments import shipment_rows
from gpu_ialns.formats.sheets.cells import Columns, Shared, finite
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import BARE_DIMENSION, words
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.units import LOAD_UNITS, counted, split_unit
from gpu_ialns.formats.sheets.vocabulary import ORDERS, TIES
from gpu_ialns.model import Floats, InputError, Problem

LOAD_LABELS = ("load_names", "load_units")  # The headings hold these fields.


class Loads(NamedTuple):
    """The arguments of a problem that the orders' amounts give."""

    delivery: Floats  # [rows, dimensions]
    pickup: Floats
    capacity: float | list[float]  # unlimited, until the fleet is read
    load_names: tuple[str, ...]  # empty for one dimension with no name
    load_units: tuple[str, ...]  # empty if none is known


def read_loads(sheet: Sheet, options: Options) -> Loads:
    deliveries, pickups = sheet.all("delivery"), sheet.all("pickup")
    columns = sorted(deliveries + pickups)
    names = tuple(dict.fromkeys(c.meaning.dimension for c in columns if c.meaning.dimension))
    several = len(names) > 1 or len(deliveries) > 1 or len(pickups) > 1
    for column in columns:
        if several and not column.meaning.dimension:
            advice = f"call it, say, '{column.label} {names[0]}'"
            raise sheet.table.error(
                f"column {column.heading!r} does not say what it measures; {advice}"
            )

    delivery, pickup = np.zeros((2, len(sheet), max(len(names), 1)))
    units = [""] * delivery.shape[1]
    collects = np.array(sheet.texts("kind")) == PICKUP
    for column in columns:
        dimension = names.index(column.meaning.dimension) if several else 0
        units[dimension] = units[dimension] or column.meaning.unit
        hint = "" if column in pickups else "; goods to collect go in a pickup column"
        amounts = _once_each(sheet, column, sheet.amounts(column, 0, hint), options)
        if column in pickups:
            if amounts.max() == 1 and set(amounts) <= {0, 1} and any(map(_is_bare, deliveries)):
                options.warn(
                    f"Column {column.heading!r} was read as amounts of 0 and 1. If it marks the "
                    "pickups, write yes and no."
                )
            pickup[:, dimension] += amounts
            continue
        is_directed = not _is_bare(column) and words(column.heading)[0] not in ("demand", "load")
        if collects.any() and not is_directed:
            options.notes(f"On rows of type pickup, {column.heading!r} is collected.")
            pickup[collects, dimension] += amounts[collects]
            amounts[collects] = 0
        delivery[:, dimension] = amounts
    for origin, destination in (ends for ends in shipment_rows(sheet) if collects[ends[0]]):
        _match_amounts(delivery, pickup, origin, destination)
    if rows := np.flatnonzero(collects & delivery.any(axis=1) & ~pickup.any(axis=1)).tolist():
        options.warn(f"The type on {sheet.lines_of(rows)} is pickup, but the amount is a delivery.")
    capacity = [inf] * len(names) if len(names) > 1 else inf
    return Loads(delivery, pickup, capacity, names, tuple(units) if any(units) else ())


def _match_amounts(delivery: Floats, pickup: Floats, origin: int, destination: int) -> None:
    """Give both stops a shipment's amounts, whichever row and column they were written in."""
    if not pickup[origin].any():
        pickup[origin], delivery[origin] = delivery[origin], 0
    if not delivery[destination].any():
        delivery[destination], pickup[destination] = pickup[destination], 0
    pickup[origin] = np.where(pickup[origin] == 0, delivery[destination], pickup[origin])
    unsaid = delivery[destination] == 0
    delivery[destination, unsaid] = pickup[origin, unsaid]


def _once_each(sheet: Sheet, column: Column, amounts: Floats, options: Options) -> Floats:
    rows = [row for row, cell in enumerate(column.cells) if cell and isinstance(cell, Shared)]
    if rows:
        options.warn(
            f"Column {column.heading!r} has merged cells. Each amount is counted once, for its "
            f"first row, and not on {sheet.lines_of(rows)}."
        )
    amounts[rows] = 0
    return amounts


def read_capacities(sheet: Sheet, problem: Problem, options: Options) -> Floats:
    """Return the capacities in a sheet of vehicles, as [rows, dimensions]."""
    columns = sheet.all("capacity")
    dimensions = problem.delivery.shape[1]
    names = [*problem.load_names] or [str(number + 1) for number in range(dimensions)]
    capacities = np.full((len(sheet), dimensions), inf)
    given = set()
    for column in columns:
        name = column.meaning.dimension
        alone = dimensions == 1 and len(columns) == 1 and not (name and problem.load_names)
        if alone or name in names:
            dimension = 0 if alone else names.index(name)
            capacities[:, dimension] = sheet.amounts(column, inf)
            given.add(dimension)
        else:
            options.notes(
                f"Column {column.heading!r} is not used: it matches no amount in the orders."
            )
    if (columns and not given) or any(not c.meaning.dimension for c in columns if dimensions > 1):
        wanted = ", ".join(f"'capacity {name}'" for name in problem.load_names)
        advice = f"they need {wanted}" if wanted else "say what those measure"
        raise sheet.table.error(f"the capacity columns do not match the orders' amounts; {advice}")
    return capacities


def check_capacity_option(problem: Problem, options: Options) -> None:
    if options.capacity is not None and np.size(options.capacity) != problem.delivery.shape[1]:
        names = ", ".join(problem.load_names) or "one only"
        raise InputError(
            f"--capacity needs a number for each kind of amount in the orders: {names}"
        )


def warn_of_unread_amounts(sheet: Sheet, options: Options) -> None:
    for column in sheet.unused:
        is_free = not column.is_ignored and column.field not in TIES
        if is_free and all(cell[0].isdigit() for cell in column.cells if cell):
            options.warn(
                "Vehicles have a capacity, but no amounts were read. If they are in "
                f"{column.heading!r} or the like, name it with --column delivery=HEADING."
            )
            return


def take_units_from_cells(sheet: Sheet, fields: Sequence[str]) -> None:
    """Turn `100 kg` into 100, in a column of kilograms. Units are never converted."""
    for index, column in enumerate(sheet.columns):
        if column.field not in fields:
            continue
        meaning, cells = column.meaning, list(column.cells)
        for row, (digits, typed) in enumerate(map(split_unit, cells)):
            if not typed:
                continue
            measures, unit = LOAD_UNITS.get(typed) or (counted(typed), counted(typed))
            if not unit:
                continue
            stated = meaning.unit or counted(meaning.dimension)
            if meaning.dimension in ("weight", "volume") and meaning.dimension != measures:
                sheet.fault(row, column, f"{cells[row]!r} is no {meaning.dimension}")
            elif stated and stated != unit:
                sheet.fault(row, column, f"{cells[row]!r} is not in {stated}, as the column is")
            else:
                meaning = meaning._replace(unit=unit)
            cells[row] = type(cells[row])(digits)
        sheet.columns[index] = column._replace(meaning=meaning, cells=tuple(cells))


def check_units(source: str, columns: Sequence[Column]) -> None:
    """Refuse to add kilograms to pounds."""
    first: dict[str, Column] = {}
    is_single = len({column.meaning.dimension for column in columns} - {""}) < 2
    for column in columns:
        if column.meaning.unit:
            other = first.setdefault("" if is_single else column.meaning.dimension, column)
            if other.meaning.unit != column.meaning.unit:
                raise InputError(
                    f"{source}: {other.heading!r} and {column.heading!r} are in different units"
                )


def _is_bare(column: Column) -> bool:
    meaning = ORDERS.meaning(column.heading)
    return meaning is None or meaning.rank >= BARE_DIMENSION


def load_columns(problem: Problem, field: str, amounts: Floats) -> Columns:
    """Return a column for each dimension of these amounts, under a heading that reads back."""
    cells = [list(map(finite, column)) for column in amounts.T.tolist()]
    if len(cells) == 1 and not problem.load_names:
        return {field: cells[0]}
    names = problem.load_names or [str(number + 1) for number in range(len(cells))]
    units = [f" ({unit})" if unit else "" for unit in problem.load_units or [""] * len(cells)]
    columns: Columns = {}
    for name, unit, column in zip(names, units, cells, strict=True):
        meaning = ORDERS.meaning(f"delivery {name}{unit}")
        is_known = meaning and meaning.dimension == name
        columns[f"{field} {name}{unit}" if is_known else f"{field}: {name}"] = column
    return columns

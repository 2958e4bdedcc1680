"""The deliveries and pickups of a sheet of orders, in one or several dimensions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.vocabulary import BARE_DIMENSION, ORDERS, words
from gpu_ialns.formats.text import Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.travel import Floats


class Loads(NamedTuple):
    delivery: Floats  # [rows, dimensions]
    pickup: Floats
    names: tuple[str, ...]  # empty for one dimension with no name


def read_loads(sheet: Sheet, notes: Notes) -> Loads:
    deliveries, pickups = sheet.all("delivery"), sheet.all("pickup")
    columns = sorted(deliveries + pickups)
    names = tuple(dict.fromkeys(c.meaning.dimension for c in columns if c.meaning.dimension))
    several = len(names) > 1 or len(deliveries) > 1 or len(pickups) > 1
    for column in columns:
        if several and not column.meaning.dimension:
            raise InputError(
                f"{sheet.table.source}, line {sheet.table.header_line}: column {column.heading!r} "
                f"does not say what it measures; call it, say, '{column.label} {names[0]}'"
            )
    check_units(sheet.table.source, columns)

    delivery, pickup = np.zeros((2, len(sheet), max(len(names), 1)))
    collects = np.array([_says_pickup(kind) for kind in sheet.texts("type")], bool)
    for column in columns:
        dimension = names.index(column.meaning.dimension) if several else 0
        if column in pickups:
            pickup[:, dimension] += sheet.amounts(column, 0)
            continue
        amounts = sheet.amounts(column, 0, "; goods to collect go in a pickup column")
        if collects.any() and _has_no_direction(column):
            notes(f"On rows of type pickup, {column.heading!r} is collected, not delivered.")
            pickup[collects, dimension] += amounts[collects]
            amounts[collects] = 0
        delivery[:, dimension] = amounts
    return Loads(delivery, pickup, names)


def check_units(source: str, columns: Sequence[Column]) -> None:
    """Refuse to add kilograms to pounds."""
    first: dict[str, Column] = {}
    for column in columns:
        if column.meaning.unit:
            other = first.setdefault(column.meaning.dimension, column)
            if other.meaning.unit != column.meaning.unit:
                raise InputError(
                    f"{source}: {other.heading!r} and {column.heading!r} are in different units"
                )


def _says_pickup(kind: str) -> bool:
    meaning = ORDERS.meaning(kind)
    return meaning is not None and meaning.field == "pickup"


def _has_no_direction(column: Column) -> bool:
    meaning = ORDERS.meaning(column.heading)
    bare = meaning is None or meaning.rank >= BARE_DIMENSION
    return bare or words(column.heading)[0] in ("demand", "load")

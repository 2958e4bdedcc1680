"""The columns that say where a row's stops are: by address, by customer, or by coordinates."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.evidence import with_evidence
from gpu_ialns.formats.problems.orders.places import is_flat
from gpu_ialns.formats.problems.orders.two_places import side_and_meaning, split_side
from gpu_ialns.formats.sheets.addresses import NUMBER_WORDS, address_part
from gpu_ialns.formats.sheets.columns import Column, all_columns
from gpu_ialns.formats.sheets.headings import plain_text, words
from gpu_ialns.formats.sheets.sheet import distinct_values, is_empty, mostly
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import (
    ADDRESS_FIELDS,
    CUSTOMER_WORDS,
    DESTINATION,
    ID_WORDS,
    ORDERS,
    ORIGIN,
    POSITIONS,
)
from gpu_ialns.places.address import Address, is_number
from gpu_ialns.report.contacts import role_of

# The columns in which a saved sheet says how well each address was matched, and to what.
MATCH, MATCHED = "address match", "matched address"
_FIRST = f"{ORIGIN} "  # before the headings of the first of two stops
_SENT = ("street", "postcode", "town", "state", "country")  # in this order
_MISSING = ("n/a", "#n/a", "nan", "null", "none", "?")
_CUSTOMER = {*CUSTOMER_WORDS, "kunden", "kd", "klant", "cliente"}
_KEY = {*ID_WORDS.split(), *NUMBER_WORDS, "key"}

Parts = list[tuple[str, Column]]  # each column with the part of an address that it holds


class Stop(NamedTuple):
    """The columns of a row's only stop, or of one of its two."""

    prefix: str  # of the headings that are added for it
    parts: Parts
    customer: Column | None
    name: Column | None
    position: list[Column]  # lat and lon, or one column of pairs, or x and y, or none

    @property
    def is_flat(self) -> bool:
        return any(column.field in ("x", "y") for column in self.position)

    def has_address(self, row: int) -> bool:
        """Return whether the row fills more than a column that both its stops may share."""
        own = (column for part, column in self.parts if part == "street" or _side(column))
        return any(_text(column, row) for column in own)

    def address(self, row: int) -> Address:
        lines: dict[str, list[str]] = {part: [] for part in _SENT}
        streets, waiting = lines["street"], ""
        for part, column in self.parts:
            if not (text := _text(column, row)):
                continue
            if part == "number" and streets:
                streets[0] += f" {text}"
            elif part == "number":
                waiting = f"{text} "
            else:
                lines[part].append(waiting + text if part == "street" and not streets else text)
        text = ", ".join(line for part in _SENT for line in lines[part])
        return Address(text, _text(self.customer, row), _text(self.name, row))


def _text(column: Column | None, row: int) -> str:
    """Return a cell, without what exports write for a missing value or after a whole number."""
    text = column.cells[row] if column else ""
    is_missing = is_empty(text) or text.casefold() in _MISSING
    return "" if is_missing else re.sub(r"^(\d+)\.0+$", r"\1", text)


def find_stops(table: Table, options: Options) -> list[Stop]:
    """Return a row's stop, or its origin and then its destination."""
    plain = all_columns(table, ORDERS, options.columns, options.ignore)
    read = with_evidence(plain)
    spare = [column for column, as_read in zip(plain, read, strict=True) if _is_spare(as_read)]
    parts = _address_parts(spare)
    streets = {_side(column) for part, column in parts if part == "street"}
    positions = {side: _position(plain, read, side) for side in (ORIGIN, DESTINATION, "")}
    present = [side for side in positions if positions[side] or side in streets] or [""]
    filled = [side for side in present if any(any(column.cells) for column in positions[side])]

    def stop(prefix: str, sides: list[str]) -> Stop:
        side = next((side for side in sides if side in streets), sides[0])
        labels = [c for c in spare if _side(c) == side or not (prefix or _side(c))]
        placed = [side for side in sides if side in filled] or [s for s in sides if positions[s]]
        return Stop(
            prefix,
            _parts_of(side, parts, may_share="" not in streets),
            next(filter(_is_customer_number, labels), None),
            next(filter(_is_name, labels), None),
            positions[placed[0]] if placed else [],
        )

    is_saved_pair = _FIRST + MATCH in table.header
    return [stop(*each) for each in _sides_by_prefix(present, filled, is_saved_pair).items()]


def _sides_by_prefix(
    present: list[str], filled: list[str], is_saved_pair: bool
) -> dict[str, list[str]]:
    """Return the sides that make each stop. Those with coordinates decide, as with no geocoder."""
    if filled == [DESTINATION, ""]:
        return {_FIRST: [ORIGIN, ""], "": [DESTINATION]}
    others = [side for side in present if side != ORIGIN]
    if others and (is_saved_pair or ORIGIN in (filled or present)):
        return {_FIRST: [ORIGIN], "": others}
    return {"": others or present}


def _parts_of(side: str, parts: Parts, may_share: bool) -> Parts:
    """Return a side's own parts, and perhaps one such as a lone `City` that it lacks."""
    own = {part for part, column in parts if _side(column) == side}
    return [
        (part, column)
        for part, column in parts
        if _side(column) == side or (may_share and not _side(column) and part not in own)
    ]


def _is_spare(column: Column) -> bool:
    return column.field in ("", "id") and not column.is_ignored and any(column.cells)


def _side(column: Column) -> str:
    if column.passes_as.startswith(ORIGIN):
        return ORIGIN
    is_shipped_to = plain_text(column.heading).startswith(("ship ", "shipping ", "liefer"))
    return split_side(column.heading)[0] or (DESTINATION if is_shipped_to else "")


def _address_parts(columns: Sequence[Column]) -> Parts:
    """Return the parts in the sheet's order. A column that is chosen replaces those like it."""
    chosen = {c.position: ADDRESS_FIELDS.get(c.passes_as, "") for c in columns if c.passes_as}
    replaced = {(chosen[c.position], _side(c) == ORIGIN) for c in columns if c.passes_as}
    parts = []
    for before, column in zip([None, *columns], columns, strict=False):
        is_house = before is not None and _is_number_of(before, column)
        part = "number" if is_house else address_part(column.heading)
        part = "" if (part, _side(column) == ORIGIN) in replaced else part
        parts.append((chosen.get(column.position, part), column))
    return [(part, column) for part, column in parts if part in (*_SENT, "number")]


def _is_number_of(street: Column, column: Column) -> bool:
    """Return whether it is a bare `No` that follows a street which has no numbers."""
    is_bare = plain_text(column.heading) in NUMBER_WORDS
    if not is_bare or address_part(street.heading) != "street":
        return False
    return not mostly(is_number, distinct_values(street.cells))


def _position(plain: list[Column], read: list[Column], side: str) -> list[Column]:
    """Return a side's columns of coordinates, which may be empty."""
    found: dict[str, Column] = {}
    for column, as_read in zip(plain, read, strict=True):
        own, meaning = side_and_meaning(column)
        field = meaning.field or as_read.field.removeprefix(f"{ORIGIN}_")
        is_text = field == "coordinates" and any(column.cells) and not as_read.field and not own
        if own == side and not (is_text or column.is_ignored):
            found.setdefault(field, column.giving(field))
    if "coordinates" in found and is_flat(found["coordinates"].heading):
        return [found["coordinates"].giving("x")]
    whole = [[found[name] for name in names] for names in POSITIONS if found.keys() >= {*names}]
    return min(whole, key=lambda columns: not any(columns[0].cells), default=[])


def _is_customer_number(column: Column) -> bool:
    """Return whether it numbers customers. A bare `id` numbers orders, and may agree by chance."""
    spelled = {*" ".join(words(column.heading)).replace("kunden", "kunden ").split()}
    is_so_called = spelled & _CUSTOMER and spelled & _KEY and spelled <= _CUSTOMER | _KEY
    return column.passes_as == "customer" or bool(is_so_called)


def _is_name(column: Column) -> bool:
    return (column.passes_as or role_of(column.heading)[0]) in ("name", "company")

"""The columns that say where a row's stops are: by address, by customer, or by coordinates."""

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

    def has_address(self, row: int) -> bool:
        """Return whether the row fills more than a column that both its stops may share."""
        own = (column for part, column in self.parts if part == "street" or _side(column))
        return not all(is_empty(column.cells[row]) for column in own)

    def address(self, row: int) -> Address:
        lines: dict[str, list[str]] = {part: [] for part in _SENT}
        streets, waiting = lines["street"], ""
        for part, column in self.parts:
            if is_empty(text := column.cells[row]):
                continue
            if part == "number" and streets:
                streets[-1] += f" {text}"
            elif part == "number":
                waiting = f"{text} "
            else:
                lines[part].append(waiting + text if part == "street" and not streets else text)
        text = ", ".join(line for part in _SENT for line in lines[part])
        return Address(text, *(c.cells[row] if c else "" for c in (self.customer, self.name)))


def find_stops(table: Table, options: Options) -> list[Stop]:
    """Return a row's stop, or its origin and then its destination."""
    plain = all_columns(table, ORDERS, options.columns, options.ignore)
    read = with_evidence(plain)
    unused = [c for c, as_read in zip(plain, read, strict=True) if _is_spare(as_read)]
    parts = _address_parts(unused)
    positions = {side: _position(plain, read, side) for side in (ORIGIN, DESTINATION, "")}
    streets = {_side(column) for part, column in parts if part == "street"}
    sides = [side for side in positions if positions[side] or side in streets] or [""]
    filled = [side for side in sides if any(any(c.cells) for c in positions[side])]
    others = [side for side in sides if side != ORIGIN]
    # A pickup's address beside the order's own coordinates is only warned of, as with no geocoder.
    has_origin = ORIGIN in filled or (ORIGIN in sides and not filled)
    if filled == [DESTINATION, ""]:
        stops = {_FIRST: [ORIGIN, ""], "": [DESTINATION]}
    elif others and (has_origin or _FIRST + MATCH in table.header):
        stops = {_FIRST: [ORIGIN], "": others}
    else:
        stops = {"": others or sides}

    def stop(prefix: str, own: list[str]) -> Stop:
        side = next((side for side in own if side in streets), own[0])
        # A lone `City` holds for both stops, unless it goes with a lone `Address`.
        taken = {part for part, column in parts if _side(column) == side}
        shared = set() if "" in streets else {*_SENT} - taken
        mine = [(p, c) for p, c in parts if _side(c) == side or (not _side(c) and p in shared)]
        labels = [c for c in unused if _side(c) == side or not (prefix or _side(c))]
        return Stop(
            prefix,
            mine,
            next(filter(_is_customer_number, labels), None),
            next(filter(_is_name, labels), None),
            next(filter(None, map(positions.get, [s for s in own if s in filled] + own)), []),
        )

    return [stop(prefix, own) for prefix, own in stops.items()]


def _is_spare(column: Column) -> bool:
    return column.field in ("", "id") and not column.is_ignored and any(column.cells)


def _chosen(column: Column) -> str:
    """Return the field that --column has given it, such as `origin_address`."""
    return "" if column.field else column.meaning.dimension


def _side(column: Column) -> str:
    if _chosen(column).startswith(ORIGIN):
        return ORIGIN
    is_shipped_to = plain_text(column.heading).startswith(("ship ", "shipping ", "liefer"))
    return split_side(column.heading)[0] or (DESTINATION if is_shipped_to else "")


def _address_parts(columns: Sequence[Column]) -> Parts:
    """Return the parts in the sheet's order. A column that is chosen replaces those like it."""
    chosen = {c.position: ADDRESS_FIELDS[_chosen(c)] for c in columns if _chosen(c)}
    replaced = {(chosen[c.position], _side(c) == ORIGIN) for c in columns if _chosen(c)}
    parts = []
    for before, column in zip([None, *columns], columns, strict=False):
        part = (
            "number" if before and _is_number_of(before, column) else address_part(column.heading)
        )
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
    whole = [[found[name] for name in names] for names in POSITIONS if found.keys() >= {*names}]
    if "coordinates" in found and is_flat(found["coordinates"].heading):
        return [found["coordinates"].giving("x")]
    return min(whole, key=lambda columns: not any(columns[0].cells), default=[])


def _is_customer_number(column: Column) -> bool:
    """Return whether it numbers customers. A bare `id` numbers orders, and may agree by chance."""
    spelled = {*" ".join(words(column.heading)).replace("kunden", "kunden ").split()}
    is_so_called = spelled & _CUSTOMER and spelled & _KEY and spelled <= _CUSTOMER | _KEY
    return _chosen(column) == "customer" or bool(is_so_called)


def _is_name(column: Column) -> bool:
    return not _chosen(column) and role_of(column.heading)[0] in ("name", "company")

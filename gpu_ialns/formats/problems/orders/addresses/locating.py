"""Filling in a table's coordinates from its addresses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.columns import MATCH, MATCHED, Stop, find_stops
from gpu_ialns.formats.problems.orders.places import is_east_first, point_in
from gpu_ialns.formats.sheets.addresses import located
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.sheet import is_empty
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import says_total
from gpu_ialns.model import InputError
from gpu_ialns.model.wording import counted
from gpu_ialns.places.address import Address, is_address
from gpu_ialns.places.far import far_points
from gpu_ialns.places.locator import LookUpNeededError, Pin
from gpu_ialns.places.match import Match, Quality

Pins = dict[int, Pin]  # by the table's row
Cells = Mapping[int, Mapping[int, str]]  # by position, and then by row


class Places(NamedTuple):
    """What was found for a table."""

    stops: list[Stop]
    pins: list[Pins]  # for each stop
    depot: Pin | None  # if --depot-at is an address


def find_places(table: Table, options: Options) -> Places:
    """Match the rows that have no coordinates, and read the matches that a saved sheet has."""
    is_saved = any(words(heading)[-2:] == MATCH.split() for heading in table.header)
    home = Address(str(options.depot_at)) if is_address(options.depot_at) else None
    if not (options.locator or is_saved or home):
        return Places([], [], None)
    stops = find_stops(table, options)
    if any(stop.is_flat and any(stop.position[0].cells) for stop in stops):
        stops = []  # An address has no place on a flat map.
    pins = [dict(saved_pins(table, stop, options)) for stop in stops]
    wanted = _without_coordinates(table, stops, options)
    addresses = [*filter(None, [home]), *(each for rows in wanted for each in rows.values())]
    matches = options.locator.locate(addresses, options.notes)
    if missing := [address for address in dict.fromkeys(addresses) if address not in matches]:
        raise _look_up_needed(table, missing, options)
    for own, rows in zip(pins, wanted, strict=True):
        own |= {row: Pin(address, matches[address]) for row, address in rows.items()}
    depot = Pin(home, matches[home]) if home else None
    return _with_far_ones(Places(stops, pins, depot), len(table.rows))


def _look_up_needed(table: Table, addresses: list[Address], options: Options) -> InputError:
    count, first = counted(len(addresses), "place"), addresses[0].text or addresses[0].key
    advice = "" if options.locator.geocoder else "; give --geocoder URL or --places FILE"
    message = f"{table.source}: {count} must be looked up, such as {first!r:.80}{advice}"
    return LookUpNeededError(message, addresses)


def _with_far_ones(places: Places, rows: int) -> Places:
    """Mark the matches that are far from the other places, those with coordinates included."""
    points = [places.depot.match.point] if places.depot else []
    for stop, pins in zip(places.stops, places.pins, strict=True) if any(places.pins) else ():
        points += [pin.match.point for pin in pins.values()]
        own = (row for row in range(rows) if row not in pins and _has_coordinates(stop, row))
        points += [point_in(stop.position, row) for row in own]
    far = far_points(list(filter(None, points)))

    def marked(pin: Pin) -> Pin:
        is_far = pin.match.quality in (Quality.HOUSE, Quality.STREET) and pin.match.point in far
        return Pin(pin.address, replace(pin.match, quality=Quality.FAR)) if is_far else pin

    marked_pins = [{row: marked(pin) for row, pin in pins.items()} for pins in places.pins]
    return Places(places.stops, marked_pins, places.depot and marked(places.depot))


def _without_coordinates(
    table: Table, stops: list[Stop], options: Options
) -> list[dict[int, Address]]:
    """Return the addresses to match, for each stop. A row with two stops may leave one empty."""
    wanted: list[dict[int, Address]] = [{} for _ in stops]
    if not (options.locator and stops and _can_be_found(table, stops[-1], options)):
        return wanted
    for row in rows_above_totals(table):
        has_stop = False
        for stop, own in zip(stops, wanted, strict=True):
            if _has_coordinates(stop, row):
                has_stop = True
            elif stop.has_address(row):
                own[row], has_stop = stop.address(row), True
        if not has_stop:
            wanted[-1][row] = stops[-1].address(row)
    return wanted


def rows_above_totals(table: Table) -> range:
    return range(len(table.rows) - (len(table.rows) > 1 and says_total(table.rows[-1].cells)))


def _can_be_found(table: Table, stop: Stop, options: Options) -> bool:
    if stop.parts or (options.locator.customers and (stop.customer or stop.name)):
        return True
    if not (stop.position or options.has_matrices or options.locator.is_offline):
        advice = "name it with --column address=HEADING"
        raise table.error(f"no column holds addresses; {advice}. The headings are {table.listing}")
    return False


def _has_coordinates(stop: Stop, row: int) -> bool:
    """Return whether the row has any. Exports write 0, 0 for an address that they did not find."""
    cells = [column.cells[row] for column in stop.position]
    return not all(is_empty(cell) or not cell.strip("0.,; ") for cell in cells)


def saved_pins(table: Table, stop: Stop, options: Options) -> Iterator[tuple[int, Pin]]:
    """Yield what a saved sheet says of each row, unless the planner has moved its pin since."""
    said, label = (position_of(table, stop.prefix + heading) for heading in (MATCH, MATCHED))
    for row, (line, cells) in enumerate(table.rows if said is not None else ()):
        if is_empty(text := cells[said or 0].casefold()):
            continue
        if text not in list(Quality):
            column, known = table.header[said or 0], ", ".join(Quality)
            fault = f"{text!r:.60} is none of {known}; empty it if the place is right"
            raise InputError(f"{table.source}, line {line}, column {column!r}: {fault}")
        address = stop.address(row)
        match = Match(Quality(text), label="" if label is None else cells[label])
        moved = options.locator.matches.get(address.key)
        if not _has_coordinates(stop, row):
            yield from [] if match.is_found else [(row, Pin(address, match))]
        elif moved and moved.quality is Quality.CONFIRMED:
            yield row, Pin(address, moved)
        elif match.is_found and (point := point_in(stop.position, row)):
            yield row, Pin(address, replace(match, lon=point[0], lat=point[1]))


def with_places(table: Table, places: Places) -> Table:
    """Return the table to read: with coordinates, and without a saved sheet's own columns."""
    for stop, pins in zip(places.stops, places.pins, strict=True):
        table = with_coordinates(table, stop, pins)
        own = (position_of(table, stop.prefix + heading) for heading in (MATCH, MATCHED))
        blank = dict.fromkeys(range(len(table.rows)), "")
        table = with_cells(table, {position: blank for position in own if position is not None})
    return table


def with_coordinates(table: Table, stop: Stop, pins: Pins) -> Table:
    """Return the table with the pins' points. No cell is left empty, or its stop would vanish."""
    if not pins:
        return table
    position = [] if stop.is_flat else stop.position
    cells: dict[int, dict[int, str]] = {}
    places = [column.position for column in position]
    for heading in () if position else ("lat", "lon"):
        table = with_column(table, stop.prefix + heading)
        places.append(len(table.header) - 1)
    for row, pin in pins.items():
        texts = [repr(pin.match.lat), repr(pin.match.lon)] if pin.match.is_found else ["?", "?"]
        if len(places) == 1:
            texts = [", ".join(texts[::-1] if is_east_first(position[0].heading) else texts)]
        for place, text in zip(places, texts, strict=True):
            cells.setdefault(place, {})[row] = located(text, pin)
    return with_cells(table, cells)


def position_of(table: Table, heading: str) -> int | None:
    spelled = list(map(words, table.header))
    return spelled.index(heading.split()) if heading.split() in spelled else None


def with_column(table: Table, heading: str) -> Table:
    """Return the table with an empty column at its end. A row that is too wide stays so."""
    width = len(table.header)
    rows = (Row(line, (*cells[:width], "", *cells[width:])) for line, cells in table.rows)
    return replace(table, header=(*table.header, heading), rows=tuple(rows))


def with_cells(table: Table, changes: Cells) -> Table:
    if not changes:
        return table
    rows = [list(row.cells) for row in table.rows]
    for position, cells in changes.items():
        for row, cell in cells.items():
            rows[row][position] = cell
    changed = (Row(old.line, tuple(new)) for old, new in zip(table.rows, rows, strict=True))
    return replace(table, rows=tuple(changed))

"""What can be told of a sheet before it is read, whatever its faults."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders import loads
from gpu_ialns.formats.problems.orders.addresses.columns import find_stops
from gpu_ialns.formats.problems.orders.addresses.locating import find_places, with_places
from gpu_ialns.formats.problems.orders.days import listed_days
from gpu_ialns.formats.problems.orders.depots import marked_depots
from gpu_ialns.formats.problems.orders.evidence import with_evidence, with_fleet_evidence
from gpu_ialns.formats.problems.orders.fleet import fleet_sheet
from gpu_ialns.formats.problems.orders.hours import split_windows
from gpu_ialns.formats.problems.orders.kinds import add_kinds
from gpu_ialns.formats.problems.orders.layout import orders_sheet
from gpu_ialns.formats.problems.orders.places import split_coordinates
from gpu_ialns.formats.problems.orders.shipments import pair_rows
from gpu_ialns.formats.problems.orders.ties.columns import tie_columns
from gpu_ialns.formats.problems.orders.two_places import has_two_places
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.columns import Column, all_columns
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import ADDRESS_FIELDS, FLEET, ORDERS, ORIGIN
from gpu_ialns.model import InputError
from gpu_ialns.server.board.sheets.addresses import Addresses
from gpu_ialns.server.board.sheets.files import Files


class Survey:
    """The orders' columns as the reader takes them, or as their headings suggest if it refuses."""

    def __init__(self, files: Files, addresses: Addresses) -> None:
        self.table, options = files.tables.orders, Options(day=files.form.boxes.get("day"))
        types = None
        with suppress(InputError):
            vehicles = files.fleet or files.tables.vehicles
            types = fleet_sheet(vehicles, options) if vehicles else None
        try:
            places = addresses.attempt(lambda by: find_places(self.table, Options(locator=by)))
            self._sheet = sheet = orders_sheet(with_places(self.table, places), types, options)
        except InputError:
            self._sheet = sheet = _as_suggested(self.table)
        add_kinds(sheet, options)
        if sheet.lines:
            _read_on(sheet, options)
        self.address_columns = _address_columns(self.table) if addresses.can_find else []
        self.columns = [*self.address_columns, *sheet.given, *tie_columns(sheet)]
        self.id_column = next((column for column in sheet.given if column.field == "id"), None)

    @property
    def days(self) -> list[str]:
        with suppress(InputError):
            return listed_days(self._sheet)
        return []

    @property
    def loads(self) -> dict[str, str]:
        """The unit of each kind of amount, by its name."""
        columns = sorted(self._sheet.all("delivery", "pickup"), key=lambda c: c.position)
        names = [column.meaning.dimension for column in columns]
        units = {c.meaning.dimension: c.meaning.unit for c in columns if c.meaning.unit}
        return {name: units.get(name, "") for name in [*filter(None, names)] or names}

    @cached_property
    def depots(self) -> list[Row]:
        """The rows that the sheet itself shows to be depots."""
        sheet, rows = self._sheet, self._rows
        if marked := marked_depots(sheet, sheet.texts("id"), Options()):
            return [rows[row] for row in marked]
        amounts = sheet.all("delivery", "pickup")
        if not rows or any(column.cells[0].strip("0.,-") for column in amounts):
            return []
        says_so = amounts and any("depot" in words(cell) for cell in rows[0].cells)
        return [rows[0]] if says_so or sheet.texts("id")[0] == "0" else []

    @property
    def orders(self) -> list[Row]:
        homes = {row.line for row in self.depots}
        return [row for row in self._rows if row.line not in homes]

    @property
    def _rows(self) -> Sequence[Row]:
        """The rows as they were written, without any of totals."""
        return self.table.rows[: len(self._sheet)]


def fleet_columns(table: Table) -> list[Column]:
    try:
        return fleet_sheet(table, Options()).given
    except InputError:
        return [c for c in with_fleet_evidence(all_columns(table, FLEET)) if c.field]


def _read_on(sheet: Sheet, options: Options) -> None:
    """Take those of the reader's steps that bear on the columns, the days and the units."""
    with suppress(InputError):
        split_coordinates(sheet)
        if not has_two_places(sheet):
            pair_rows(sheet, options)
        split_windows(sheet)
        loads.take_units_from_cells(sheet, ["delivery", "pickup"])


def _address_columns(table: Table) -> list[Column]:
    """Return the columns by which places are found, with the fields that would choose them."""
    field_of = {part: field for field, part in reversed(ADDRESS_FIELDS.items())}
    columns = []
    for stop in find_stops(table, Options()):
        street = f"{ORIGIN}_address" if stop.prefix else "address"
        columns += [
            c.giving(street if part == "street" else field_of[part]) for part, c in stop.parts
        ]
        columns += [stop.customer.giving("customer")] if stop.customer else []
    return columns


def _as_suggested(table: Table) -> Sheet:
    """Return a sheet that has no fault, since its cells are only text and fit its header."""
    width = len(table.header)
    rows = tuple(Row(line, tuple(map(str, cells[:width]))) for line, cells in table.rows)
    table = replace(table, rows=rows)
    columns = with_evidence(all_columns(table, ORDERS))
    return Sheet(table, ORDERS, columns, [column for column in columns if column.field])

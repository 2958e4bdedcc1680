"""Reading the customer list of --places."""

from dataclasses import replace

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.columns import Stop, find_stops
from gpu_ialns.formats.problems.orders.addresses.locating import rows_above_totals, saved_pins
from gpu_ialns.formats.problems.orders.places import read_coordinates, split_coordinates
from gpu_ialns.formats.sheets.addresses import address_part
from gpu_ialns.formats.sheets.columns import all_columns
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table, read_tables
from gpu_ialns.formats.sheets.vocabulary import ID_WORDS, ORDERS
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import InputError
from gpu_ialns.places.customers import CustomerList, Entry
from gpu_ialns.places.geocoder import Geocoder
from gpu_ialns.places.locator import Locator
from gpu_ialns.places.match import Match, Quality


def locator_of(
    geocoder: str | Locator | None,
    rate: float | None,
    places: FilePath | None,
    encoding: str | None = None,
    notes: Notes | None = None,
) -> Locator:
    """Return the locator for --geocoder, --geocoder-rate and --places."""
    if isinstance(geocoder, Locator):
        return geocoder
    if geocoder is None and rate is not None:
        raise InputError("--geocoder-rate has no effect without --geocoder")
    return Locator(
        None if geocoder is None else Geocoder.at(geocoder, rate),
        None if places is None else _read_customer_list(places, encoding, notes),
    )


def _read_customer_list(path: FilePath, encoding: str | None, notes: Notes | None) -> CustomerList:
    tables = read_tables(path, lambda h: ORDERS.meaning(h) or address_part(h), encoding, notes)
    stops = [
        (table, _with_own_numbers(table, stop))
        for table in tables
        for stop in find_stops(table, Options())
        if stop.position and not stop.is_flat
    ]
    usable = [(table, stop) for table, stop in stops if stop.parts or stop.customer or stop.name]
    if not usable:
        raise tables[0].error(
            "a customer list needs lat and lon, and addresses, names or customers' numbers. "
            f"The headings are {tables[0].listing}"
        )
    return CustomerList(entry for table, stop in usable for entry in _entries(table, stop))


def _with_own_numbers(table: Table, stop: Stop) -> Stop:
    """Take a bare `id` for the customer's number, unless the list is an earlier day's orders."""
    columns = all_columns(table, ORDERS)
    if stop.customer or any(c.field in ("delivery", "pickup") for c in columns):
        return stop
    of_address = {column.position for _, column in stop.parts}
    ids = (c for c in columns if c.label == "id" and {*words(c.heading)} <= {*ID_WORDS.split()})
    return stop._replace(customer=next((c for c in ids if c.position not in of_address), None))


def _entries(table: Table, stop: Stop) -> list[Entry]:
    """Return the rows that have coordinates. Those of a saved sheet keep their doubts."""
    sheet = Sheet(table, ORDERS, stop.position, stop.position)
    listed_rows = rows_above_totals(table)
    rows = [n for n in listed_rows if not all(is_empty(c.cells[n]) for c in stop.position)]
    if not rows:
        return []
    sheet.keep(rows)
    split_coordinates(sheet)
    points = read_coordinates(sheet)
    sheet.source.raise_faults()
    assert points is not None
    saved, entries = dict(saved_pins(table, stop, Options())), list[Entry]()
    for row, (lon, lat) in zip(rows, points.tolist(), strict=True):
        address = stop.address(row)
        if not stop.has_address(row):  # A town alone must not match all orders that have no more.
            address = replace(address, text="")
        listed = Match(Quality.CONFIRMED, lat, lon, address.text or address.key)
        if lat or lon:
            entries.append(saved.get(row, (address, listed)))
    return entries

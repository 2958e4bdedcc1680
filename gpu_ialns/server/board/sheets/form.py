"""The object `form`, which every request of the page has.

Only its shape is checked here. What a planner may get wrong stays text until the files are read.
"""

import json
import re
from base64 import b64decode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NamedTuple

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import FLAG, OBJECT, TEXT, Record, ValueKind, is_text, list_of
from gpu_ialns.formats.sheets.cells import trimmed
from gpu_ialns.formats.source import Source
from gpu_ialns.model import FIELDS, Kind
from gpu_ialns.places.match import Match
from gpu_ialns.server.board.sheets.corrections import Correction

TypedRow = Mapping[str, str]  # cells by their headings

_MOST_ITEMS = 2000  # in any list
_MOST_CELLS = 200  # in a typed row
AMOUNTS = [field.name for field in FIELDS if field.is_option and field.kind is not Kind.FLAG]
FLAGS = ["split", *(field.name for field in FIELDS if field.is_option and field.kind is Kind.FLAG)]
_BOXES = ["sheet", "fleet_sheet", "day", "depot", "depot_at", "times", "encoding"]
_BOXES += ["speed", "traffic", *AMOUNTS]
_TICKS = ["moves_depot", *FLAGS]


class File(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Form:
    digest: str  # It is the same for the same form.
    orders: File | None
    fleet: File | None
    vehicles: Sequence[TypedRow]  # They count only if there is no `fleet`.
    boxes: Mapping[str, str]  # those that are filled in
    ticks: frozenset[str]
    header: int | None  # the line of the orders' header, if the planner has chosen it
    fleet_header: int | None
    corrections: Sequence[Correction]  # the newest first
    fleet_corrections: Sequence[Correction]
    added: Sequence[TypedRow]
    cancelled: tuple[str, ...]
    matches: Mapping[str, Match]  # by the keys of addresses


def _list(of: str, accepts: Callable[[Any], bool]) -> ValueKind:
    return ValueKind(
        f"a list of up to {_MOST_ITEMS:,} {of}",
        lambda value: list_of(accepts)(value) and len(value) <= _MOST_ITEMS,
    )


def _is_row(value: object) -> bool:
    if not isinstance(value, dict):
        return False
    return len(value) <= _MOST_CELLS and all(map(is_text, [*value, *value.values()]))


def _is_correction(value: object) -> bool:
    return (
        isinstance(value, dict)
        and value.keys() == {"headings", "fields"}
        and list_of(is_text)(value["headings"])
        and list_of(lambda field: field is None or is_text(field))(value["fields"])
        and len(value["headings"]) == len(value["fields"])
    )


_KEYS = {
    **dict.fromkeys(("orders", "fleet", "matches"), OBJECT),
    **dict.fromkeys(_BOXES, TEXT),
    **dict.fromkeys(_TICKS, FLAG),
    **dict.fromkeys(("header", "fleet_header"), ValueKind("a row's number", json_file.is_whole)),
    **dict.fromkeys(("vehicles", "added"), _list("objects of texts", _is_row)),
    **dict.fromkeys(("corrections", "fleet_corrections"), _list("corrections", _is_correction)),
    "cancelled": _list("ids", json_file.is_id),
}


def read_form(record: object, source: Source) -> Form:
    """Return the form in the value of a request's key `form`."""
    if not isinstance(record, Record):
        source.refuse(None, "form", "must be an object")
    values = json_file.accepted_values(record, _KEYS, source, "form.")
    orders, fleet = (_file(values.get(key), key, source) for key in ("orders", "fleet"))
    source.raise_faults()
    if orders and fleet and orders.name == fleet.name:  # Messages tell them apart by their names.
        fleet = fleet._replace(name=f"vehicles {fleet.name}")
    return Form(
        digest=sha256(json.dumps(values, sort_keys=True).encode()).hexdigest(),
        orders=orders,
        fleet=fleet,
        vehicles=_rows(values.get("vehicles", ())),
        boxes={box: text for box in _BOXES if (text := values.get(box, "").strip())},
        ticks=frozenset(filter(values.get, _TICKS)),
        header=values.get("header"),
        fleet_header=values.get("fleet_header"),
        corrections=[Correction(**each) for each in values.get("corrections", ())],
        fleet_corrections=[Correction(**each) for each in values.get("fleet_corrections", ())],
        added=_rows(values.get("added", ())),
        cancelled=tuple(map(str, values.get("cancelled", ()))),
        matches={key: Match.from_json(each) for key, each in values.get("matches", {}).items()},
    )


def _file(record: Record | None, key: str, source: Source) -> File | None:
    if record is None:
        return None
    file = json_file.accepted_values(record, {"name": TEXT, "data": TEXT}, source, f"form.{key}.")
    name = re.sub(r"[^\w. -]", "_", file.get("name", ""))[-60:].strip(". ") or key
    try:
        return File(name, b64decode(file.get("data", ""), validate=True))
    except ValueError:
        source.refuse(None, f"form.{key}.data", "is not base64")


def _rows(rows: Sequence[TypedRow]) -> list[TypedRow]:
    """Return the rows with only their filled cells."""
    return [{name: trimmed(cell) for name, cell in row.items() if trimmed(cell)} for row in rows]

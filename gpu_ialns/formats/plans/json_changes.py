"""A JSON plan's `changes`, and the `details` by which orders keep their names."""

from dataclasses import asdict
from math import inf
from typing import Any, NoReturn

from gpu_ialns.formats.json_file import (
    Record,
    is_id,
    is_number,
    is_text,
    is_whole,
    list_of,
    object_at,
    records_at,
)
from gpu_ialns.formats.plans.json_timetable import is_part_number
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Changes
from gpu_ialns.model.changes import GROUPS, Briefing, Change, Notice, PhoneCall
from gpu_ialns.model.details import Details
from gpu_ialns.model.part_names import without_first_part

_NOTICES = ("notices", "earlier")


def changes_to_dict(changes: Changes) -> dict[str, Any]:
    """Return the groups and the briefings. A customer's name is left out where there is none."""

    def entry(thing: Change | Notice) -> dict[str, Any]:
        record = without_first_part(asdict(thing))
        return {key: value for key, value in record.items() if key != "name" or value}

    briefings = [
        vars(each) | {key: list(map(entry, getattr(each, key))) for key in _NOTICES}
        for each in changes.briefings
    ]
    groups = {group: list(map(entry, getattr(changes, group))) for group in GROUPS}
    calls = [without_first_part(asdict(call)) for call in changes.calls]
    return groups | {"briefings": briefings, "calls": calls}


def parse_details(document: Record, source: Source) -> Details | None:
    """Return the plan's details by id, or None if it has none."""
    if (details := document.get("details")) is None:
        return None
    if not isinstance(details, Record) or not all(
        isinstance(cells, Record) and all(map(is_text, (name, *cells, *cells.values())))
        for name, cells in details.items()
    ):
        source.refuse(document.line, "details", "must hold an object of texts for each id")
    return {name: dict(cells) for name, cells in details.items()}


def parse_changes(document: Record, source: Source, details: Details) -> Changes | None:
    """Return what the last re-planning changed, or None if there was none."""
    if not document.get("changes"):
        return None
    changes = object_at(document, "changes", source)
    for key in ("cancelled_earlier", "briefings", "calls"):  # Older plans lack them.
        changes.setdefault(key, [])
    groups: dict[str, Any] = {}
    for group in GROUPS:
        groups[group] = tuple(_change(each, source) for each in records_at(changes, group, source))
    briefings = tuple(_briefing(each, source) for each in records_at(changes, "briefings", source))
    calls = tuple(_call(each, source) for each in records_at(changes, "calls", source))
    return Changes(**groups, briefings=briefings, details=details, calls=calls)


def _change(record: Record, source: Source) -> Change:
    id_, before, after = map(record.get, ("id", "before", "after"))
    if not is_id(id_) or not all(n is None or is_whole(n) for n in (before, after)):
        _refuse(record, source, "needs an id, and vehicle numbers or null")
    return Change(id_, before, after, _text(record, "name", source), _part(record, source))


def _briefing(record: Record, source: Source) -> Briefing:
    if not is_whole(vehicle := record.get("vehicle")) or vehicle < 1:
        _refuse(record, source, "needs a vehicle, as a whole number from 1")
    latest, earlier = (
        tuple(_notice(each, source) for each in records_at(record, key, source)) for key in _NOTICES
    )
    return Briefing(vehicle, _text(record, "title", source), latest, earlier)


def _notice(record: Record, source: Source) -> Notice:
    at, kind, message, id_ = map(record.get, ("at", "kind", "message", "id"))
    if not (is_number(at) and is_text(kind) and is_text(message) and (id_ is None or is_id(id_))):
        _refuse(record, source, "needs a time, a kind, a message, and an id or null")
    return Notice(at, kind, message, id_, _text(record, "name", source), _part(record, source))


def _call(record: Record, source: Source) -> PhoneCall:
    id_, time, lateness, since = map(record.get, ("id", "time", "lateness", "since"))
    is_timed = time is None or is_number(time)
    if not (is_id(id_) and is_timed and is_number(lateness) and is_number(since)):
        _refuse(record, source, "needs an id, a time or null, lateness and since")
    spans: Any = record.get("windows")
    are_ends = list_of(lambda end: end is None or is_number(end))
    if not (spans and list_of(lambda span: are_ends(span) and len(span) == 2)(spans)):
        source.refuse(record.line, f"{record.path}windows", "must be a list of [opens, closes]")
    windows = tuple((-inf if a is None else a, inf if b is None else b) for a, b in spans)
    name, phone = (_text(record, key, source) for key in ("name", "phone"))
    return PhoneCall(id_, name, phone, windows, time, lateness, since, _part(record, source))


def _refuse(record: Record, source: Source, message: str) -> NoReturn:
    source.refuse(record.line, record.path.removesuffix("."), message)


def _part(record: Record, source: Source) -> int:
    if not is_part_number(number := record.get("part", 1)):
        source.refuse(record.line, f"{record.path}part", "must be a whole number from 1")
    return number


def _text(record: Record, key: str, source: Source) -> str:
    if not is_text(text := record.get(key, "")):
        source.refuse(record.line, record.path + key, "must be text")
    return text

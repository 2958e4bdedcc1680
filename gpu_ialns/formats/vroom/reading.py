"""Reading a request's JSON into a `Request`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.formats.json_file import Record, ValueKind, accepted_values
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.vroom import request
from gpu_ialns.formats.vroom.options import coerced_options
from gpu_ialns.formats.vroom.request import (
    Amount,
    Costs,
    DriverBreak,
    Location,
    Request,
    Step,
    Task,
    Vehicle,
)
from gpu_ialns.model import Floats
from gpu_ialns.model.wording import first_few

Values = dict[str, Any]

_TASK_LISTS = "jobs", "shipments"
_NO_ID: Values = {"id": -1}  # so that reading can go on after a missing id
_CONVERSIONS: dict[ValueKind, Any] = {
    **dict.fromkeys((request.AMOUNT, request.WINDOW), tuple),
    request.SKILLS: frozenset,
    request.POINT: lambda point: tuple(point[:2]),
    request.WINDOWS: lambda windows: tuple(sorted(map(tuple, windows))),
    request.PER_TYPE: dict,
}


def is_request(document: Record) -> bool:
    return "format" not in document and not {"vehicles", *_TASK_LISTS}.isdisjoint(document)


def count_tasks(document: Record) -> int:
    """Return how many tasks a request has, before any of it is checked."""
    jobs, pairs = (v if isinstance(v, list) else [] for v in map(document.get, _TASK_LISTS))
    return len(jobs) + 2 * len(pairs)


def parse(document: Record, source: Source, ignored: Collection[str] = ()) -> Request:
    """Return the request. The `ignored` keys are the sender's own, and are not refused."""
    return _Reader(source, ignored).read(_Entry(document, ""))


class _Entry(NamedTuple):
    """An object of the request, and the path to it."""

    record: Record
    path: str  # such as "jobs[3]"

    def name(self, key: str) -> str:
        return ".".join(filter(None, [self.path, key]))

    def has_location(self, key: str) -> bool:
        return any(self.record.get(each) is not None for each in (key, f"{key}_index"))

    def below(self, key: str) -> "_Entry":
        """Return the object under a key, or an empty one if there is none."""
        record = self.record.get(key)
        return _Entry(record if isinstance(record, Record) else Record(), self.name(key))


class _Reader:
    def __init__(self, source: Source, ignored: Collection[str]) -> None:
        self.source, self.ignored = source, ignored
        self.dimensions: int | None = None
        self.no_amount: Amount = ()
        self.tasks: dict[tuple[str, int], Task] = {}
        self.routed: set[Task] = set()
        self.remarks: dict[str, list[str]] = {}  # for each text, the keys that it is about

    def read(self, top: _Entry) -> Request:
        if top.record.get("options") in ([], "", False):  # PHP writes an empty object as [].
            del top.record["options"]
        if top.record.get("matrices") is not None and top.record.pop("matrix", None) is not None:
            self.remark(top, "matrix", "is passed over beside matrices")
        values = self.values(top, request.REQUEST_KEYS)
        vehicles = list(self.entries(top, "vehicles"))
        if not vehicles:
            self.source.refuse(top.record.line, "vehicles", "must list at least one vehicle")
        capacity = vehicles[0].record.get("capacity") or []
        self.dimensions = len(capacity) if request.AMOUNT.accepts(capacity) else None
        size = self.dimensions or 0
        self.source.require(vehicles[0].record.line, "vehicles[0].capacity", dimensions=size)
        self.no_amount = (0,) * size
        self.source.require(None, "", customers=(tasks := count_tasks(top.record)), matrix=tasks)
        for job in self.entries(top, "jobs"):
            self.job(job)
        for number, shipment in enumerate(self.entries(top, "shipments")):
            self.shipment(shipment, number)
        if not (self.tasks or self.source.has_faults):
            self.fault(top, "jobs", "there must be at least one job or shipment")
        fleet = list(map(self.vehicle, vehicles))
        matrices = self.matrices(top, values)
        options = top.below("options")
        options.record.update(coerced_options(options.record, partial(self.remark, options)))
        flags = self.values(options, request.OPTION_KEYS)
        self.source.raise_faults()
        notes = [f"{first_few(names, 3)}: {text}." for text, names in self.remarks.items()]
        return Request(str(self.source.path), [*self.tasks.values()], fleet, matrices, flags, notes)

    def remark(self, entry: _Entry, key: str, text: str) -> None:
        self.remarks.setdefault(text, []).append(entry.name(key))

    def fault(self, entry: _Entry, key: str, message: str) -> None:
        self.source.fault(entry.record.line, entry.name(key), message)

    def where(self, entry: _Entry) -> str:
        return f"{self.source.path}, line {entry.record.line}, {entry.path}"

    def values(self, entry: _Entry, kinds: Mapping[str, ValueKind], *required: str) -> Values:
        record = entry.record
        for key in {*self.ignored} - {*kinds}:
            record.pop(key, None)
        found = accepted_values(record, kinds, self.source, f"{entry.path}." * bool(entry.path))
        for key in required:
            if record.get(key) is None:
                self.fault(entry, key, "is missing")
        for key, value in found.items():
            if kinds[key] is request.AMOUNT and self.dimensions not in (None, len(value)):
                sizes = f"has {len(value)} numbers, and the first vehicle's capacity"
                self.fault(entry, key, f"{sizes} has {self.dimensions}")
            found[key] = _CONVERSIONS[kinds[key]](value) if kinds[key] in _CONVERSIONS else value
        return found

    def entries(self, owner: _Entry, key: str) -> Iterator[_Entry]:
        records = owner.record.get(key)
        for number, record in enumerate(records if isinstance(records, list) else ()):
            if isinstance(record, Record):
                yield _Entry(record, owner.name(f"{key}[{number}]"))
            else:
                self.fault(owner, f"{key}[{number}]", "must be an object")

    def job(self, entry: _Entry) -> None:
        record = entry.record
        is_outranked = record.get("delivery") is not None or record.get("pickup") is not None
        if is_outranked and record.pop("amount", None) not in (None, record.get("delivery")):
            self.remark(entry, "amount", "is passed over beside delivery or pickup")
        values = self.values(entry, request.JOB_KEYS, "id")
        if "amount" in values:  # It is the old name of `delivery`.
            values["delivery"] = values.pop("amount")
        self.task(entry, values | {"type": "job"})

    def shipment(self, entry: _Entry, number: int) -> None:
        shared = self.values(entry, request.SHIPMENT_KEYS, "pickup", "delivery")
        amount = shared.pop("amount", self.no_amount)
        for kind in [kind for kind in ("pickup", "delivery") if shared.pop(kind, None) is not None]:
            own = self.values(stop := entry.below(kind), request.STOP_KEYS, "id")
            self.task(stop, own | shared | {"type": kind, kind: amount, "shipment": number})

    def task(self, entry: _Entry, values: Values) -> None:
        location = _location(values, "location")
        if not entry.has_location("location"):
            self.fault(entry, "location", "is missing, and so is location_index")
        if "id" not in values:
            return
        values = dict.fromkeys(("delivery", "pickup"), self.no_amount) | values
        task = Task(**values, location=location or Location(None, None), where=self.where(entry))
        if self.tasks.setdefault((task.type, task.id), task) is not task:
            self.fault(entry, "id", f"{task} is there twice")

    def vehicle(self, entry: _Entry) -> Vehicle:
        required = ["id", "capacity"] if self.dimensions else ["id"]
        values = self.values(entry, request.VEHICLE_KEYS, *required)
        start, end = _location(values, "start"), _location(values, "end")
        if not (entry.has_location("start") or entry.has_location("end")):
            self.fault(entry, "", "needs a start or an end")
        breaks: dict[int, DriverBreak] = {}
        for each in self.entries(entry, "breaks"):
            rest = DriverBreak(**_NO_ID | self.values(each, request.BREAK_KEYS, "id"))
            if breaks.setdefault(rest.id, rest) is not rest and rest.id >= 0:
                self.fault(each, "id", f"break {rest.id} is there twice")
        values |= {
            "profile": values.get("profile") or "car",
            "costs": Costs(**self.values(entry.below("costs"), request.COST_KEYS)),
            "breaks": tuple(sorted(breaks.values(), key=lambda rest: rest.time_windows[0])),
            "limits": {total: values.pop(key, inf) for total, key in request.LIMIT_KEYS.items()},
            "steps": self.steps(entry, breaks),
        }
        return Vehicle(**_NO_ID | values, start=start, end=end, where=self.where(entry))

    def steps(self, vehicle: _Entry, breaks: dict[int, DriverBreak]) -> tuple[Step, ...]:
        entries, steps, untaken = list(self.entries(vehicle, "steps")), [], dict(breaks)
        for place, entry in enumerate(entries):
            for key in request.ANSWERED_STEP_KEYS:
                entry.record.pop(key, None)
            is_end = entry.record.get("type") in ("start", "end")
            values = self.values(entry, request.STEP_KEYS, "type", *["id"] * (not is_end))
            kind, number = values.get("type", ""), values.get("id")
            subject: Task | DriverBreak | None = None
            if is_end and place != (0 if kind == "start" else len(entries) - 1):
                self.fault(entry, "type", f"the {kind} cannot be within the route")
            elif kind and not is_end and number is not None:
                known = breaks.get(number) if kind == "break" else self.tasks.get((kind, number))
                subject = untaken.pop(number, None) if kind == "break" else known
                if known is None:
                    self.fault(entry, "id", f"there is no {kind} {number}")
                elif subject is None or subject in self.routed:
                    self.fault(entry, "id", f"{kind} {number} is in the steps twice")
                elif isinstance(subject, Task):
                    self.routed.add(subject)
            after = max(values.get("service_at", 0), values.get("service_after", 0))
            before = min(values.get("service_at", inf), values.get("service_before", inf))
            steps.append(Step(kind, subject, after, before))
        if not steps:
            return ()
        first = [] if steps[0].type == "start" else [Step("start")]
        last = [] if steps[-1].type == "end" else [Step("end")]
        return (*first, *steps, *last)

    def matrices(self, top: _Entry, values: Values) -> dict[str, dict[str, Floats]]:
        if "matrix" in values:
            return {"car": {"durations": self.matrix(top, "matrix")}}
        profiles, found = top.below("matrices"), {}
        for name in self.values(profiles, dict.fromkeys(profiles.record, request.OBJECT)):
            given = self.values(entry := profiles.below(name), request.MATRIX_KEYS)
            if "distances" in given and "durations" not in given:
                self.fault(entry, "distances", "need durations beside them")
            found[name] = {key: self.matrix(entry, key) for key in given}
        return {name: tables for name, tables in found.items() if tables}

    def matrix(self, owner: _Entry, key: str) -> Floats:
        rows = owner.record[key]
        if not rows:
            self.source.refuse(owner.record.line, owner.name(key), "must have at least one row")
        self.source.require(owner.record.line, owner.name(key), matrix=len(rows))
        cells = []
        for number, row in enumerate(rows):
            if (values := _matrix_row(row, len(rows))) is None:
                message = f"must be {len(rows)} whole numbers from 0 to {request.LARGEST}"
                self.source.refuse(owner.record.line, owner.name(f"{key}[{number}]"), message)
            cells.append(values)
        return np.array(cells)


def _location(values: Values, key: str) -> Location | None:
    location = Location(values.pop(f"{key}_index", None), values.pop(key, None))
    return None if location == (None, None) else location


def _matrix_row(row: object, size: int) -> Floats | None:
    if isinstance(row, list) and len(row) == size and {*map(type, row)} <= {int, float}:
        with suppress(OverflowError):
            values = np.array(row, float)
            if ((values >= 0) & (values <= request.LARGEST) & (values == np.floor(values))).all():
                return values
    return None

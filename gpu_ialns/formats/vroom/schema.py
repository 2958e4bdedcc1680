"""The JSON schemas of a request, from the tables of keys that the reader uses, and of an answer."""

from collections.abc import Mapping

from gpu_ialns.formats.json_file import LIST, Schema, ValueKind, object_schema
from gpu_ialns.formats.json_schemas import (
    TEXT,
    WHOLE,
    array_of,
    described,
    map_of,
    one_word_of,
    pair_of,
    record,
)
from gpu_ialns.formats.vroom import answer, request


def _object(title: str, kinds: Mapping[str, ValueKind], *required: str, **below: Schema) -> Schema:
    """Return an object's schema. `below` has those of its objects, and of its lists' entries."""
    properties = {key: described(kind.schema, kind.description) for key, kind in kinds.items()}
    for key, schema in below.items():
        properties[key] = array_of(schema) if kinds[key] is LIST else schema
    return object_schema(properties, title=f"Vroom{title}", required=list(required))


_ROW = array_of(request.COUNT.schema)
_STOP = _object("ShipmentStep", request.STOP_KEYS, "id")
_VEHICLE = _object(
    "Vehicle",
    request.VEHICLE_KEYS,
    "id",
    costs=_object("Costs", request.COST_KEYS),
    breaks=_object("Break", request.BREAK_KEYS, "id"),
    # An answer's steps may be sent back with all their keys.
    steps=_object("VehicleStep", request.STEP_KEYS, "type") | {"additionalProperties": True},
)
_MATRICES = _object("Matrices", request.MATRIX_KEYS, **dict.fromkeys(request.MATRIX_KEYS, _ROW))
REQUEST = _object(
    "Request",
    request.REQUEST_KEYS,
    "vehicles",
    vehicles=_VEHICLE,
    jobs=_object("Job", request.JOB_KEYS, "id"),
    shipments=_object(
        "Shipment", request.SHIPMENT_KEYS, "pickup", "delivery", pickup=_STOP, delivery=_STOP
    ),
    matrix=_ROW,
    matrices=map_of(_MATRICES),
    options=_object("Options", request.OPTION_KEYS),
)

_VIOLATIONS = array_of(
    record("VroomViolation", "A broken constraint.", {"cause": TEXT}, {"duration": WHOLE})
)
_STAY = dict.fromkeys(("setup", "service", "duration", "waiting_time"), WHOLE)
_SUMS = dict.fromkeys(("cost", *answer.SUMS), WHOLE) | {"violations": _VIOLATIONS}
_FURTHER_SUMS = dict.fromkeys(("delivery", "amount", "pickup"), array_of(WHOLE))
_FURTHER_SUMS["distance"] = WHOLE
_PLACE = {"description": TEXT, "location": pair_of({"type": "number"}), "location_index": WHOLE}

_STEP = record(
    "VroomStep",
    "A route's start, a task, a break or its end.",
    {
        "type": one_word_of(*request.STEP_TYPES),
        "arrival": WHOLE,
        **_STAY,
        "violations": _VIOLATIONS,
    },
    {**dict.fromkeys(("id", "job", "distance"), WHOLE), **_PLACE, "load": array_of(WHOLE)},
)
_ROUTE = record(
    "VroomRoute",
    "One vehicle's day.",
    {"vehicle": WHOLE, **_SUMS, "steps": array_of(_STEP)},
    {**_FURTHER_SUMS, "description": TEXT, "geometry": described(TEXT, "An encoded polyline.")},
)
_UNASSIGNED = record(
    "VroomUnassigned",
    "A task on no route.",
    {"id": WHOLE, "type": one_word_of(*request.TASK_TYPES)},
    _PLACE,
)
_TIMES = record(
    "VroomComputingTimes",
    "The milliseconds of each stage.",
    dict.fromkeys(("loading", "solving", "routing"), WHOLE),
)
_SUMMARY = record(
    "VroomSummary",
    "The totals of all routes.",
    {"routes": WHOLE, "unassigned": WHOLE, **_SUMS, "computing_times": _TIMES},
    _FURTHER_SUMS,
)
ANSWER = record(
    "VroomAnswer",
    "VROOM's answer. Times are seconds, and distances metres.",
    {
        "code": WHOLE,
        "summary": _SUMMARY,
        "unassigned": array_of(_UNASSIGNED),
        "routes": array_of(_ROUTE),
    },
)

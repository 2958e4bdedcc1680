"""The JSON schema of a problem file, for editors and for the server's OpenAPI page."""

from collections.abc import Mapping

from gpu_ialns.formats.json_file import Schema, nullable, object_schema
from gpu_ialns.formats.problems.problem_json import FORMAT, VERSION
from gpu_ialns.formats.problems.problem_json.values import PERIOD_KEYS, value_kind
from gpu_ialns.model import PLACE_FIELDS, VEHICLE_FIELDS, Field, Kind
from gpu_ialns.model.field_kinds import LARGEST, NUMBERS
from gpu_ialns.model.fields import BREAK_FIELDS, PROBLEM_FIELDS


def problem_schema() -> Schema:
    """Return the schema, which refers to nothing outside itself."""
    place = {"x": nullable("number"), "y": nullable("number")}
    place |= {a: nullable("number", minimum=-n, maximum=n) for a, n in (("lon", 180), ("lat", 90))}
    place |= _properties({name: f for name, f in PLACE_FIELDS.items() if name != "coordinates"})
    vehicle, top = _properties(VEHICLE_FIELDS), _properties(PROBLEM_FIELDS)
    pause = object_schema(_properties(BREAK_FIELDS), title="Break", required=["length"])
    vehicle["breaks"] |= nullable("array", items=pause)
    top["fleet"] |= nullable("array", items=object_schema(vehicle, title="VehicleType"), minItems=1)
    period = {key: kind.schema for key, kind in PERIOD_KEYS.items()}
    period = object_schema(period, title="Period", required=["start", "end"])
    top["periods"] |= nullable("array", items=period)
    top["places"] = {"type": "array", "items": object_schema(place, title="Place"), "minItems": 1}
    about = {
        "format": {"type": "string", "const": FORMAT},
        "version": {"type": "integer", "minimum": 1, "maximum": VERSION},
    }
    return object_schema(
        {"$schema": nullable("string"), **about, **top},
        title="gpu-ialns problem",
        description="Depots, customers and a fleet. A key that is null counts as left out.",
        required=["format", "version", "places"],
    )


def _properties(fields: Mapping[str, Field]) -> Schema:
    properties = {}
    for field in fields.values():
        unit = " By the hour, with clock times or lon and lat." if field.is_hourly else ""
        schema = value_kind(field).schema | {"description": field.doc + unit}
        if field.kind in NUMBERS - {Kind.TIME}:
            schema["exclusiveMinimum" if field.kind is Kind.SPEED else "minimum"] = field.least
            schema |= {"maximum": field.most} if field.most < LARGEST else {}
        properties[field.key] = schema
    return properties

"""The parts of which the JSON schemas of our outputs are made.

Their objects are open, so that a program which holds one of them to its schema survives a new key.
"""

from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields
from typing import Any, get_type_hints

from gpu_ialns.formats.json_file import Schema, nullable

TEXT: Schema = {"type": "string"}
WHOLE: Schema = {"type": "integer"}
FLAG: Schema = {"type": "boolean"}
ID: Schema = {"type": ["string", "integer"]}
FIGURE = nullable("number")  # It is null if it is not finite.


def array_of(items: Schema, **more: Any) -> Schema:
    return {"type": "array", "items": items, **more}


def pair_of(items: Schema) -> Schema:
    return array_of(items, minItems=2, maxItems=2)


def map_of(values: Schema) -> Schema:
    return {"type": "object", "additionalProperties": values}


def one_word_of(*words: str) -> Schema:
    return {"type": "string", "enum": list(words)}


def or_null(schema: Schema) -> Schema:
    if "title" in schema or "enum" in schema:
        return {"anyOf": [schema, {"type": "null"}]}
    types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    return schema | nullable(*types)


def described(schema: Schema, description: str) -> Schema:
    return schema | {"description": description}


def record(title: str, description: str, always: Schema, sometimes: Schema | None = None) -> Schema:
    """Return the schema of an object that has some keys always, and others where they apply."""
    return {
        "title": title,
        "description": description,
        "type": "object",
        "properties": always | (sometimes or {}),
        "required": list(always),
    }


def of_dataclass(kind: Any, without: Collection[str] = (), **given: Schema) -> Schema:
    """Return the schema of a class that is written field by field. Defaults may be left out.

    The schemas that are `given` are for further keys, and for fields that are no plain values.
    """
    hints, always, sometimes = get_type_hints(kind), Schema(), Schema()
    for field in fields(kind):
        if field.name not in without:
            keys = always if field.default is MISSING else sometimes
            keys[field.name] = given.pop(field.name, None) or _BY_HINT[hints[field.name]]
    return record(kind.__name__, kind.__doc__.partition("\n")[0], always, sometimes | given)


_BY_HINT: Mapping[Any, Schema] = {
    str: TEXT,
    int: WHOLE,
    bool: FLAG,
    float: FIGURE,
    str | int: ID,
    int | None: or_null(WHOLE),
    float | None: FIGURE,
    str | int | None: or_null(ID),
    tuple[float, float] | None: or_null(pair_of(FIGURE)),
}

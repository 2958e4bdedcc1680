"""What JSON formats share: kinds of value, a version, and faults that name the line and the key."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import pairwise
from math import isfinite
from typing import Any, TypeGuard

from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.model import Id

Schema = dict[str, Any]

_UP_TO_A_BRACE = re.compile(r'(?:[^"{}]++|"(?:[^"\\]++|\\.)*+")*+([{}]|\Z)')
_OPENING = re.compile(r"\s*+(\{|\[\s*+[\[{\]\d])")
_OUR_FORMAT = re.compile(r'"format"\s*+:\s*+"gpu-ialns-')


class Record(dict[str, Any]):
    """A JSON object that knows the line on which it opens."""

    line = 1
    path = ""  # such as "routes[2].", once `records_at` or `object_at` has found it
    repeated: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class ValueKind:
    """What a key's value must be."""

    description: str
    accepts: Callable[[Any], bool]
    schema: Schema = field(default_factory=dict)


def nullable(*types: str, **more: Any) -> Schema:
    return {"type": [*types, "null"], **more}


def object_schema(properties: Schema, **more: Any) -> Schema:
    return {"type": "object", "additionalProperties": False, "properties": properties, **more}


def recognises(text: str) -> bool:
    """Return whether it is meant as JSON, as one of our files is even with text above it."""
    return bool(_OPENING.match(text) or _OUR_FORMAT.search(text))


def load(text: str, source: Source) -> Record:
    records: list[Record] = []  # in the order in which they close

    def remember(pairs: list[tuple[str, Any]]) -> Record:
        records.append(record := Record(pairs))
        for key, value in record.items():
            if type(value) is list or (type(value) is float and value.is_integer()):
                record[key] = without_point(value)
        if len(record) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            record.repeated = tuple(a for a, b in pairwise(keys) if a == b)
        return record

    try:
        document = json.loads(text, object_pairs_hook=remember)
    except json.JSONDecodeError as error:
        source.refuse(error.lineno, f"column {error.colno}", f"is not valid JSON: {error.msg}")
    except (RecursionError, ValueError):
        source.refuse(None, "", "is nested too deeply, or has a number that is too long")
    if not isinstance(document, Record):
        source.refuse(1, "", "must hold one JSON object")
    for record, line in zip(records, _opening_lines(text), strict=True):
        record.line = line
        for key in record.repeated:
            source.fault(line, quoted(key), "is given twice")
    return document


def without_point(value: Any) -> Any:
    """Return 2.0 as 2, since JSON has one kind of number. Rows of a matrix are left alone."""
    if isinstance(value, list):
        return [without_point(each) if isinstance(each, float) else each for each in value]
    is_exact = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if is_exact else value


def _opening_lines(text: str) -> list[int]:
    """Return the line on which each object opens, in the order in which they close."""
    line, counted = 1, 0
    unclosed, closed = [], []
    for token in _UP_TO_A_BRACE.finditer(text):
        if token[1] == "{":
            line, counted = line + text.count("\n", counted, token.end()), token.end()
            unclosed.append(line)
        elif token[1] == "}":
            closed.append(unclosed.pop())
    return closed


def check_format(document: Record, source: Source, name: str, newest: int) -> None:
    if document.get("format") != name:
        found = quoted(document["format"]) if "format" in document else "missing"
        source.refuse(document.line, "format", f"must be {name!r}, but is {found}")
    version = document.get("version")
    if not is_whole(version) or version < 1:
        source.refuse(document.line, "version", f"must be a whole number, such as {newest}")
    if version > newest:
        message = f"is {version}, but this gpu-ialns reads up to {newest}; upgrade it"
        source.refuse(document.line, "version", message)


def check_keys(record: Record, source: Source, prefix: str, known: Collection[str]) -> None:
    for key in record:
        if key not in known:
            close = get_close_matches(key[:40].lower(), known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"known are {', '.join(known)}"
            source.fault(record.line, prefix.rstrip("."), f"unknown key {quoted(key)}; {hint}")


def accepted_values(
    record: Record, keys: Mapping[str, ValueKind], source: Source, prefix: str = ""
) -> dict[str, Any]:
    """Return the values of the right kind, and report the others. Null counts as left out."""
    check_keys(record, source, prefix, keys)
    values = {}
    for key, kind in keys.items():
        if (value := record.get(key)) is None:
            continue
        if kind.accepts(value):
            values[key] = value
        else:
            message = f"must be {kind.description}, not {quoted(value)}"
            source.fault(record.line, prefix + key, message)
    return values


def records_at(document: Record, key: str, source: Source) -> list[Record]:
    records = document.get(key)
    if not isinstance(records, list) or not all(isinstance(each, Record) for each in records):
        source.refuse(document.line, document.path + key, "must be a list of objects")
    for index, record in enumerate(records):
        record.path = f"{document.path}{key}[{index}]."
    return records


def object_at(document: Record, key: str, source: Source) -> Record:
    if not isinstance(record := document.get(key), Record):
        source.refuse(document.line, document.path + key, "must be an object")
    record.path = f"{document.path}{key}."
    return record


def is_number(value: object) -> TypeGuard[float]:
    return is_whole(value) or (isinstance(value, float) and isfinite(value))


def is_whole(value: object) -> TypeGuard[int]:
    return type(value) is int and abs(value) < 2**63


def is_id(value: object) -> TypeGuard[Id]:
    return is_whole(value) or is_text(value)


def is_text(value: object) -> TypeGuard[str]:
    # JSON can spell half of a surrogate pair, which could never be printed.
    return isinstance(value, str) and not re.search("[\ud800-\udfff]", value)


def list_of(accepts: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(accepts, value))


def object_of(accepts: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(accepts, value.values()))


TEXT = ValueKind("text", is_text, nullable("string"))
NUMBER = ValueKind("a number", is_number, nullable("number"))
FLAG = ValueKind("true or false", lambda value: isinstance(value, bool), nullable("boolean"))
LIST = ValueKind("a list", lambda value: isinstance(value, list))
OBJECT = ValueKind("an object", lambda value: isinstance(value, Record))

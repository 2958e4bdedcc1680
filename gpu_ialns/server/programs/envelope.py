"""A request whose keys are the arguments of one of the library's functions."""

from dataclasses import replace
from typing import Any, NamedTuple

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record, Schema, ValueKind, is_id, list_of, object_schema
from gpu_ialns.formats.json_schemas import ID, array_of, described
from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.problems.problem_json.schema import problem_schema
from gpu_ialns.formats.source import Source


def documented(kind: ValueKind, description: str) -> ValueKind:
    return replace(kind, schema=described(kind.schema, description))


PROBLEM = ValueKind(
    "a JSON problem", json_file.OBJECT.accepts, problem_schema() | {"title": "Problem"}
)
PLAN = ValueKind(
    "a JSON plan", json_file.OBJECT.accepts, {"anyOf": [json_schema.PLAN, json_schema.OUTLINE]}
)
VEHICLES = ValueKind("a list of vehicles' names, drivers or numbers", list_of(is_id), array_of(ID))
LOCKS = {
    "lock": documented(VEHICLES, "Keep these vehicles' or drivers' routes exactly."),
    "keep": documented(json_file.FLAG, "Add new orders, and move nothing else."),
}


class Envelope(NamedTuple):
    title: str
    required: dict[str, ValueKind]
    optional: dict[str, ValueKind]

    @property
    def schema(self) -> Schema:
        keys = {key: kind.schema for key, kind in (self.required | self.optional).items()}
        return object_schema(keys, title=self.title, required=list(self.required))

    def values(self, document: Record, source: Source) -> dict[str, Any]:
        """Return the values that are given, or refuse the request. Null counts as left out."""
        for key in self.required:
            if document.get(key) is None:
                source.fault(document.line, key, "is missing")
        if "format" in document:  # Each of its keys would otherwise get a fault of its own.
            wanted = ", ".join(f'"{key}": ...' for key in self.required)
            source.refuse(document.line, "", f"must be of the form {{{wanted}}}")
        values = json_file.accepted_values(document, self.required | self.optional, source)
        source.raise_faults()
        return values


class Within(Source):
    """The source of what is under one key of a request. Its faults give the whole path."""

    def __init__(self, request: Source, key: str) -> None:
        super().__init__(request.path)
        self._key = key

    def fault(self, line: int | None, field: str, message: str) -> None:
        super().fault(line, f"{self._key}.{field}" if field else self._key, message)

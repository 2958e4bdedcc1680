"""The OpenAPI description, in which every schema that has a title is a named component."""

from typing import Any

from fastapi import FastAPI

from gpu_ialns.formats.json_file import Schema
from gpu_ialns.formats.json_schemas import TEXT, WHOLE, described, record

_CODES = "1 for an internal error, 2 for bad input, 3 for the roads, and 4 past a limit."
REFUSAL = record(
    "Refusal", "Why there is no answer.", {"code": described(WHOLE, _CODES), "error": TEXT}
)
_REFUSALS = {
    "400": "A fault in the request",
    "401": "The token is missing or wrong",
    "413": "Past a limit on size, tasks, vehicles or time",
    "4XX": "Such as a foreign Host or Origin (403), or an upload that stalls (408)",
    "500": "The road server failed, or the engine did",
    "503": "The queue is full, or the request took too long",
}
_OWN = "x-gpu-ialns"  # FastAPI rewrites the schemas that it finds, but passes this key on.


def operation(
    answer: Schema, request: Schema | None = None, example: object = None, status: int = 200
) -> dict[str, Any]:
    """Return the arguments of a route that reads and writes its JSON itself."""
    answers = {str(status): _content(answer) | {"description": answer["description"]}}
    refusals = {code: _content(REFUSAL) | {"description": why} for code, why in _REFUSALS.items()}
    own: dict[str, Any] = {"responses": answers | refusals}
    if request:
        own["requestBody"] = _content(request, example=example) | {"required": True}
    return {"status_code": status, "openapi_extra": {_OWN: own}}


def describe(app: FastAPI) -> None:
    """Have the app's description made of its routes' `operation`s, when it is first asked for."""
    app.router.generate_unique_id_function = lambda route: route.name
    generated = app.openapi

    def description() -> dict[str, Any]:
        if app.openapi_schema is None:
            _complete(generated())
        return generated()

    app.openapi = description  # type: ignore[method-assign]


def _complete(description: dict[str, Any]) -> None:
    components: dict[str, Schema] = {}
    for methods in description["paths"].values():
        for method in methods.values():
            method |= _with_references(method.pop(_OWN, {}), components)
    description.setdefault("components", {})["schemas"] = dict(sorted(components.items()))


def _with_references(value: Any, components: dict[str, Schema]) -> Any:
    """Return a copy in which each schema with a title has moved to the components."""
    if isinstance(value, list):
        return [_with_references(each, components) for each in value]
    if not isinstance(value, dict):
        return value
    copy = {key: _with_references(each, components) for key, each in value.items()}
    if not isinstance(title := copy.get("title"), str):
        return copy
    assert components.setdefault(title, copy) == copy, f"two schemas are called {title}"
    return {"$ref": f"#/components/schemas/{title}"}


def _content(schema: Schema, **more: object) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": schema, **more}}}

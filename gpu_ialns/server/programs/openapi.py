"""The OpenAPI description, in which every schema that has a title is a named component."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI

from gpu_ialns.formats.json_file import Schema
from gpu_ialns.formats.json_schemas import TEXT, WHOLE, described, record

_CODES = "1 for an internal error, 2 for bad input, 3 for the roads, and 4 past a limit."
REFUSAL = record(
    "Refusal", "Why there is no answer.", {"code": described(WHOLE, _CODES), "error": TEXT}
)
POST_REFUSALS = {
    "400": "A fault in the request",
    "413": "Past a limit on size, tasks, vehicles or time",
    "500": "The road server failed, or the engine did",
    "503": "The queue is full, or the request took too long",
}
_ANY_REFUSAL = {"4XX": "Such as a wrong token (401), or a foreign Host or Origin (403)"}
_OWN = "x-gpu-ialns"  # FastAPI rewrites the schemas that it finds, but passes this key on.


def operation(
    name: str,
    answer: Schema,
    request: Schema | None = None,
    example: object = None,
    *,
    status: int = 200,
    refusals: Mapping[str, str] = POST_REFUSALS,
) -> dict[str, Any]:
    """Return the arguments of a route that reads and writes its JSON itself."""
    responses = {str(status): _content(answer) | {"description": answer["description"]}}
    own: dict[str, Any] = {"responses": responses | _refusals(refusals)}
    if request:
        own["requestBody"] = _content(request, example=example) | {"required": True}
    return {
        "operation_id": name,
        "summary": name.replace("_", " ").capitalize(),
        "status_code": status,
        "responses": {"4XX": {}},  # FastAPI would otherwise describe its own 422.
        "openapi_extra": {_OWN: own},
    }


def describe(app: FastAPI) -> None:
    """Have the app's description take in the `operation` of each of its routes."""
    generated = app.openapi
    app.openapi = lambda: _completed(generated())  # type: ignore[method-assign]


def _completed(description: dict[str, Any]) -> dict[str, Any]:
    components = description.setdefault("components", {}).setdefault("schemas", {})
    for methods in description["paths"].values():
        for method in methods.values():
            own = method.pop(_OWN, {})
            own["responses"] = own.get("responses", method["responses"]) | _refusals(_ANY_REFUSAL)
            method |= _with_references(own, components)
    return description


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


def _refusals(reasons: Mapping[str, str]) -> dict[str, Any]:
    return {status: _content(REFUSAL) | {"description": why} for status, why in reasons.items()}


def _content(schema: Schema, **more: object) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": schema, **more}}}

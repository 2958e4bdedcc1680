"""Requests that are answered in this process, and held to their schemas."""

import json
from functools import cache

from jsonschema import Draft202012Validator

from gpu_ialns.formats.problems.problem_json.writing import render
from gpu_ialns.server.settings import Work

WORK = Work(search={"backend": "cpu", "chains": 2, "threads": 1})
# Dave leaves at 08:00, and is at a at 08:10, at b at 08:25 and at c at 08:40.
DAY = {
    "format": "gpu-ialns-problem",
    "version": 2,
    "speed": 60,
    "fleet": [
        {"name": "Van A", "drivers": ["Dave"], "capacity": 10, "count": 1},
        {"name": "Van B", "drivers": ["Sue"], "capacity": 10, "count": 1},
    ],
    "places": [
        {"id": "depot", "x": 0, "y": 0, "ready": "08:00", "due": "12:00"},
        {"id": "a", "x": 10, "y": 0, "delivery": 3, "due": "08:10", "service": 5},
        {"id": "b", "x": 20, "y": 0, "delivery": 4, "due": "08:30", "service": 5},
        {"id": "c", "x": 30, "y": 0, "delivery": 2, "service": 5, "details": {"name": "Crown"}},
    ],
}


def outline(*routes):
    return {"routes": [{"customers": list(route)} for route in routes]}


def routes_of(plan):
    return {route["vehicle"]: route["customers"] for route in plan["routes"]}


def document_of(problem):
    return json.loads(render(problem))


def on_a_map(**changes):
    """Return a problem whose one trip is 6.5 km by the mock's roads."""
    places = [{"id": "depot", "lon": 7.4, "lat": 43.7}, {"id": "a", "lon": 7.41, "lat": 43.72}]
    return {"format": "gpu-ialns-problem", "version": 2, "places": places} | changes


def closed(schema):
    """Return the schema in which no object has a key that is not described."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    is_open = "properties" in schema and "additionalProperties" not in schema
    copy = {key: closed(each) for key, each in schema.items()}
    return copy | {"additionalProperties": False} if is_open else copy


def read(kind, body, work=WORK, **query):
    return kind.read(work, json.dumps(body).encode(), query, lambda _: False)


def ask(kind, body, work=WORK, **query):
    answer = json.loads(kind.run(work, read(kind, body, work, **query), lambda _: False))
    for validator, document in zip(_validators(kind), (body, answer), strict=True):
        validator.validate(document)
    return answer


@cache
def _validators(kind):
    return Draft202012Validator(kind.REQUEST), Draft202012Validator(closed(kind.ANSWER))

"""The requests and refusals that the OpenAPI page describes."""

from typing import Any

from gpu_ialns.formats.problems.problem_json import FORMAT, VERSION
from gpu_ialns.formats.problems.problem_json.schema import problem_schema
from gpu_ialns.formats.vroom import schema as vroom

Json = dict[str, Any]


def _body(schema: Json, example: Json) -> Json:
    content = {"application/json": {"schema": schema, "example": example}}
    return {"requestBody": {"required": True, "content": content}}


VROOM_REQUEST = _body(vroom.request_schema(), vroom.EXAMPLE)
PROBLEM = _body(
    problem_schema(),
    {
        "format": FORMAT,
        "version": VERSION,
        "fleet": [{"count": 2, "capacity": 10}],
        "places": [
            {"id": "depot", "x": 0, "y": 0},
            {"id": "inn", "x": 3, "y": 4, "delivery": 6},
            {"id": "shop", "x": 6, "y": 8, "delivery": 3, "pickup": 8},
        ],
    },
)
REFUSALS: dict[int | str, Json] = {
    400: {"description": 'A fault in the request, as {"code": 2, "error": "…"}'},
    401: {"description": "The token is missing or wrong"},
    413: {"description": "Past a limit on size, tasks, vehicles or time (code 4)"},
    "4XX": {"description": "A foreign Host or Origin (403), or an upload that stalls (408)"},
    500: {"description": "The road server failed (code 3), or the engine did (code 1)"},
    503: {"description": "The queue is full, or the request took too long"},
}

"""The requests that the OpenAPI page offers to try."""

from gpu_ialns.formats.problems.problem_json import FORMAT, VERSION

VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 300, 420], [310, 0, 180], [400, 200, 0]]}},
}
PROBLEM = {
    "format": FORMAT,
    "version": VERSION,
    "fleet": [{"count": 2, "capacity": 10}],
    "places": [
        {"id": "depot", "x": 0, "y": 0},
        {"id": "inn", "x": 3, "y": 4, "delivery": 6},
        {"id": "shop", "x": 6, "y": 8, "delivery": 3, "pickup": 8},
    ],
}
CHECK = {"problem": PROBLEM, "plan": {"routes": [{"customers": ["inn", "shop"]}]}}
REPLAN = CHECK | {"now": 2, "late": {"1": 15}}
OFFER = CHECK | {"order": {"id": "mill", "x": 0, "y": 8}, "slots": [[0, 5], [10, 20]]}
BATCH = {"problems": [PROBLEM, PROBLEM | {"fleet": [{"capacity": 8}]}]}

"""Reading the routes of an answer, or the steps of a request, as a plan for the request."""

import re
from collections import defaultdict

from gpu_ialns.formats.json_file import Record, is_number, records_at
from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.formats.vroom.request import ID, STEP_TYPES, TASK_TYPES, task_id
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.vehicles import crews


def has_routes(document: Record) -> bool:
    is_request = isinstance(document.get("vehicles"), list) and "routes" not in document
    return "format" not in document and (is_request or "code" in document)


def parse_routes(
    document: Record, source: Source, problem: Problem
) -> tuple[list[list[Id]], list[int], float | None]:
    """Return the routes, their vehicles' numbers in the problem's fleet, and the stated cost."""
    if document.get("code", 0) != 0:
        error = quoted(document.get("error", "it gives no reason"))
        message = f"is {quoted(document['code'])} and not the number 0, so this is no plan: {error}"
        source.refuse(document.line, "code", message)
    key, own = ("routes", "vehicle") if "code" in document else ("vehicles", "id")
    numbers, routes, vehicles = _vehicle_numbers(problem), [], []
    for place, route in enumerate(records_at(document, key, source)):
        if not (tasks := _tasks(route, f"{key}[{place}]", source)):
            continue
        if free := numbers.get(str(route.get(own))):
            routes.append(tasks)
            vehicles.append(free.pop(0) if len(free) > 1 else free[0])
        else:
            message = f"the problem has no vehicle with the id {quoted(route.get(own))}"
            source.fault(route.line, f"{key}[{place}].{own}", message)
    source.raise_faults()
    summary = document.get("summary")
    cost = summary.get("cost") if isinstance(summary, Record) else None
    return routes, vehicles, cost if is_number(cost) else None


def _vehicle_numbers(problem: Problem) -> dict[str, list[int]]:
    """Return the numbers of the vehicles with each id. VROOM lets vehicles share one."""
    numbers = defaultdict(list)
    for crew in crews(problem):
        for number, driver in crew.items():
            if named := re.match(r"id (\d+)", driver):
                numbers[named[1]].append(number)
    return numbers


def _tasks(route: Record, path: str, source: Source) -> list[Id]:
    tasks = []
    for place, step in enumerate(records_at(route, "steps", source) if route.get("steps") else ()):
        kind, number = step.get("type"), step.get("id", step.get("job", -1))
        if kind not in STEP_TYPES:
            source.fault(step.line, f"{path}.steps[{place}].type", f"{quoted(kind)} is no step's")
        elif kind in TASK_TYPES and not ID.accepts(number):
            source.fault(step.line, f"{path}.steps[{place}].id", f"must be {ID.description}")
        elif kind in TASK_TYPES:
            tasks.append(task_id(kind, number))
    return tasks

"""What the workers do with the board's plan: search for it, judge it, and trace its streets."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from pathlib import Path

from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.judge.sharing import day_of
from gpu_ialns.model import InputError, Plan, Result
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.plan import cancelled_stops, changes_of, fixed_stops
from gpu_ialns.model.roster import Matching
from gpu_ialns.model.wording import first_few
from gpu_ialns.planning.editing.moves import moved, without_cancelled
from gpu_ialns.planning.replanning.changes import as_one_round
from gpu_ialns.planning.replanning.old_plan import as_driven
from gpu_ialns.planning.replanning.replan import replan
from gpu_ialns.planning.replanning.snapshot import require_not_earlier
from gpu_ialns.report.drawing import street_line
from gpu_ialns.roads import timeouts
from gpu_ialns.search.solve import solve
from gpu_ialns.server.board import sheets
from gpu_ialns.server.board.asked import Asked
from gpu_ialns.server.board.downloads import files_of
from gpu_ialns.server.board.shown import shown
from gpu_ialns.server.calls import Query, as_json, search_arguments

REPORTS = ("late", "at", "broken")
EDIT_SECONDS = 4.0  # With a time limit, cached roads serve while their server is silent.
STREET_SECONDS = 20.0  # The map has straight lines meanwhile.


def settings_of(asked: Asked) -> Query:
    return {key: asked.values[key] for key in asked.values.keys() & {"time_limit"}}


def search(asked: Asked) -> bytes:
    """Plan afresh; or from the plan, and from the time now if vehicles have left."""
    settings, keep = settings_of(asked), asked.values.get("keep", False)
    with timeouts.within(settings.get("time_limit", inf)):
        problem = asked.problem
        arguments = search_arguments(asked.work, settings, asked.report)
    if "plan" not in asked.values:
        return _answer(asked, solve(problem, **arguments), [])
    if asked.now is not None:
        return _replanned(asked, arguments | {"keep": keep})
    if asked.stored.underway or any(map(asked.values.get, REPORTS)):
        raise InputError("The day has begun, so enter the time now.")
    initial = asked.stored.judged(problem)
    found = solve(problem, **arguments, initial=initial, lock=asked.locked, keep=keep)
    return _answer(asked, found, asked.locked)


def _replanned(asked: Asked, arguments: Query) -> bytes:
    assert asked.now is not None
    old, _ = as_driven(asked.stored, Path("the plan"), asked.problem, asked.notes.append)
    late, at, broken = (_by_number(asked.values.get(key, {})) for key in REPORTS)
    at = {vehicle: (stop, asked.now) for vehicle, stop in at.items()}
    # A lock lapses when its vehicle breaks down.
    lock = [vehicle for vehicle in asked.values.get("lock", ()) if vehicle not in broken]
    found = replan(
        asked.problem, old, asked.now, late=late, at=at, broken=broken, lock=lock, **arguments
    )
    old = Matching.of(day_of(asked.problem, found.plan), old).renumbered(old)
    found = replace(found, changes=changes_of(as_one_round(old, found.plan)) or found.changes)
    return _answer(asked, found, list(map(int, asked.stored.as_judged(lock, asked.problem))))


def _by_number(reports: dict) -> dict:
    """Return the reports by numbers, since text would first be taken for a vehicle's name."""
    return {int(name) if name.isdecimal() else name: what for name, what in reports.items()}


@collector_paused()
def judge(asked: Asked) -> bytes:
    """Judge the plan against the form's orders, after the move if there is one."""
    with timeouts.within(EDIT_SECONDS):
        plan = asked.stored.judged(asked.problem)
    if asked.now is not None:
        require_not_earlier(asked.problem, plan, asked.now)
    if asked.move:
        plan = moved(asked.problem, plan, asked.move, asked.now)
    elif any(fault.kind == "unknown" for fault in plan.violations):
        plan = without_cancelled(asked.problem, plan)
    return _answer(asked, plan, asked.locked)


def streets(asked: Asked) -> bytes:
    """Return the lines along the streets for some vehicles."""
    with timeouts.within(STREET_SECONDS):
        plan, wanted = asked.stored.judged(asked.problem), asked.values.get("vehicles", ())
        day, routes = day_of(asked.problem, plan), (r for r in plan.routes if r.vehicle in wanted)
        lines = {str(route.vehicle): street_line(day, route) for route in routes}
    return as_json({n: line.round(5).tolist() for n, line in lines.items() if line is not None})


def _answer(asked: Asked, found: Plan | Result, locked: Sequence[int]) -> bytes:
    plan, result = (found, None) if isinstance(found, Plan) else (found.plan, found)
    document = plan_to_dict(asked.problem, plan, result)
    text = json.dumps(document, separators=(",", ":"), ensure_ascii=False)
    notes = [*_cancelled_too_late(asked, plan), *asked.notes, *document["notes"]]
    facts = shown(asked.problem, plan, sheets.pins_of(asked.work, asked.form)) | {
        "warnings": asked.problem.warnings,
        "notes": list(map(sheets.in_page_words, notes)),
        "files": files_of(asked),
        "isSheet": sheets.is_sheet(asked.work, asked.form),
    }
    return as_json({"plan": text, "shown": facts, "locked": locked})


def _cancelled_too_late(asked: Asked, plan: Plan) -> Iterator[str]:
    served = fixed_stops(plan).keys() - cancelled_stops(plan)
    if names := [name for name in asked.form.cancelled if name in served]:
        yield f"Served before they were cancelled: {first_few(names)}."

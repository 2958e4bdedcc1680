"""Reading a plan, whichever format it is in."""

from gpu_ialns.formats import json_file
from gpu_ialns.formats.plans import plan_json, sol
from gpu_ialns.formats.plans.sheet_routes import read_plan_sheet
from gpu_ialns.formats.plans.sheet_timetable import SheetTimetable
from gpu_ialns.formats.plans.stated_vehicles import named_by_json, named_by_sheet
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath, Notes, check_rereadable, read_unless_workbook
from gpu_ialns.formats.vroom import routes as vroom
from gpu_ialns.model import Plan, Problem
from gpu_ialns.model.collector import collector_paused


@collector_paused()
def read_plan(path: FilePath, problem: Problem, notes: Notes | None = None) -> StoredPlan:
    """Return the routes of a .sol file, a JSON plan, VROOM's JSON or a sheet, told by content.

    Ids that the problem lacks are kept, because a plan may be older than its orders.
    """
    remark = notes or (lambda _: None)
    if text := read_unless_workbook(path):
        if json_file.recognises(text):
            source = Source(path)
            return parse_plan(json_file.load(text, source), source, problem, remark)
        if sol.recognises(text):
            return sol.parse(text, Source(path), problem)
    check_rereadable(path)
    return named_by_sheet(read_plan_sheet(path, problem, notes), problem, remark)


def parse_plan(
    document: json_file.Record, source: Source, problem: Problem, notes: Notes
) -> StoredPlan:
    """Return the routes of a JSON plan, or of VROOM's JSON, that `json_file.load` has read."""
    if vroom.has_routes(document):
        return StoredPlan(*vroom.parse_routes(document, source, problem), rounds_routes=True)
    stored = plan_json.parse(document, source, problem)
    return named_by_json(stored, document, source, problem, notes)


def read_and_judge(
    path: FilePath, problem: Problem, notes: Notes
) -> tuple[StoredPlan, Plan, list[str]]:
    """Return the plan as stored and as judged, and warnings where a sheet's times differ."""
    stored = read_plan(path, problem, notes)
    plan = stored.judged(problem)
    return stored, plan, list(SheetTimetable(stored, problem, plan).warnings())

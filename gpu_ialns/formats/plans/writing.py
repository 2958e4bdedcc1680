"""Writing a plan in the format that a file's extension names."""

import json
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.formats.plans import driver_folder, geojson, plan_sheet, sol
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.sheets.libraries import require_workbook_writer
from gpu_ialns.judge.sharing import day_of
from gpu_ialns.model import InputError, OperatorStats, Plan, Problem, Progress, Result
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.details import with_details
from gpu_ialns.model.plan import changes_of
from gpu_ialns.report import page, picture
from gpu_ialns.report.schedule import Schedule
from gpu_ialns.report.tiles import Tiles

SUFFIXES = (".sol", ".json", ".csv", ".xlsx", ".geojson", ".png", ".svg", ".html")
MAP_SUFFIXES = (".geojson", ".png", ".svg")
MOST_INDENTED = 20_000  # customers; indenting JSON doubles its size, and is five times as slow


class PlanWithHistory(NamedTuple):
    """A plan, with what its file says of the search that found it."""

    plan: Plan
    history: tuple[Progress, ...] = ()
    operators: tuple[OperatorStats, ...] = ()


@collector_paused()
def write(
    path: str | PathLike[str],
    problem: Problem,
    plan: Plan | Result | PlanWithHistory,
    *,
    tiles: str | None = None,
    tiles_credit: str | None = None,
) -> None:
    """Write a plan as .sol, .json, .csv, .xlsx, .geojson, .png, .svg or .html.

    Given the whole `Result` of a search, .json and .html also tell how the plan was found.

    Args:
        tiles: A street map for .html: an address with {z}, {x} and {y}, or a folder of tiles.
        tiles_credit: Its attribution, if that is not OpenStreetMap's.
    """
    check_output(path, problem)
    found = PlanWithHistory(plan) if isinstance(plan, Plan) else plan
    plan, problem = found.plan, day_with_details(problem, found.plan)
    street_map = None if tiles is None else Tiles.of(str(tiles), tiles_credit, problem)
    content: bytes | str
    match suffix := Path(path).suffix.lower():
        case ".sol":
            content = sol.render(problem, plan)
        case ".json":
            document = plan_to_dict(problem, plan, found if isinstance(found, Result) else None)
            indent = 2 if len(problem.customers) <= MOST_INDENTED else None
            content = json.dumps(document, indent=indent, ensure_ascii=False) + "\n"
        case ".csv" | ".xlsx":
            content = plan_sheet.render(problem, plan, suffix)
        case ".geojson":
            content = geojson.render(problem, plan)
        case ".png" | ".svg":
            content = picture.render(problem, plan, suffix)
        case _:
            content = page.render(problem, plan, found.history, found.operators, street_map)
    write_atomically(Path(path), content)


@collector_paused()
def write_driver_pages(
    folder: str | PathLike[str], problem: Problem, plan: Plan | Result | PlanWithHistory
) -> None:
    """Write vehicle-1.html and so on: a page for each driver's phone.

    Such a page from an earlier plan, whose vehicle now stays in, is replaced by one that says so.
    """
    found = plan if isinstance(plan, Plan) else plan.plan
    driver_folder.write_pages(Path(folder), Schedule(day_with_details(problem, found), found))


def check_output(path: str | PathLike[str], problem: Problem) -> None:
    """Refuse what could not be written, so that no search is wasted on it."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: a plan's file name must end in one of {', '.join(SUFFIXES)}")
    if suffix in MAP_SUFFIXES and problem.coordinates is None:
        raise InputError(
            f"{path}: a map needs coordinates, and this problem has none; .html works without them"
        )
    if suffix == ".xlsx":
        require_workbook_writer(path)
    check_writable(Path(path))


def day_with_details(problem: Problem, plan: Plan) -> Problem:
    """Return the problem with the stops already driven to, even if their rows are gone."""
    day, changes = day_of(problem, plan), changes_of(plan)
    if changes is None:
        return day
    gone = set(map(str, day.ids)) - set(map(str, problem.ids))
    return with_details(day, {name: changes.details[name] for name in gone & {*changes.details}})

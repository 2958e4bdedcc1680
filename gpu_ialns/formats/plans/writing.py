"""Writing a plan in the format that a file's extension names."""

import json
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.formats.plans import geojson, plan_sheet, sol
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.judge.underway import with_fixed_stops
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress, Result
from gpu_ialns.report import page, picture

SUFFIXES = (".sol", ".json", ".csv", ".xlsx", ".geojson", ".png", ".svg", ".html")
MAP_SUFFIXES = (".geojson", ".png", ".svg")


class TracedPlan(NamedTuple):
    """A plan, with what its file remembers of the search that found it."""

    plan: Plan
    history: tuple[Progress, ...] = ()
    operators: tuple[OperatorStats, ...] = ()


def write(path: str | PathLike[str], problem: Problem, plan: Plan | Result | TracedPlan) -> None:
    """Write a plan as .sol, .json, .csv, .xlsx, .geojson, .png, .svg or .html.

    Given the whole `Result` of a search, .json and .html also tell how the plan was found.
    """
    check_output(path, problem)
    found = TracedPlan(plan) if isinstance(plan, Plan) else plan
    problem = with_fixed_stops(problem, found.plan.underway)
    write_atomically(Path(path), _render(Path(path).suffix.lower(), problem, found))


def check_output(path: str | PathLike[str], problem: Problem) -> None:
    """Refuse what could not be written, so that no search is wasted on it."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: a plan's file name must end in one of {', '.join(SUFFIXES)}")
    if suffix in MAP_SUFFIXES and problem.coordinates is None:
        raise InputError(
            f"{path}: a map needs coordinates, and this problem has none; .html works without them"
        )
    check_writable(Path(path))


def _render(suffix: str, problem: Problem, found: Result | TracedPlan) -> bytes | str:
    plan = found.plan
    match suffix:
        case ".sol":
            return sol.render(problem, plan)
        case ".json":
            document = plan_to_dict(problem, plan, found if isinstance(found, Result) else None)
            return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        case ".csv" | ".xlsx":
            return plan_sheet.render(problem, plan, suffix)
        case ".geojson":
            return geojson.render(problem, plan)
        case ".png" | ".svg":
            return picture.render(problem, plan, suffix)
        case _:
            return page.render(problem, plan, found.history, found.operators)

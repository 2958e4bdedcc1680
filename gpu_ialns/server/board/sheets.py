"""What the workers do for the page: say how a sheet is read, and plan it."""

import re
import shutil
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, field, fields
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import (
    FLAG,
    NUMBER,
    OBJECT,
    TEXT,
    ValueKind,
    is_number,
    is_text,
    list_of,
)
from gpu_ialns.formats.plans.writing import MAP_SUFFIXES, write, write_driver_pages
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.reading import survey_orders
from gpu_ialns.formats.problems.orders.ties.reading import is_only_shown
from gpu_ialns.formats.problems.reading import is_sheet, read
from gpu_ialns.formats.problems.roads.asking import NoMapError
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.vocabulary import ORDERS, TIES
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import FIELDS, PLACE_FIELDS, Floats, InputError, Kind, Problem, Result
from gpu_ialns.model.problem import has_matrices, streets_of
from gpu_ialns.roads import timeouts
from gpu_ialns.roads.roads import Roads, RoadTravel, straight_travel
from gpu_ialns.server.calls import check_search, load_json, reporting, require_size, search
from gpu_ialns.server.settings import Limits, Work
from gpu_ialns.server.worker import Report

Json = dict[str, Any]

DOWNLOADS = (".html", ".xlsx", ".csv", ".json", ".geojson", ".png")
_FILE = {"name": TEXT, "data": TEXT}
_COLUMNS = ValueKind(
    "an object of headings",
    lambda value: isinstance(value, dict) and all(h is None or is_text(h) for h in value.values()),
)
# The options of `read` that the page may send. None of them names a file or an address.
_READING = {
    **dict.fromkeys(("sheet", "day", "depot", "times", "encoding", "traffic"), TEXT),
    **{f.name: FLAG if f.kind is Kind.FLAG else NUMBER for f in FIELDS if f.is_option},
    "speed": ValueKind("a number, or text such as 30 mph", lambda v: is_text(v) or is_number(v)),
    "split": FLAG,
    "depot_at": ValueKind("two numbers", list_of(NUMBER.accepts)),
    "columns": _COLUMNS,
    "ignore": ValueKind("a list of headings", list_of(is_text)),
}
_FORM = {"orders": OBJECT, "fleet": OBJECT, "time_limit": NUMBER, **_READING}
_LOADS = [name for name, each in PLACE_FIELDS.items() if each.kind is Kind.LOAD]
_USUAL_LOADS = [f"{name}: {what}" for name in _LOADS for what in ("weight", "volume", "pallets")]


@dataclass(frozen=True)
class Form:
    """What the page sends: its files, and the arguments of `read` and of `solve`."""

    files: dict[str, tuple[str, bytes]]  # each one's name and content
    reading: Json
    search: Json


@dataclass(frozen=True)
class _DryRunRoads(Roads):
    """Straight lines in place of a server, to find a sheet's faults. No plan is made with them."""

    limits: Limits = field(default_factory=Limits)

    def travel(self, profile: str, points: Floats, *_: Any) -> RoadTravel:
        self.server(profile)
        self.limits.require(tasks=len(points) - min(len(points) // 10 + 1, self.limits.vehicles))
        return straight_travel(points, 100.0)


def describe(work: Work, body: bytes, _: Report) -> Json:
    form, notes = _form(body), list[str]()
    found: Json = {"roads": bool(work.roads.addresses), "seconds": work.limits.seconds}
    with _unpacked(form) as (orders, options):
        with suppress(InputError):  # `read` will say why.
            found |= _columns(orders, options) if is_sheet(orders, options.get("encoding")) else {}
        try:
            problem = _dry_run(work, orders, options, notes.append)
        except InputError as error:
            return found | {"error": str(error)}
    for column in found.get("columns", ()):
        if column["field"] in TIES and is_only_shown(column["heading"], notes):
            column["field"] = ""
    notes = [note for note in notes if not note.startswith(("Warning: ", "Columns "))]
    return found | {"orders": len(problem.customers), "notes": notes, "warnings": problem.warnings}


def check_form(work: Work, body: bytes, _: Report) -> tuple[Form, bool]:
    """Return the form, and whether its travel is to come from the road server."""
    form = _form(body)
    check_search(form.search, work.limits)
    with _unpacked(form) as (orders, options):
        return form, bool(streets_of(_dry_run(work, orders, options, lambda _: None)))


def plan(work: Work, form: Form, on_roads: bool, report: Report) -> Json:
    seconds = form.search.get("time_limit", inf)
    with timeouts.within(seconds), _unpacked(form) as (orders, options):
        problem = read(orders, **options, roads=reporting(work.roads, report) if on_roads else None)
        result = search(work, problem, form.search, report)
        return {} if report({"writing": True}) else _downloads(problem, result, Path(orders).stem)


def _form(body: bytes) -> Form:
    document, source = load_json(body)
    values = json_file.accepted_values(document, _FORM, source)
    files: dict[str, tuple[str, bytes]] = {}
    for key in [key for key in ("orders", "fleet") if key in values]:
        file = json_file.accepted_values(values.pop(key), _FILE, source, f"{key}.")
        name = re.sub(r"[^\w. -]", "_", file.get("name", ""))[-60:].strip(". ") or key
        try:
            files[key] = name, b64decode(file.get("data", ""), validate=True)
        except ValueError:
            source.fault(None, f"{key}.data", "is not base64")
    source.raise_faults()
    if "orders" not in files:
        source.refuse(None, "orders", "is missing")
    search = {"time_limit": values.pop("time_limit")} if "time_limit" in values else {}
    return Form(files, values, search)


@contextmanager
def _unpacked(form: Form) -> Iterator[tuple[str, Json]]:
    """Yield the orders' path and the options of `read`, in a folder that no message names."""
    with TemporaryDirectory() as folder, chdir(folder):
        paths = {}
        for key, (name, content) in form.files.items():
            paths[key] = name if not Path(name).exists() else f"{key} {name}"
            Path(paths[key]).write_bytes(content)
        yield paths.pop("orders"), form.reading | paths


def _dry_run(work: Work, orders: str, options: Json, notes: Notes) -> Problem:
    """Read the problem as if by road, unless it has a speed, a matrix, or no lat and lon."""
    roads = _DryRunRoads(work.roads.addresses, limits=work.limits)
    is_wanted = roads.addresses and "speed" not in options and not _has_matrix(orders)
    try:
        problem = read(orders, **options, roads=roads if is_wanted else None, notes=notes)
    except NoMapError:
        problem = read(orders, **options, notes=notes)
    require_size(problem, work.limits)
    return problem


def _has_matrix(orders: str) -> bool:
    with suppress(InputError):
        problem = None if is_sheet(orders, None) else read(orders)
        return problem is not None and has_matrices(problem)
    return False


def _columns(orders: str, options: Json) -> Json:
    known = {each.name: options[each.name] for each in fields(Options) if each.name in options}
    table, used, has_fleet = survey_orders(orders, Options(**known))
    chosen = {column.position: _field(column) for column in used}
    loads = [c.meaning.dimension for c in used if c.meaning.field in _LOADS]
    return {
        "columns": [
            {
                "heading": heading,
                "field": chosen.get(position, ""),
                "cells": [row.cells[position][:60] for row in table.rows[:4]],
            }
            for position, heading in enumerate(table.header[:200])
            if heading
        ],
        "fields": list(dict.fromkeys([*ORDERS.fields, *_USUAL_LOADS, *chosen.values()])),
        "loads": list(dict.fromkeys(filter(None, loads))),
        "has_fleet": has_fleet,
    }


def _field(column: Column) -> str:
    """Return the column's field, as the option `columns` names it."""
    name, dimension = column.meaning.field.removesuffix("_by_type"), column.meaning.dimension
    return f"{name}: {dimension}" if dimension else name


def _downloads(problem: Problem, result: Result, name: str) -> Json:
    (folder := Path("the plan's files")).mkdir()
    failures = []
    for suffix in DOWNLOADS:
        try:
            if problem.coordinates is not None or suffix not in MAP_SUFFIXES:
                write(folder / f"{name}-plan{suffix}", problem, result)
        except InputError as error:
            failures.append(f"There is no {suffix} file: {error}")
    pages = folder / "pages"
    write_driver_pages(pages, problem, result)
    shutil.make_archive(str(folder / f"{name}-drivers"), "zip", pages)
    files = [path for suffix in (*DOWNLOADS, ".zip") for path in folder.glob(f"*{suffix}")]
    return {
        "files": {path.name: b64encode(path.read_bytes()).decode() for path in files},
        "notes": [*result.notes, *failures],
    }

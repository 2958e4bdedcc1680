"""The answer to `/page/read`: how the form is read. It asks no other server."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from gpu_ialns.formats.problems.orders.loads import load_columns
from gpu_ialns.formats.problems.orders.ties.reading import is_only_shown
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.columns import Column, column_names
from gpu_ialns.formats.sheets.headings import Vocabulary
from gpu_ialns.formats.sheets.sheet import distinct_values
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS, TIES
from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.problem import streets_of
from gpu_ialns.server.board.sheets.additions import added_orders
from gpu_ialns.server.board.sheets.addresses import Addresses
from gpu_ialns.server.board.sheets.files import WARNING, Files, opened, warnings_among
from gpu_ialns.server.board.sheets.form import read_form
from gpu_ialns.server.board.sheets.messages import Messages
from gpu_ialns.server.board.sheets.new_order import new_order
from gpu_ialns.server.board.sheets.reading import Reader
from gpu_ialns.server.board.sheets.survey import Survey, fleet_columns
from gpu_ialns.server.board.sheets.titles import choices, field_of
from gpu_ialns.server.calls import load_json
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

Json = dict[str, Any]

_MOST_COLUMNS, _MOST_DAYS, _SAMPLES, _CELL_LENGTH = 200, 60, 3, 60
_SAID_BY_THE_PAGE = ("Columns ", "To have such a column", "--fleet is used")
_NOTHING_READ: Json = {
    **dict.fromkeys(("orders", "sheet", "vehicles", "own_depot", "new_order")),
    **dict.fromkeys(("by_road", "has_vehicles", "has_ids"), False),
    **dict.fromkeys(("days", "loads", "added", "notes", "warnings", "errors"), ()),
    "unmatched": 0,
}


def describe(work: Work, body: bytes, _: Report) -> Json:
    request, source = load_json(body)
    form = read_form(request.get("form"), source)
    found = _NOTHING_READ | {
        "roads": bool(work.roads.addresses),
        "has_geocoder": work.locator.geocoder is not None,
        "finds_addresses": bool(work.locator),
        "seconds": work.limits.seconds,
        "megabytes": work.limits.megabytes,
    }
    if form.orders is None:
        return found
    with opened(form) as files:
        return found | _reading(work, files)


def _reading(work: Work, files: Files) -> Json:
    survey, problem, failure, notes = None, None, None, list[str]()
    addresses = Addresses(work, files.form, may_guess=True)
    try:
        survey = Survey(files, addresses) if files.is_sheet else None
        problem = Reader(work, files, survey, addresses).dry_run(notes.append)
    except InputError as error:
        failure = error
    messages, notes = Messages(files, survey), list(dict.fromkeys(files.notes + notes))
    warnings = problem.warnings if problem else warnings_among(notes)
    remarks = [note for note in notes if not note.startswith((WARNING, *_SAID_BY_THE_PAGE))]
    found = _of_orders(files, survey, notes) if survey else _of_other_file(problem)
    with suppress(InputError):
        found["vehicles"] = _of_vehicles(files, survey)

    def said(texts: Iterable[str]) -> list[Json]:
        return [messages.of(text)._asdict() for text in texts if addresses.is_sound(text)]

    return found | {
        "unmatched": len(addresses.pending),
        "orders": problem and len(problem.customers),
        "by_road": bool(problem and streets_of(problem)),
        "notes": said(remarks),
        "warnings": said(warnings),
        "errors": [each._asdict() for each in messages.of_error(failure)] if failure else [],
    }


def _of_other_file(problem: Problem | None) -> Json:
    headings = load_columns(problem, "capacity", problem.capacities) if problem else ()
    meanings = filter(None, map(FLEET.meaning, headings))
    loads = [{"name": meaning.dimension, "unit": meaning.unit} for meaning in meanings]
    return {"has_vehicles": problem is not None, "loads": loads}


def _of_orders(files: Files, survey: Survey, notes: Sequence[str]) -> Json:
    table, own = survey.table, files.tables.vehicles
    used = [c for c in survey.columns if not (c.field in TIES and is_only_shown(c.heading, notes))]
    sheet = _sheet(table, files.tabs, survey.orders or table.rows, used, ORDERS, survey.loads)
    on_depot_row = own.header if own and own.source == table.source else ()
    for column in sheet["columns"]:
        column["is_for_vehicles"] = not column["field"] and column["heading"] in on_depot_row
    return {
        "sheet": sheet,
        "own_depot": _glimpse(survey.depots[0]) if survey.depots else None,
        "has_vehicles": own is not None,
        "has_ids": survey.id_column is not None,
        "days": survey.days[:_MOST_DAYS],
        "loads": [{"name": name, "unit": unit} for name, unit in survey.loads.items()],
        "added": [order.id for order in added_orders(files.form, survey)],
        "new_order": new_order(files.form, survey, used),
    }


def _of_vehicles(files: Files, survey: Survey | None) -> Json | None:
    """Describe the sheet of vehicles that is planned with, be it a file or the workbook's tab."""
    if files.form.fleet:
        table, tabs = files.fleet, files.fleet_tabs
    elif survey and files.fleet is None:
        table, tabs = files.tables.vehicles, [t for t in files.tabs if t.tab != survey.table.tab]
    else:
        return None
    if table is None or not any(tab.tab == table.tab for tab in tabs):
        return None
    amounts = survey.loads if survey else {}
    return _sheet(table, tabs, table.rows, fleet_columns(table), FLEET, amounts)


def _sheet(
    table: Table,
    tabs: Sequence[Table],
    rows: Sequence[Row],
    used: Sequence[Column],
    vocabulary: Vocabulary,
    amounts: dict[str, str],
) -> Json:
    fields = {column.position: field_of(column) for column in used}
    shown = fields | {**table.choices}
    return {
        "tabs": [tab.tab.strip() for tab in tabs if tab.tab],
        "tab": table.tab.strip(),
        "header": table.header_line,
        "first_rows": list(map(_glimpse, table.first_rows)),
        "headings": table.header,
        "columns": [
            {
                "heading": table.header[position],
                "name": name,
                "field": shown.get(position, ""),
                "is_used": position in fields,
                "is_corrected": position in table.choices,
                "cells": _samples(rows, position),
            }
            for position, name in enumerate(column_names(table.header)[:_MOST_COLUMNS])
        ],
        "fields": choices(vocabulary, amounts, shown.values()),
    }


def _glimpse(row: Row) -> Json:
    return {"row": row.line, "cells": _shortened([*filter(None, row.cells)][:_SAMPLES])}


def _samples(rows: Sequence[Row], position: int) -> list[str]:
    return _shortened(distinct_values(row.cells[position] for row in rows)[:_SAMPLES])


def _shortened(cells: Sequence[str]) -> list[str]:
    return [cell[:_CELL_LENGTH] for cell in cells]

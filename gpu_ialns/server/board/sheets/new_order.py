"""What the page asks about an order that is to be added."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from gpu_ialns.formats.problems.orders.addresses.columns import MATCH, MATCHED
from gpu_ialns.formats.sheets.columns import Column, column_names
from gpu_ialns.formats.sheets.sheet import is_empty
from gpu_ialns.formats.sheets.vocabulary import POSITION_FIELDS
from gpu_ialns.model.relations import LOCKED_ORDER
from gpu_ialns.server.board.sheets.additions import added_orders, id_heading
from gpu_ialns.server.board.sheets.form import Form
from gpu_ialns.server.board.sheets.survey import Survey
from gpu_ialns.server.board.sheets.titles import field_of, title_of

_NOT_ASKED = ("speed", "depot_flag", LOCKED_ORDER)
_MOST_BOXES, _EXAMPLE_LENGTH = 100, 60


def new_order(form: Form, survey: Survey, used: Sequence[Column]) -> dict[str, Any]:
    """Return an id that is free, and a box for each column that is read or that others fill."""
    names, own_id = column_names(survey.table.header)[:_MOST_BOXES], id_heading(survey)
    fields = {column.position: field_of(column) for column in used if column.position < len(names)}
    needed, rows, boxes = _needed(survey, fields), survey.orders, []
    for position, name in enumerate(names):
        field, cells = fields.get(position, ""), (row.cells[position] for row in rows)
        example = next((cell[:_EXAMPLE_LENGTH] for cell in cells if not is_empty(cell)), "")
        is_ours = name == own_id or name.endswith((MATCH, MATCHED))
        if (field or example) and not is_ours and field not in _NOT_ASKED:
            box = {"heading": name, "field": field, "title": field and title_of(field)}
            boxes.append(box | {"example": example, "is_needed": position in needed})
    return {"id_heading": own_id, "id": _free_id(form, survey), "boxes": boxes}


def _needed(survey: Survey, fields: dict[int, str]) -> list[int]:
    """Return the columns without which an order has no place. With a choice of two, neither is."""
    position = [at for at, field in fields.items() if field in POSITION_FIELDS]
    if not survey.address_columns:
        return position
    return [] if position else [at for at, field in fields.items() if field == "address"][:1]


def _free_id(form: Form, survey: Survey) -> str:
    taken = {*form.cancelled, *(order.id for order in added_orders(form, survey))}
    taken.update(survey.id_column.cells if survey.id_column else ())
    return next(name for number in count(1) if (name := f"new-{number}") not in taken)

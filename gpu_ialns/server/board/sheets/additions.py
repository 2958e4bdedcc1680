"""Reading a sheet with added orders, which must leave the reading of its own rows as it was.

How a column is read depends on all its cells, so one `1,5` could turn every `1,200` into 1.2.
The sheet is therefore read with the new rows and without them, and the two are compared.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numpy as np

from gpu_ialns.formats.problems.orders.amendments import FIRST_ADDED_LINE, Added, with_added
from gpu_ialns.formats.problems.orders.ties.cells import GROUPS
from gpu_ialns.formats.sheets.columns import column_names
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import VEHICLE_FIELDS, InputError, Kind, Problem
from gpu_ialns.model.rows import BLANK, LIST_COLUMNS
from gpu_ialns.places.locator import LookUpNeededError
from gpu_ialns.server.board.sheets.form import Form
from gpu_ialns.server.board.sheets.survey import Survey
from gpu_ialns.server.settings import TooLargeError

_ID = "id"  # the heading of an added order's id, in a sheet that has no such column
_LINE = re.compile(r", line (\d+)")
_MISREAD = "would change how the sheet's own rows are read"
_VEHICLE_TIMES = [name for name, field in VEHICLE_FIELDS.items() if field.kind is Kind.TIME]
_MOST_TRIED = 30  # cells, in search of the one at fault


def id_heading(survey: Survey) -> str:
    column = survey.id_column
    return column_names(survey.table.header)[column.position] if column else _ID


def added_orders(form: Form, survey: Survey) -> list[Added]:
    heading, orders = id_heading(survey), []
    for line, cells in enumerate(form.added, FIRST_ADDED_LINE):
        own = cells.get(heading) or cells.get(_ID, "")
        others = {name: cell for name, cell in cells.items() if name != _ID or cell != own}
        orders.append(Added(line, own, others | ({heading: own} if survey.id_column else {})))
    return orders


class Additions:
    """A table, and the problem that `read` gives for it before any order is added."""

    def __init__(self, table: Table, survey: Survey, read: Callable[[Table], Problem]) -> None:
        self._table, self._survey, self._read = table, survey, read
        self._before = read(table)
        self._as_before = _as_read(self._before, self._before)

    def table_with(self, orders: Sequence[Added], warn: Notes) -> Table:
        """Return the table with these orders, but for those whose ids it has."""
        column = self._survey.id_column
        taken = {*self._before.ids, *(column.cells if column else ())}
        for order in orders:
            if not order.id:
                self._refuse(order, id_heading(self._survey), "is empty")
            if order.id in taken:
                warn(f"The order on line {order.line} is left out: the sheet has that id itself.")
        orders = [order for order in orders if order.id not in taken]
        after = self._attempt(orders)
        if self._harm(after):
            self._blame(orders)
        planned = {*after.ids, *self._table.cancelled} if isinstance(after, Problem) else None
        for order in (order for order in orders if planned and order.id not in planned):
            warn(f"The order on line {order.line} is left out: it is for another day.")
        return with_added(self._table, orders)

    def _attempt(self, orders: Sequence[Added]) -> Problem | InputError:
        try:
            return self._read(with_added(self._table, orders))
        except (TooLargeError, LookUpNeededError):
            raise
        except InputError as error:
            return error

    def _harm(self, after: Problem | InputError) -> str:
        """Return what added orders did to the rest. A fault in their own rows is left for later."""
        if isinstance(after, InputError):
            others = [fault for fault in str(after).split("\n") if not _is_of_added(fault)]
            first = next(iter(others), "").removeprefix(self._table.source).lstrip(",: ")
            return first and f"with it, {first}"
        is_same = _as_read(after, self._before) == self._as_before
        return "" if is_same else _MISREAD

    def _blame(self, orders: Sequence[Added]) -> NoReturn:
        """Refuse the harmful order, and name the cell in whose place the sheet's own does none."""
        while len(orders) > 1 and self._harm(self._attempt(orders[:-1])):
            orders = orders[:-1]
        *earlier, order = orders
        names, harm = column_names(self._table.header), self._harm(self._attempt(orders))
        suspects = dict.fromkeys([*order.cells, *names])
        suspects.pop(id_heading(self._survey), None)
        for name in list(suspects)[:_MOST_TRIED]:
            cells = (row.cells[names.index(name)] for row in self._survey.orders if name in names)
            usual = next(filter(None, cells), "")
            mended = order._replace(cells={**order.cells, name: usual})
            if not self._harm(self._attempt([*earlier, mended])):
                advice = f"; write it like {usual!r:.60}" if usual and harm == _MISREAD else ""
                self._refuse(order, name, harm + advice)
        self._refuse(order, "", harm)

    def _refuse(self, order: Added, heading: str, message: str) -> NoReturn:
        Source(self._table.source).refuse(order.line, heading and f"column {heading!r}", message)


def _is_of_added(fault: str) -> bool:
    line = _LINE.search(fault)
    return bool(line and int(line[1]) >= FIRST_ADDED_LINE)


def _as_read(problem: Problem, before: Problem) -> dict[str, Any]:
    """Return all that the problem says of the orders that were there before."""
    row_of = {name: row for row, name in enumerate(problem.ids)}
    rows = [row_of[name] for row in before.customers if (name := before.ids[row]) in row_of]
    shipped = {row for ends in problem.shipments.tolist() for row in ends}
    found: dict[str, Any] = {
        "depots": [problem.ids[row] for row in problem.depots],
        "shipped": [row in shipped for row in rows],
        "fleet": [[getattr(kind, name) for name in _VEHICLE_TIMES] for kind in problem.fleet],
    }
    for name, blank in BLANK.items():  # A new order may bring a field or a kind of amount.
        if (values := getattr(problem, name)) is None:
            continue
        own = values[rows]
        if (stated := (own != blank) & (own == own)).any():  # NaN is a blank that equals nothing.
            found[name] = np.nonzero(stated)[0].tolist(), own[stated].tolist()
    for name in LIST_COLUMNS:
        if name not in GROUPS or any(getattr(before, name)):  # It may make the first group, too.
            found[name] = [getattr(problem, name)[row] for row in rows]
    return found

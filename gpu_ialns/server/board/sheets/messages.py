"""The readers' errors and warnings, each in the page's words and with its cause.

The readers and the stored problems keep these as nothing but text, so the causes are read from it.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from gpu_ialns.formats.problems.orders.amendments import FIRST_ADDED_LINE, Added
from gpu_ialns.formats.sheets.columns import column_names
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.model import InputError
from gpu_ialns.server.board.sheets.additions import added_orders
from gpu_ialns.server.board.sheets.files import TYPED_VEHICLES, Files
from gpu_ialns.server.board.sheets.survey import Survey
from gpu_ialns.server.board.sheets.words import (
    BOXES,
    QUOTED,
    as_sentence,
    flags_in,
    in_page_words,
    outside_quotes,
)

ORDERS, VEHICLES, ADDED = "orders", "vehicles", "added"

_PART_OF_BOX = dict.fromkeys(("sheet", "day", "times", "encoding"), ORDERS)
_PART_OF_BOX |= dict.fromkeys(("depot", "depot_at"), "depot")
_PART_OF_BOX |= dict.fromkeys(("speed", "traffic"), "travel")
_COLUMNS = re.compile(rf"\b(?:[Cc]olumns?|they are in|under) ({QUOTED})(?: and ({QUOTED}))?")
_LINES = re.compile(r"\bline(s?) (\d+(?:(?:, | and )\d+\b(?! more))*)", re.IGNORECASE)
_OF_VEHICLES = re.compile(
    r" of the vehicles|\b[Tt]he vehicles? (type )?on line|--profile|--fleet|"
    r"^No (capacity|number of vehicles)|^The fleet|^All vehicles"
)
_ENDS_IF_CHOSEN = re.compile(r"--ignore|--column|plan does not respect|only shown")
_NOT_UNDERSTOOD = "The plan takes no account of it. If it matters, choose what it holds."


class Message(NamedTuple):
    text: str  # It can stand alone.
    part: str  # of the form
    box: str | None = None  # a key of the form, or of a typed row
    row: int | None = None  # a line of the part's sheet, or the index of a typed row
    columns: Sequence[int] = ()  # positions in that sheet
    can_confirm: bool = False  # It ends once the planner chooses for the column what it gives now.
    brief: str | None = None  # for beside its cause, if the text is long and may come many times


class Messages:
    def __init__(self, files: Files, survey: Survey | None) -> None:
        self._fleet_file = files.form.fleet
        self._added = (
            {each.line: each for each in added_orders(files.form, survey)} if survey else {}
        )
        self._tables = {ORDERS: survey.table if survey else None, VEHICLES: None}
        with suppress(InputError):
            self._tables[VEHICLES] = files.fleet or (files.tables.vehicles if survey else None)

    def of_error(self, error: InputError) -> list[Message]:
        return list(map(self.of, str(error).split("\n")))

    def of(self, said: str) -> Message:
        part = self._part(said)
        if (table := self._tables[part]) is None:
            return _with_box(Message(as_sentence(in_page_words(said)), part), said)
        said = _without_source(said, table)
        text = outside_quotes(in_page_words(said), lambda text: self._with_rows(text, table))
        first = _LINES.search(re.sub(QUOTED, "", said))
        line = int(re.split(r"\D", first[2])[0]) if first else None
        message = Message(as_sentence(text), part, None, line, _columns_named(said, table))
        if line in self._added:
            return self._of_added(message.text, self._added[line], said)
        if " is a depot, and " in said:  # Its address was not found.
            return Message(message.text, "depot", "depot_at")
        if table.source == TYPED_VEHICLES:
            box = next((table.choices[position] for position in message.columns), None)
            return Message(message.text, part, box, line and line - 1)
        if part == VEHICLES and said.startswith("line "):
            return message._replace(text=as_sentence(f"vehicles, {text}"))
        if message.columns:
            brief = _NOT_UNDERSTOOD if "does not matter: it is not understood" in said else None
            return message._replace(can_confirm=bool(_ENDS_IF_CHOSEN.search(said)), brief=brief)
        return message if said.startswith("line ") else _with_box(message, said)

    def _part(self, said: str) -> str:
        orders, vehicles = self._tables[ORDERS], self._tables[VEHICLES]
        if self._fleet_file and _is_from(said, self._fleet_file.name):
            return VEHICLES
        if orders and _is_from(said, orders.source):
            return ORDERS
        is_of_column = _columns_named(said, vehicles) and not _columns_named(said, orders)
        is_said = (vehicles and _is_from(said, vehicles.source)) or _OF_VEHICLES.search(said)
        return VEHICLES if is_said or is_of_column else ORDERS

    def _of_added(self, text: str, order: Added, said: str) -> Message:
        named = _COLUMNS.search(said)
        orders = self._tables[ORDERS]
        headings = [*order.cells, *column_names(orders.header if orders else ())]
        box = next((heading for heading in headings if named and repr(heading) == named[1]), None)
        return Message(text, ADDED, box, order.line - FIRST_ADDED_LINE)

    def _with_rows(self, text: str, table: Table) -> str:
        """Return the text with a spreadsheet's rows for lines, and typed rows by name."""
        is_typed = table.source == TYPED_VEHICLES

        def name(number: re.Match[str]) -> str:
            if (order := self._added.get(int(number[0]))) is None:
                return f"{'vehicle kind' if is_typed else 'row'} {number[0]}"
            place = order.line - FIRST_ADDED_LINE + 1
            return f"added order {order.id!r:.60}" if order.id else f"added order number {place}"

        def rows(lines: re.Match[str]) -> str:
            if is_typed or self._added.keys() & map(int, re.findall(r"\d+", lines[2])):
                return re.sub(r"\d+", name, lines[2])
            return f"row{lines[1]} {lines[2]}"

        text = re.sub(r"\b[Tt]he orders? on (?=added order)", "", _LINES.sub(rows, text))
        text = re.sub(r"\S+, on (added order [^,]+),", r"\1", text)  # It was named twice.
        return re.sub(r"\b[Cc]olumn | of the vehicles", "", text) if is_typed else text


def _is_from(said: str, source: str) -> bool:
    return said.startswith((f"{source}:", f"{source},"))


def _without_source(said: str, table: Table) -> str:
    """Leave out the file, which the page shows, and the header's line, which stands for no row."""
    return re.sub(rf"^{re.escape(table.source)}(, line {table.header_line})?[:,] ", "", said)


def _columns_named(said: str, table: Table | None) -> list[int]:
    if table is None or not (found := _COLUMNS.search(said)):
        return []
    names = table.header if found[1] == found[2] else column_names(table.header)
    return [position for position, name in enumerate(names) if repr(name) in found.groups()]


def _with_box(message: Message, said: str) -> Message:
    """Return the message with the first box that it names as its cause, if it names any."""
    boxes = [flag[2:].replace("-", "_") for flag in flags_in(said) if flag in BOXES]
    if not boxes:
        return message
    return Message(message.text, _PART_OF_BOX.get(boxes[0], "rules"), boxes[0])

"""The amounts that a plan sheet gives for the visits to split orders."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from math import inf, nan

import numpy as np

from gpu_ialns.formats.plans.sheet_columns import PART, amount_headings, dimension_names
from gpu_ialns.formats.sheets.numbers import choose_decimal_marks, decimal_marks, parse_number
from gpu_ialns.formats.sheets.sheet import is_empty
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.units import split_unit
from gpu_ialns.formats.sheets.vocabulary import ORDERS
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Id, InputError, Problem
from gpu_ialns.model.parts import Visit
from gpu_ialns.model.split import goods_of, splittable

_SIDES = "delivery", "pickup"


def stated_parts(
    table: Table, ids: Mapping[int, Id], problem: Problem, source: Source
) -> dict[int, Visit]:
    """Return the visits that state their own amounts, by line. `ids` has each line's order."""
    if not problem.split.any():
        return {}
    row_of = {problem.ids[row]: row for row in np.flatnonzero(splittable(problem)).tolist()}
    cells, header = dict(table.rows), [heading.casefold() for heading in table.header]
    lines = defaultdict[Id, list[int]](list)
    for line, name in ids.items():
        lines[name] += [line] * (name in row_of)

    def is_whole(line: int) -> bool:
        """Return whether we wrote it as a whole order, whose amounts may have changed since."""
        part = cells[line][header.index(PART)] if PART in header else ""
        return "waiting" in header and not re.fullmatch(r"\d+ of \d+", part)

    readers, whole, parts = _readers(table, problem, source), goods_of(problem), {}
    for name, own in lines.items():
        if len(own) > 1 or not all(map(is_whole, own)):
            goods = np.array([[read(line) for read in readers] for line in own])
            # A column that only repeats the order says nothing of its parts.
            goods[:, (goods == whole[row_of[name]]).all(axis=0)] = nan
            for line, amounts in zip(own, goods, strict=True):
                delivery, pickup = (tuple(side.tolist()) for side in np.split(amounts, 2))
                parts[line] = Visit(name, delivery, pickup)
    return parts


def _readers(table: Table, problem: Problem, source: Source) -> list[Callable[[int], float]]:
    """Return what reads each column of the goods from a line. It gives NaN for nothing."""
    cells = dict(table.rows)

    def reader(at: int | None) -> Callable[[int], float]:
        if at is None:
            return lambda _: nan
        marks = decimal_marks(split_unit(own[at])[0] for own in cells.values())
        roles = choose_decimal_marks(marks, set(), table.delimiter)

        def read(line: int) -> float:
            try:
                return nan if is_empty(text := cells[line][at]) else _amount(text, roles, problem)
            except InputError as cause:
                source.fault(line, table.header[at], str(cause))
                return nan

        return read

    return [reader(at) for side in _SIDES for at in _columns(table, problem, side)]


def _amount(text: str, roles: dict[str, bool], problem: Problem) -> float:
    number, unit = split_unit(text)
    amount = parse_number(number if unit in problem.load_units else text, roles)
    if not 0 <= amount < inf:
        raise InputError(f"{text!r:.60} is no amount")
    return amount


def _columns(table: Table, problem: Problem, side: str) -> list[int | None]:
    """Return the position of each load dimension's deliveries or pickups, if the sheet has it."""
    header = [heading.casefold() for heading in table.header]
    ours = [heading.casefold() for heading in amount_headings(problem, side)]
    if not {*ours}.isdisjoint(header):
        return [header.index(heading) if heading in header else None for heading in ours]
    # A typed plan may head them as the orders do. Its `load` may be what is on board.
    meanings = {
        at: ORDERS.meaning(heading) for at, heading in enumerate(header) if heading != "load"
    }
    found = {at: m.dimension.casefold() for at, m in meanings.items() if m and m.field == side}
    names = dimension_names(problem)
    matching = (
        [at for at, own in found.items() if own == name or (len(names) == 1 and not (own and name))]
        for name in names
    )
    return [
        own[0] if len(own) == 1 and (len(names) == 1 or all(names)) else None for own in matching
    ]

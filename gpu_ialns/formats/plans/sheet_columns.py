"""The columns of a plan sheet: those that we write, and those that a planner has added."""

import re
from collections.abc import Iterator, Mapping, Sequence

from gpu_ialns.formats.sheets.unused import names_a_limit, rule_warning, warning_for
from gpu_ialns.model import Problem

READ_COLUMNS = ("vehicle", "order", "id")
REPLANNED, LOCKED, PART = "replanned at", "locked", "part"
_TIMES, _AMOUNTS = ("arrival", "waiting", "start", "departure"), ("delivery", "pickup", "load")
# These are written only if some row fills them. The last follow the orders' own columns.
OCCASIONAL = ("ready", "due", "vehicle type", "from depot", "to depot", "unserved")
LAST = ("driver", REPLANNED, "trip", "windows", "late by", "break before", "break after", LOCKED)
_WRITTEN = {*READ_COLUMNS, *_TIMES, *OCCASIONAL, *LAST, PART}
_OF_PLAN = " of the plan"

Rows = dict[int, dict[str, str]]  # by line, and then by heading, in lower case if it is ours


def first_columns(problem: Problem) -> list[str]:
    """Return the headings that every plan sheet begins with."""
    amounts = [heading for kind in _AMOUNTS for heading in amount_headings(problem, kind)]
    return [*READ_COLUMNS, *_TIMES, *amounts]


def amount_headings(problem: Problem, kind: str) -> list[str]:
    """Return the headings of one kind of amount, such as "pickup weight" and "pickup volume"."""
    names = problem.load_names or range(1, problem.capacities.shape[1] + 1)
    return [f"{kind} {name}" for name in names] if len(names) > 1 else [kind]


def dimension_names(problem: Problem) -> list[str]:
    """Return each load dimension's name in lower case, which is empty if it has none."""
    return [name.casefold() for name in problem.load_names] or [""] * problem.capacities.shape[1]


def row_keys(header: Sequence[str]) -> list[str]:
    """Return our own headings in lower case, and the others as they are, but each only once."""
    keys: list[str] = []
    for number, heading in enumerate(header, 1):
        if heading.casefold() in _WRITTEN:
            keys.append(heading.casefold())
        else:
            is_free = heading and heading not in keys
            keys.append(heading if is_free else f"{heading or 'column'} {number}")
    return keys


def added_column_warnings(rows: Mapping[str, Mapping[str, str]], problem: Problem) -> Iterator[str]:
    """Yield a warning for each column that is neither ours nor the orders', and may matter."""
    headings = next(iter(rows.values()), {})
    for heading in headings:
        is_of_replan = heading == "cancelled" and REPLANNED in headings
        if is_of_replan or is_written(heading.casefold(), problem):
            continue
        cells = [row[heading] for row in rows.values()]
        if any(map(names_a_limit, cells)):
            yield rule_warning(heading, _OF_PLAN, f"{next(filter(names_a_limit, cells))!r:.60}")
        elif warning := warning_for(heading, _OF_PLAN, [*zip(rows, cells, strict=True)], rows):
            yield warning


def is_written(heading: str, problem: Problem) -> bool:
    """Return whether our own sheets may have this heading, which is in lower case."""
    given = {name.strip().casefold() for name in problem.details}
    amount = re.fullmatch(r"(?:delivery|pickup|load)(?: \d+| (.+))?", heading)
    is_amount = amount and amount[1] in (None, *(name.casefold() for name in problem.load_names))
    return heading in _WRITTEN or heading.removesuffix(" (given)") in given or bool(is_amount)


def plain_number(text: str) -> float | None:
    # Fifteen digits are all that a float, or a spreadsheet, keeps apart.
    plain = re.fullmatch(r"[+-]?\d{1,15}([.,]\d+)?", text)
    return float(text.replace(",", ".")) if plain else None

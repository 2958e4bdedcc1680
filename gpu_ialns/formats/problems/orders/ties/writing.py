"""A problem's ties as columns, and which of them a sheet has failed to hold."""

from collections.abc import Iterator

from gpu_ialns.formats.problems.orders.ties.cells import GROUPS
from gpu_ialns.formats.sheets.cells import Cell, Columns, filled
from gpu_ialns.formats.sheets.vocabulary import ORDERS, TIES
from gpu_ialns.model import Field, Kind, Problem
from gpu_ialns.model.bindings import name_key, number_in
from gpu_ialns.model.relations import groups_of
from gpu_ialns.model.usage import uses


def columns_of_ties(problem: Problem) -> Columns:
    fields = (field for field in TIES.values() if uses(problem, field))
    return filled({field.heading: _cells(problem, field) for field in fields})


def is_written_anew(heading: str, problem: Problem, written: Columns) -> bool:
    """Return whether a text column is the one that a written tie was read from."""
    tie = ORDERS.tie(heading)
    if tie is None or (own := TIES[tie.field].heading) not in written:
        return False
    texts = problem.details[heading]
    is_alike = all(bool(texts[row]) == bool(written[own][row]) for row in problem.customers)
    return is_alike or heading.casefold() == own


def changed_ties(problem: Problem, copy: Problem) -> Iterator[str]:
    """Yield the heading of each tie that means something else in a copy of the problem."""
    for field in (f for f in TIES.values() if uses(problem, f) or uses(copy, f)):
        if _meaning(problem, field) != _meaning(copy, field):
            yield field.heading


def _cells(problem: Problem, field: Field) -> list[Cell]:
    values = getattr(problem, field.name)
    if field.kind is Kind.NAMES:
        return ["; ".join(sorted(names)) or None for names in values]
    return [(int(value) if field.kind is Kind.WHOLE else value) or None for value in values]


def _meaning(problem: Problem, field: Field) -> list:
    values = getattr(problem, field.name)
    if field.name in GROUPS:
        names = values if field.kind is Kind.NAMES else ([name] * bool(name) for name in values)
        return sorted(groups_of(names).values())
    if field.kind is Kind.NAMES:
        return [{number_in(name) or name_key(name) for name in names} for names in values]
    return list(values)

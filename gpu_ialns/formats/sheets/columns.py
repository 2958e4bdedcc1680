"""Which column of a table gives which field."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import (
    BARE_AMOUNT,
    BARE_DIMENSION,
    CHOSEN,
    CONSTRAINT_WORDS,
    DESCRIPTIVE_WORDS,
    Meaning,
    Vocabulary,
    words,
)
from gpu_ialns.model.errors import InputError

_LABELS = ("id", "type")  # any one of several candidates will do for these


class Column(NamedTuple):
    """A column that is used."""

    position: int
    heading: str
    meaning: Meaning

    @property
    def label(self) -> str:
        return f"{self.meaning.field.replace('_', ' ')} {self.meaning.dimension}".strip()


def match_columns(
    table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str] | None = None
) -> list[Column]:
    """At most one column for each field and dimension. `chosen` maps fields to headings."""
    picked = list(_chosen_columns(table, vocabulary, chosen or {}))
    taken = {column.position for column in picked}
    candidates = picked + [
        Column(position, heading, meaning)
        for position, heading in enumerate(table.header)
        if position not in taken and (meaning := vocabulary.meaning(heading))
    ]
    best: dict[str, Column] = {}
    for column in sorted(candidates, key=lambda column: column.meaning.rank):
        rival = best.get(column.label)
        if rival is None and not _is_overshadowed(column, list(best.values())):
            best[column.label] = column
        elif rival and rival.meaning.rank == column.meaning.rank and column.label not in _LABELS:
            raise InputError(
                f"{table.source}, line {table.header_line}: columns {rival.heading!r} and "
                f"{column.heading!r} could both give {column.label}; rename one"
                + ("" if chosen is None else ", or choose with --column FIELD=HEADING")
            )
    return sorted(best.values())


def unused_columns(table: Table, used: Sequence[Column]) -> dict[str, int]:
    """The position of each other column that holds anything, under a heading of its own."""
    taken = {column.position for column in used}
    filled = {position for row in table.rows for position, cell in enumerate(row.cells) if cell}
    unused: dict[str, int] = {}
    for position, heading in enumerate(table.header):
        if position in filled and position not in taken:
            distinct = heading and heading not in unused
            unused[heading if distinct else f"{heading or 'column'} {position + 1}"] = position
    return unused


def describe_columns(table: Table, used: Sequence[Column]) -> Iterator[str]:
    """Remarks on how the columns were read, and which were not."""
    readings = (
        column.label
        if words(column.heading) == words(column.label)
        else f"{column.heading!r} as {column.label}"
        for column in used
    )
    yield f"Columns read from {table.source}: {', '.join(readings)}."
    unused = unused_columns(table, used)
    if unused:
        yield f"Columns not used for planning: {', '.join(map(repr, unused))}."
    for heading in unused:
        spelled = " ".join(words(heading))
        if CONSTRAINT_WORDS.search(spelled) and not DESCRIPTIVE_WORDS.search(spelled):
            yield f"Column {heading!r} looks like a constraint, but the plan will not respect it."


def _is_overshadowed(column: Column, better: Sequence[Column]) -> bool:
    """Next to `delivery`, a bare `weight` may be anything, such as the weight of one item."""
    rivals = [other.meaning for other in better if other.meaning.field == column.meaning.field]
    if column.meaning.rank == BARE_AMOUNT:
        return bool(rivals)
    return any(
        not rival.dimension and (column.meaning.rank == BARE_DIMENSION or rival.rank == CHOSEN)
        for rival in rivals
    )


def _chosen_columns(
    table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str]
) -> Iterator[Column]:
    for field, heading in chosen.items():
        meaning = vocabulary.meaning(field)
        if meaning is None:
            fields = ", ".join([*vocabulary.fields, *vocabulary.loads])
            raise InputError(f"--column: {field!r} is not a field; the fields are {fields}")
        positions = [at for at, cell in enumerate(table.header) if cell == heading] or [
            at for at, cell in enumerate(table.header) if cell and words(cell) == words(heading)
        ]
        if len(positions) != 1:
            raise InputError(
                f"{table.source}, line {table.header_line}: "
                f"{'several columns are' if positions else 'no column is'} called {heading!r}; "
                f"the headings are {list_headings(table)}"
            )
        stated = vocabulary.meaning(heading)
        unit = meaning.unit or (stated.unit if stated else "")
        yield Column(
            positions[0], table.header[positions[0]], meaning._replace(rank=CHOSEN, unit=unit)
        )


def list_headings(table: Table) -> str:
    return ", ".join(f"{heading!r:.40}" for heading in table.header[:30] if heading)

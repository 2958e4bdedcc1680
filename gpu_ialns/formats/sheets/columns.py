"""Which column of a table gives which field."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from gpu_ialns.formats.sheets import headings
from gpu_ialns.formats.sheets.cells import Unsaved
from gpu_ialns.formats.sheets.headings import CHOSEN, LOOSE, Meaning, Vocabulary, words
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.units import length_among
from gpu_ialns.model import InputError

_LABELS = ("id", "type", "name")  # any one of several candidates will do for these
_UNWANTED = Meaning("", CHOSEN)


class Column(NamedTuple):
    position: int
    heading: str
    meaning: Meaning
    cells: tuple[str, ...]
    is_guessed: bool = False  # only its values say what it gives
    is_ignored: bool = False  # the user wants no guess at it, and no warning of it
    is_shared: bool = False  # it holds for both places of a row that has two
    row_headings: tuple[str, ...] = ()  # where its cells were gathered from two columns

    @property
    def field(self) -> str:
        return self.meaning.field

    @property
    def passes_as(self) -> str:
        """What --column calls it, such as `address`, if it passes through all the same."""
        return "" if self.field else self.meaning.dimension

    @property
    def label(self) -> str:
        return f"{self.field.replace('_', ' ')} {self.meaning.dimension}".strip()

    @property
    def is_settled(self) -> bool:
        """Return whether its values have no say in its meaning, being unsaved or overruled."""
        return self.meaning.rank == CHOSEN or self.has(Unsaved)

    def has(self, kind: type[str]) -> bool:
        """Return whether any cell is of this special kind."""
        return kind in set(map(type, self.cells))

    def giving(self, field: str, rank: int = LOOSE) -> "Column":
        return self._replace(meaning=Meaning(field, rank), is_guessed=False)


def all_columns(
    table: Table,
    vocabulary: Vocabulary,
    chosen: Mapping[str, str | None] | None = None,
    ignored: Collection[str] = (),
) -> list[Column]:
    """Return each column with what its heading says. `chosen` maps fields to headings, or None."""
    meanings = dict(_chosen_meanings(table, vocabulary, chosen or {}))
    names = column_names(table.header)
    off = [vocabulary.chosen(field) for field, name in (chosen or {}).items() if name is None]
    unwanted = {(each.field, each.dimension) for each in off if each}

    def meaning(position: int, heading: str) -> Meaning:
        if table.choices.get(position) == "":
            return _UNWANTED
        if position in table.choices and (named := vocabulary.chosen(table.choices[position])):
            return _as_chosen(named, heading, vocabulary)
        found = vocabulary.meaning(heading) or Meaning("")
        return _UNWANTED if (found.field, found.dimension) in unwanted else found

    return [
        Column(
            position,
            names[position] if position in table.choices else heading,
            meanings.get(position) or meaning(position, heading),
            tuple(row.cells[position] for row in table.rows),
            is_ignored=meaning(position, heading) == _UNWANTED
            or any(is_called(position, heading, name) for name in ignored),
        )
        for position, heading in enumerate(table.header)
    ]


def best_columns(table: Table, candidates: Sequence[Column], advice: str = "") -> list[Column]:
    """Return at most one column for each field and dimension."""

    def standing(column: Column) -> tuple[bool, int]:
        """Return a key that puts filled columns before a template's spare ones."""
        return column.meaning.rank != CHOSEN and not any(column.cells), column.meaning.rank

    best: dict[str, Column] = {}
    for column in sorted((c for c in candidates if c.field), key=standing):
        rival = best.get(column.label)
        must_be_alone = column.label not in _LABELS and column.meaning.rank != LOOSE
        if rival is None and not _is_overshadowed(column, list(best.values())):
            best[column.label] = column
        elif rival and standing(rival) == standing(column) and must_be_alone:
            both = f"{rival.heading!r} and {column.heading!r}"
            raise table.error(f"columns {both} could both give {column.label}; rename one{advice}")
    return sorted(best.values())


def unused_columns(columns: Sequence[Column], used: Sequence[Column]) -> list[Column]:
    """Return the other columns that hold anything, each under a heading of its own."""
    taken = {column.position for column in used}
    unused: dict[str, Column] = {}
    for column in columns:
        if column.position not in taken and any(column.cells):
            heading = column.heading
            if not heading or heading in unused:
                heading = _numbered(column.position, heading)
            unused[heading] = column._replace(heading=heading)
    return list(unused.values())


def column_names(header: Sequence[str]) -> list[str]:
    """Return the headings, with its column's number after each that is blank or repeated."""
    names: dict[str, None] = {}
    for position, heading in enumerate(header):
        name = heading
        while not name or name in names:
            name = _numbered(position, name)
        names[name] = None
    return list(names)


def is_called(position: int, heading: str, name: str) -> bool:
    """Return whether the user means this column, by its heading or by what messages call it."""
    spellings = words(heading), words(_numbered(position, heading))
    return name == heading or (bool(words(name)) and words(name) in spellings)


def _numbered(position: int, heading: str) -> str:
    return f"{heading or 'column'} {position + 1}"


def _is_overshadowed(column: Column, better: Sequence[Column]) -> bool:
    """Return whether a better column makes it doubtful, as `delivery` does a bare `weight`."""
    rivals = [other.meaning for other in better if other.field == column.field]
    if column.meaning.rank == headings.BARE_AMOUNT:
        return bool(rivals)
    is_vague = column.meaning.rank >= headings.BARE_DIMENSION
    return any(not rival.dimension and (is_vague or rival.rank == CHOSEN) for rival in rivals)


def _chosen_meanings(
    table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str | None]
) -> Iterator[tuple[int, Meaning]]:
    for field, heading in chosen.items():
        meaning = vocabulary.chosen(field)
        if meaning is None:
            fields = ", ".join(vocabulary.fields)
            raise InputError(f"--column: {field!r} is not a field; the fields are {fields}")
        if heading is None:
            continue
        positions = [at for at, cell in enumerate(table.header) if cell == heading] or [
            at for at, cell in enumerate(table.header) if is_called(at, cell, heading)
        ]
        if not positions:
            raise table.error(f"no column is called {heading!r}; the headings are {table.listing}")
        if len(positions) > 1:
            names = " or ".join(repr(_numbered(at, table.header[at])) for at in positions[:5])
            raise table.error(f"several columns are called {heading!r}; say {names}")
        yield positions[0], _as_chosen(meaning, table.header[positions[0]], vocabulary)


def _as_chosen(meaning: Meaning, heading: str, vocabulary: Vocabulary) -> Meaning:
    """Return the field that the user chose for a column, with the unit that its heading names."""
    stated = vocabulary.meaning(heading)
    length = length_among(words(heading)) if meaning.field in vocabulary.measured else ""
    unit = meaning.unit or length or (stated.unit if stated else "")
    return meaning._replace(rank=CHOSEN, unit=unit)

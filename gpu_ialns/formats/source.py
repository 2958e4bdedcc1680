"""A text file being read: its lines, its numbers, and all that is wrong with them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import isnan, nan
from typing import Any, NamedTuple, NoReturn

import numpy as np

from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import Floats, InputError, Problem
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.limits import MAX_PLACES, excess

MAX_FAULTS = 100  # past this it is the wrong kind of file, and a longer list would not help


class Line(NamedTuple):
    number: int  # from 1
    text: str  # stripped


def filled_lines(text: str, first: int = 1) -> Iterator[Line]:
    """Yield the lines that are neither blank nor a # comment."""
    for number, match in enumerate(re.finditer(r"^.*$", text, re.MULTILINE), first):
        if (stripped := match[0].strip()) and stripped[0] != "#":
            yield Line(number, stripped)


def quoted(value: object) -> str:
    """Return a user's text for a message: short, and with control characters escaped."""
    shown = repr(value)
    return shown if len(shown) <= 40 else f"{shown[:37]}..."


def is_plain_integer(name: object) -> bool:
    return re.fullmatch("0|[1-9][0-9]{0,14}", str(name)) is not None


def numeral(value: float) -> str:
    """Return the shortest text that reads back as exactly this number."""
    return repr(float(value)).removesuffix(".0")


class Source:
    """Collects a file's faults, so that they are reported together, each with line and field."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self._faults: list[tuple[int, str]] = []
        self._origins: dict[str, tuple[str, Sequence[int]]] = {}

    def fault(self, line: int | None, field: str, message: str) -> None:
        """Record a fault, and read on."""
        place = ", ".join(filter(None, [str(self.path), f"line {line}" if line else "", field]))
        self._faults.append((line or 0, f"{place}: {message}"))
        if len(self._faults) >= MAX_FAULTS:
            raise InputError(f"{self._report()}\nReading stopped after {MAX_FAULTS} faults.")

    def refuse(self, line: int | None, field: str, message: str) -> NoReturn:
        """Record a fault after which the rest cannot be read."""
        self.fault(line, field, message)
        raise InputError(self._report())

    def require(self, line: int | None, field: str, **sizes: int) -> None:
        """Refuse sizes that no problem may have, before anything so large is allocated."""
        if complaint := excess(**sizes):
            self.refuse(line, field, f"has {complaint}")

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(self._report())

    def number(self, line: int, field: str, word: str) -> float:
        """Return the number that `word` spells. A fault gives 0, so that reading can go on."""
        try:
            value = nan if "_" in word else float(word)
        except ValueError:
            value = nan
        if isnan(value):
            hint = "; write decimals with a point" if re.fullmatch(r"-?\d+,\d+", word) else ""
            self.fault(line, field, f"{quoted(word)} is not a number{hint}")
            return 0.0
        return value

    def whole(self, line: int, field: str, word: str, most: int = MAX_PLACES) -> int:
        """Return a count. A fault ends the reading, since the rest depends on it."""
        if not re.fullmatch(r"\+?[0-9]{1,18}(\.0*)?", word) or int(float(word)) < 1:
            self.refuse(line, field, f"must be a whole number of at least 1, not {quoted(word)}")
        count = int(float(word))
        if count > most:
            self.refuse(line, field, f"{count:,} is past the limit of {most:,}")
        return count

    def table(
        self, lines: Sequence[Line], fields: Sequence[str], separator: str | None = None
    ) -> Floats:
        """Return the lines' numbers, as [lines, fields]."""
        texts = [line.text for line in lines]
        with suppress(ValueError):  # A table with no fault is read at once.
            values = np.array([text.split(separator) for text in texts], float)
            is_whole = values.shape == (len(lines), len(fields))
            if is_whole and not np.isnan(values).any() and "_" not in "".join(texts):
                return values
        values = np.zeros((len(lines), len(fields)))
        for row, (line, text) in enumerate(lines):
            words = text.split(separator)
            if len(words) != len(fields):
                expected = f"{len(fields)} are expected ({', '.join(fields)})"
                self.fault(line, "", f"has {len(words)} values where {expected}")
            for column, (field, word) in enumerate(zip(fields, words, strict=False)):
                values[row, column] = self.number(line, field, word.strip())
        return values

    def columns(
        self, lines: Sequence[Line], fields: dict[str, str], separator: str | None = None
    ) -> dict[str, Floats]:
        """Return a table's columns by their arguments. `fields` has what the file calls each."""
        for argument, field in fields.items():
            self.locate(argument, field, [line.number for line in lines])
        return dict(zip(fields, self.table(lines, [*fields.values()], separator).T, strict=True))

    def identifiers(self, lines: Sequence[Line], field: str, values: Floats) -> list[int]:
        """Return a table's column of whole numbers as the ids of its rows."""
        usable = (values >= 0) & (values < 2**53) & (values == np.floor(values))
        for row in np.flatnonzero(~usable).tolist():
            self.fault(lines[row].number, field, f"{values[row]:g} is not a whole number from 0")
        self.locate("id", field, [line.number for line in lines])
        return np.where(usable, values, -1 - np.arange(len(values))).astype(int).tolist()

    def locate(self, argument: str, field: str, lines: Sequence[int]) -> None:
        """Remember what the file calls one of the model's fields, and the line of each row.

        The row's number is put into any "[]" in `field`.
        """
        self._origins[argument] = (field, lines)

    def fault_in(self, argument: str, row: int, message: str) -> None:
        """Record a fault in a field that has been located."""
        field, lines = self._origins[argument]
        self.fault(lines[row], field, message)

    def keep_rows(self, argument: str, rows: Sequence[int]) -> None:
        """Keep the lines of these rows of a field, since only they reach the problem."""
        field, lines = self._origins[argument]
        self.locate(argument, field, [lines[row] for row in rows])

    def problem(self, **arguments: Any) -> Problem:
        """Build the problem, reporting its faults by line, with those found so far."""
        try:
            problem = Problem(**arguments)
        except FieldError as error:
            # A line that could not be read holds stand-ins, whose faults would only confuse.
            unread = {line for line, _ in self._faults if line}
            for row, argument, message in error.faults:
                within = ""
                if of_type := re.fullmatch(r"fleet\[(\d+)\]\.(\w+)(.*)", argument):
                    row, argument, within = int(of_type[1]), of_type[2], of_type[3]
                    if f"fleet.{argument}" in self._origins:  # The problem may have one so named.
                        argument = f"fleet.{argument}"
                field, lines = self._origins.get(argument, (argument, ()))
                line = lines[min(row or 0, len(lines) - 1)] if lines else None
                if line not in unread:
                    self.fault(line, field.replace("[]", f"[{row or 0}]") + within, message)
            raise InputError(self._report()) from None
        except InputError as error:
            self.refuse(None, "", str(error))
        self.raise_faults()
        return problem

    def _report(self) -> str:
        return "\n".join(text for _, text in sorted(self._faults, key=lambda fault: fault[0]))

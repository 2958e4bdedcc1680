"""The warnings that a driver gets about their own stops.

A warning is for the office, and may quote any customer. So a driver sees one only at the order
that it names, and then in words that give away nothing about another.
"""

import re
from collections import defaultdict

from gpu_ialns.model import Id, Problem

WITHHELD = "The office has a warning about this order. Ask before you go there."
_LINE_NUMBERS = re.compile(r"\bline \d+|\blines \d+(, \d+)*")
_QUOTE = re.compile(r"\"|(?<!\w)'|'(?!\w)|[\u2018\u201c]")
_QUOTED_AT_LEAST = 36  # A message that cuts a long cell short keeps this many characters.
_SHORTEST_DISTINCTIVE = 4  # characters; a shorter text may turn up in a warning by chance


def cautions_by_row(problem: Problem) -> dict[int, list[str]]:
    """Return what the driver to each place is told."""
    cautions: dict[int, list[str]] = defaultdict(list)
    for warning in problem.warnings:
        words = _LINE_NUMBERS.sub("", warning)
        named = [row for row in problem.customers.tolist() if _names(words, problem.ids[row])]
        is_own = len(named) == 1 and _reveals_no_other(problem, warning, named[0])
        for row in named:
            cautions[row].append(warning if is_own else WITHHELD)
        for heading, cells in problem.details.items():
            for row, cell in enumerate(cells if repr(heading) in warning else ()):
                if cell and repr(cell)[:_QUOTED_AT_LEAST] in warning:
                    cautions[row].append(f"The plan takes no account of this. {heading}: {cell}")
    return {row: list(dict.fromkeys(texts)) for row, texts in cautions.items()}


def _names(warning: str, name: Id) -> bool:
    """Return whether the warning names this order. A bare number or short word may not mean it."""
    if (text := str(name)) not in warning:
        return False
    if repr(text) in warning:
        return True
    is_plain = text.isdigit() or (text.isalpha() and len(text) < _SHORTEST_DISTINCTIVE)
    after = r" is | \(" if is_plain else r"(?![\w-])"
    return bool(re.search(rf"(?<![\w,.-]){re.escape(text)}(?:{after})", warning))


def _reveals_no_other(problem: Problem, warning: str, row: int) -> bool:
    """Return whether the warning quotes only this order's id, and has no cell of another."""
    rest = warning.replace(repr(str(problem.ids[row])), "")
    return not _QUOTE.search(rest) and not any(
        len(cell) >= _SHORTEST_DISTINCTIVE and cell != cells[row] and cell in rest
        for cells in problem.details.values()
        for cell in cells
    )

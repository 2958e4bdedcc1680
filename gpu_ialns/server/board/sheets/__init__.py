"""The view "Orders and vehicles": what it sends, how that is read, and what is said of it."""

from gpu_ialns.server.board.sheets.description import describe
from gpu_ialns.server.board.sheets.form import Form, read_form
from gpu_ialns.server.board.sheets.problem import (
    addresses_to_look_up,
    dry_run,
    is_sheet,
    pins_of,
    problem_of,
    saved_orders,
)
from gpu_ialns.server.board.sheets.words import as_sentence, in_page_words

__all__ = [
    "Form",
    "addresses_to_look_up",
    "as_sentence",
    "describe",
    "dry_run",
    "in_page_words",
    "is_sheet",
    "pins_of",
    "problem_of",
    "read_form",
    "saved_orders",
]

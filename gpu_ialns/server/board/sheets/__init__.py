"""The view "Orders and vehicles": what it sends, how that is read, and what is said of it."""

from gpu_ialns.server.board.sheets.description import describe
from gpu_ialns.server.board.sheets.form import Form, read_form
from gpu_ialns.server.board.sheets.problem import dry_run, problem_of
from gpu_ialns.server.board.sheets.words import in_page_words

__all__ = ["Form", "describe", "dry_run", "in_page_words", "problem_of", "read_form"]

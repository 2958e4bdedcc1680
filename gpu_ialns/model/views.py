"""How a plan shows itself in a notebook.

Tables and pictures are the work of higher layers, so formats/plans/notebook.py registers them here.
"""

from functools import singledispatch
from typing import Any

from gpu_ialns.model.problem import Problem


class Origin:
    """The problem that a plan was judged for. A pickle or a deep copy has None in its place."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()  # Its matrices may be thousands of times the size of the plan.


@singledispatch
def as_frame(shown: object) -> Any:
    """Return a plan or a trace as a pandas DataFrame."""
    raise TypeError(f"a {type(shown).__name__} has no table")


@singledispatch
def as_picture(shown: object) -> bytes | None:
    """Return a PNG file's content, or None for what is better shown as text."""
    return None

"""The columns that pass through, such as names. They are kept by id, to outlast an order's row."""

from collections.abc import Mapping, Sequence

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.problem import Problem, rows_by_name

Details = Mapping[str, Mapping[str, str]]  # by id as text, and then by heading


def details_of(problem: Problem, row: int) -> dict[str, str]:
    """Return the row's cells that are not empty, by heading."""
    return {heading: cells[row] for heading, cells in problem.details.items() if cells[row]}


def details_of_rows(problem: Problem, rows: Rows | Sequence[int]) -> dict[str, list[str]]:
    """Return the `details` of a problem that has these rows."""
    return {heading: [cells[row] for row in rows] for heading, cells in problem.details.items()}


def details_by_id(problem: Problem) -> Details:
    """Return the details of each customer who has any."""
    rows = problem.customers.tolist() if problem.details else ()
    return {str(problem.ids[row]): cells for row in rows if (cells := details_of(problem, row))}


def with_details(problem: Problem, remembered: Details) -> Problem:
    if not remembered:
        return problem
    row_of = rows_by_name(problem)
    columns = {heading: list(cells) for heading, cells in problem.details.items()}
    for name, cells in remembered.items():
        for heading, text in cells.items():
            columns.setdefault(heading, [""] * len(problem.ids))[row_of[name]] = text
    return problem.replace(details=columns)

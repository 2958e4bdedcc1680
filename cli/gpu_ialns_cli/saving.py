"""Saving plans, for every command that does."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.plans.writing import check_output, write
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import Result
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import output_flag

Outputs = Annotated[
    list[Path] | None,
    output_flag(
        "PATH", "Save as .sol, .json, .csv, .xlsx, .geojson, .png, .svg or .html. May repeat."
    ),
]


def check_outputs(outputs: Sequence[Path], problem: Problem, inputs: Sequence[Path]) -> None:
    for path in outputs:
        refuse_to_overwrite(path, inputs)
        check_output(path, problem)


def refuse_to_overwrite(output: Path, inputs: Sequence[Path]) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output}: the plan would overwrite the problem; choose another name")


def save(path: Path, problem: Problem, result: Result) -> bool:
    """Report a failure rather than raise it, so that the other outputs are still written."""
    try:
        write(path, problem, result)
    except (InputError, OSError) as cause:
        terminal.error(cause)
        return False
    return True


def rescue(problem: Problem, plan: Plan) -> None:
    """The route table is abridged, so a plan that could not be saved is printed whole."""
    terminal.note("The whole plan follows on stdout, as one line. Save it as a .json file.")
    terminal.print_json(plan_to_dict(problem, plan))

"""`gpu-ialns solve`"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from gpu_ialns.model.errors import InputError
from gpu_ialns.model.judge import check
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import Result
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.problem_options import ProblemFile, ProblemOptions
from gpu_ialns_cli.progress_bar import watch
from gpu_ialns_cli.search_options import SearchOptions
from gpu_ialns_cli.terminal import JsonFlag

Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="PATH",
        help="Save as .sol, .json, .csv, .xlsx, .geojson, .png, .svg or .html. May repeat.",
    ),
]
QuietFlag = Annotated[
    bool, typer.Option("--quiet", "-q", help="No progress bar, remarks or summary.")
]


def solve(
    file: ProblemFile,
    reading: ProblemOptions,
    search: SearchOptions,
    initial: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Start from this plan, repaired if need be.")
    ] = None,
    outputs: Outputs = None,
    as_json: JsonFlag = False,
    quiet: QuietFlag = False,
) -> None:
    """Search for the best plan. Ctrl-C stops early, and keeps the best so far."""
    from gpu_ialns.output import check_output
    from gpu_ialns.search.solve import solve as run_search

    problem = reading.read(file, quiet=quiet)
    start = None if initial is None else _read_initial(initial, problem)
    outputs = outputs or []
    for path in outputs:
        _refuse_to_overwrite(path, [file, *reading.files()])
        check_output(path, problem)

    with Interrupts() as interrupts:
        with watch(interrupts, quiet=quiet) as progress:
            result = run_search(problem, **search.arguments(), initial=start, progress=progress)
        written = [_write(path, problem, result) for path in outputs]
        _print(problem, result, as_json=as_json, quiet=quiet)
        if not all(written) and not as_json:
            _rescue(problem, result.plan)
    if not all(written):
        raise typer.Exit(2)
    raise typer.Exit(interrupts.exit_code or (0 if result.feasible else 1))


def _read_initial(path: Path, problem: Problem) -> Plan:
    from gpu_ialns.formats.plans import read_plan

    stored = read_plan(path, problem)
    return check(problem, stored.routes, stored.vehicles)


def _refuse_to_overwrite(output: Path, inputs: Sequence[Path]) -> None:
    if output.exists() and any(output.samefile(path) for path in inputs):
        raise InputError(f"{output}: the plan would overwrite the problem; choose another name")


def _write(path: Path, problem: Problem, result: Result) -> bool:
    """Report a failure rather than raise it, so that the other outputs are still written."""
    from gpu_ialns.output import write

    try:
        write(path, problem, result)
    except (InputError, OSError) as cause:
        terminal.error(cause)
        return False
    return True


def _print(problem: Problem, result: Result, *, as_json: bool, quiet: bool) -> None:
    from gpu_ialns.formats.plan_json import plan_to_dict

    if not quiet:
        for remark in result.notes:
            terminal.note(remark)
    if as_json:
        terminal.print_json(plan_to_dict(problem, result.plan, result))
    elif not quiet:
        terminal.print_plan(problem, result.plan, result)


def _rescue(problem: Problem, plan: Plan) -> None:
    """The route table is abridged, so a plan that could not be saved is printed whole."""
    from gpu_ialns.formats.plan_json import plan_to_dict

    terminal.note("The whole plan follows on stdout, as one line. Save it as a .json file.")
    terminal.print_json(plan_to_dict(problem, plan))

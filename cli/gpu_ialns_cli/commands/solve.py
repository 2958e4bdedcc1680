"""`gpu-ialns solve`"""

from pathlib import Path
from typing import Annotated

import typer

from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import Result
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.options.problem import ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions
from gpu_ialns_cli.progress_bar import watch
from gpu_ialns_cli.saving import Outputs, refuse_to_overwrite, rescue, save
from gpu_ialns_cli.terminal import JsonFlag, QuietFlag


def solve(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Sheets of orders, JSON problems or benchmarks."),
    ],
    reading: ProblemOptions,
    search: SearchOptions,
    initial: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Start from this plan, repaired if need be.")
    ] = None,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Save the search here as it goes.")
    ] = None,
    resume: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Go on from this checkpoint.")
    ] = None,
    outputs: Outputs = None,
    output_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save each file's plan in this folder.")
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format", metavar="EXT", help="In that folder; json by default. May repeat."
        ),
    ] = None,
    as_json: JsonFlag = False,
    quiet: QuietFlag = False,
) -> None:
    """Search for the best plan of each file. Ctrl-C stops early, and keeps the best so far."""
    if formats and output_dir is None:
        raise InputError("--format needs --output-dir; --output goes by its file's extension")
    keeping = {"checkpoint": checkpoint, "resume": resume}
    if len(files) > 1 or output_dir is not None:
        from gpu_ialns_cli.commands.solve_several import solve_several

        for flag, value in {"output": outputs, "initial": initial, **keeping}.items():
            if value:
                raise InputError(f"--{flag} is for one problem: not several, nor --output-dir")
        code = solve_several(
            files, reading, search, output_dir, formats or ["json"], as_json=as_json, quiet=quiet
        )
        raise typer.Exit(code)

    from gpu_ialns.formats.plans.writing import check_output
    from gpu_ialns.search.solve import solve as run_search

    problem = reading.read(files[0], quiet=quiet)
    start = None if initial is None else _read_initial(initial, problem, quiet=quiet)
    inputs, outputs = [*files, *reading.files()], outputs or []
    for path in outputs:
        refuse_to_overwrite(path, inputs)
        check_output(path, problem)
    if checkpoint is not None:
        refuse_to_overwrite(checkpoint, inputs)
    arguments = search.arguments()
    arguments.update({name: path for name, path in keeping.items() if path})

    with Interrupts() as interrupts:
        with watch(interrupts, quiet=quiet) as progress:
            result = run_search(problem, **arguments, initial=start, progress=progress)
        written = [save(path, problem, result) for path in outputs]
        _print(problem, result, as_json=as_json, quiet=quiet)
        if not all(written) and not as_json:
            rescue(problem, result.plan)
    if not all(written):
        raise typer.Exit(2)
    raise typer.Exit(interrupts.exit_code or (0 if result.feasible else 1))


def _read_initial(path: Path, problem: Problem, *, quiet: bool) -> Plan:
    from gpu_ialns.formats.plans.reading import read_plan

    stored = read_plan(path, problem, None if quiet else terminal.note)
    return check(problem, stored.routes, stored.vehicles)


def _print(problem: Problem, result: Result, *, as_json: bool, quiet: bool) -> None:
    from gpu_ialns.formats.plans.plan_json import plan_to_dict

    if not quiet:
        for remark in result.notes:
            terminal.note(remark)
    if as_json:
        terminal.print_json(plan_to_dict(problem, result.plan, result))
    elif not quiet:
        terminal.print_plan(problem, result.plan, result)

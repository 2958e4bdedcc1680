from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.model import InputError
from gpu_ialns.search.solve import solve as run_search
from gpu_ialns_cli import terminal
from gpu_ialns_cli.commands.solve_several import solve_several
from gpu_ialns_cli.options.flags import Formats, Json, Quiet, flag
from gpu_ialns_cli.options.problem import ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions, TraceFile
from gpu_ialns_cli.saving import Outputs, check_trace, refuse_to_overwrite
from gpu_ialns_cli.searching import search_and_save


def solve(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="Sheets of orders, JSON problems or benchmarks."),
    ],
    reading: ProblemOptions,
    search: SearchOptions,
    outputs: Outputs,
    initial: Annotated[
        Path | None, flag("PLAN", "Start from this plan, repaired if need be.")
    ] = None,
    checkpoint: Annotated[Path | None, flag("PATH", "Save the search here as it goes.")] = None,
    resume: Annotated[Path | None, flag("PATH", "Go on from this checkpoint.")] = None,
    trace: TraceFile = None,
    output_dir: Annotated[Path | None, flag("DIR", "Save each file's plan in this folder.")] = None,
    formats: Formats = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Search for the best plan of each file. Ctrl-C stops early, and keeps the best so far."""
    if formats and output_dir is None:
        raise InputError("--format needs --output-dir; --output goes by its file's extension")
    checkpoints: dict[str, Any] = {"checkpoint": checkpoint, "resume": resume}
    if len(files) > 1 or output_dir is not None:
        own = {"output": outputs.paths, "driver-pages": outputs.driver_pages, "initial": initial}
        for name, value in (own | checkpoints | {"trace": trace}).items():
            if value:
                raise InputError(f"--{name} is for one problem: not several, nor --output-dir")
        code = solve_several(
            files, reading, search, outputs, output_dir, formats, as_json=as_json, quiet=quiet
        )
        raise typer.Exit(code)

    remark = terminal.notes(quiet)
    problem = reading.read(files[0], remark)
    stored = None if initial is None else read_plan(initial, problem, remark)
    start = None if stored is None else stored.judged(problem)
    problem = reading.with_warnings(problem, stored.warnings if stored else [], remark)
    inputs = [*files, *reading.files()]
    outputs.check(problem, inputs)
    if checkpoint is not None:
        refuse_to_overwrite(checkpoint, inputs)
    if trace is not None:
        check_trace(trace, [*inputs, *outputs.paths, initial, checkpoint, resume])
    run = partial(run_search, problem, **search.arguments(), **checkpoints, initial=start)
    search_and_save(problem, run, outputs, trace, as_json=as_json, quiet=quiet)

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
from gpu_ialns_cli.options.names import names_in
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
    lock: Annotated[
        list[str] | None,
        flag("NAME,NAME", "Keep these vehicles' or drivers' routes of --initial exactly."),
    ] = None,
    keep: Annotated[
        bool, flag(None, "Add new orders to --initial, and move nothing else.", "--keep")
    ] = False,
    like: Annotated[
        Path | None, flag("PLAN", "Prefer the drivers that customers had in this earlier plan.")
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
        own = {"output": outputs.paths, "driver-pages": outputs.driver_pages, "trace": trace}
        plans = {"initial": initial, "lock": lock, "keep": keep, "like": like}
        for name, value in (own | plans | checkpoints).items():
            if value:
                raise InputError(f"--{name} is for one problem: not several, nor --output-dir")
        code = solve_several(
            files, reading, search, outputs, output_dir, formats, as_json=as_json, quiet=quiet
        )
        raise typer.Exit(code)

    if initial is None and (lock or keep):
        raise InputError(f"--{'lock' if lock else 'keep'} needs --initial PLAN")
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
        check_trace(trace, [*inputs, *outputs.paths, initial, like, checkpoint, resume])
    names: list[str | int] = []
    if stored is not None:
        names = stored.as_judged(names_in(lock or [], problem, stored.labels.values()), problem)
    run = partial(run_search, problem, **search.arguments(), **checkpoints)
    run = partial(run, initial=start, lock=names, keep=keep, like=like)
    search_and_save(problem, run, outputs, trace, as_json=as_json, quiet=quiet)

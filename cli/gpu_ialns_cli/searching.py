"""One search as a user sees it: its progress, its files, its summary and its exit code."""

from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

import typer

from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.model import Problem, Replan, Result
from gpu_ialns.search.deadline import Deadline
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.overhead import overhead
from gpu_ialns_cli.plan_summary import print_changes, print_plan
from gpu_ialns_cli.progress_bar import watch
from gpu_ialns_cli.saving import Outputs, print_unsaved, save_trace


def search_and_save(
    problem: Problem,
    search: Callable[..., Result],
    outputs: Outputs,
    trace: Path | None,
    *,
    as_json: bool,
    quiet: bool,
) -> NoReturn:
    suffixes = [path.suffix.lower() for path in outputs.paths]
    suffixes += [".json"] * as_json + [".html"] * (outputs.driver_pages is not None)
    deadline = Deadline(overhead=overhead(len(problem.customers), suffixes))
    with Interrupts() as interrupts:
        with deadline.in_force(), watch(interrupts, quiet=quiet) as progress:
            result = search(progress=progress, trace=trace is not None)
        unsaved = outputs.save(problem, result)
        is_trace_unsaved = trace is not None and not save_trace(trace, result)
        for remark in () if quiet else result.notes:
            terminal.note(remark)
        if as_json:
            terminal.print_json(plan_to_dict(problem, result.plan, result))
        elif not quiet:
            print_plan(problem, result.plan, result)
            if isinstance(result, Replan):
                print_changes(problem, result.plan)
        if unsaved and not as_json:
            print_unsaved(problem, result.plan)
    if unsaved or is_trace_unsaved:
        raise typer.Exit(2)
    raise typer.Exit(interrupts.exit_code or (0 if result.feasible else 1))

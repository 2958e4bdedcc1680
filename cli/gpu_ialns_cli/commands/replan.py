"""`gpu-ialns replan`"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import counted, format_time
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions
from gpu_ialns_cli.progress_bar import watch
from gpu_ialns_cli.saving import Outputs, refuse_to_overwrite, rescue, save
from gpu_ialns_cli.terminal import JsonFlag, QuietFlag

if TYPE_CHECKING:
    from gpu_ialns.planning.replanning.changes import Change, Changes


def replan(
    file: ProblemFile,
    plan_file: PlanFile,
    now: Annotated[
        str, typer.Option(metavar="TIME", help="The time now, as the orders write it: 10:30.")
    ],
    reading: ProblemOptions,
    search: SearchOptions,
    old_orders: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The orders that a .sol plan or a sheet was made for."),
    ] = None,
    outputs: Outputs = None,
    as_json: JsonFlag = False,
    quiet: QuietFlag = False,
) -> None:
    """Plan the rest of a day anew. FILE has the updated orders, and PLAN is being driven."""
    from gpu_ialns.formats.plans.plan_json import plan_to_dict
    from gpu_ialns.formats.plans.writing import check_output
    from gpu_ialns.planning.replanning.old_plan import read_old_plan
    from gpu_ialns.planning.replanning.replan import replan as run_search

    remark: Callable[[str], None] = (lambda _: None) if quiet else terminal.note
    problem = reading.read(file, quiet=quiet)
    moment = _time(now, problem)
    earlier = None if old_orders is None else reading.read(old_orders, quiet=True)
    old = read_old_plan(plan_file, problem, earlier, remark)
    outputs = outputs or []
    for path in outputs:
        refuse_to_overwrite(path, [file, old_orders or file, *reading.files()])
        check_output(path, problem)
    if outputs and all(path.suffix.lower() != ".json" for path in outputs):
        remark("To re-plan this plan again, save it as .json too: only that keeps what happened.")

    with Interrupts() as interrupts:
        with watch(interrupts, quiet=quiet) as progress:
            result = run_search(problem, old, moment, **search.arguments(), progress=progress)
        written = [save(path, problem, result) for path in outputs]
        for note in result.notes:
            remark(note)
        if as_json:
            changes = {"changes": asdict(result.changes)}
            terminal.print_json(plan_to_dict(problem, result.plan, result) | changes)
        elif not quiet:
            terminal.print_plan(problem, result.plan, result)
            _print_changes(format_time(problem, moment), result.changes)
        if not all(written) and not as_json:
            rescue(problem, result.plan)
    if not all(written):
        raise typer.Exit(2)
    raise typer.Exit(interrupts.exit_code or (0 if result.feasible else 1))


def _time(text: str, problem: Problem) -> float:
    from gpu_ialns.formats.sheets.times import parse_time

    try:
        return parse_time(text, problem)
    except InputError as cause:
        raise InputError(f"--now: {cause}") from None


def _print_changes(now: str, changes: "Changes") -> None:
    vehicles = Counter(change.after for change in changes.fixed)
    terminal.say(
        f"\nChanges at {now}\n  Kept fixed: {counted(len(changes.fixed), 'stop')} "
        f"on {counted(len(vehicles), 'vehicle')}"
    )
    _print_group("New", changes.new, lambda c: f"to {_vehicle(c.after)}")
    _print_group("Cancelled", changes.cancelled, _cancellation)
    _print_group("Moved", changes.moved, lambda c: f"{_vehicle(c.before)} to {_vehicle(c.after)}")
    _print_group("Unserved", changes.unserved, lambda c: f"was on {_vehicle(c.before)}")


def _print_group(title: str, group: Sequence["Change"], words: Callable[["Change"], str]) -> None:
    lines = [f"    {change.id}: {words(change)}" for change in group]
    terminal.say(f"  {title}: {len(group):,}")
    for line in terminal._shortened(lines, terminal.MOST_LINES):
        terminal.say(terminal._one_line(line))


def _cancellation(change: "Change") -> str:
    if change.after is None:
        return f"was on {_vehicle(change.before)}"
    return f"{_vehicle(change.after)} is on its way, and goes on from there"


def _vehicle(number: int | None) -> str:
    return "no vehicle" if number is None else f"vehicle {number}"

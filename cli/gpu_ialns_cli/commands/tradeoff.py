from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import typer

from gpu_ialns.model import Problem
from gpu_ialns.planning.tradeoffs import files
from gpu_ialns.planning.tradeoffs.tradeoff import tradeoff as run_searches
from gpu_ialns.report.tables import aligned
from gpu_ialns.search.deadline import Deadline
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.options.flags import Formats, Json, Quiet, flag, output_flag
from gpu_ialns_cli.options.problem import ProblemFile, ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions
from gpu_ialns_cli.overhead import overhead
from gpu_ialns_cli.progress_bar import watch

USUAL_PLANS = 4  # The time limit allows for writing this many.
_COUNTS = "vehicles", "unserved", "missed_preferences"


@dataclass(frozen=True)
class TradeoffOptions(SearchOptions):
    objective: ClassVar[None] = None  # type: ignore[misc]  # This takes the flag away.


def tradeoff(
    file: ProblemFile,
    reading: ProblemOptions,
    search: TradeoffOptions,
    output: Annotated[
        Path | None,
        output_flag("FOLDER", "Where plans, table and plot go; NAME-tradeoff if unset."),
    ] = None,
    against: Annotated[
        Literal["vehicles", "lateness"],
        flag(None, "What to trade: vehicles for distance, or lateness for cost."),
    ] = "vehicles",
    formats: Formats = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Find the shortest plan for each number of vehicles. The time limit is for all together."""
    problem = reading.read(file, terminal.notes(quiet))
    folder, formats = output or Path(f"{file.stem}-tradeoff"), formats or ["json"]
    files.prepare_folder(folder, problem, formats)
    suffixes = [".png", *(f".{name.lower().lstrip('.')}" for name in formats * USUAL_PLANS)]
    deadline = Deadline(overhead=overhead(len(problem.customers), suffixes))
    with Interrupts() as interrupts:
        with deadline.in_force(), watch(interrupts, quiet=quiet) as progress:
            found = run_searches(problem, against=against, **search.arguments(), progress=progress)
        rows = [files.figures(problem, plan) for plan in found.plans]
        if as_json:
            names = files.plan_files(folder, found.plans, against, formats)
            for row, plan, paths in zip(rows, found.plans, names, strict=True):
                row |= {"feasible": plan.feasible, "files": list(map(str, paths))}
            terminal.print_json(vars(found) | {"plans": rows, "plot": str(folder / files.PLOT)})
        elif not quiet:
            _print_table(problem, rows)
        files.save(folder, problem, found.plans, against, formats)
        if not quiet:
            early = "Stopped early. " if found.stopped else ""
            saved = f"{early}The plans, {files.TABLE} and {files.PLOT} are in {folder}."
            terminal.note("\n".join([*found.notes, saved]))
    raise typer.Exit(interrupts.exit_code or (0 if found.plans[0].feasible else 1))


def _print_table(problem: Problem, rows: Sequence[dict[str, Any]]) -> None:
    headings = {key: key.capitalize() for key in ("vehicles", "distance", "cost", "waiting")}
    if "lateness" in rows[0]:
        headings |= {"lateness": "Lateness", "other_cost": "Other cost"}
    if rows[0]["co2"] is not None:
        headings["co2"] = "CO2"
    if any(row["unserved"] for row in rows):
        headings["unserved"] = "Unserved"
    if "missed_preferences" in rows[0]:
        headings["missed_preferences"] = "Missed preferences"
    table = [list(headings.values())] + [
        [f"{row[key]:.{0 if key in _COUNTS else 2}f}" for key in headings] for row in rows
    ]
    fleets = ["Fleet", *(row["fleet"] for row in rows)]
    for line, fleet in zip(aligned(table), fleets, strict=True):
        terminal.say(line + (f"  {terminal.one_line(fleet)}" if len(problem.fleet) > 1 else ""))

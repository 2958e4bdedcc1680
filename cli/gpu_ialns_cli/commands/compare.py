from pathlib import Path
from typing import Annotated

import typer

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.plans.sheet_timetable import SheetTimetable
from gpu_ialns.model import Problem
from gpu_ialns.planning.comparison import files
from gpu_ialns.planning.comparison.comparison import Comparison, compare_judged, days_of
from gpu_ialns.report.tables import Table, to_text
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, output_flag
from gpu_ialns_cli.options.problem import ProblemFile, ProblemOptions
from gpu_ialns_cli.plan_summary import print_list
from gpu_ialns_cli.saving import refuse_to_overwrite


def compare(
    file: ProblemFile,
    first: Annotated[Path, typer.Argument(metavar="PLAN", help="The first plan, in any format.")],
    second: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan to set against it.")],
    reading: ProblemOptions,
    outputs: Annotated[
        list[Path] | None, output_flag("PATH", "Save as .html or .xlsx. May repeat.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Set two plans side by side: vehicles, distance, hours, money, violations and who moved."""
    paths = first, second
    for output in outputs or ():
        refuse_to_overwrite(output, [file, *paths, *reading.files()], "a file that is compared")
        files.check_output(output)
    problem = reading.read(file)
    stored = [read_plan(path, problem, terminal.note) for path in paths]
    days = days_of(problem, *(each.underway for each in stored))
    plans = [each.judged(day) for each, day in zip(stored, days, strict=True)]
    for path, each, day, plan in zip(paths, stored, days, plans, strict=True):
        warnings = [f"{text} ({path.name})" for text in SheetTimetable(each, day, plan).warnings()]
        problem = reading.with_warnings(problem, warnings, terminal.note)
    found, names = compare_judged(days, *plans), list(map(str, paths))
    for output in outputs or ():
        files.write_comparison(output, problem, found, names)
    if as_json:
        terminal.print_json(files.comparison_to_dict(problem, found))
    else:
        _print(problem, found, names)
    raise typer.Exit(0 if all(plan.feasible for plan in plans) else 1)


def _print(problem: Problem, found: Comparison, names: list[str]) -> None:
    figures = files.figure_table(problem, found)
    legend = terminal.one_line(files.legend_of(names))
    terminal.say(to_text(Table(f"{legend}\n", figures.columns, files.figure_texts(figures))))
    terminal.say("\n" + "\n".join(map(terminal.one_line, found.notes)))
    for side, plan in (("first", found.first), ("second", found.second)):
        print_list(f"Violations of the {side}", [fault.message for fault in plan.violations])
    for table in files.order_tables(problem, found):
        print_list(table.title, [f"{order}: {one} -> {other}" for order, one, other in table.rows])
    if not found.moved:
        terminal.say("\nNobody moved to another vehicle.")

"""A comparison as tables, and as JSON, a page or a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.formats.plans.plan_json import unserved_to_dict
from gpu_ialns.formats.sheets.cells import Cells, render_workbook
from gpu_ialns.formats.sheets.libraries import require_workbook_writer
from gpu_ialns.judge.costs import CostSplit
from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.part_names import without_first_part
from gpu_ialns.model.vehicles import joined_name, vehicle_title
from gpu_ialns.planning.comparison.comparison import COST_PARTS, Comparison
from gpu_ialns.planning.comparison.verdict import SIDES
from gpu_ialns.report.costs import in_cents, part_titles
from gpu_ialns.report.drawing import distance_unit
from gpu_ialns.report.json_values import plain
from gpu_ialns.report.page import assets
from gpu_ialns.report.schedule import Schedule
from gpu_ialns.report.tables import Table

FORMAT = "gpu-ialns-comparison"
VERSION = 1
SUFFIXES = (".html", ".xlsx")
_GROUPS = ("moved", "dropped", "added")


def comparison_to_dict(problem: Problem, found: Comparison) -> dict[str, Any]:
    plans = {
        side: {
            "feasible": plan.feasible,
            "unserved": list(map(unserved_to_dict, plan.unserved)),
            "violations": list(map(asdict, plan.violations)),
        }
        for side, plan in zip(SIDES, (found.first, found.second), strict=True)
    }
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": problem.name,
        "clock": problem.clock,
        "notes": found.notes,
        "figures": {name: figure._asdict() for name, figure in found.figures.items()},
        **{
            group: [without_first_part(asdict(each)) for each in getattr(found, group)]
            for group in _GROUPS
        },
        **plans,
        "warnings": problem.warnings,
    }
    return plain(document)


def legend_of(names: Sequence[str]) -> str:
    return f"First: {names[0]}. Second: {names[1]}."


def figure_table(problem: Problem, found: Comparison) -> Table:
    """Return the figures, so rounded that each row's difference and the cost's parts add up."""
    rows = [
        (title, round(first, 2), round(second, 2), round(round(second, 2) - round(first, 2), 2))
        for title, first, second in _rows(problem, found)
    ]
    return Table("Figures", ("", "First", "Second", "Difference"), rows)


def figure_texts(table: Table) -> list[list[str]]:
    """Return that table's rows as text, with a sign on each difference."""

    def text(value: Any, sign: str = "") -> str:
        return f"{value:{sign if value else ''},{'.2f' if isinstance(value, float) else 'd'}}"

    return [[str(title), text(a), text(b), text(rise, "+")] for title, a, b, rise in table.rows]


def _rows(problem: Problem, found: Comparison) -> Iterator[tuple[str, float, float]]:
    figures, unit = found.figures, distance_unit(problem)
    minutes = Schedule(problem, found.first).in_minutes
    hours, per_hour = (" (h)", 60) if minutes else ("", 1)

    def row(title: str, name: str, per: float | None = None) -> tuple[str, float, float]:
        first, second, _ = figures[name]
        return (title, first, second) if per is None else (title, first / per, second / per)

    yield row("Orders served", "served")
    yield row("Violations", "violations")
    if any(figures["missed_preferences"]):
        yield row("Missed preferences", "missed_preferences")
    yield row("Vehicles", "vehicles")
    if figures["trips"] != figures["vehicles"]:
        yield row("Trips", "trips")
    yield row(f"Distance ({unit})" if unit else "Distance", "distance", 1)
    yield row("Hours" if minutes else "Duration", "duration", per_hour)
    for title, name, per in (
        (f"Waiting{hours}", "waiting", per_hour),
        (f"Lateness{hours}", "lateness", per_hour),
        ("CO2", "co2", 1),
    ):
        if any(figures[name]):
            yield row(title, name, per)
    splits = [CostSplit(*(figures[name][side] for name in COST_PARTS)) for side in (0, 1)]
    first, second = map(in_cents, splits)
    yield "Cost", first.total, second.total
    titles = max(map(part_titles, splits), key=len)
    yield from zip((f"  {title}" for title in titles), first, second, strict=False)


def order_tables(problem: Problem, found: Comparison) -> list[Table]:
    """Return the orders whose vehicle differs, in up to three lists."""
    plans = found.first, found.second
    ones, others = ({r.vehicle: vehicle_title(problem, r) for r in plan.routes} for plan in plans)
    tables = []
    for title, changes in (
        ("Only in the first", found.dropped),
        ("Only in the second", found.added),
        ("Moved", found.moved),
    ):
        rows = [
            (
                joined_name(str(change.id), change.name),
                ones[change.before] if change.before else "not served",
                others[change.after] if change.after else "not served",
            )
            for change in changes
        ]
        tables.append(Table(title, ("Order", "First", "Second"), rows))
    return [table for table in tables if table.rows]


def _violation_tables(found: Comparison) -> list[Table]:
    faults = [
        (side.capitalize(), fault.kind, fault.message)
        for side, plan in zip(SIDES, (found.first, found.second), strict=True)
        for fault in plan.violations
    ]
    return [Table("Violations", ("Plan", "Kind", "What is wrong"), faults)] if faults else []


def check_output(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a comparison's file name must end in {' or '.join(SUFFIXES)}")
    if path.suffix.lower() == ".xlsx":
        require_workbook_writer(path)
    check_writable(path)


def write_comparison(path: Path, problem: Problem, found: Comparison, names: Sequence[str]) -> None:
    """Write a page or a workbook. `names` are those of the plans' files."""
    figures = figure_table(problem, found)
    lists = _violation_tables(found) + order_tables(problem, found)
    legend = legend_of(names)
    notes = [*found.notes, *(f"Warning: {warning}" for warning in problem.warnings)]
    if path.suffix.lower() == ".xlsx":
        tabs: dict[str, list[Cells]] = {t.title: [t.columns, *t.rows] for t in (figures, *lists)}
        tabs[figures.title] += [[line, None, None, None] for line in (None, legend, *notes)]
        write_atomically(path, render_workbook(tabs))
        return
    sections = [_section(figures.title, figures.columns, figure_texts(figures), "ledger whole")]
    sections += [_section(f"{t.title} ({len(t.rows):,})", t.columns, t.texts()) for t in lists]
    is_doubtful = found.dropped or found.added or any(found.figures["violations"])
    page = Template(assets("comparison.html")).substitute(
        title=escape(joined_name("Two plans", problem.name)),
        style=assets("page.css"),
        legend=escape(legend),
        tone="caution" if is_doubtful or problem.warnings else "",
        notes="".join(f"<li>{escape(note)}</li>" for note in notes),
        sections="\n".join(sections),
    )
    write_atomically(path, page)


def _section(
    title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], kind: str = "scrolls"
) -> str:
    head = "".join(f'<th scope="col">{escape(column)}</th>' for column in columns)
    body = "".join(
        f'<tr><th scope="row">{escape(first)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in rest)
        + "</tr>\n"
        for first, *rest in rows
    )
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<section class="card"><h2>{title}</h2><div class="{kind}">{table}</div></section>'

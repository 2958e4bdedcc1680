"""A trade-off as rows of figures, as a plot, and as a folder of files."""

from collections import Counter
from collections.abc import Sequence
from math import isclose
from pathlib import Path
from typing import Any

from gpu_ialns.formats.atomic import make_folder, write_atomically
from gpu_ialns.formats.plans.writing import check_output, write
from gpu_ialns.formats.sheets.cells import render_table
from gpu_ialns.model import FIELDS, Plan, Problem
from gpu_ialns.model.plan import not_served
from gpu_ialns.model.preferences import has_preferences, missed
from gpu_ialns.model.rules import EMISSIONS
from gpu_ialns.model.stops import is_soft
from gpu_ialns.model.usage import uses
from gpu_ialns.model.wording import type_name
from gpu_ialns.planning.tradeoffs.lateness import cost_without_lateness
from gpu_ialns.report.drawing import distance_unit, route_colour
from gpu_ialns.report.plots import new_plot, saved

PLOT, TABLE = "tradeoff.png", "tradeoff.csv"


def figures(problem: Problem, plan: Plan) -> dict[str, Any]:
    used = Counter(route.vehicle_type for route in plan.routes)
    emits = any(uses(problem, field) for field in FIELDS if field.feature == EMISSIONS)
    late = {"lateness": plan.lateness, "other_cost": cost_without_lateness(problem, plan)}
    row = {
        "vehicles": plan.vehicles,
        "distance": plan.distance,
        "cost": plan.cost,
        "waiting": sum(route.waiting for route in plan.routes),
        "co2": sum(route.co2 for route in plan.routes) if emits else None,
        "unserved": len(not_served(plan)),
        "fleet": ", ".join(f"{used[kind]} × {type_name(problem, kind)}" for kind in sorted(used)),
    }
    if has_preferences(problem):
        row["missed_preferences"] = len(list(missed(problem, plan.routes)))
    return row | (late if is_soft(problem).any() else {})


def prepare_folder(folder: Path, problem: Problem, extensions: Sequence[str]) -> None:
    """Make the folder, and refuse what could not be written, so that no search is wasted."""
    make_folder(folder)
    for extension in extensions:
        check_output(folder / f"vehicles-1.{extension.lstrip('.')}", problem)


def plan_files(
    folder: Path, plans: Sequence[Plan], against: str, extensions: Sequence[str]
) -> list[list[Path]]:
    """Return each plan's files, named by its vehicles or by its place in the order of lateness."""
    numbers = [p.vehicles if against == "vehicles" else k for k, p in enumerate(plans, 1)]
    return [[folder / f"{against}-{n}.{end.lstrip('.')}" for end in extensions] for n in numbers]


def save(
    folder: Path, problem: Problem, plans: Sequence[Plan], against: str, extensions: Sequence[str]
) -> None:
    for plan, paths in zip(plans, plan_files(folder, plans, against, extensions), strict=True):
        for path in paths:
            write(path, problem, plan)
    rows = [figures(problem, plan) for plan in plans]
    cells = [list(row.values()) for row in rows]
    write_atomically(folder / TABLE, render_table(list(rows[0]), cells, ".csv"))
    plot = _plot if against == "vehicles" else _lateness_plot
    write_atomically(folder / PLOT, plot(problem, rows))


def _lateness_plot(problem: Problem, rows: Sequence[dict[str, Any]]) -> bytes:
    (axes,) = new_plot("Cost, without the price of lateness", size=(5.4, 3.6))
    lateness, costs = ([row[key] for row in rows] for key in ("lateness", "other_cost"))
    axes.plot(lateness, costs, "o-", color=route_colour(0))
    axes.set(xlabel="Lateness in all" + " (min)" * problem.clock)
    axes.ticklabel_format(style="plain", useOffset=False)
    return saved(axes.figure)


def _plot(problem: Problem, rows: Sequence[dict[str, Any]]) -> bytes:
    """Return a plot with a panel for each measure, since their units differ."""
    unit = distance_unit(problem)
    titles = {
        "distance": f"Distance ({unit})" if unit else "Distance",
        "cost": "Cost",
        "waiting": "Waiting (min)" if problem.clock else "Waiting",
        "co2": "CO₂",
    }
    if all(isclose(row["cost"], row["distance"]) for row in rows):
        del titles["cost"]
    if rows[0]["co2"] is None:
        del titles["co2"]
    sizes = [row["vehicles"] for row in rows]
    panels = new_plot(*titles.values(), size=(3.6 * len(titles), 3.6))
    for axes, key in zip(panels, titles, strict=True):
        axes.plot(sizes, [row[key] for row in rows], "o-", color=route_colour(0))
        axes.set(xlabel="Vehicles", xticks=sizes[:: len(sizes) // 8 + 1])
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
        axes.margins(0.12)
    return saved(panels[0].figure)

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from gpu_ialns.formats.plans.reading import read_and_judge
from gpu_ialns.formats.plans.writing import PlanWithHistory
from gpu_ialns.formats.problems.problem_json.new_order import with_new_order
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.judge.sharing import day_of
from gpu_ialns.model import Problem
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.vehicles import vehicle_title
from gpu_ialns.model.wording import counted, format_number, format_time, format_window
from gpu_ialns.planning.offers.offer import Offer, best_of
from gpu_ialns.planning.offers.offer import offer as make_offers
from gpu_ialns.planning.offers.offer_json import offers_to_dict
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, flag
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.saving import Outputs, refuse_to_overwrite

_ORDER_HELP = "The id of a row that is on no route, or a new order as a JSON problem's place."
_SLOT_HELP = "A time slot, as in 9-11. May repeat. By default, the order's own windows."


def offer(
    file: ProblemFile,
    plan_file: PlanFile,
    order: Annotated[str, typer.Argument(metavar="ORDER", help=_ORDER_HELP)],
    reading: ProblemOptions,
    outputs: Outputs,
    slots: Annotated[list[str] | None, flag("FROM-TO", _SLOT_HELP, "--slot")] = None,
    save_orders: Annotated[
        Path | None, flag("PATH", "Save the orders, in which this one has its slot.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Say where an order would fit in each slot. Saving anything accepts the cheapest."""
    problem = reading.read(file)
    _, plan, warnings = read_and_judge(plan_file, problem, terminal.note)
    problem = reading.with_warnings(problem, warnings, terminal.note)
    if is_new := order.lstrip().startswith(("{", "[")) and order not in rows_by_name(problem):
        size, problem = len(problem.ids), with_new_order(problem, order)
        order = str(problem.ids[size])
    inputs = [file, *reading.files()]
    outputs.check(problem, inputs)
    if save_orders:
        refuse_to_overwrite(save_orders, [*inputs, plan_file, *outputs.paths], "another file")
    if plan.violations:
        terminal.note(
            f"The plan already has {counted(len(plan.violations), 'violation')}, "
            "which `check` lists. A route must keep every rule to take the order."
        )

    offers = make_offers(problem, plan, order, slots or None)
    day = day_of(problem, plan)
    if as_json:
        terminal.print_json(offers_to_dict(day, offers))
    else:
        _print_offers(day, offers)
    best = best_of(offers)
    if outputs.paths or outputs.driver_pages or save_orders:
        if best is None:
            terminal.note("No slot fits, so nothing is saved.")
        else:
            _accept(best, outputs, save_orders)
            if not save_orders and (is_new or slots):
                lacks = "order" if is_new else "slot"
                terminal.note(f"{file} lacks this {lacks}: add it there, or use --save-orders.")
    raise typer.Exit(0 if best else 1)


def _accept(chosen: Offer, outputs: Outputs, save_orders: Path | None) -> None:
    problem, plan = chosen.accept()
    if save_orders:  # First, since a format may refuse them, and the plan is no use without them.
        write_problem(problem, save_orders, terminal.note)
    if outputs.save(problem, PlanWithHistory(plan)):
        raise typer.Exit(2)
    terminal.note(f"Saved with {chosen.order} in the slot {format_window(problem, *chosen.slot)}.")


def _print_offers(problem: Problem, offers: Sequence[Offer]) -> None:
    slots = [format_window(problem, *each.slot) for each in offers]
    for slot, each in zip(slots, offers, strict=True):
        terminal.say(terminal.one_line(f"{slot:<{max(map(len, slots))}}  {_answer(problem, each)}"))


def _answer(problem: Problem, found: Offer) -> str:
    if found.route is None or found.position is None:
        return f"does not fit: {found.reason}"
    stop, where = found.route.stops[found.position], "as its first stop"
    if {*found.route.customers} <= {stop.id, stop.partner}:
        where = "which would otherwise stay in"
    elif found.position:
        before = found.route.stops[found.position - 1]
        where = f"after {'reloading at ' * before.reload}{before.id}"
    misses = " and ".join(field.replace("_", " ") for field in found.missed)
    where += f"; not its {misses}" if misses else ""
    return (
        f"costs {format_number(round(found.extra_cost or 0.0, 9))} more: at "
        f"{format_time(problem, stop.start)} on {vehicle_title(problem, found.route)}, {where}"
    )

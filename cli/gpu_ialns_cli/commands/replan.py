from functools import partial
from pathlib import Path
from typing import Annotated

from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.model import InputError
from gpu_ialns.planning.replanning.old_plan import read_old_plan
from gpu_ialns.planning.replanning.replan import replan as run_search
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, Quiet, flag
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions, TraceFile
from gpu_ialns_cli.saving import Outputs, check_trace
from gpu_ialns_cli.searching import search_and_save


def replan(
    file: ProblemFile,
    plan_file: PlanFile,
    now: Annotated[str, flag("TIME", "The time now, as the orders write it: 10:30.")],
    reading: ProblemOptions,
    search: SearchOptions,
    outputs: Outputs,
    old_orders: Annotated[
        Path | None, flag("FILE", "The orders that a .sol plan or a sheet was made for.")
    ] = None,
    trace: TraceFile = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Plan the rest of a day anew. FILE has the updated orders, and PLAN is being driven."""
    remark = terminal.notes(quiet)
    problem = reading.read(file, remark)
    try:
        moment = parse_time(now, problem)
    except InputError as cause:
        raise InputError(f"--now: {cause}") from None
    earlier = None if old_orders is None else reading.read(old_orders, terminal.notes(quiet=True))
    old, warnings = read_old_plan(plan_file, problem, earlier, remark)
    problem = reading.with_warnings(problem, warnings, remark)
    inputs = [file, old_orders or file, *reading.files()]
    outputs.check(problem, inputs)
    if trace is not None:
        check_trace(trace, [*inputs, *outputs.paths, plan_file])
    if outputs.paths and all(path.suffix.lower() != ".json" for path in outputs.paths):
        remark("To re-plan this plan again, save it as .json too: only that keeps what happened.")

    run = partial(run_search, problem, old, moment, **search.arguments())
    search_and_save(problem, run, outputs, trace, as_json=as_json, quiet=quiet)

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from gpu_ialns.formats.sheets.numbers import parse_number
from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.model import InputError, Problem
from gpu_ialns.planning.replanning.old_plan import read_old_plan
from gpu_ialns.planning.replanning.replan import replan as run_search
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, Quiet, flag
from gpu_ialns_cli.options.names import names_in
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions, TraceFile
from gpu_ialns_cli.saving import Outputs, check_trace
from gpu_ialns_cli.searching import search_and_save

Value = TypeVar("Value")


def replan(
    file: ProblemFile,
    plan_file: PlanFile,
    now: Annotated[str, flag("TIME", "The time now, as the orders write it: 10:30.")],
    reading: ProblemOptions,
    search: SearchOptions,
    outputs: Outputs,
    late: Annotated[
        list[str] | None,
        flag("NAME=MINUTES", "A vehicle that is held up, by name, driver or number. May repeat."),
    ] = None,
    at: Annotated[
        list[str] | None,
        flag("NAME=ORDER@TIME", "The stop that it is at or driving to, and its arrival there."),
    ] = None,
    broken: Annotated[
        list[str] | None,
        flag("NAME", "A vehicle that does no more. With NAME=collect, others fetch its goods."),
    ] = None,
    lock: Annotated[
        list[str] | None,
        flag("NAME,NAME", "Keep the rest of these vehicles' or drivers' routes exactly."),
    ] = None,
    keep: Annotated[bool, flag(None, "Add new orders, and move nothing else.", "--keep")] = False,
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
    lost = [text if "=" in text else f"{text}=depot" for text in broken or ()]
    reports: dict[str, Any] = {
        "late": _by_name("--late", late, "Dave=30", lambda text: parse_number(text, {".": True})),
        "at": _by_name("--at", at, "Dave=P-7@10:15", partial(_position, problem, moment)),
        "broken": _by_name("--broken", lost, "Dave or Dave=collect", str.casefold),
    }
    earlier = None if old_orders is None else reading.read(old_orders, terminal.notes(quiet=True))
    old, warnings = read_old_plan(plan_file, problem, earlier, remark)
    reports["lock"] = names_in(lock or (), problem, [route.label for route in old.routes])
    problem = reading.with_warnings(problem, warnings, remark)
    inputs = [file, old_orders or file, *reading.files()]
    outputs.check(problem, inputs)
    if trace is not None:
        check_trace(trace, [*inputs, *outputs.paths, plan_file])
    if outputs.paths and all(path.suffix.lower() != ".json" for path in outputs.paths):
        remark("To re-plan this plan again, save it as .json too: only that keeps what happened.")

    run = partial(run_search, problem, old, moment, **reports, keep=keep, **search.arguments())
    search_and_save(problem, run, outputs, trace, as_json=as_json, quiet=quiet)


def _by_name(
    option: str, texts: list[str] | None, example: str, parse: Callable[[str], Value]
) -> dict[str, Value]:
    """Return the values of an option that is written NAME=VALUE."""
    values = {}
    for text in texts or ():
        name, _, value = map(str.strip, text.partition("="))
        if not (name and value):
            raise InputError(f"{option}: {text!r} is not of the form {example}")
        if name in values:
            raise InputError(f"{option}: {name!r} is named twice")
        try:
            values[name] = parse(value)
        except InputError as cause:
            raise InputError(f"{option} {text}: {cause}") from None
    return values


def _position(problem: Problem, now: float, text: str) -> tuple[str, float]:
    """Return the stop and the time in ORDER@TIME. An id alone means now."""
    if "@" not in text or text in map(str, problem.ids):
        return text, now
    order, _, time = map(str.strip, text.rpartition("@"))
    return order, parse_time(time, problem)

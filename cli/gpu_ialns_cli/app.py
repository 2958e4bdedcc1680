"""The `gpu-ialns` command: its subcommands, and how their failures reach the user."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from gpu_ialns.model import EngineError, InputError
from gpu_ialns_cli import terminal
from gpu_ialns_cli.help_pages import add, group
from gpu_ialns_cli.options.roads import with_road_time_limit

# Each command's example. Its function and its module in `commands/` have its name.
EXAMPLES = {
    "solve": "orders.csv --capacity 800 --speed 35 -o plan.html",
    "check": "problem.vrp plan.sol",
    "compare": "orders.csv mine.csv plan.json --speed 35",
    "report": "problem.vrp plan.sol -o plan.html",
    "replan": "today.json plan.json --now 10:30 -o new.json",
    "offer": "today.json plan.json N-1 --slot 9-11 --slot 11-13",
    "tradeoff": "problem.vrp --time-limit 60",
    "serve": "--roads http://localhost:5000",
    "vroom": "-i request.json -o answer.json",
    "generate": "--customers 1000 -o problem.txt",
    "fetch": "wang-chen",
    "locate": "orders.csv --geocoder http://localhost:8080 -o located.xlsx",
    "convert": "problem.vrp problem.json",
    "doctor": "--json",
}
SEARCHING = ("solve", "replan", "tradeoff")


def build(arguments: Sequence[str] = ()) -> typer.Typer:
    """Return the program. If the arguments name a command, only that one is imported."""
    program = group(
        f"solve {EXAMPLES['solve']}",
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    program.callback()(_before_any_command)
    named = [name for name in arguments[:1] if name in EXAMPLES]
    for name in named or EXAMPLES:
        command = getattr(import_module(f"gpu_ialns_cli.commands.{name}"), name)
        command = with_road_time_limit(command) if name in SEARCHING else command
        add(program, command, f"{name} {EXAMPLES[name]}")
    if not named:
        program.add_typer(_bench(), name="bench")
    return program


def _bench() -> typer.Typer:
    from gpu_ialns_cli.commands.bench import ablation, compare, scaling, suite
    from gpu_ialns_cli.commands.throughput import throughput

    bench = group("bench suite wang-chen", help="Measure the solver against published figures.")
    add(bench, throughput, "bench throughput --chains 1,1024")
    add(bench, suite, "bench suite wang-chen --time-limit 2 --against pyvrp")
    add(bench, compare, "bench compare before after")
    add(bench, ablation, "bench ablation --runs 3")
    add(bench, scaling, "bench scaling jd --chains 1,32,1024")
    return bench


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            terminal.say(f"gpu-ialns {version('gpu-ialns')}")
        except PackageNotFoundError:
            terminal.say("gpu-ialns, run from a checkout")
        raise typer.Exit


def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan vehicle routes with simultaneous delivery and pickup and time windows."""


def main(program: typer.Typer | None = None) -> None:
    try:
        (program or build(sys.argv[1:]))(prog_name="gpu-ialns")
    except (InputError, EngineError, OSError) as cause:
        terminal.error(cause)
        sys.exit(2)
    except MemoryError:
        terminal.error("there is not enough memory; try fewer chains or a smaller problem")
        sys.exit(2)

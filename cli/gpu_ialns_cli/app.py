"""The `gpu-ialns` command: its subcommands, and how their failures reach the user."""

import sys
from typing import Annotated

import typer

from gpu_ialns.model.errors import EngineError, InputError
from gpu_ialns_cli import terminal
from gpu_ialns_cli.commands.bench import bench
from gpu_ialns_cli.commands.check import check
from gpu_ialns_cli.commands.convert import convert
from gpu_ialns_cli.commands.doctor import doctor
from gpu_ialns_cli.commands.fetch import fetch
from gpu_ialns_cli.commands.generate import generate
from gpu_ialns_cli.commands.replan import replan
from gpu_ialns_cli.commands.report import report
from gpu_ialns_cli.commands.solve import solve
from gpu_ialns_cli.commands.tradeoff import tradeoff
from gpu_ialns_cli.options.groups import Command, with_option_groups

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def register(command: Command) -> None:
    app.command()(with_option_groups(command))


register(solve)
register(check)
register(report)
register(replan)
register(tradeoff)
register(generate)
register(fetch)
app.add_typer(bench, name="bench")
register(convert)
register(doctor)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            terminal.say(f"gpu-ialns {version('gpu-ialns')}")
        except PackageNotFoundError:
            terminal.say("gpu-ialns, run from a checkout")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan vehicle routes with simultaneous delivery and pickup and time windows."""


def main() -> None:
    try:
        app(prog_name="gpu-ialns")
    except (InputError, EngineError, OSError) as cause:
        terminal.error(cause)
        sys.exit(2)
    except MemoryError:
        terminal.error("there is not enough memory; try fewer chains or a smaller problem")
        sys.exit(2)

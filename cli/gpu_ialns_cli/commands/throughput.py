"""`gpu-ialns bench throughput`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.model.errors import InputError
from gpu_ialns.report.tables import to_text
from gpu_ialns.search.settings import Settings
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, flag


def throughput(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A problem; by default, 100 generated customers."),
    ] = None,
    time_limit: Annotated[float, flag("SECONDS", "For each row.")] = 5.0,
    gap: Annotated[float, flag("PERCENT", "Report the time to come this near the best.")] = 1.0,
    chains: Annotated[str, flag("N,N", "The sizes of batch.")] = "1,4,16,64,256,1024,4096",
    backend: Annotated[str, flag("A,B", "The engines to run at each size.")] = "cuda,cpu,jax",
    preset: Annotated[
        Literal["paper", "tuned"], typer.Option(help="For every row; serial runs only paper.")
    ] = "paper",
    seed: Annotated[int, flag("N", "For every row.")] = 0,
    device: Annotated[int, flag("N", "Which GPU.")] = 0,
    plot: Annotated[Path, flag("PATH", "Where the plot goes: .png or .svg.")] = Path(
        "throughput.png"
    ),
    as_json: Json = False,
) -> None:
    """Compare the engines' speed with the serial design's, at 1 to 4,096 chains."""
    from gpu_ialns.bench.throughput.measuring import measure_throughput
    from gpu_ialns.bench.throughput.reporting import render_plot, to_dict, to_table

    if (file_format := plot.suffix.lower()[1:]) not in ("png", "svg"):
        raise InputError(f"{plot}: a plot's name must end in .png or .svg")
    check_writable(plot)
    settings = Settings(time_limit=time_limit, preset=preset, seed=seed, device=device)
    engines = [name.strip() for name in backend.split(",")]
    measured = measure_throughput(file, settings, chain_counts(chains), engines, gap, terminal.note)
    if as_json:
        terminal.print_json(to_dict(measured))
    else:
        terminal.say(to_text(to_table(measured)))
    write_atomically(plot, render_plot(measured, file_format))
    terminal.note(f"The plot is in {plot}")


def chain_counts(text: str) -> list[int]:
    try:
        return [int(count) for count in text.split(",")]
    except ValueError:
        raise InputError(f"chains: {text!r} is not a list of whole numbers, such as 1,64") from None

import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from gpu_ialns.bench.sets.published import SETS
from gpu_ialns.model import InputError, Rounding
from gpu_ialns.report.tables import to_text
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json, flag
from gpu_ialns_cli.options.search import Device, SearchOptions, Threads, chain_counts

if TYPE_CHECKING:
    from gpu_ialns.bench.suite import Suite

Targets = Annotated[
    list[str],
    typer.Argument(metavar="SET_OR_FILES", help=f"{', '.join(SETS)}, or folders and files."),
]
FirstSeed = Annotated[int, flag("N", "The first run's seed.")]
RoundingFlag = Annotated[
    Rounding | None, flag(None, "How to round distances; by default, as the set does.", "--round")
]
Runs = Annotated[
    int, typer.Option(metavar="N", min=1, help="How many runs, with seeds counting up from --seed.")
]
OutputDir = Annotated[
    Path | None, flag("DIR", "Where results go; by default, under bench-results/.")
]


def suite(
    targets: Targets,
    search: SearchOptions,
    runs: Runs = 1,
    against: Annotated[
        Literal["pyvrp", "vroom", "hgs"] | None,
        typer.Option(help="Run this peer too, on as many cores."),
    ] = None,
    peer_time_limit: Annotated[
        float | None, flag("SECONDS", "The peer's time; by default, ours.")
    ] = None,
    one_core_each: Annotated[
        bool, flag(None, "Give each run one core, and make --threads at once.", "--one-core-each")
    ] = False,
    rounding: RoundingFlag = None,
    output_dir: OutputDir = None,
) -> None:
    """Solve many instances and report their gaps. An interrupted suite resumes."""
    from gpu_ialns.bench.sets.instances import find_instances
    from gpu_ialns.bench.suite import Suite, choose_contenders, for_one_core
    from gpu_ialns.engines.cores import usable_cores

    options = search.arguments()
    seed, objective, ray = options.pop("seed"), options.pop("objective"), options.pop("ray", None)
    at_once = None
    if one_core_each:
        at_once, options = options.get("threads", usable_cores()), for_one_core(options)
        if ray is not None or not 1 <= at_once <= usable_cores():
            raise InputError(f"--one-core-each takes 1 to {usable_cores()} --threads, and no --ray")
    if ray is not None:
        options.setdefault("threads", 1)
    contenders = choose_contenders(options, against, peer_time_limit)
    instances = find_instances(targets, rounding)
    seeds = range(seed, seed + runs)
    _run(Suite(instances, contenders, seeds, objective, rounding, ray, at_once), output_dir)


def compare(
    paths: Annotated[
        list[Path], typer.Argument(metavar="RUNS", help="Suites' folders, or their runs.jsonl.")
    ],
    solvers: Annotated[
        list[str] | None, flag("NAME", "Only these solvers, in this order. May repeat.", "--solver")
    ] = None,
    as_json: Json = False,
) -> None:
    """Compare the first solver with each other one, paired by instance, with a Wilcoxon test."""
    from gpu_ialns.bench.compare.comparison import compare_sides
    from gpu_ialns.bench.compare.reporting import to_dict, to_table
    from gpu_ialns.bench.compare.sides import read_sides

    comparisons = compare_sides(read_sides(paths, solvers or ()))
    if as_json:
        terminal.print_json(to_dict(comparisons))
    else:
        terminal.say("\n\n".join(to_text(to_table(each)) for each in comparisons))


def ablation(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A problem; by default, cdp101.")
    ] = None,
    runs: Runs = 10,
    seed: FirstSeed = 0,
    iterations: Annotated[
        int | None, flag("N", "Iterations for each chain; by default, the paper's.")
    ] = None,
    time_limit: Annotated[
        float | None, flag("SECONDS", "The time of each run, instead of --iterations.")
    ] = None,
    chains: Annotated[int, flag("N", "Chains in each run.")] = 1,
    output_dir: OutputDir = None,
) -> None:
    """Run the paper's four operator sets, beside the paper's own figures."""
    from gpu_ialns.bench.ablation import ablation_suite, ablation_tables

    planned = ablation_suite(file, range(seed, seed + runs), iterations, time_limit, chains)
    _run(planned, output_dir, tabulate=ablation_tables)


def scaling(
    targets: Targets,
    chains: Annotated[str, flag("N,N", "The numbers of chains.")] = "1,4,16,64,256,1024",
    iterations: Annotated[int, flag("N", "Iterations for each chain.")] = 4000,
    runs: Runs = 3,
    seed: FirstSeed = 0,
    backend: Annotated[Literal["auto", "cuda", "cpu", "jax"], flag(None, "The engine.")] = "auto",
    threads: Threads = None,
    device: Device = 0,
    rounding: RoundingFlag = None,
    output_dir: OutputDir = None,
) -> None:
    """Show what more chains buy: the gap and the time, at equal iterations a chain."""
    from gpu_ialns.bench.scaling import render_scaling, scaling_contenders, scaling_tables
    from gpu_ialns.bench.sets.instances import find_instances
    from gpu_ialns.bench.suite import Suite

    options = {"iterations": iterations, "backend": backend, "threads": threads, "device": device}
    contenders = scaling_contenders(chain_counts(chains), options)
    instances = find_instances(targets, rounding)
    planned = Suite(instances, contenders, range(seed, seed + runs), rounding=rounding)
    _run(planned, output_dir, tabulate=scaling_tables, plot=("scaling.png", render_scaling))


def _run(planned: "Suite", folder: Path | None, **reports: Any) -> None:
    from gpu_ialns.bench.results import benchmark

    # Left to its default, SIGTERM would end this process and leave the peer's running.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        results = benchmark(planned, folder, terminal.note, **reports)
    except KeyboardInterrupt:
        terminal.note("Stopped. Finished runs are kept, and the same command resumes.")
        raise typer.Exit(130) from None
    finally:
        signal.signal(signal.SIGTERM, previous)
    terminal.say("\n\n".join(map(to_text, results.tables)))
    terminal.note(f"\nTables, plot and plans are in {results.folder}")
    raise typer.Exit(0 if results.all_feasible else 1)

"""What a wider machine buys: the gap against the number of chains, at equal iterations a chain.

Under an iteration limit the plans do not depend on the machine, so a CPU gives a GPU's gaps.
"""

from collections.abc import Mapping, Sequence
from itertools import cycle, groupby, product
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

from gpu_ialns.bench import summary
from gpu_ialns.bench.convergence import best_found
from gpu_ialns.bench.runs import Contender
from gpu_ialns.bench.scores import Score, mean
from gpu_ialns.bench.suite import Suite
from gpu_ialns.report.plots import COLOURS, new_plot, saved
from gpu_ialns.report.tables import Table
from gpu_ialns.search.settings import Settings

MOST_LINES = 8  # with more instances, the plot shows their mean


class Step(NamedTuple):
    """One instance at one number of chains."""

    instance: str
    chains: int
    gap: float | None  # None with no feasible run
    seconds: float


def scaling_contenders(counts: Sequence[int], options: Mapping[str, Any]) -> list[Contender]:
    options = {name: value for name, value in options.items() if value is not None}
    for count in counts:
        Settings(**options, chains=count)  # refuses a bad count before anything has run
    return [
        Contender(f"{count}-chains", "gpu-ialns", options | {"chains": count})
        for count in sorted(set(counts))
    ]


def scaling_tables(scores: Sequence[Score], suite: Suite, folder: Path) -> list[Table]:
    steps = _steps(scores, suite)
    if len(suite.instances) > 1:
        steps += _means(steps)
    notes = [
        "Seconds are this machine's. Gaps are the same on the cpu and cuda engines.",
        *summary.remarks(scores, folder),
    ]
    if any(score.entry.reference is None for score in scores):
        notes.append("With no reference, gaps are from the best plan of any run.")
    return [Table(_title(suite), ["Instance", "Chains", "Mean gap %", "Seconds"], steps, notes)]


def render_scaling(scores: Sequence[Score], suite: Suite) -> bytes:
    from matplotlib.ticker import NullLocator, SymmetricalLogLocator

    (axes,) = new_plot(_title(suite))
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.3)
    steps = _steps(scores, suite)
    steps = steps if len(suite.instances) <= MOST_LINES else _means(steps)
    styles = cycle(product(("o-", "s--"), COLOURS))
    for name, group in groupby(steps, key=lambda step: step.instance):
        points = [(step.chains, nan if step.gap is None else step.gap) for step in group]
        style, colour = next(styles)
        label = name.replace("$", r"\$")
        axes.plot(*zip(*points, strict=True), style, color=colour, linewidth=2, label=label)
    axes.set(xlabel="Chains", ylabel="Mean gap, %")
    counts = sorted({step.chains for step in steps})
    axes.set_xticks(counts, [f"{count:,}" for count in counts])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(SymmetricalLogLocator(linthresh=0.1, base=10, subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(frameon=False)
    return saved(axes.figure)


def _title(suite: Suite) -> str:
    return (
        f"Gap against chains, at {suite.contenders[0].options['iterations']:,} iterations a chain"
    )


def _steps(scores: Sequence[Score], suite: Suite) -> list[Step]:
    chains = {contender.name: contender.options["chains"] for contender in suite.contenders}
    steps = []
    for name, group in groupby(scores, key=lambda score: score.entry.instance.name):
        rivals = list(group)
        reference = rivals[0].entry.reference or best_found(rivals)
        for score in rivals:
            gap = mean(reference.gap(run.value) for run in score.feasible)
            steps.append(Step(name, chains[score.entry.contender], gap, score.seconds))
    return steps


def _means(steps: Sequence[Step]) -> list[Step]:
    """A mean that left out an instance with no feasible run would flatter few chains."""
    means = []
    for chains in sorted({step.chains for step in steps}):
        _, _, gaps, seconds = zip(*(step for step in steps if step.chains == chains), strict=True)
        gap = None if None in gaps else mean(gaps)
        means.append(Step("Mean", chains, gap, sum(seconds) / len(seconds)))
    return means

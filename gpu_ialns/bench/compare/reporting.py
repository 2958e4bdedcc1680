"""A comparison as a table, as JSON, and in a plain sentence."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

from gpu_ialns.bench.compare.comparison import HeadToHead, Pair, Standing
from gpu_ialns.bench.compare.sides import SUITE_SETTINGS, Side
from gpu_ialns.bench.compare.statistics import CONFIDENCE, FEWEST_PAIRS, SIGNIFICANCE, Estimate
from gpu_ialns.bench.store import differences
from gpu_ialns.model.wording import counted, first_few
from gpu_ialns.report.tables import Cell, Table

VERSION = 1
OVERRUN = 1.25  # Runs that take this many times their limit had more than their budget says.
WIN, TIE, LOSS = -1, 0, 1
OUTCOMES = {WIN: "win", TIE: "tie", LOSS: "loss"}

# What is said of the instances that meet each condition.
REMARKS: dict[str, Callable[[Pair], object]] = {
    "No reference, so gaps are from the best run": lambda p: p.reference and not p.references_known,
    "The files' references differ, so the best counts": lambda p: p.references_known > 1,
    "The sides have different numbers of runs": lambda p: len(p.first.runs) != len(p.second.runs),
    "Decided by the share of feasible runs, with the highest ranks": lambda p: p.difference[0],
    "Decided by vehicles, above any gap": lambda p: p.difference[1] and not p.difference[0],
    "Gaps at other vehicles than the reference's": lambda p: p.misses_record_vehicles,
    "No feasible run on either side, so a tie": lambda p: not (p.first.solved or p.second.solved),
    "No gaps to compare, so not in the means": lambda p: not p.has_gaps,
}


def to_table(comparison: HeadToHead) -> Table:
    columns = ["", "Budget", "Seconds", "Feasible runs", "Mean gap %", f"{CONFIDENCE:.0%} interval"]
    rows: list[list[Cell]] = []
    for side, gap in zip(_sides(comparison), comparison.gaps, strict=True):
        feasible = f"{side['feasible_runs']} of {side['runs']}"
        rows.append([side["name"], side["budget"], side["mean_seconds"], feasible, *_cells(gap)])
    rows.append(["Difference", "", "", "", *_cells(comparison.difference)])
    first, second, test = comparison.first.label, comparison.second.label, comparison.test
    corrected = f", or {comparison.adjusted_p_value:.3g} after Holm's correction"
    lines = [
        f"For {first}: wins {comparison.count(WIN)}, ties {comparison.count(TIE)}, "
        f"losses {comparison.count(LOSS)}",
        f"Wilcoxon signed-rank test, two-sided, without ties: p = {test.p_value:.3g}"
        + (corrected if comparison.family > 1 else ""),
        conclusion(comparison),
    ]
    title = f"{first} against {second}, on {counted(len(comparison.pairs), 'instance')}"
    return Table(title, columns, rows, [*lines, *notes(comparison)])


def to_dict(comparisons: Sequence[HeadToHead]) -> dict[str, Any]:
    return {
        "version": VERSION,
        "objective": comparisons[0].first.objective,
        "confidence": CONFIDENCE,
        "comparisons": [_comparison_dict(each) for each in comparisons],
    }


def better_side(comparison: HeadToHead) -> Side | None:
    """Return the side that the test shows to be better, if it shows one."""
    if comparison.adjusted_p_value >= SIGNIFICANCE:
        return None
    test = comparison.test
    return comparison.first if test.negative > test.positive else comparison.second


def conclusion(comparison: HeadToHead) -> str:
    """Return what the test shows, and no more."""
    differing, better = comparison.test.pairs, better_side(comparison)
    if not differing:
        text = "Every instance is a tie, so these runs cannot tell the two apart."
    elif differing < FEWEST_PAIRS:
        text = (
            f"The two differ on {counted(differing, 'instance')}, and no test can be significant "
            f"on fewer than {FEWEST_PAIRS}. Add instances, rather than seeds."
        )
    elif better is None:
        text = (
            f"Neither is better at the {SIGNIFICANCE:.0%} level: chance could explain these "
            "results. That does not show that the two are equal."
        )
    else:
        text = (
            f"{better.label} tends to do better on instances like these, by more than chance "
            f"would explain at the {SIGNIFICANCE:.0%} level."
        )
        lead = (comparison.difference.mean or 0.0) * (-1 if better is comparison.first else 1)
        text += " Yet its mean gap is the higher." if lead < 0 else ""
    if comparison.first.budget != comparison.second.budget:
        text += " The budgets differ, so this compares the runs and not the solvers alone."
    for side, figures in zip(
        (comparison.first, comparison.second), _sides(comparison), strict=True
    ):
        if side.time_limit and (times := figures["mean_seconds"] / side.time_limit) > OVERRUN:
            text += f" The runs of {side.label} took {times:.1f} times their limit."
    return text


def notes(comparison: HeadToHead) -> list[str]:
    """Return all that was left out, stood in for, or not the same on both sides."""
    first, second, pairs = comparison.first, comparison.second, comparison.pairs
    named = {text: [p.name for p in pairs if applies(p)] for text, applies in REMARKS.items()}
    for side, other, failed in (
        (first, second, [pair.name for pair in pairs if pair.first.failures]),
        (second, first, [pair.name for pair in pairs if pair.second.failures]),
    ):
        named[f"Runs of {side.label} with no feasible plan, which enter no mean"] = failed
        alone = sorted(s.name for sha1, s in side.samples.items() if sha1 not in other.samples)
        named[f"Left out, since only {side.label} has a file with this content"] = alone
    settings = [
        f"{name} ({one}, {another})"
        for name, one, another in differences(first.settings, second.settings)
        if name in SUITE_SETTINGS or first.solver == second.solver
    ]
    return [
        *(f"{text}: {first_few(names)}" for text, names in named.items() if names),
        *([f"Settings that differ: {'; '.join(settings)}"] if settings else []),
        *dict.fromkeys([*first.notes, *second.notes]),
    ]


def _comparison_dict(comparison: HeadToHead) -> dict[str, Any]:
    test, better = comparison.test, better_side(comparison)
    first, second = _sides(comparison)
    return {
        "first": first,
        "second": second,
        "difference_percent": comparison.difference._asdict(),
        "wins": comparison.count(WIN),
        "ties": comparison.count(TIE),
        "losses": comparison.count(LOSS),
        "wilcoxon": {
            "rank_sum_wins": test.negative,
            "rank_sum_losses": test.positive,
            "p_value": test.p_value,
            "adjusted_p_value": comparison.adjusted_p_value,
            "exact": test.is_exact,
        },
        "better": better.label if better else None,
        "conclusion": conclusion(comparison),
        "notes": notes(comparison),
        "instances": [
            {
                "name": pair.name,
                "reference": pair.reference.value if pair.reference else None,
                "gaps_percent": [pair.first.gap, pair.second.gap],
                "in_means": pair.has_gaps,
                "outcome": OUTCOMES[pair.sign],
            }
            for pair in comparison.pairs
        ],
    }


def _sides(comparison: HeadToHead) -> list[dict[str, Any]]:
    pairs, gaps = comparison.pairs, comparison.gaps
    return [
        _side_dict(comparison.first, [pair.first for pair in pairs], gaps[0]),
        _side_dict(comparison.second, [pair.second for pair in pairs], gaps[1]),
    ]


def _side_dict(side: Side, standings: Sequence[Standing], gap: Estimate) -> dict[str, Any]:
    runs = [run for standing in standings for run in standing.runs]
    return {
        "name": side.label,
        "file": str(side.path),
        "budget": side.budget,
        "runs": len(runs),
        "feasible_runs": sum(run.feasible for run in runs),
        "mean_seconds": fmean(run.seconds for run in runs),
        "gap_percent": gap._asdict(),
    }


def _cells(estimate: Estimate) -> list[Cell]:
    interval = None if estimate.low is None else f"{estimate.low:.3f} to {estimate.high:.3f}"
    return [estimate.mean, interval]

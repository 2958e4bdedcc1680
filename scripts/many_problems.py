"""Measure short budgets on the files of XML100: python -m scripts.many_problems FILE...

It times `solve_many` and `solve_batch` against their kernel alone. With --time-limit it gives the
mean gaps instead, for that much of one core each. The files are read beforehand.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from time import perf_counter, process_time
from typing import Any
from unittest import mock

import numpy as np

from gpu_ialns import Problem, read, solve, solve_batch, solve_many
from gpu_ialns.bench.sets.published import read_table
from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.packing.kernel_files import load_library

ROUNDS = 5  # of timing, whose medians count

Solver = Callable[..., Any]  # from the settings to each problem's cost


def solvers(problems: list[Problem]) -> dict[str, Solver]:
    places = np.arange(len(problems[0].ids))
    arrays = {
        "distances": np.array([each.distance(places[:, None], places) for each in problems]),
        "delivery": np.array([each.delivery[:, 0] for each in problems]),
        "capacity": np.array([each.capacities[0, 0] for each in problems]),
    }
    return {
        "solve_many": lambda **given: [each.result.cost for each in solve_many(problems, **given)],
        "solve_batch": lambda **given: solve_batch(**arrays, **given).costs,
    }


def kernel_seconds(solver: Solver, **settings: Any) -> float:
    """On one thread nothing runs beside the kernel, so the process's time in it is its own."""
    library, seconds = load_library(), 0.0
    advance = library.ialns_advance_problems

    def timed(*arguments: object) -> object:
        nonlocal seconds
        seconds -= process_time()
        has_run = advance(*arguments)
        seconds += process_time()
        return has_run

    with mock.patch.object(library, "ialns_advance_problems", timed):
        solver(threads=1, **settings)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--iterations", type=int, default=2000)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    problems = [read(file) for file in given.files]
    published = {row["instance"]: float(row["cost"]) for row in read_table("xml100")}
    optima = np.array([published[file.stem] for file in given.files])
    budget = "time_limit" if given.time_limit else "iterations"
    settings = {budget: getattr(given, budget), "backend": "cpu", "seed": given.seed}
    ways = solvers(problems)
    if given.time_limit:
        ways["solve"] = lambda **_: [solve(each, threads=1, **settings).cost for each in problems]

    for name, solver in ways.items():
        rounds = []
        for _ in range(1 if given.time_limit else ROUNDS):
            kernel = 0.0 if given.time_limit else kernel_seconds(solver, **settings)
            began, began_on_clock = process_time(), perf_counter()
            gap = np.mean(solver(threads=given.threads, **settings) / optima - 1)
            rounds.append((kernel, process_time() - began, perf_counter() - began_on_clock))
        kernel, used, waited = np.median(rounds, axis=0)
        print(f"{name}: a gap of {gap:.3%} in {waited:.2f} s, and {used:.2f} s of CPU time")
        if kernel:
            print(
                f"  The kernel needs {1000 * kernel / len(problems):.1f} ms a problem. That is "
                f"{used / kernel:.2f} x in CPU time, and {waited * given.threads / kernel:.2f} x "
                f"on the clock with {given.threads} threads."
            )


if __name__ == "__main__":
    main()

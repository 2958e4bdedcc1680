"""How the cpu engine's speed depends on lanes, threads, size and further rules.

    python scripts/speed_ratios.py FILE...

The files should have about 100 customers. Variants take turns, so that a noisy machine slows all
alike, and each figure is a median.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, product
from statistics import geometric_mean
from timeit import timeit
from typing import Any, get_args

import numpy as np

from gpu_ialns import Break, Problem, read
from gpu_ialns.bench.generate import Windows, generate
from gpu_ialns.engines.cpu import CpuEngine
from gpu_ialns.packing.construction import first_plan
from gpu_ialns.packing.links import to_links
from gpu_ialns.packing.pack import pack
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool
from gpu_ialns.search.settings import Settings

TURNS = 9
SIZES = (100, 10_000)
WARM_UP_PER_CUSTOMER = 30  # iterations
TEMPERATURE = 0.4


def warmed_up(
    problem: Problem, chains: int, iterations: int, threads: int = 1, width: int | None = None
) -> Callable[[], float]:
    """Return a function that measures iterations a second, in the middle of an anneal."""
    packed, engine = pack(problem, Settings()), CpuEngine(threads, width)
    teams = new_teams(packed.tables, to_links(packed.tables, first_plan(packed)), 0, chains, seed=0)
    engine.prepare(packed.tables, teams)
    warm = teams[:1]
    for _ in range(3):
        cool(warm, cost_scale(packed.tables, warm["best"][0]), TEMPERATURE, TEMPERATURE, 0)
        warm = engine.advance(warm, WARM_UP_PER_CUSTOMER // 3 * packed.tables.customers)
    teams["current"], teams["temperature"] = warm["current"], warm["temperature"]
    return lambda: chains * iterations / timeit(lambda: engine.advance(teams, iterations), number=1)


def rates(*variants: Callable[[], float]) -> np.ndarray:
    return np.median([[measure() for measure in variants] for _ in range(TURNS)], axis=0)


def with_rules(problem: Problem) -> Problem:
    """Return the problem with a lunch break, a cost of time, and second windows for half."""
    day, (kind,) = problem.due[0], problem.fleet
    ready, due = problem.ready.copy(), problem.due.copy()
    windows: list[list[tuple[float, float]]] = [[] for _ in problem.ids]
    for row in problem.customers[::2]:
        shift = day / 3 if ready[row] < day / 2 else -day / 3
        windows[row] = [(ready[row], due[row]), (ready[row] + shift, due[row] + shift)]
        ready[row], due[row] = 0, day
    lunch = Break(length=day / 20, windows=[(0.4 * day, 0.6 * day)])
    fleet = [replace(kind, duration_cost=0.5, breaks=[lunch])]
    return problem.replace(ready=ready, due=due, windows=windows, fleet=fleet)


def with_relations(problem: Problem) -> Problem:
    """Return the problem with a tenth of its orders in relations, in pairs, of all kinds alike.

    Each pair is the ends of a route in the first plan, so all can be served.
    """
    packed = pack(problem, Settings())
    routes = [rows for _, rows in packed.typed_rows(first_plan(packed)) if len(rows) > 1]
    names = ("together", "after", "apart", "one_of", "position")
    columns: dict[str, Any] = {name: [None] * len(problem.ids) for name in names}
    for name, (first, *_, last) in zip(cycle(names), routes[: len(problem.customers) // 20]):
        cells = {"after": (None, first), "position": ("first", "last")}.get(name, (first, first))
        columns[name][first], columns[name][last] = cells
    return problem.replace(**columns)


def main(files: list[str]) -> None:
    by_file = []
    for problem in map(read, files):
        variants = [warmed_up(problem, 16, 2000, threads) for threads in (1, 2)]
        by_file.append(rates(warmed_up(problem, 16, 1000, width=1), *variants))
    one_lane, one_thread, two_threads = map(geometric_mean, np.transpose(by_file))
    print(f"one thread, 16 chains: {one_thread:,.0f} iterations a second")
    print(f"{CpuEngine().width} lanes / one: {one_thread / one_lane:.2f}")
    print(f"two threads / one: {two_threads / one_thread:.2f}")

    variants = [warmed_up(generate(size, layout="mixed", seed=1), 1, 15_000) for size in SIZES]
    for size, rate in zip(SIZES, rates(*variants), strict=True):
        print(f"{size:,} customers: {1e6 / rate:.1f} microseconds an iteration")

    for windows, seed in product(get_args(Windows), range(3)):
        problem = generate(200, layout="mixed", windows=windows, seed=seed)
        days = problem, with_rules(problem), with_relations(problem)
        plain, *others = rates(*(warmed_up(day, 4, 4000) for day in days))
        ruled, related = np.divide(others, plain)
        print(f"200 customers, {windows} windows: rules {ruled:.2f}, relations {related:.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])

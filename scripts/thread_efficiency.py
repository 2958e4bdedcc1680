"""One search on two threads, against two separate searches on one thread each.

    python scripts/thread_efficiency.py FILE [CHAINS]

Both keep two cores busy, so the ratio of their iterations is what sharing the work costs. They take
turns, and the figure is a median.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from statistics import median

import gpu_ialns

TURNS, SECONDS = 9, 3.0


def rate(file: str, chains: int | None, threads: int) -> float:
    problem = gpu_ialns.read(file)
    result = gpu_ialns.solve(problem, time_limit=SECONDS, chains=chains, threads=threads)
    return result.iterations / (result.search_seconds - result.history[0].seconds)


if __name__ == "__main__":
    run = partial(rate, sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else None)
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        ratios = [
            processes.submit(run, 2).result() / sum(processes.map(run, (1, 1)))
            for _ in range(TURNS)
        ]
    print(f"{median(ratios):.0%}, from {min(ratios):.0%} to {max(ratios):.0%}")

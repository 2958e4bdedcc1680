"""Solve random tiny problems under many rules, and compare each plan with brute force.

Run it from the repository's root: python -m scripts.tiny_optima [--ties] [PROBLEMS [FIRST_SEED]]
With --ties they have bindings, preferences and relations too.
"""

import sys
from time import process_time

import numpy as np

from gpu_ialns import solve
from gpu_ialns.model.rows import told_apart
from gpu_ialns.search.exact.optimum import optimum
from gpu_ialns.search.ranking import rank
from tests.rules import brute_force
from tests.rules.problems import tiny_problem, tiny_tied_problem


def main(problems: int = 1000, first_seed: int = 0, *, has_ties: bool = False) -> None:
    solve(tiny_problem(0), threads=1)  # This loads the engine.
    misses, unproved, seconds = 0, 0, []
    for seed in range(first_seed, first_seed + problems):
        problem = tiny_tied_problem(seed) if has_ties else tiny_problem(seed)
        began = process_time()
        plan = solve(problem, threads=1).plan
        seconds.append(process_time() - began)
        exact = optimum(told_apart(problem), "cost")
        unproved += not (exact and exact.is_proved)
        priority, left_out, _, cost = rank(problem, plan, "cost")
        found, best = (priority, left_out, cost), brute_force.optimum(problem)
        if plan.violations or not np.allclose(found, best, rtol=0, atol=1e-6):
            misses += 1
            print(f"seed {seed}: {found}, and brute force has {best}", flush=True)
    print(f"{misses} of {problems} missed the optimum, and {unproved} were not proved.")
    print(f"CPU seconds a solve: median {np.median(seconds):.3f}, most {max(seconds):.3f}")


if __name__ == "__main__":
    main(*map(int, filter(str.isdigit, sys.argv[1:])), has_ties="--ties" in sys.argv)

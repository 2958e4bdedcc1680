"""What Ray costs: the same search on threads, then on `ray="local"`.

Usage: python scripts/ray_overhead.py [SECONDS [FILE]]
"""

import sys

import gpu_ialns
from gpu_ialns.bench.generate import generate

seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 30.0
problem = gpu_ialns.read(sys.argv[2]) if len(sys.argv) > 2 else generate(200)

on_threads = gpu_ialns.solve(problem, time_limit=seconds)
on_ray = gpu_ialns.solve(problem, time_limit=seconds, chains=on_threads.chains, ray="local")

rates = [result.iterations / result.search_seconds for result in (on_threads, on_ray)]
for name, result, rate in zip(("threads", "ray"), (on_threads, on_ray), rates, strict=True):
    print(
        f"{name:8} {rate:12,.0f} iterations a second, cost {result.cost:.2f}, "
        f"loaded in {result.load_seconds:.1f} s"
    )
print(f"overhead {1 - rates[1] / rates[0]:12.1%}")

"""Time all of `solve_many` against its kernel alone: python -m scripts.many_overhead FILE...

The files are read beforehand.
"""

import argparse
from pathlib import Path
from time import perf_counter, process_time
from unittest import mock

from gpu_ialns import read, solve_many
from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.packing.kernel_files import load_library


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--iterations", type=int, default=2000)
    parser.add_argument("--threads", type=int, default=usable_cores())
    given = parser.parse_args()
    options = {"iterations": given.iterations, "backend": "cpu"}

    began = process_time()
    problems = [read(file) for file in given.files]
    print(f"Reading: {1000 * (process_time() - began) / len(problems):.1f} ms a problem")

    # On one thread nothing runs beside the kernel, so the process's time in it is its own.
    library, kernel = load_library(), 0.0
    advance = library.ialns_advance_problems

    def timed(*arguments: object) -> object:
        nonlocal kernel
        kernel -= process_time()
        has_run = advance(*arguments)
        kernel += process_time()
        return has_run

    with mock.patch.object(library, "ialns_advance_problems", timed):
        solve_many(problems, threads=1, **options)
    print(f"The kernel: {1000 * kernel / len(problems):.1f} ms a problem")

    began, began_on_clock = process_time(), perf_counter()
    solve_many(problems, threads=given.threads, **options)
    used, waited = process_time() - began, perf_counter() - began_on_clock
    print(f"solve_many: {used / kernel:.2f} x the kernel in CPU time,", end=" ")
    print(f"and {waited * given.threads / kernel:.2f} x on the clock with {given.threads} threads")


if __name__ == "__main__":
    main()

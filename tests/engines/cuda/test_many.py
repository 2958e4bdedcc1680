"""Many problems in one launch, on the emulator and on a GPU."""

import numpy as np
import pytest

from gpu_ialns import solve_batch, solve_many
from gpu_ialns.engines.cuda import program
from gpu_ialns.engines.many import cuda
from gpu_ialns.engines.many.cpu import ManyOnCpu
from gpu_ialns.packing.layout import as_words
from gpu_ialns.packing.rows import stacked
from gpu_ialns.search.budget import SHORTEST_ROUND
from gpu_ialns.search.plain import sharing
from tests.emulator.build import Fault
from tests.engines.cuda.batches import batch
from tests.problems import random_problem

BUDGET = {"iterations": 4, "chains": 2, "threads": 1}
PROBLEMS = [
    random_problem(0, 22),
    random_problem(1, 22, "windows"),
    random_problem(2, 35),
]


@pytest.fixture(autouse=True)
def short_self_check(monkeypatch):
    monkeypatch.setattr(cuda, "SEGMENTS", (2,))


def plans(**options):
    return [outcome.result.plan for outcome in solve_many(PROBLEMS, **BUDGET, **options)]


@pytest.mark.parametrize(
    ("is_shared", "sizes"),
    [
        (True, [(25, 25), (60, 60), (40, 40)]),
        (False, [(25, 25), (60, 60), (40, 40)]),
        (True, [(40, 40), (100, 30), (25, 25)]),  # One has most routes, and another most slots.
    ],
)
def test_problems_of_different_sizes_get_the_cpu_s_words(device, monkeypatch, is_shared, sizes):
    monkeypatch.setattr(program, "fits_shared", lambda *_: is_shared)
    monkeypatch.setattr(cuda, "choose_block_warps", lambda *_: 4)
    engine = cuda.ManyOnGpu()
    problems = [random_problem(n, n, "windows").replace(vehicles=fleet) for n, fleet in sizes]
    starts = [batch(problem, chains=2) for problem in problems]
    assert len({engine.class_of(tables) for tables, _ in starts}) == 1
    words = stacked([tables.words for tables, _ in starts])
    before = stacked([as_words(teams) for _, teams in starts])
    on_gpu, on_cpu = before.copy(), before.copy()
    launches = engine.load(words, on_gpu), ManyOnCpu(threads=1).load(words, on_cpu)
    for iterations in ([0, 1, 2], [12, 9, 0]):
        for launch in launches:
            launch(np.array(iterations, np.int32))()
        assert np.array_equal(on_gpu, on_cpu)
    assert (on_gpu != before).any(axis=2).all()


def test_each_class_shares_its_launches(cupy):
    assert plans(backend="cuda") == plans(backend="cpu")
    assert {launch.kernel for launch in cupy.launches} == {"advance_problems"}
    assert len(cupy.launches) == 2 * (1 + BUDGET["iterations"])  # with a self-check each


def test_a_time_limit(device):
    (outcome,) = solve_many(PROBLEMS[:1], time_limit=1e-6, chains=1, backend="cuda")
    result = outcome.result
    assert (result.backend, result.feasible, result.stopped) == ("cuda", True, False)
    assert result.iterations == SHORTEST_ROUND + 1  # which is the least


def test_auto_takes_the_gpu_only_for_enough_problems(cupy, monkeypatch):
    assert solve_many(PROBLEMS, **BUDGET)[0].result.backend == "cpu"
    assert not cupy.contexts
    monkeypatch.setattr(sharing, "GPU_CHAINS_PER_CORE", 6)
    assert solve_many(PROBLEMS, **BUDGET)[0].result.backend == "cuda"
    monkeypatch.setattr(sharing, "GPU_CHAINS_PER_CORE", 1)  # A second core outruns the packing.
    assert solve_many(PROBLEMS, **BUDGET | {"threads": 2})[0].result.backend == "cpu"


def test_a_batch_of_arrays(cupy, monkeypatch):
    arrays = {"coordinates": np.random.default_rng(0).random((3, 22, 2)), "capacity": 5}
    on_cpu = solve_batch(**arrays, delivery=1, **BUDGET)
    monkeypatch.setattr(sharing, "GPU_CHAINS_PER_CORE", 1)
    assert np.array_equal(solve_batch(**arrays, delivery=1, **BUDGET).tours, on_cpu.tours)
    assert len(cupy.launches) == 1 + BUDGET["iterations"]
    cupy.after_launch = lambda _: 1 / 0
    with pytest.warns(RuntimeWarning, match="The cpu engine ran instead"):
        assert np.array_equal(solve_batch(**arrays, delivery=1, **BUDGET).tours, on_cpu.tours)


@pytest.mark.parametrize("fault", ["wrong words", "lost device"])
def test_the_cores_take_over_from_a_gpu_that_fails(cupy, monkeypatch, fault):
    def after_launch(arguments):
        if fault == "wrong words":
            arguments[3].words[0, 0, 2] += 1
        elif len(cupy.launches) > 7:
            raise Fault("CUDA_ERROR_LAUNCH_FAILED")

    monkeypatch.setattr(sharing, "GPU_CHAINS_PER_CORE", 1)
    cupy.after_launch = after_launch
    results = [outcome.result for outcome in solve_many(PROBLEMS, **BUDGET)]
    assert [result.plan for result in results] == plans(backend="cpu")
    assert [result.backend == "cuda" for result in results] == [
        fault == "lost device" and first_class for first_class in (True, False, True)
    ]
    assert ("self-check" if fault == "wrong words" else "LAUNCH_FAILED") in results[1].notes[0]

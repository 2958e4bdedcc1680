"""What the engine does about its device: launch shape, memory, the self-check and faults."""

import subprocess
import sys
from dataclasses import replace

import pytest

from gpu_ialns import solve
from gpu_ialns.engines import direct_cpu
from gpu_ialns.engines.cuda import self_check
from gpu_ialns.engines.cuda.engine import CudaEngine
from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.cuda.shape import Limits, choose_block_warps, commit_warps, fits_shared
from gpu_ialns.engines.cuda.source import ADVANCE, COMMIT, LOAD, PROPOSE
from gpu_ialns.engines.cuda.store import SPARE_BYTES
from gpu_ialns.model.errors import EngineError
from tests.engines.cuda.batches import batch
from tests.engines.cuda.figures import residency
from tests.problems import random_problem
from tests.search.population.tuned import tune
from tests.split_orders import amounts_of, line

PROBLEM = random_problem(0, 8, "windows")
TURING = Limits(40, 1024, 16, 65536, 65536, 65536, reserved_shared=0)  # a T4


@pytest.fixture
def no_cpu_kernel(monkeypatch):
    def refuse():
        raise EngineError("the kernel was not compiled")

    monkeypatch.setattr(direct_cpu, "load_library", refuse)


def flip_a_bit(arguments):
    arguments[2].words[-1, 0] ^= 1


def lose_the_device(*_):
    raise RuntimeError("cudaErrorLaunchTimeout: the launch timed out and was terminated")


@pytest.mark.parametrize("preset", ["tuned", "paper"])
def test_16_warps_are_resident_at_100_customers_on_sm_80(cupy, preset):
    _, shared, warps = residency(100, 25, preset)
    assert shared
    assert warps >= 16


@pytest.mark.parametrize(("workspace_bytes", "fits"), [(5376, True), (5376 + 128, False)])
def test_shared_memory_must_hold_most_of_the_chains_that_could_run(workspace_bytes, fits):
    assert fits_shared(TURING, workspace_bytes) == fits  # 12 of 16


@pytest.mark.parametrize(
    ("blocks", "shared_bytes", "chains", "warps"),
    [
        (16, 4224, 1024, 1),  # 15 blocks of 4,352 bytes, but 7 of two warps
        (8, 0, 1024, 2),
        (8, 0, 320, 1),  # all run at once anyway
    ],
)
def test_the_blocks_follow_the_limits(blocks, shared_bytes, chains, warps):
    limits = replace(TURING, processor_blocks=blocks)
    assert choose_block_warps(limits, shared_bytes, chains) == warps


def test_a_segment_is_one_launch_on_the_chosen_device(cupy):
    cupy.devices = 3
    cupy.attributes["cudaDevAttrMultiProcessorCount"] = 1
    cupy.attributes["cudaDevAttrMaxBlocksPerMultiprocessor"] = 2
    tables, teams = batch(PROBLEM, 7)
    engine = CudaEngine(device=2)
    engine.prepare(tables, teams)
    cupy.launches.clear()
    engine.store(teams).advance(5)
    (launch,) = cupy.launches
    assert (launch.device, launch.blocks, launch.threads) == (2, 2, 128)
    assert cupy.contexts == {2}


def test_a_program_that_works_on_another_device_is_left_on_it(cupy):
    cupy.devices = 3
    cupy.cuda.runtime.setDevice(1)
    solve(PROBLEM, chains=2, iterations=2, device=2)
    assert (cupy.current_device, cupy.contexts) == (1, {1, 2})


def test_steps_of_teams_are_two_launches_each_and_go_in_graphs(cupy):
    tables, teams = batch(PROBLEM, 6, size=3)
    engine = CudaEngine()
    engine.prepare(tables, teams)
    cupy.launches.clear()
    before = cupy.graph_launches
    engine.store(teams).advance(74, meanwhile=lambda: cupy.launches.append(None))
    seen = [launch and (launch.kernel, launch.blocks) for launch in cupy.launches]
    assert seen == [(LOAD, 2), *[(PROPOSE, 6), (COMMIT, 2)] * 74, None]
    assert cupy.graph_launches - before == 4  # of 64, 8, 1 and 1 steps


@pytest.mark.parametrize(("rules", "size", "warps"), [(0, 3, 3), (0, 1024, 32), (1, 1024, 16)])
def test_a_commit_has_a_warp_for_each_patch_as_far_as_registers_allow(rules, size, warps):
    assert commit_warps(rules, size) == warps


def test_problems_of_one_class_share_a_kernel(cupy):
    def compiled(problem):
        cupy.compiled.clear()
        CudaEngine().prepare(*batch(problem, 1))
        return set(cupy.compiled)

    first = compiled(random_problem(0, 40, "windows"))
    assert compiled(random_problem(1, 60, "windows")) == first
    assert compiled(random_problem(0, 40, "windows", "types")) != first


def test_nothing_compiles_once_the_search_has_begun(cupy, monkeypatch):
    def note(_):
        counts.add(len(cupy.compiled))
        kernels.update(launch.kernel for launch in cupy.launches[-1:])

    counts, kernels = set(), set()
    tune(monkeypatch, anneal_iterations=1e-3)  # so that the team splits into teams of one
    solve(random_problem(0, 130), backend="cuda", chains=2, iterations=30, progress=note)
    assert (len(counts), kernels >= {COMMIT, ADVANCE}) == (1, True)


@pytest.mark.parametrize(("customers", "warps"), [(8, 16), (100, 16), (300, 16)])
def test_the_default_chains_are_the_warps_that_the_device_holds(cupy, customers, warps):
    cupy.attributes["cudaDevAttrMultiProcessorCount"] = 20
    result = solve(random_problem(0, customers, "windows"), backend="cuda", iterations=0)
    assert (result.backend, result.chains) == ("cuda", 20 * warps)


def test_records_stay_on_the_device(cupy):
    def note(_):
        moved.append(0)

    def copy(*arguments):
        moved[-1] += arguments[4] * arguments[5]
        copy_rectangle(*arguments)

    moved, (_, teams) = [0], batch(problem := random_problem(0, 40, "windows"), 16, "paper")
    copy_rectangle, cupy.copy_rectangle = cupy.copy_rectangle, copy
    solve(problem, backend="cuda", preset="paper", chains=16, iterations=3, progress=note)
    # The heads go there and back for a segment, and again for an empty one that is timed.
    assert 0 < max(moved[1:-1]) < 2 * teams.nbytes / 8


def test_a_device_describes_itself(cupy):
    assert Gpu(0).describe() == "Emulated, sm_80, 40 GiB"
    assert not cupy.contexts


def test_a_device_that_is_not_there(cupy):
    with pytest.raises(EngineError, match="no GPU 1: this machine has 1"):
        CudaEngine(device=1)


def test_too_many_chains_are_told_how_many_fit(cupy):
    tables, teams = batch(PROBLEM, 1024)
    plan_bytes = 4 * Program(Gpu(0), tables).needs(size=1).workspace
    cupy.stack_bytes = 1840
    stacks = 1840 * 108 * 2048
    cupy.free_bytes = SPARE_BYTES + stacks + 700 * (teams.itemsize + plan_bytes) + 1
    with pytest.raises(EngineError, match=r"1,024 chains do not fit .* 700 do"):
        CudaEngine().prepare(tables, teams)
    CudaEngine().prepare(tables, teams[:700])


def test_the_self_check_notices_one_bit(cupy):
    cupy.after_launch = flip_a_bit
    with pytest.raises(EngineError, match=r"backend cuda: .*self-check.*differ in teams.short"):
        solve(PROBLEM, backend="cuda", iterations=1)


def test_the_self_check_tries_a_team_on_a_large_problem(cupy):
    cupy.after_launch = lambda arguments: len(arguments) > 7 and flip_a_bit(arguments)
    with pytest.raises(EngineError, match="self-check failed"):
        solve(random_problem(0, 130), backend="cuda", chains=3, iterations=0)


def test_without_the_cpu_kernel_the_serial_engine_checks(cupy, no_cpu_kernel, monkeypatch):
    monkeypatch.setattr(self_check, "ENOUGH_SECONDS", float("inf"))
    tables, teams = batch(random_problem(0, 3, "types"), 2)
    CudaEngine().prepare(tables, teams)
    assert len(cupy.launches) == len(self_check.SEGMENTS)
    cupy.after_launch = flip_a_bit
    with pytest.raises(EngineError, match="self-check failed"):
        CudaEngine().prepare(tables, teams)


def test_a_slow_self_check_is_cut_short(cupy, monkeypatch):
    monkeypatch.setattr(self_check, "ENOUGH_SECONDS", 0)
    CudaEngine().prepare(*batch(PROBLEM, 1024))
    assert [launch.blocks for launch in cupy.launches] == [self_check.CHAINS]


@pytest.mark.parametrize(
    ("fault", "reason"), [(flip_a_bit, "self-check failed"), (lose_the_device, "timed out")]
)
def test_auto_steps_down_and_says_why(cupy, fault, reason):
    cupy.after_launch = fault
    result = solve(PROBLEM, chains=2, iterations=2)
    (note,) = result.notes
    assert result.backend == "cpu"
    assert reason in note


def test_a_fault_in_mid_run_is_an_engine_error(cupy):
    def break_the_device(_):
        cupy.after_launch = lose_the_device

    with pytest.raises(EngineError, match=r"GPU 0 failed to run a segment: .* timed out"):
        solve(PROBLEM, backend="cuda", chains=2, iterations=50, progress=break_the_device)


def test_the_best_plan_and_the_checkpoint_outlive_a_lost_device(cupy, tmp_path):
    def lose_it_soon(now):
        seen.append(now)
        if now.iterations >= 20:
            cupy.copy_rectangle = lose_the_device

    seen, path = [], tmp_path / "run.npz"
    result = solve(
        PROBLEM, backend="cuda", chains=2, iterations=50, progress=lose_it_soon, checkpoint=path
    )
    assert "ended early" in result.notes[0]
    assert seen[0].cost > result.cost == pytest.approx(seen[-1].cost)
    unbroken = solve(PROBLEM, chains=2, iterations=50, backend="cpu")
    assert solve(PROBLEM, resume=path, backend="cpu").operators == unbroken.operators


@pytest.mark.slow
def test_neither_jax_nor_cupy_is_imported_early():
    program = (
        "import sys, gpu_ialns.engines.choice, gpu_ialns.engines.cuda.engine\n"
        "from gpu_ialns.engines.cuda import self_check\n"
        "serial = self_check._serial_trial()\n"
        "for trial in serial, *self_check.choose_trials(serial.tables, serial.teams):\n"
        "    trial.on_cpu(trial.teams, 1)\n"
        "print({'jax', 'cupy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_split_orders_are_planned_on_the_device(cupy):
    problem = line(delivery=[0, 6, 18, 6], vehicles=3)  # They fit only if every vehicle is full.
    result = solve(problem, backend="cuda", chains=2, iterations=20)
    assert (result.backend, result.feasible, sum(amounts_of(result, "B"))) == ("cuda", True, 18)
    assert cupy.launches

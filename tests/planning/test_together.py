"""Problems that share launches on the cores."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from gpu_ialns import EngineError, InputError, Problem, solve, solve_many
from gpu_ialns.engines.many.cpu import ManyOnCpu
from gpu_ialns.planning import many
from gpu_ialns.search.plain import sharing
from gpu_ialns.search.plain.annealed import Annealed
from gpu_ialns.search.settings import Settings
from tests.problems import FLEET_FEATURES, random_problem
from tests.rules.problems import ruled_problem

pytestmark = pytest.mark.usefixtures("apart")

BUDGET = {"iterations": 120, "seed": 3, "threads": 1}
PROBLEMS = [random_problem(seed, 20) for seed in range(20)]


@pytest.fixture
def launches(monkeypatch):
    """Return the shape of the batch of each launch."""
    shapes, load = [], ManyOnCpu.load

    def watched(engine, words, batch):
        launch = load(engine, words, batch)
        return lambda iterations: shapes.append(batch.shape[:2]) or launch(iterations)

    monkeypatch.setattr(ManyOnCpu, "load", watched)
    return shapes


def essence(result):
    last = replace(result.history[-1], seconds=0)
    return result.plan, result.operators, result.iterations, result.chains, result.stopped, last


@pytest.mark.parametrize(("chains", "threads"), [(1, 1), (3, 2)])
def test_mixed_problems_end_as_they_would_alone(apart, chains, threads):
    features = [(), ("windows",), ("roads", "fixed-cost"), FLEET_FEATURES[:4], ("optional",)]
    problems = [random_problem(k, 15 + 13 * k, *each) for k, each in enumerate(features)]
    budget = BUDGET | {"chains": chains, "threads": threads}
    outcomes = solve_many(problems, **budget)
    assert apart == []
    for problem, outcome in zip(problems, outcomes, strict=True):
        assert outcome.problem is problem
        assert essence(outcome.result) == essence(solve(problem, **budget))


def test_a_launch_holds_a_whole_group(launches):
    solve_many(PROBLEMS, **BUDGET)
    assert list(dict.fromkeys(launches)) == [(sharing.PROBLEMS_PER_CORE, 1), (4, 1)]


def test_a_large_problem_is_kept_apart_from_small_ones(launches):
    solve_many([PROBLEMS[0], random_problem(0, 500), PROBLEMS[1]], **BUDGET, chains=1)
    assert list(dict.fromkeys(launches)) == [(2, 1), (1, 1)]


@pytest.mark.parametrize(
    ("name", "parallel", "chains", "share"),
    [
        ("cpu", 2, None, (1, 0.1)),
        ("cpu", 2, 4, (4, 0.025)),  # The four take turns on the problem's core.
        ("cpu", 40, None, (4, 0.1)),
        ("cuda", 2000, None, (200, 1.0)),  # Ten problems together have the GPU for ten limits.
    ],
)
def test_the_share_of_a_time_limit(name, parallel, chains, share):
    engine = SimpleNamespace(name=name, parallel_chains=lambda _: parallel)
    settings = Settings(time_limit=0.1, chains=chains)
    assert sharing.share_of(engine, None, settings, in_group=10, in_all=1000) == share


def test_a_few_problems_divide_the_cores(launches):
    outcomes = solve_many(PROBLEMS[:2], **BUDGET | {"threads": 4})
    assert set(launches) == {(2, 2)}
    assert [outcome.result.iterations for outcome in outcomes] == [240, 240]


def test_what_needs_more_gets_its_own_search_and_what_is_bad_fails_alone(apart):
    too_heavy = PROBLEMS[0].replace(delivery=PROBLEMS[0].delivery * 4)
    problems = [
        *(PROBLEMS[0], ruled_problem(0, 14, "breaks"), "missing.txt", too_heavy),
        *(Problem(coordinates=[(0, 0)]), random_problem(0, 3), PROBLEMS[1]),
        *(PROBLEMS[2].replace(balance=True), random_problem(0, 14, "windows").replace(margin=9)),
    ]
    told = []
    outcomes = solve_many(problems, **BUDGET, finished=told.append)
    assert apart == [1, 3, 4, 5, 7, 8]
    assert sorted(told, key=lambda outcome: outcome.index) == outcomes
    assert [outcome.index for outcome in outcomes if outcome.error] == [2]
    assert "too heavy" in outcomes[3].result.unserved[0].reason


def test_a_plan_that_the_judge_faults_is_searched_for_again(apart, monkeypatch):
    routes = Annealed.routes

    def with_a_route_twice(annealed):
        return routes(annealed) + routes(annealed)[: annealed.number == 1]

    monkeypatch.setattr(Annealed, "routes", with_a_route_twice)
    assert all(outcome.result.feasible for outcome in solve_many(PROBLEMS[:3], **BUDGET))
    assert apart == [1]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_keeps_the_plans_under_way_and_skips_the_rest(apart, launches, threads):
    budget = BUDGET | {"threads": threads}
    outcomes = solve_many(PROBLEMS, **budget, should_stop=lambda: len(launches) >= 3)
    group = sharing.PROBLEMS_PER_CORE * threads
    for result in (outcome.result for outcome in outcomes[:group]):
        assert (result.feasible, result.stopped, result.iterations) == (True, True, 22)
    assert outcomes[group:] == [many.Outcome(index) for index in range(group, 20)]
    assert apart == []


@pytest.mark.parametrize("error", [InputError, EngineError, KeyboardInterrupt])
def test_what_the_callback_raises_ends_the_run(error):
    told = []

    def finished(outcome):
        told.append(outcome.index)
        raise error("mine")

    with pytest.raises(error, match="mine"):
        solve_many(PROBLEMS, **BUDGET | {"threads": 2}, finished=finished)
    assert told == [0]


def test_problems_are_read_only_a_group_ahead():
    read, read_by_then = [], []
    sources = [lambda p=problem: read.append(p) or p for problem in PROBLEMS * 2]
    solve_many(sources, **BUDGET, finished=lambda _: read_by_then.append(len(read)))
    assert read_by_then[0] <= 2 * sharing.PROBLEMS_PER_CORE + 1


def test_each_problem_gets_its_time_limit_however_slow_its_iterations(monkeypatch):
    load = ManyOnCpu.load

    def with_made_up_clock(engine, words, batch):
        launch = load(engine, words, batch)

        def timed(iterations):
            launch(iterations)()
            return lambda: iterations * [1e-4, 4e-4]

        return timed

    monkeypatch.setattr(ManyOnCpu, "load", with_made_up_clock)
    monkeypatch.setattr("gpu_ialns.planning.together.perf_counter", lambda: 0.0)
    results = [each.result for each in solve_many(PROBLEMS[:2], time_limit=0.2, threads=1)]
    assert [result.iterations for result in results] == pytest.approx([2000, 500], abs=1)
    assert [result.search_seconds for result in results] == pytest.approx([0.2, 0.2], abs=0.001)
    assert not any(result.stopped for result in results)


@pytest.mark.parametrize("options", [{"trace": True}, {"preset": "paper"}, {"backend": "serial"}])
def test_settings_that_a_shared_launch_lacks(apart, options):
    (outcome,) = solve_many(PROBLEMS[:1], iterations=5, **options)
    assert apart == [0]
    assert bool(outcome.result.trace) == ("trace" in options)

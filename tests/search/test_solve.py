import pytest

from gpu_ialns import EngineError, InputError, Problem, check, solve
from gpu_ialns.bench.generate import generate
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.packing.layout import OPERATORS
from tests.problems import FEATURES, random_problem

PROBLEM = random_problem(0, 40, "windows")


@pytest.mark.slow
def test_the_result_tells_how_the_plan_was_found():
    result = solve(PROBLEM, iterations=3000, chains=4)
    costs = [point.cost for point in result.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == pytest.approx(result.cost, rel=1e-5)
    assert {op.name for op in result.operators} == set(OPERATORS) - {"refit"}
    for wheel in ("destroy", "repair"):
        operators = [op for op in result.operators if op.wheel == wheel]
        assert sum(op.uses for op in operators) == result.iterations == 12_000
        assert sum(op.weight for op in operators) == pytest.approx(1)


def test_only_the_chosen_operators_are_used():
    result = solve(PROBLEM, iterations=1200, chains=1, destroy="random,vehicle", repair=["regret"])
    assert {op.name for op in result.operators} == {"random", "vehicle", "regret"}


@pytest.mark.slow
def test_the_callback_stops_the_run():
    result = solve(PROBLEM, time_limit=600, progress=lambda now: now.iterations > 50_000)
    assert (result.stopped, result.feasible) == (True, True)
    assert result.history[-1].fraction < 1


@pytest.mark.slow
def test_a_time_limit_ends_the_run_with_a_whole_plan_of_1000_customers():
    result = solve(generate(1000, layout="random", windows="tight", seed=1), time_limit=1)
    assert (result.stopped, result.feasible, result.history[-1].fraction) == (False, True, 1)


def test_seeds_differ():
    first, second = (solve(PROBLEM, iterations=500, chains=1, seed=seed) for seed in (1, 2))
    assert first.plan != second.plan


def test_the_paper_ends_with_its_schedule():
    result = solve(random_problem(0, 10), iterations=10**6, chains=1, preset="paper")
    assert result.iterations <= 53_600


def test_serial_means_the_paper():
    assert solve(random_problem(0, 5), iterations=5, backend="serial").preset == "paper"


def test_distance_ignores_what_vehicles_cost():
    problem = Problem(distances=[[0, 10, 10], [10, 0, 30], [10, 30, 0]], fixed_cost=100)
    start = check(problem, [[1], [2]])
    vehicles = {
        objective: solve(problem, iterations=300, objective=objective, initial=start).vehicles
        for objective in ("cost", "distance", "vehicles")
    }
    assert vehicles == {"cost": 1, "distance": 2, "vehicles": 1}


@pytest.mark.slow
@pytest.mark.parametrize("features", [(), ("windows", "roads"), FEATURES], ids=len)
def test_a_team_improves_a_large_plan(features):
    problem = random_problem(1, 350, *features)
    first, result = (solve(problem, iterations=count, chains=3) for count in (0, 4000))
    assert result.plan.violations == ()
    assert result.history[-1].cost == pytest.approx(result.cost, rel=1e-4)
    assert (result.history[-1].unserved, result.cost) < (first.history[-1].unserved, first.cost)


@pytest.mark.slow
def test_more_chains_give_a_better_large_plan():
    problem = generate(400, layout="random", windows="tight", seed=1)
    one, some, many = (solve(problem, iterations=300, chains=n).cost for n in (1, 8, 64))
    assert one > some > many


@pytest.mark.slow
def test_a_team_finds_the_same_plan_on_any_number_of_threads():
    problem = random_problem(5, 200, "windows", "types", "optional")
    first, *others = (solve(problem, iterations=200, chains=24, threads=n) for n in (1, 2, 3))
    assert all(other.plan == first.plan and other.operators == first.operators for other in others)


@pytest.mark.slow
def test_a_team_eliminates_routes():
    problem = generate(200, layout="random", windows="tight", seed=1)
    shortest, fewest = (
        solve(problem, iterations=1000, chains=32, objective=objective)
        for objective in ("distance", "vehicles")
    )
    assert fewest.feasible
    assert fewest.vehicles < shortest.vehicles


def test_the_plan_outlives_a_failing_engine(monkeypatch):
    advance = DirectCpuEngine.advance

    def failing(self, teams, iterations):
        if teams["iteration"][0] > 200:
            raise EngineError("device lost")
        return advance(self, teams, iterations)

    monkeypatch.setattr(DirectCpuEngine, "advance", failing)
    result = solve(PROBLEM, iterations=2000, chains=2)
    assert result.feasible
    assert "device lost" in result.notes[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": 1, "iterations": 1}, "not both"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"chains": 0}, "chains"),
        ({"seed": -1}, "seed"),
        ({"objective": "speed"}, "cost, distance, vehicles"),
        ({"destroy": []}, "destroy operator"),
        ({"preset": "paper", "repair": ["blinks"]}, "'blinks' is not one of global-best"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        solve(PROBLEM, **settings)

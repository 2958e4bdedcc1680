"""Random days under any mix of rules, on which vehicles are late, early and broken."""

from itertools import chain

import numpy as np
import pytest

from gpu_ialns import Period, Problem, check, replan, solve, write
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.model.plan import not_served, reported_vehicles
from tests.judge.simulation import with_periods
from tests.problems import FEATURES
from tests.rules.problems import RULES, ruled_problem
from tests.rules.replanning_locks import assert_locks_hold, random_locks
from tests.rules.ties import TIES

SEARCH = {"iterations": 40, "chains": 1, "threads": 1}


def random_day(rng, seed, most_ties):
    rules = rng.choice(RULES, rng.integers(6), replace=False).tolist()
    features = rng.choice(FEATURES, rng.integers(4), replace=False).tolist()
    ties = rng.choice(TIES, rng.integers(1, most_ties + 1), replace=False) if most_ties else ()
    problem = ruled_problem(seed, 8, "windows", *rules, *features, *map(str, ties))
    return problem.replace(margin=10) if rng.random() < 0.2 else problem


def random_reports(rng, plan, now):
    reports = {"late": {}, "at": {}, "broken": {}}
    broken = {each.vehicle for each in plan.underway.breakdowns} if plan.underway else ()
    for route in plan.routes:
        luck, vehicle = rng.random(), route.vehicle
        if vehicle in broken or route.finish <= now:
            continue
        if luck < 0.35 and route.finish > route.stops[-1].departure:
            reports["late"][vehicle] = rng.choice([5, 40, 150, 500]) * rng.uniform(0.5, 1)
        elif 0.35 <= luck < 0.55 and route.departure < now - 10:
            stop = route.stops[rng.integers(len(route.stops))]
            reports["at"][vehicle] = stop.id, now - rng.uniform(0, 10)
        if 0.5 <= luck < 0.75:
            reports["broken"][vehicle] = rng.choice(["depot", "collect"]).item()
    return reports


def on_board(plan, vehicle):
    """The orders on a vehicle's route whose goods it has."""
    cargo = {
        name for left in plan.underway.departed if left.vehicle == vehicle for name in left.cargo
    }
    return cargo - {str(s.id) for left in plan.underway.departed for s in left.stops}


def assert_is_sound(problem, plan, old):
    underway = plan.underway
    assert not (faults := [f.message for f in plan.violations if not f.excused]), faults
    route_of = {str(name): route for route in plan.routes for name in route.customers}
    for delay in underway.delays:
        if not underway.breakdown_of(delay.vehicle):
            assert on_board(plan, delay.vehicle) <= route_of.keys()
        for route in (route for route in plan.routes if route.vehicle == delay.vehicle):
            if delay is underway.delay_of(route.vehicle):
                assert route.departure >= delay.not_before
    for breakdown in underway.breakdowns:
        stops = [
            s for route in plan.routes if route.vehicle == breakdown.vehicle for s in route.stops
        ]
        assert all(stop.start < breakdown.at for stop in stops)

    called = {str(call.id): call.time for call in underway.changes.calls}
    was_planned = {name for route in old.routes for name in route.customers}
    if underway.delays or underway.breakdowns:
        assert all(called[str(u.id)] is None for u in not_served(plan) if u.id in was_planned)
    for route in plan.routes:
        times = [time for s in route.stops for time in (s.arrival, s.start, s.departure)]
        assert (np.diff([route.departure, *times, route.finish]) > -1e-6).all()
        for stop in (s for s in route.stops if isinstance(s.id, int) and not s.reload):
            is_hard = problem.late_cost[stop.id] == np.inf
            if is_hard and stop.start > problem.due[stop.id] + 1e-6:
                assert stop.id in {fault.customer for fault in plan.violations}
                assert stop.start < underway.now or called[str(stop.id)] == stop.start


def assert_survives_json(problem, plan, path):
    write(path, problem, plan)
    stored = read_plan(path, problem)
    again = stored.judged(problem)
    assert again.cost == pytest.approx(plan.cost)
    assert [f.message for f in again.violations] == [f.message for f in plan.violations]
    written, read = (plan_to_dict(problem, each) for each in (plan, again))
    assert (read["underway"], read["changes"]) == (written["underway"], written["changes"])
    return stored.as_planned


def run_day(seed, path, most_ties=0, with_locks=False, in_traffic=False):
    rng = np.random.default_rng([seed, 3])
    problem = random_day(rng, seed, most_ties)
    problem = with_periods(problem.replace(max_ride=np.inf), seed) if in_traffic else problem
    plan = solve(problem, **SEARCH).plan
    end = max((route.finish for route in plan.routes), default=1)
    for step, now in enumerate(np.sort(rng.uniform(0, 0.8 * end, 3)).tolist()):
        reports = {} if step == 1 else random_reports(rng, plan, now)
        # A locked route is kept even if it is late for orders that it has no goods for.
        reported = {*reported_vehicles(plan.underway), *chain(*reports.values())}
        old, locks = random_locks(rng, plan, reported) if with_locks else (plan, {})
        plan = replan(problem, old, now, **reports, **locks, **SEARCH).plan
        assert_is_sound(problem, plan, old)
        assert_locks_hold(problem, plan, old, **locks)
        if not reports:
            facts = [(each.underway.delays, each.underway.breakdowns) for each in (old, plan)]
            assert facts[0] == facts[1]
        stored = assert_survives_json(problem, plan, path)
        plan = stored if seed % 2 else plan


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_every_replan_passes_the_judge_and_survives_its_file(seed, tmp_path):
    run_day(seed, tmp_path / "plan.json")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 108))
def test_ties_and_locks_hold_through_delays_and_breakdowns(seed, tmp_path):
    run_day(seed, tmp_path / "plan.json", most_ties=5, with_locks=seed % 4 > 1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_delays_and_breakdowns_in_traffic(seed, tmp_path):
    run_day(seed, tmp_path / "plan.json", in_traffic=True)


def test_a_delay_that_runs_into_the_rush_grows():
    # On time, the van has done both hours by 450. Held up by 20, it has 20 left, which take 60.
    places, rush = [(0, 0), (60, 0), (120, 0)], Period(450, 570, 3)
    day = Problem(coordinates=places, delivery=1, ready=330, due=[999, 999, 480], periods=[rush])
    plan = replan(day, check(day, [[1, 2]]), 340, late={1: 20}, **SEARCH).plan
    (call,) = plan.underway.changes.calls
    assert (call.id, call.time) == (2, pytest.approx(510))

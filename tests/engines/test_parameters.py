"""Each parameter changes what it names, and all engines change alike."""

import numpy as np
import pytest

from gpu_ialns.engines.serial.engine import SerialEngine
from gpu_ialns.model.parameters import PARAMETER_FIELDS
from gpu_ialns.packing.layout import OPERATORS, TEMPERATURE_ONE, WEIGHT_ONE
from tests.engines.batches import differences, kernel, prepared, start
from tests.problems import random_problem

PROBLEM = random_problem(1, 20, "windows")
ITERATIONS = 60
# Everything happens within a few iterations: cooling, weight updates and changes of q.
BRISK = {
    **{"first_temperature": 200, "level_iterations": 5, "weight_period": 20, "weight_alpha": 0.2},
    **{"successes_to_lower": 2, "failures_to_raise": 3, "failures_to_raise_again": 2},
    **{"lowered_share": 0.1, "usual_share": 0.3, "raised_share": 0.4, "highest_share": 0.5},
}
CHANGES = {
    **{"first_temperature": 5, "last_temperature": 180, "cooling_rate": 0.5, "level_iterations": 7},
    **{"least_acceptance": 1, "score_best": 50, "score_better": 9, "score_equal": 4},
    **{"score_worse": 2, "weight_period": 13, "weight_alpha": 0.6, "least_weight": 1},
    **{"lowered_share": 0.3, "usual_share": 0.2, "raised_share": 0.3, "highest_share": 0.7},
    **{"successes_to_lower": 1, "failures_to_raise": 1, "failures_to_raise_again": 30},
    **{"similarity_power": 1, "regret_k": 9, "random_k": 1, "random_k_period": 2, "short_wait": 90},
}
IN_TUNED = [name for name in CHANGES if not PARAMETER_FIELDS[name].metadata["only"]]


def after(engine, parameters, iterations=ITERATIONS, chains=1, **settings):
    """Return the packed problem, and its teams after these iterations."""
    settings = {"preset": "paper", "parameters": parameters} | settings
    packed, teams = start(PROBLEM, chains, seed=3, **settings)
    if settings["preset"] == "tuned":
        teams["temperature"] //= 100
        teams["chains"]["weights"] = WEIGHT_ONE * (teams["chains"]["weights"] > 0)
    return packed, prepared(engine, packed, teams).advance(teams, iterations)


def test_only_the_populations_switches_are_not_tested_here():
    assert PARAMETER_FIELDS.keys() - CHANGES.keys() == {"crossover", "covering", "self_tuning"}


@pytest.mark.parametrize("name", CHANGES)
def test_it_changes_the_papers_chain_in_the_kernel_as_in_plain_python(name):
    changed = BRISK | {name: CHANGES[name]}
    teams = after(kernel(), changed)[1]
    assert differences(teams, after(kernel(), BRISK)[1])
    assert differences(teams, after(SerialEngine(), changed)[1]) == []


@pytest.mark.parametrize("name", IN_TUNED)
def test_it_changes_the_tuned_chain(name):
    usual, changed = (
        after(kernel(), parameters, 200, chains=4, preset="tuned")[1]
        for parameters in ({}, {name: CHANGES[name]})
    )
    assert differences(usual, changed)


def test_the_schedule_ends_under_the_last_temperature():
    # The levels are 80, 40, 20 and 10.
    cooling = {"first_temperature": 80, "last_temperature": 10, "cooling_rate": 0.5}
    packed, [team] = after(kernel(), cooling | {"level_iterations": 3})
    assert (team["finished"], team["iteration"]) == (1, 12)
    assert team["temperature"] == 5 * packed.cost_scale * TEMPERATURE_ONE


@pytest.mark.parametrize(("least", "iterations"), [(0, ITERATIONS), (1, 20)])
def test_a_chain_ends_when_it_accepts_too_few(least, iterations):
    parameters = {"least_acceptance": least, "weight_period": 20, "first_temperature": 0.01}
    assert after(kernel(), parameters)[1]["iteration"] == iterations


@pytest.mark.parametrize(("score", "weight"), [(5, 0.75 + 0.25 * 5), (0, 0.875)])
def test_a_weight_keeps_alpha_and_earns_the_rest_down_to_the_least(score, weight):
    parameters = {f"score_{outcome}": score for outcome in ("best", "better", "equal", "worse")}
    parameters |= {"weight_period": 10, "weight_alpha": 0.75, "least_weight": 0.875}
    record = after(kernel(), parameters, 10, destroy=["random"])[1]["chains"][0, 0]
    assert record["weights"][OPERATORS.index("random")] == weight * WEIGHT_ONE


def test_q_follows_the_shares_and_the_streaks():
    records = [after(kernel(), BRISK, count)[1]["chains"][0, 0] for count in range(ITERATIONS)]
    seen = {(int(record["streak"]), int(record["q"])) for record in records}
    # Of 20 customers: at first, after 2 successes, and after 3 and 5 failures.
    for streak, q in ((0, 6), (2, 2), (-3, 8), (-5, 10)):
        assert [removed for length, removed in seen if length == streak] == [q]


def test_random_k_of_one_is_min_waiting_that_lets_any_wait_pass():
    one = after(kernel(), {"random_k": 1}, repair=["random-k"])[1]
    patient = after(kernel(), {"short_wait": 1e6}, repair=["min-waiting"])[1]
    assert np.array_equal(one["current"], patient["current"])


@pytest.mark.parametrize("end", [0, 1], ids=["least", "most"])
def test_the_kernels_integers_hold_at_the_ends_of_the_ranges(end):
    ends = {name: PARAMETER_FIELDS[name].metadata["range"][end] for name in CHANGES}
    ends |= {"first_temperature": 1000, "last_temperature": 1e-12}
    assert differences(*(after(each, ends, 12)[1] for each in (kernel(), SerialEngine()))) == []

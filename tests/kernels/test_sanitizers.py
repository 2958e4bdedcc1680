"""The kernel under AddressSanitizer and UBSan."""

import pytest

from gpu_ialns.model.rows import told_apart
from gpu_ialns.packing.layout import DESTROYS, REPAIRS
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool, price_absences
from tests.engines.batches import kernel, prepared, start
from tests.judge.simulation import with_periods
from tests.problems import (
    FEATURES,
    capacity_problem,
    random_problem,
    sparse_problem,
    with_one_vehicle,
    without_roads,
)
from tests.rules.problems import RULES, RULES_IN_TRAFFIC, ruled_problem
from tests.rules.ties import TIES

ITERATIONS = 400
PROBLEMS = {
    "one": random_problem(3, 1),
    "untimed": random_problem(3, 33),
    "tight fleet": random_problem(3, 32, "windows", "few-vehicles"),
    "roads": random_problem(3, 31, "windows", "roads", "fixed-cost"),
    "everything": without_roads(random_problem(3, 40, *FEATURES), 0.2),
    "near slots": random_problem(3, 330, "windows"),
    "sums": capacity_problem(3, 330, 7, "few-vehicles"),
    "long loops": sparse_problem(0, 150, routes=1, other_roads=2),
    "every rule": ruled_problem(3, 30, *RULES, "depots", "dimensions", "optional"),
    "rules on bad roads": without_roads(
        ruled_problem(3, 31, "trips", "shipments", "rests", "rides"), 0.3
    ),
    "selective": with_one_vehicle(ruled_problem(3, 140, "shipments", "priorities")),
    "ties": told_apart(ruled_problem(3, 40, *TIES, "trips", "shipments", "optional")),
    "few ties": told_apart(ruled_problem(3, 9, *TIES, "shipments")),
    "traffic": ruled_problem(3, 13, "traffic", *RULES_IN_TRAFFIC, "depots"),
    "traffic on bad roads": with_periods(without_roads(ruled_problem(3, 14, "hourly"), 0.3), 2),
    "untimed rules": ruled_problem(3, 33, "trips", "shipments", "priorities"),
}


@pytest.mark.parametrize(("preset", "size"), [("paper", 1), ("tuned", 1), ("tuned", 40)])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_kernel_is_clean(sanitized, name, preset, size):
    wheels = {"destroy": DESTROYS, "repair": REPAIRS} if preset == "tuned" else {}
    packed, teams = start(PROBLEMS[name], size, size=size, preset=preset, **wheels)
    # The paper's method reinserts many customers in each iteration on these.
    is_slow = preset == "paper" and name in ("near slots", "selective", "ties", "traffic")
    tables, iterations = packed.tables, 10 if is_slow else ITERATIONS // size
    if preset == "tuned":
        scale = cost_scale(tables, teams["best"][0])
        cool(teams, scale, 1.0, 1.0, 0)
        price_absences(tables, teams, scale, soft=True)
        teams["is_selective"] = name == "selective"

    found = sanitized(tables, teams, iterations)

    assert found.tobytes() == prepared(kernel(), packed, teams).advance(teams, iterations).tobytes()

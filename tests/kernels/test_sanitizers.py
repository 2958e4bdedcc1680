"""The kernel under AddressSanitizer and UBSan."""

import numpy as np
import pytest

from gpu_ialns.packing.layout import DESTROYS, REPAIRS
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool, price_absences
from tests.engines.batches import kernel, prepared, start
from tests.problems import FEATURES, random_problem

ITERATIONS = 400
PROBLEMS = {
    "one": (1,),
    "untimed": (33,),
    "tight fleet": (32, "windows", "few-vehicles"),
    "roads": (31, "windows", "roads", "fixed-cost"),
    "everything": (40, *FEATURES),
    "near gaps": (330, "windows"),
}


# Width 1 shows every integer overflow, and the widest every read of the padding.
@pytest.mark.parametrize("width", [1, 16])
@pytest.mark.parametrize(("preset", "size"), [("paper", 1), ("tuned", 1), ("tuned", 40)])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_kernel_is_clean(sanitized, name, preset, size, width):
    problem = random_problem(3, *PROBLEMS[name])
    if name == "everything":
        no_road = np.random.default_rng(0).random(problem.distances.shape) < 0.2
        problem = problem.replace(distances=np.where(no_road, np.inf, problem.distances))
    wheels = {"destroy": DESTROYS, "repair": REPAIRS} if preset == "tuned" else {}
    packed, teams = start(problem, size, size=size, preset=preset, **wheels)
    tables, iterations = packed.tables, ITERATIONS // size if wheels or name != "near gaps" else 10
    if preset == "tuned":
        scale = cost_scale(tables, teams["best"][0])
        cool(teams, scale, 1.0, 1.0, 0)
        price_absences(tables, teams, scale, soft=True)

    found = sanitized(tables, teams, iterations, width)

    assert found.tobytes() == prepared(kernel(), packed, teams).advance(teams, iterations).tobytes()

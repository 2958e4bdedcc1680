"""Published plans have their stated cost when both files are read with no options."""

import pytest

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.judge.check import check
from tests.formats.samples import meaning


@pytest.mark.parametrize(
    ("pattern", "scale", "tolerance"),
    [
        ("formats/*.vrp", 1, 0),
        ("large/*.vrp", 1, 0),
        ("homberger/*.vrp", 1, 1e-6),
        ("jd/*.vrpsdptw", 1, 0.01),
        ("fleet/X*.vrp", 0.01, 0.01),
        ("fleet/prizes-*.vrp", 10, 1e-6),
        ("fleet/PR*.vrp", 1000, 50),  # stated with each of some 400 arcs rounded to a thousandth
    ],
)
def test_stated_costs(benchmarks, pattern, scale, tolerance):
    paths = list(benchmarks.glob(pattern))
    assert paths
    for path in paths:
        problem = read(path)
        stored = read_plan(path.with_suffix(".sol"), problem)
        plan = check(problem, stored.routes, stored.vehicles)
        assert plan.feasible, path.name
        assert plan.cost * scale == pytest.approx(stored.cost, abs=tolerance), path.name


def test_lkh_and_wang_chen_have_the_same_customers(benchmarks):
    lkh = read(benchmarks / "formats/cdp101.vrpspdtw", vehicles=25)
    assert meaning(lkh) == meaning(read(benchmarks / "wang-chen/cdp101.txt"))


def test_route_limits(benchmarks):
    assert read(benchmarks / "formats/CMT6X.vrpspd").fleet[0].max_work == 200
    assert read(benchmarks / "dethloff/CON3-0.vrpspd").fleet[0].max_work == float("inf")

import csv

import pytest

from gpu_ialns import check, read
from gpu_ialns.formats.plans.reading import read_plan
from tests.paths import INSTANCES


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("best-plans/*.sol")), ids=lambda p: p.stem)
def test_the_kept_plans_are_the_references(benchmarks, path):
    name, _, fewest_vehicles = path.stem.partition("-")
    group, suffix = ("jd", "vrpsdptw") if name[0].isdigit() else ("wang-chen", "txt")
    problem = read(benchmarks / f"{group}/{name}.{suffix}")
    plan = check(problem, read_plan(path, problem).routes)
    table = csv.DictReader((INSTANCES / f"published/{group}.csv").read_text().splitlines())
    (published,) = (row for row in table if row["instance"] == name)
    assert plan.feasible
    if fewest_vehicles:
        assert plan.vehicles == int(published["record_vehicles"])
    reference = float(published["record_distance" if fewest_vehicles else "cost"])
    assert plan.cost == pytest.approx(reference, abs=0.005)

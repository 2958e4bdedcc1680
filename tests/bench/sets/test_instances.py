import json
import shutil

import pytest

from gpu_ialns.bench.sets.instances import Reference, find_instances, reference_of, set_folder
from gpu_ialns.bench.sets.published import (
    SETS,
    credit,
    git_blob_sha1,
    published_instances,
)
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError
from tests.bench.support import write_line
from tests.paths import INSTANCES


def reference(path, objective="cost", rounding=None):
    [instance] = find_instances([str(path)], rounding)
    return reference_of(instance, instance.read(), objective)


def test_the_hash_is_gits():
    assert git_blob_sha1(b"hello\n") == "ce013625030ba8dba906f756967f9e9ca394464a"


def test_every_set_has_figures_and_credit():
    assert {known.set for known in published_instances()} == set(SETS)
    assert all(credit(name).startswith("Instances") for name in SETS)


def test_a_gap_is_zero_within_the_published_precision():
    best_known = Reference(200.0, 0.005)
    assert [best_known.gap(value) for value in (199.996, 200.004)] == [0, 0]
    assert [best_known.gap(value) for value in (199, 202)] == pytest.approx([-0.5, 1])


def test_a_folder_gives_its_instances_in_numeric_order(tmp_path):
    for name in ("1000_1", "200_1"):
        write_line(tmp_path, name, reference="Route #1: 1 2\n")
    assert [found.name for found in find_instances([str(tmp_path)])] == ["200_1", "1000_1"]


def test_a_set_is_sought_in_the_benchmarks_folder_and_then_in_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GPU_IALNS_BENCHMARKS", str(tmp_path / "public"))
    monkeypatch.setenv("GPU_IALNS_CACHE", str(tmp_path / "cache"))
    with pytest.raises(InputError, match="gpu-ialns fetch jd"):
        set_folder("jd")
    for place in ("cache", "public"):
        (tmp_path / place / "jd").mkdir(parents=True)
        assert set_folder("jd") == tmp_path / place / "jd"


@pytest.mark.parametrize("name", ["cvrp", "xml100", "larger"])
def test_a_local_folder_keeps_a_name_that_later_became_a_set(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).mkdir()
    write_line(tmp_path / name)
    assert [found.name for found in find_instances([name])] == ["line"]


def test_bad_targets_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        find_instances([str(tmp_path / "missing")])
    with pytest.raises(InputError, match="no file here"):
        find_instances([str(tmp_path)])
    (tmp_path / "line.vrp").write_text("another problem")
    write_line(tmp_path)
    with pytest.raises(InputError, match="share the name"):
        find_instances([str(tmp_path)])


def test_a_plan_beside_the_instance_is_judged_and_not_believed(tmp_path):
    path = write_line(tmp_path, reference="Route #1: 1\nRoute #2: 2\nCost 5\n")
    assert reference(path) == Reference(60, 0)
    assert reference(path, "vehicles") == Reference(60, 0, 2)


def test_an_infeasible_plan_is_no_reference(tmp_path):
    with pytest.raises(InputError, match=r"line\.sol: not feasible"):
        reference(write_line(tmp_path, reference="Route #1: 1\n"))


def write_time_dependent(folder, solutions):
    instance = {
        **{"distances": [[0, 9, 0], [9, 0, 9], [0, 9, 0]], "clusters": [[0] * 3] * 3},
        **{"cluster_speeds": [[1, 0.5]], "speed_zones": [[0, 10], [10, 90]], "horizon": [0, 90]},
        **{"time_windows": [[0, 90]] * 3, "service_times": [0, 1, 0], "demands": [0, 1, 0]},
        **{"start_depot": 0, "end_depot": 2, "capacity": 5, "vehicle_count": 1},
    }
    (folder / "rush.json").write_text(json.dumps(instance))
    (folder / "solutions.json").write_text(solutions)
    return folder


def test_time_dependent_files_take_their_references_from_the_list_beside_them(tmp_path):
    values = {"other": 5, "rush": 28}
    solutions = json.dumps([{"instance_name": name, "value": v} for name, v in values.items()])
    assert reference(write_time_dependent(tmp_path, solutions)) == Reference(28, 0)
    assert reference(tmp_path, "distance") is None
    assert reference(write_time_dependent(tmp_path, "[]")) is None


@pytest.mark.parametrize("text", ["[", "3", "[{}]", '[{"instance_name": "rush", "value": NaN}]'])
def test_a_bad_list_of_solutions_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"solutions\.json: must list solutions"):
        reference(write_time_dependent(tmp_path, text))


def test_a_public_name_alone_brings_no_reference(tmp_path):
    assert reference(write_line(tmp_path, "cdp101")) is None


def test_a_public_instance_is_known_anywhere_under_its_own_rounding(benchmarks, tmp_path):
    copy = shutil.copy(benchmarks / "wang-chen/cdp101.txt", tmp_path / "renamed.txt")
    assert reference(copy) == reference(copy, "distance") == Reference(963.96, 0.005)
    assert reference(copy, "vehicles") == Reference(976.04, 0.005, 11)
    assert reference(copy, rounding="nearest") is None


@pytest.mark.parametrize("name", SETS)
def test_published_costs_are_in_the_judges_units(benchmarks, name):
    plans = benchmarks / ("wang-chen-shortest" if name == "wang-chen" else name)
    for instance in find_instances([name]):
        assert instance.published.set == name
        ours = INSTANCES / "best-plans" / f"{instance.name}.sol"
        if (path := ours if ours.exists() else plans / ours.name).exists():
            problem = instance.read()
            stored = read_plan(path, problem)
            plan = check(problem, stored.routes, stored.vehicles)
            assert plan.feasible
            assert reference_of(instance, problem, "cost").gap(plan.cost) == 0, instance.name

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from gpu_ialns.bench import solvers
from gpu_ialns.bench.runs import Job, Point, Run
from gpu_ialns.bench.sets.instances import Reference, find_instances
from gpu_ialns.bench.solvers import execute
from gpu_ialns.bench.store import Key, Store, read_runs
from gpu_ialns.bench.suite import Suite, choose_contenders, run_suite
from gpu_ialns.model.errors import InputError
from gpu_ialns.planning.many import Outcome
from tests.bench.support import LINE, write_line
from tests.paths import SAMPLES

SAMPLE = SAMPLES / "runs-v1.jsonl"


@pytest.fixture
def suite(tmp_path):
    instances = find_instances([str(write_line(tmp_path, name)) for name in "ab"])
    return Suite(instances, choose_contenders({"time_limit": 1}, None, None), seeds=[0, 1])


def test_a_job_and_its_outcome_pickle(suite, scripted_search):
    job = Job(suite.instances[0].read(), suite.contenders[0], "cost", 0)
    run, plan = pickle.loads(pickle.dumps(execute(pickle.loads(pickle.dumps(job)))))
    # The moment at which a customer was still unserved is no part of the history.
    assert run == Run(0, True, 40, 1, 1, (Point(0.2, 60, 2), Point(1, 40, 1)))
    assert plan.cost == 40


def test_an_interrupted_suite_resumes(suite, scripted_search, tmp_path):
    scripted_search.interrupt_at = 3
    with pytest.raises(KeyboardInterrupt):
        run_suite(suite, tmp_path / "out")
    resumed = run_suite(suite, tmp_path / "out")
    assert len(scripted_search.calls) == 4
    assert resumed == run_suite(suite, tmp_path / "unbroken")


def test_a_half_written_run_is_made_again(suite, scripted_search, tmp_path):
    entries = run_suite(suite, tmp_path)
    whole = (tmp_path / "runs.jsonl").read_bytes()
    (tmp_path / "runs.jsonl").write_bytes(whole[:-20])
    assert run_suite(suite, tmp_path) == entries
    assert len(scripted_search.calls) == 5
    assert (tmp_path / "runs.jsonl").read_bytes() == whole


def test_an_edited_instance_is_run_again(suite, scripted_search, tmp_path):
    run_suite(suite, tmp_path)
    (tmp_path / "a.txt").write_text(LINE.replace(" 20 ", " 30 "))
    entries = run_suite(replace(suite, instances=find_instances([str(tmp_path)])), tmp_path)
    assert [entry.runs[0].value for entry in entries] == [60, 40]
    assert len(scripted_search.calls) == 6


def test_other_settings_never_mix(suite, scripted_search, tmp_path):
    run_suite(suite, tmp_path)
    longer = replace(suite, contenders=choose_contenders({"time_limit": 2}, None, None))
    with pytest.raises(InputError, match="time_limit was 1, is 2"):
        run_suite(longer, tmp_path)
    assert longer.default_folder() != suite.default_folder()


def test_contenders_take_turns(suite, scripted_search, tmp_path):
    pair = [replace(suite.contenders[0], name=name) for name in "xy"]
    notes = []
    run_suite(replace(suite, contenders=pair, seeds=[0]), tmp_path, notes.append)
    assert [note[6:10] for note in notes] == ["a, x", "a, y", "b, x", "b, y"]


def test_side_by_side_no_search_gets_a_second_core(suite, scripted_search, tmp_path, monkeypatch):
    calls = []

    def solve_many(problems, finished, **options):
        calls.append((len(problems), options["threads"], options["seed"]))
        for index, problem in reversed(list(enumerate(problems))):
            finished(Outcome(index, problem, solvers.solve(problem, **options)))

    monkeypatch.setattr(solvers, "solve_many", solve_many)
    for far in range(3, 6):
        (tmp_path / f"far{far}.txt").write_text(LINE.replace(" 20 ", f" {far}0 "))
    suite = replace(suite, instances=find_instances([str(tmp_path)]))
    entries = run_suite(replace(suite, side_by_side=3), tmp_path / "together")
    assert calls == [(3, 3, 0), (2, 2, 0), (3, 3, 1), (2, 2, 1)]
    assert entries == run_suite(suite, tmp_path / "in turn")


def test_a_run_is_stored_with_its_reference(suite, scripted_search, tmp_path):
    (tmp_path / "b.txt").write_text(LINE.replace(" 20 ", " 30 "))
    (tmp_path / "b.sol").write_text("Route #1: 1 2\n")
    run_suite(replace(suite, instances=find_instances([str(tmp_path)])), tmp_path)
    assert list(read_runs(tmp_path / "runs.jsonl").references.values()) == [None, Reference(60, 0)]


def test_a_bad_file_is_refused_before_any_run(suite, scripted_search, tmp_path):
    (tmp_path / "b.txt").write_text("no problem at all")
    with pytest.raises(InputError, match=r"b\.txt"):
        run_suite(suite, tmp_path)
    assert not scripted_search.calls


def test_version_1_of_the_file_is_read(tmp_path):
    store = Store(Path(shutil.copy(SAMPLE, tmp_path)), {"objective": "cost"})
    assert store.runs == {
        Key("line", "0f", "gpu-ialns", 3): Run(3, True, 40, 1, 1, (Point(1, 40, 1),))
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "newer"),
        ("gpu-ialns-runs", "something-else", "line 1: damaged"),
        ('"value": 40.0', '"value": null', "line 2: damaged"),
        ('"value": 40.0', '"value": NaN', "line 2: damaged"),
        ('"seed": 3', '"seed": 3, "reference": 5', "line 2: damaged"),
    ],
)
def test_a_newer_or_damaged_file_is_refused(tmp_path, old, new, message):
    path = tmp_path / "runs.jsonl"
    path.write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Store(path, {"objective": "cost"})

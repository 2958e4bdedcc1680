import json

import pytest

from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.model.problem import Problem
from tests.cli.running import run

SQUARE = Problem(coordinates=[(0, 0), (10, 0), (10, 10), (0, 10)], delivery=5, capacity=15)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_problem(SQUARE, tmp_path / "problem.json")
    (tmp_path / "plan.sol").write_text("Route #1: 1 2 3\n")


def page_data(path):
    return json.loads(path.read_text("utf-8").split('application/json">')[1].split("</script>")[0])


def test_a_sheet_that_report_wrote_passes_check():
    assert run("report", "problem.json", "plan.sol", "-o", "plan.csv").code == 0
    assert run("check", "problem.json", "plan.csv", "--json").json["cost"] == 40


def test_an_infeasible_plan_is_drawn_and_exits_1(tmp_path):
    assert run("report", "problem.json", "plan.sol", "--capacity", 8, "-o", "plan.html").code == 1
    assert "7 over the capacity" in page_data(tmp_path / "plan.html")["violations"][0]["message"]


def test_a_json_plan_brings_its_search_to_the_page(tmp_path):
    run("solve", "problem.json", "--iterations", 20, "-o", "plan.json", "-o", "direct.html")
    run("report", "problem.json", "plan.json", "-o", "later.html")
    later = page_data(tmp_path / "later.html")
    assert later["history"][-1]["cost"] == 40
    assert later["operators"] == page_data(tmp_path / "direct.html")["operators"] != []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--output"),
        (["-o", "plan.html", "-o", "plan.doc"], "must end in"),
        (["-o", "problem.json"], "overwrite"),
    ],
)
def test_bad_outputs_are_refused_before_anything_is_written(tmp_path, flags, message):
    outcome = run("report", "problem.json", "plan.sol", *flags)
    assert outcome.code == 2
    assert message in outcome.err
    assert not (tmp_path / "plan.html").exists()


def test_a_json_plan_is_not_rewritten_without_its_search(tmp_path):
    run("solve", "problem.json", "--iterations", 20, "-o", "plan.json")
    outcome = run("report", "problem.json", "plan.json", "-o", "plan.json")
    assert outcome.code == 2
    assert json.loads((tmp_path / "plan.json").read_text())["history"]
    assert run("report", "problem.json", "plan.sol", "-o", "plan.json").code == 0


@pytest.mark.parametrize(
    "command",
    [["check"], ["report", "-o", "plan.sol"], ["solve", "--iterations", 0, "--initial"]],
)
def test_rows_moved_without_renumbering_get_a_remark(tmp_path, command):
    (tmp_path / "moved.csv").write_text("vehicle,order,id\n1,2,2\n1,1,1\n1,3,3\n")
    outcome = run(command[0], "problem.json", *command[1:], "moved.csv")
    assert outcome.code == 0
    assert "not in the sequence" in outcome.err

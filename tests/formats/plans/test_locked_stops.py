"""Locked stops in a plan's files."""

import json

import pytest

from gpu_ialns import InputError, Problem, check, write
from gpu_ialns.formats.plans.reading import read_and_judge, read_plan
from gpu_ialns.model.locks import locked_order, with_locks

PROBLEM = Problem(ids=["depot", *"abcd"], coordinates=[(0, 0), (1, 0), (2, 0), (0, 1), (0, 2)])
PLAN = check(PROBLEM, [["a", "b"], ["c", "d"]])
GATES = PROBLEM.replace(details={"Locked": ["", "yes", "", "no", "yes"]})


@pytest.mark.parametrize("problem", [PROBLEM, GATES])
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("locked", ["", "ad", "b"])
def test_locks_survive_a_round_trip(tmp_path, problem, suffix, locked):
    path = tmp_path / f"plan.{suffix}"
    write(path, problem, with_locks(PLAN, locked))
    stored, plan, warnings = read_and_judge(path, problem, print)
    assert plan.locked == check(problem, plan).locked == tuple(sorted(locked)) and not warnings
    if suffix == "json":
        assert json.loads(path.read_text())["version"] == 1 + bool(locked)
        assert stored.as_planned.locked == tuple(sorted(locked))


def test_a_typed_plan_has_locks_in_any_usual_words(save):
    path = save("Route,Order No,LOCKED\nN,a,X\nN,b,no\nS,c,\nS,d,TRUE\nS,gone,yes", "plan.csv")
    assert read_plan(path, PROBLEM).judged(PROBLEM).locked == ("a", "d")


def test_an_older_sheet_only_passed_the_orders_column_through(save):
    path = save("vehicle,order,id,waiting,Locked\n1,1,a,0,yes\n1,2,b,0,", "plan.csv")
    assert read_plan(path, GATES).locked == set()
    assert read_plan(path, PROBLEM).locked == {"a"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicle,order,id,locked\n1,1,a,\n1,2,b,perhaps", "3.*locked.*'perhaps' is not yes or no"),
        ('{"routes": [{"customers": ["a"], "locked": ["b"]}]}', r"routes\[0\].locked.*own"),
        ('{"routes": [{"customers": ["a"], "locked": true}]}', r"routes\[0\].locked.*list"),
    ],
)
def test_an_unclear_lock_is_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_plan(save(text, "plan.txt"), PROBLEM)


def test_locks_are_numbered_between_the_problems_own():
    problem = PROBLEM.replace(locked_order=[0, 7, 0, 0, 9])
    assert locked_order(problem, [[3, 1, 2]], {2, 3}).tolist() == [0, 2, 3, 1, 4]

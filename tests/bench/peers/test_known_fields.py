from dataclasses import replace

import pytest

from gpu_ialns import Break, Problem, VehicleType
from gpu_ialns.bench.peers import known_fields
from gpu_ialns.bench.peers.known_fields import PLAIN_FIELDS, unknown_fields
from gpu_ialns.model import FIELDS, rules
from tests.rules.problems import ruled_problem
from tests.rules.ties import TIES

PLAIN = Problem(coordinates=[(0, 0), (3, 4)], delivery=1, capacity=5, name="only a label")


def test_all_that_is_used_and_not_known_is_named():
    kind = VehicleType(speed=2, max_work=99, breaks=[Break(length=5, after=50)])
    problem = PLAIN.replace(due=60, margin=1, fleet=[kind])
    assert unknown_fields(PLAIN, PLAIN_FIELDS) == []
    assert len(unknown_fields(problem, PLAIN_FIELDS)) == 5
    assert unknown_fields(problem, {*PLAIN_FIELDS, "due", "max_work"})[:2] == ["a margin", "breaks"]


def test_a_new_row_of_the_table_is_refused_without_being_listed(monkeypatch):
    delivery = next(field for field in FIELDS if field.name == "delivery")
    monkeypatch.setattr(known_fields, "FIELDS", [*FIELDS, replace(delivery, name="pallets")])
    monkeypatch.setattr(Problem, "pallets", PLAIN.delivery, raising=False)
    assert unknown_fields(PLAIN, PLAIN_FIELDS) == ["pallets"]


@pytest.mark.parametrize("tie", TIES)
def test_every_tie_is_refused_by_name(tie):
    named = unknown_fields(ruled_problem(0, 6, tie), {field.name for field in FIELDS})
    assert len(named) == 1
    assert named[0] in {rules.BINDINGS, rules.PREFERENCES, *rules.RELATIONS}

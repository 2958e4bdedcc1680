"""The jax and serial engines need no twin of an operator or a limit that the kernel gains."""

import json
import subprocess
import sys
from unittest.mock import patch

import pytest

from gpu_ialns import EngineError, solve
from gpu_ialns.engines.serial.engine import SerialEngine
from tests.engines.batches import jax_engine, prepared, start
from tests.paths import ROOT
from tests.problems import random_problem
from tests.rules.problems import ruled_problem

PROBLEM = random_problem(0, 20, "windows")
# A plain anneal asks the compiled kernel for its first plan, and that has the real layout.
without_the_kernel = patch("gpu_ialns.search.single_search._plain_start", lambda *_: None)


@without_the_kernel
def searches():
    """Return each frozen engine's cost, and the uses of the operators that it drew."""
    results = (solve(PROBLEM, backend=name, chains=2, iterations=60) for name in ("jax", "serial"))
    return [[r.cost, {op.name: op.uses for op in r.operators if op.uses}] for r in results]


@pytest.fixture(scope="module")
def grown():
    command = [sys.executable, "-m", "tests.engines.grown_kernel"]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


@pytest.mark.slow
def test_new_operators_are_never_drawn_and_change_no_search(grown):
    assert grown["searches"] == searches()


@pytest.mark.slow
def test_a_new_operator_that_is_asked_for_is_refused_by_name(grown):
    unknown = "the operator new-destroy or the operator new-repair"
    assert grown["named"] == f"backend jax: it does not know {unknown}; cpu and cuda do"


@pytest.mark.slow
def test_a_new_limit_is_refused_by_name(grown):
    assert ["max_tolls" in refusal for refusal in grown["limit"]] == [True, True]


@pytest.mark.parametrize("make", [jax_engine, SerialEngine])
def test_an_engine_itself_refuses_further_rules(make):
    with pytest.raises(EngineError, match="the further rules"):
        prepared(make(), *start(ruled_problem(0, 8, "shipments"), preset="paper"))

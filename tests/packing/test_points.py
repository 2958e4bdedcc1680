"""Legs that are computed from points equal those of a matrix, on the host and in the kernel."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from gpu_ialns import EngineError, InputError, Problem, VehicleType, check, solve
from gpu_ialns.engines import frozen
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.model.travel import great_circle
from gpu_ialns.packing import point_legs
from gpu_ialns.packing.layout import differing_fields
from gpu_ialns.packing.matrices import with_matrices
from gpu_ialns.packing.pack import outline, pack
from gpu_ialns.search.settings import Settings
from tests.engines.batches import in_mid_search
from tests.packing.problems import ON_POINTS, on_the_globe
from tests.problems import random_problem
from tests.rules.problems import ruled_problem

pytestmark = pytest.mark.usefixtures("no_matrices")
each_problem = pytest.mark.parametrize("name", ON_POINTS)


def advanced(tables, teams, iterations, width=None):
    engine = DirectCpuEngine(threads=1, width=width)
    engine.prepare(tables, teams)
    return engine.advance(teams, iterations)


@pytest.mark.parametrize("name", [name for name in ON_POINTS if "globe" not in name])
def test_the_host_computes_what_a_matrix_would_hold(monkeypatch, name):
    computed = pack(ON_POINTS[name](40), Settings()).tables
    monkeypatch.setattr(point_legs, "MATRICES_UP_TO", 40)
    stored = pack(ON_POINTS[name](40), Settings()).tables
    assert computed.computes_legs and not stored.computes_legs
    places = len(computed.distance)
    assert (computed.distance[:, :] == stored.distance[:, :places]).all()
    assert (computed.time[:, :] == stored.time[:, :places]).all()
    assert all((table == computed[n]).all() for n, table in stored.filled() if computed[n].size)


def test_computed_legs_are_indexed_as_an_array_is():
    tables = pickle.loads(pickle.dumps(pack(ON_POINTS["open"](20), Settings()).tables))
    whole, some = np.array(list(tables.distance)), np.array([3, 32, 0])
    for key in [5, (5, 32), (some, some), (some[:, None], some), np.s_[some, 2:9], np.s_[::3, 33]]:
        assert np.array_equal(tables.distance[key], whole[key])
    assert tables.distance.item(32, 4) == whole[32, 4] > 0 == whole[4, 32]


@pytest.mark.parametrize("degrees", [1e-4, 0.3, 20, 170])
def test_an_arc_is_never_shorter_than_the_judge_finds_it(degrees):
    rng = np.random.default_rng(0)
    points = (rng.uniform(-0.5, 0.5, (200, 2)) * degrees + (180, 3) + 180) % 360 - 180
    points[2] = points[1]
    packed = outline(Problem(coordinates=points, geographic=True), Settings())
    customers = points[packed.rows]
    exact = great_circle(customers[:, None], customers) * packed.legs.scales.distance
    excess = packed.tables.distance[:199, :199] - exact
    assert -1e-6 <= excess.min() <= excess.max() < 2
    assert (excess[exact == 0] == 0).all()


@each_problem
@pytest.mark.parametrize(("customers", "size"), [(40, 1), (330, 4)])
def test_a_search_is_the_same_with_and_without_matrices(name, customers, size):
    packed, teams = in_mid_search(ON_POINTS[name](customers), chains=4, size=size)
    assert packed.tables.computes_legs
    stored = advanced(with_matrices(packed.tables), teams, 150)
    assert (stored["current"] != teams["current"]).any()
    for width in (1, None):
        assert not differing_fields(advanced(packed.tables, teams, 150, width), stored)


@pytest.mark.parametrize("rules", [("rests", "several-windows"), ("shipments", "trips", "hourly")])
def test_so_is_one_under_further_rules(rules):
    packed, teams = in_mid_search(ruled_problem(1, 30, *rules), chains=2, size=1)
    assert packed.tables.computes_legs
    stored = advanced(with_matrices(packed.tables), teams, 100)
    assert not differing_fields(advanced(packed.tables, teams, 100), stored)


@pytest.mark.slow
def test_a_run_is_judged_saved_and_resumed(tmp_path):
    problem, path = on_the_globe(random_problem(0, 300, "windows", "depots"), 2), tmp_path / "run"
    settings = {"chains": 4, "backend": "cpu"}
    first = solve(problem, iterations=100, checkpoint=path, **settings)
    resumed = solve(problem, iterations=300, resume=path, **settings)
    assert resumed.plan.violations == () and resumed.cost < first.cost
    assert check(problem, resumed.plan) == resumed.plan


@pytest.mark.parametrize(
    ("speeds", "preset", "words"),
    [((1, 2), "tuned", "differ in speed"), ((1,), "paper", "paper's preset")],
)
def test_what_needs_matrices_has_them_up_to_their_limit(monkeypatch, speeds, preset, words):
    problem = random_problem(0, 30)
    problem = problem.replace(fleet=[replace(VehicleType(), speed=speed) for speed in speeds])
    assert not outline(problem, Settings(preset=preset)).tables.computes_legs
    monkeypatch.setattr(point_legs, "MAX_MATRIX_PLACES", 30)
    with pytest.raises(InputError, match=f"31 places; .*{words} the limit is 30"):
        solve(problem, preset=preset)


def test_the_jax_engine_refuses_more_than_a_matrix_holds(monkeypatch):
    monkeypatch.setattr(frozen, "MAX_MATRIX_PLACES", 29)
    with pytest.raises(EngineError, match="over 29 customers"):
        solve(random_problem(0, 30), backend="jax", iterations=1)

from math import inf

import numpy as np
import pytest
import vrplib

from gpu_ialns.formats.problems.reading import read
from gpu_ialns.formats.problems.writing import write_problem
from tests.formats.samples import edited, meaning
from tests.paths import SAMPLES

MATRIX = [[0, 5, 10, 3], [5, 0, 6, 7], [10, 6, 0, 11], [3, 7, 11, 0]]


@pytest.mark.parametrize("width", [1, 3, 99])
@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("LOWER_ROW", "5 10 6 3 7 11"),
        ("UPPER_COL", "5 10 6 3 7 11"),
        ("UPPER_ROW", "5 10 3 6 7 11"),
        ("LOWER_DIAG_ROW", "0 5 0 10 6 0 3 7 11 0"),
        ("UPPER_DIAG_ROW", "0 5 10 3 0 6 7 0 11 0"),
        ("FULL_MATRIX", "0 5 10 3 5 0 6 7 10 6 0 11 3 7 11 0"),
    ],
)
def test_weights_wrapped_at_any_width(tmp_path, layout, weights, width):
    words = weights.split()
    wrapped = "\n".join(" ".join(words[k : k + width]) for k in range(0, len(words), width))
    path = edited(tmp_path, "matrix.vrp", ("LOWER_ROW", layout), ("5 10 6 3\n7 11", wrapped))
    assert read(path).distances.tolist() == MATRIX


@pytest.mark.parametrize("word", ["inf", "null", "2147483647"])
def test_no_road(tmp_path, word):
    assert read(edited(tmp_path, "matrix.vrp", ("7 11", f"{word} 11"))).distance(1, 3) == inf


# From (0, 0) to (1, 2) is 2.236...
@pytest.mark.parametrize(
    ("kind", "measure", "distance"),
    [
        ("CVRP", "EUC_2D", 2),
        ("VRPTW", "EUC_2D", 2.2),
        ("HFVRP", "EUC_2D", 5**0.5),
        ("CVRP", "EXACT_2D", 5**0.5),
        ("VRPTW", "CEIL_2D", 3),
        ("VRPTW", "FLOOR_2D", 2),
    ],
)
def test_the_type_decides_the_rounding(tmp_path, kind, measure, distance):
    changes = ("VRPSPDTW", kind), ("EXACT_2D", measure), ("2 3 4", "2 1 2")
    assert read(edited(tmp_path, "lkh.vrpspdtw", *changes)).distance(0, 1) == distance


def test_rows_count_by_their_numbers_and_a_comment_ends_nothing(tmp_path):
    changes = ("2 3 4\n3 6 8", "3 6 8\n2 3 4"), ("TYPE", "COMMENT : by GEOFF\nTYPE")
    path = edited(tmp_path, "lkh.vrpspdtw", *changes)
    assert meaning(read(path)) == meaning(read(SAMPLES / "lkh.vrpspdtw"))


@pytest.mark.parametrize(("stated", "limit"), [(0, inf), (200, 200)])
def test_distance_limits_travel_plus_service(tmp_path, stated, limit):
    path = edited(tmp_path, "matrix.vrp", ("CAPACITY", f"DISTANCE : {stated}\nCAPACITY"))
    assert (read(path).fleet[0].max_work, read(path).fleet[0].max_distance) == (limit, inf)


def test_consecutive_identical_vehicles_are_one_type():
    problem = read(SAMPLES / "fleet.vrp")
    described = [(t.count, t.fixed_cost, t.start, t.max_duration) for t in problem.fleet]
    assert described == [(2, 10, 0, 90), (1, 30, 0, 90), (1, 10, 1, 90)]
    assert problem.capacities.ravel().tolist() == [20, 50, 20]
    assert problem.allowed[3].tolist() == [True, False, True]
    assert problem.penalty[2:].tolist() == [inf, 70]


@pytest.mark.parametrize("name", ["matrix.vrp", "fleet.vrp"])
def test_the_vrplib_package_agrees_on_what_we_read_and_write(tmp_path, name):
    problem = read(SAMPLES / name)
    write_problem(problem, tmp_path / "out.vrp")
    for path in (SAMPLES / name, tmp_path / "out.vrp"):
        theirs = vrplib.read_instance(path)
        np.testing.assert_allclose(theirs["edge_weight"], meaning(problem)["distances"])
        assert theirs["demand"].tolist() == problem.delivery.ravel().tolist()
        assert tuple(theirs["depot"]) == problem.depots

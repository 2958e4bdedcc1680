import json
from math import inf

import pytest

from gpu_ialns.formats.problems.roads.matrices import read_matrix
from gpu_ialns.model.errors import InputError
from tests.formats.problems.orders.samples import MATRIX, ORDERS, OSRM

IDS = ["depot", "007", "A-17"]
KM = [[0, 1.5, 2], [3, 0, inf], [5, 6, 0]]


@pytest.mark.parametrize("no_road", ["", "null", "inf", "2147483647"])
def test_a_matrix_is_one_way_and_may_lack_roads(read, save, no_road):
    matrix = save(MATRIX.replace("3,0,", f"3,0,{no_road}"), "km.csv")
    problem = read("id\ndepot\n007\nA-17", distances=matrix)
    assert problem.distances.tolist() == KM


def test_a_matrix_is_matched_by_id(save):
    text = "km\nfrom;A-17;old;007;depot\n007;;9;0;3\nold;9;0;9;9\nA-17;0;9;6;5\ndepot;2;9;1,5;0"
    assert read_matrix(save(text), IDS).legs.tolist() == KM


def test_entries_that_equal_ids_are_not_taken_for_the_header(save):
    assert read_matrix(save(",0,1\n0,0,1\n1,1,0"), ["0", "1"]).legs.tolist() == [[0, 1], [1, 0]]


def test_a_later_row_settles_the_decimal_mark(save):
    matrix = read_matrix(save(";a;b\na;0;1.200\nb;2,5;0"), ["a", "b"])
    assert matrix.legs.tolist() == [[0, 1200], [2.5, 0]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",007,A", ",7,A", "line 1: no column is headed '007'"),
        ("\n007", "\n7", "no row starts with '007'"),
        ("5,6", "5,-6", "line 4, column '007': -6 is negative"),
        ("A-17,5", "007,5", "line 4: '007' is also on line 3"),
        ("5,6,0", "5", "line 4: has fewer cells"),
    ],
)
def test_a_bad_matrix_is_refused(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read_matrix(save(MATRIX.replace(old, new)), IDS)


def test_osrm_metres_and_seconds_become_km_and_minutes(read, save):
    problem = read(ORDERS, matrix=save(json.dumps(OSRM), "table.json"))
    assert problem.distances.tolist() == KM
    assert problem.durations.tolist() == [[0, 1, 2], [3, 0, inf], [5, 6, 0]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"code": "TooBig"}, "OSRM answered 'TooBig'"),
        ({"durations": [[0, 1, 2]]}, "is 1 by 3, but the orders have 3 rows"),
        ({"durations": [[0, 1, "2"]] * 3}, r"durations\[0\]\[2\]"),
        ({"sources": OSRM["sources"][::-1]}, "in the sheet's order"),
        ({"sources": [{"location": s["location"][::-1]} for s in OSRM["sources"]]}, "longitude,"),
    ],
)
def test_a_reply_for_other_places_is_refused(read, save, change, message):
    with pytest.raises(InputError, match=message):
        read(ORDERS, matrix=save(json.dumps(OSRM | change), "table.json"))

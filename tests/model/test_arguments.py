"""pandas and NumPy values are honoured, or refused by name."""

import pickle
from datetime import date, datetime, time, timedelta
from math import inf

import numpy as np
import pandas as pd
import pytest

import gpu_ialns
from gpu_ialns import InputError, Problem, VehicleType

IDS = ["depot", "a", "b"]
POINTS = [(0, 0), (1, 0), (5, 0)]
ROADS = np.array([[0, 1, 2], [3, 0, 4], [5, 6, 0]])


@pytest.mark.parametrize("ids", [IDS, [30, 10, 20], [2, 0, 1]])
@pytest.mark.parametrize("wrap", [list, pd.Series, pd.Index])
def test_labels_are_matched_with_ids(ids, wrap):
    frame = pd.DataFrame(ROADS, ids, ids).iloc[[2, 0, 1], [1, 2, 0]]
    amounts = pd.Series([0, 7, 9], ids).iloc[[1, 0, 2]]
    problem = Problem(ids=wrap(ids), distances=frame, delivery=amounts, details={"n": amounts})
    assert problem.distances.tolist() == ROADS.tolist()
    assert (problem.delivery[:, 0].tolist(), problem.details["n"]) == ([0, 7, 9], ("0", "7", "9"))


def test_the_columns_of_one_table_stay_together():
    table = pd.DataFrame({"id": [1, 2, 0], "x": [4, 5, 6], "y": 0, "kg": [7, 8, 0]}).iloc[[2, 1, 0]]
    for ids in (table["id"], None):
        problem = Problem(ids=ids, coordinates=table[["x", "y"]], delivery=table["kg"])
        assert problem.delivery[:, 0].tolist() == [0, 8, 7]
    assert problem.replace(pickup=table["kg"]).pickup[:, 0].tolist() == [0, 8, 7]
    with pytest.raises(InputError, match="delivery: its index is in another order"):
        Problem(coordinates=table[["x", "y"]], delivery=table["kg"].sort_index())


def test_without_ids_labels_are_matched_with_each_other():
    frame = pd.DataFrame(ROADS, IDS, IDS)
    problem = Problem(distances=frame[IDS[::-1]], due=pd.Series([3, 2, 9], IDS[::-1]))
    assert (problem.distances.tolist(), problem.due.tolist()) == (ROADS.tolist(), [9, 2, 3])


def test_a_missing_label_is_named():
    with pytest.raises(InputError, match="due: its labels lack b"):
        Problem(ids=IDS, coordinates=POINTS, due=pd.Series([1, 2, 3], ["depot", "a", "c"]))


def test_columns_are_matched_by_name():
    loads = pd.DataFrame({"kg": [0, 1, 2], "m3": [0, 3, 4]})
    capacity = pd.Series({"m3": 5, "kg": 9})
    problem = Problem(
        coordinates=pd.DataFrame({"lat": [50, 51, 52], "lon": [1, 2, 3]}),
        delivery=loads,
        pickup=loads[["m3", "kg"]],
        fleet=[VehicleType(name=name, capacity=capacity) for name in ("van", "bike")],
        allowed=pd.DataFrame({"bike": [True, False, True], "van": True}),
    )
    assert problem.coordinates[0].tolist() == [1, 50]
    assert problem.pickup.tolist() == problem.delivery.tolist()
    assert (problem.capacities[0].tolist(), problem.allowed[1].tolist()) == ([9, 5], [True, False])


STAMPS = pd.Series(pd.to_datetime(["2026-03-05 08:00", None, "2026-03-06 01:00"]))


@pytest.mark.parametrize(
    "due",
    [
        STAMPS,
        STAMPS.to_numpy("M8[ns]"),
        STAMPS.dt.tz_localize("Europe/Berlin"),
        [datetime(2026, 3, 5, 8), None, datetime(2026, 3, 6, 1)],
        [np.datetime64("2026-03-05T08:00"), inf, datetime(2026, 3, 6, 1)],
    ],
    ids=lambda _: "",
)
def test_datetimes_are_read_as_in_a_data_frame(due):
    problem = Problem(coordinates=POINTS, due=due, service=timedelta(seconds=90))
    assert (problem.due.tolist(), problem.service[1]) == ([480, inf, 1500], 1.5)
    assert (problem.clock, problem.day) == (True, date(2026, 3, 5))


def test_times_of_day_and_lengths_of_time():
    problem = Problem(
        durations=ROADS.astype("m8[h]"),
        ready=[time(8), time(9, 30), None],
        due=pd.to_timedelta([18, 12, 26], "h"),
        service=pd.Series(pd.to_timedelta([0, 5, 6], "min")),
        margin=timedelta(minutes=10),
    )
    assert (problem.ready.tolist(), problem.due.tolist()) == ([480, 570, 0], [1080, 720, 1560])
    assert (problem.durations[0, 2], problem.service[2], problem.margin) == (120, 6, 10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ready": [0, 5, 5], "due": STAMPS}, "ready: 5 is a plain number"),
        ({"due": 99, "service": timedelta(minutes=5)}, "service holds times"),
        ({"service": STAMPS}, "service cannot hold dates"),
        ({"delivery": np.array([0, 1, 2], "m8[s]")}, "delivery cannot hold dates"),
        ({"distances": ROADS.astype("m8[s]")}, "distances cannot hold dates"),
        ({"pickup": [0, 1j, 2]}, "pickup cannot hold complex"),
        ({"delivery": pd.array([0, None, 1], "Int64")}, "row 1, delivery: not a number"),
        ({"pickup": np.ma.array([0, 1, 2], mask=[0, 0, 1])}, "row 2, pickup: not a number"),
        ({"allowed": np.ma.array([[1], [1], [1]], mask=[[0], [1], [0]])}, "allowed must be"),
        ({"ids": {"a", "b", "c"}}, "ids must be a list"),
        ({"depot": True}, "depot must be"),
        ({"fleet": [VehicleType(max_work=np.timedelta64(8, "h"))]}, "max_work"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_honoured_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        Problem(coordinates=POINTS, **arguments)
    again = pickle.loads(pickle.dumps(caught.value))
    assert (type(again), str(again)) == (type(caught.value), str(caught.value))


def test_masks_and_missing_values():
    problem = Problem(
        distances=np.ma.masked_equal(ROADS, 4),
        durations=pd.DataFrame(ROADS, dtype="Int64").replace(6, pd.NA),
        due=pd.array([None, 5, 6], "Float64"),
        penalty=np.ma.masked_equal([0, 0, 3], 0),
        depot=np.array([False, False, True]),
        details=pd.DataFrame({"note": ["x", None, "z"]}),
    )
    assert (problem.distances[1, 2], problem.durations[2, 1]) == (inf, inf)
    assert (problem.due.tolist(), problem.penalty.tolist()) == ([inf, 5, 6], [inf, inf, 3])
    assert (problem.depots, problem.details["note"]) == ((2,), ("x", "", "z"))


@pytest.mark.parametrize("kind", [np.int32, np.uint32, np.int64, np.uint64])
def test_the_largest_integer_means_no_road(kind):
    matrix = np.where(ROADS == 4, np.iinfo(kind).max, ROADS.astype(kind))
    assert Problem(distances=matrix).distances[1, 2] == inf


def test_a_search_starts_from_whatever_check_takes():
    problem = Problem(coordinates=POINTS)
    first = gpu_ialns.solve(problem, initial=[[2, 1]], iterations=0)
    assert first.routes[0].customers == [2, 1]
    assert gpu_ialns.solve(problem, initial=first, iterations=0).routes == first.routes
    with pytest.raises(InputError, match="route 1 must be a list"):
        gpu_ialns.solve(problem, initial=[1])

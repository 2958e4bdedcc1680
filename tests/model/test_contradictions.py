"""Ties that cannot hold are refused by row, and awkward columns are read as they are meant."""

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType
from tests.rules.street import IDS, column, street

AB = column(a="g", b="g")
SHIPMENT = {"shipments": [(1, 2)]}


def refusal(**ties):
    with pytest.raises(InputError) as error:
        street(**ties)
    return str(error.value)


@pytest.mark.parametrize(
    ("ties", "message"),
    [
        ({"driver": column(a="Zoe")}, "driver: 'Zoe' is no driver; the problem has 'Ann', 'Bob'"),
        ({"driver": column(a="Ann"), "fleet": [VehicleType()]}, "the problem has none by name"),
        ({"vehicle": column(a=4)}, "vehicle: '4' is no vehicle; the problem has 'van', 'bike'"),
        ({"vehicle": column(a=5), "fleet": [VehicleType()] * 2}, "types before it need a count"),
        ({"from_depot": column(a="b")}, "from_depot: 'b' is no depot; the problem has 'depot'"),
        ({"after": column(a="depot")}, "after: no order has the id 'depot'"),
        ({"position": column(a="second")}, "position: must be first or last, not 'second'"),
        ({"driver": column(a=True)}, "driver: must be a list of names, not True"),
        ({"driver": column(a=b"Ann")}, "driver: must be a list of names, not b'Ann'"),
        ({"apart": column(a=[["g"]])}, "apart: must be a list of names, not [['g']]"),
        ({"together": column(a=["g"])}, "together: must be text, not ['g']"),
    ],
)
def test_what_the_problem_lacks_is_named(ties, message):
    assert refusal(**ties).startswith("row 1, ")
    assert message in refusal(**ties)


@pytest.mark.parametrize(
    ("ties", "message"),
    [
        ({"after": column(a="a")}, "row 1, after: it would come after itself"),
        (
            {"after": column(a="b", b="c", c="a")},
            "row 1, after: it would come after itself, by way of 'b', 'c'",
        ),
        (
            {"after": column(a="b"), **SHIPMENT},
            "row 1, after: it would come after itself, by way of 'b'",
        ),
        (
            {"position": column(b="first"), **SHIPMENT},
            "row 2, position: is first, but it comes after 'a', which is not",
        ),
        (
            {"after": column(a="b"), "position": column(b="last")},
            "row 1, position: must be last too, since it comes after 'b', which is last",
        ),
        (
            {"after": column(a="b", b="c"), "locked_order": [0, 1, 0, 2, 0]},
            "row 1, locked_order: puts it before 'c', which it must come after",
        ),
        (
            {"together": AB, "position": column(b="first"), "locked_order": [0, 1, 2, 0, 0]},
            "row 1, locked_order: puts it before 'b' on their route, against their positions",
        ),
        (
            {"together": AB, "after": column(c="b"), "apart": column(a="h", c="h")},
            "row 3, apart: it must share a route with 'a', which is in 'h' too",
        ),
        (
            {"after": column(c=["a", "b"]), "one_of": AB},
            "row 3, one_of: serving it takes both 'a' and 'b', but 'g' allows only one",
        ),
        (
            {"one_of": column(a="g", b="h"), **SHIPMENT},
            "row 2, one_of: differs from that of its shipment's other stop, 'a'",
        ),
        (
            {"vehicle": column(a="bike"), "driver": column(a="Ann")},
            "row 1, driver: no vehicle suits the order's vehicle and driver at once",
        ),
        (
            {"together": AB, "driver": column(a="Ann", b="Bob")},
            "row 2, driver: it must share a route with 'a', and no vehicle may serve them all",
        ),
        (
            {
                "together": AB,
                "driver": column(a="Ann", b="Bob"),
                "after": column(c="a", d="a"),
                "one_of": column(c="h", d="h"),
            },
            "row 2, driver: it must share a route with 'a', and no vehicle may serve them all",
        ),
        (
            {"apart": AB, "driver": column(a="Ann", b="Ann")},
            "row 2, apart: it must be apart from 'a', but they are bound to only 1 vehicle",
        ),
    ],
)
def test_a_contradiction_names_its_rows(ties, message):
    assert refusal(**ties) == message


def test_alternatives_may_want_what_two_served_orders_could_not_have():
    rivals = column(c="g", d="g")
    ties = {"after": column(c="a", d="a"), "driver": column(c="Ann", d="Bob"), "apart": rivals}
    assert street(one_of=rivals, **ties).driver[4] == {"Bob"}
    assert "must share a route" in refusal(**ties)


def test_blank_cells_and_names_tie_nothing():
    blanks = [None, np.nan, " ", "", " "]
    problem = street(together=blanks, driver=[[name] for name in blanks])
    assert not any(problem.together + problem.driver)


@pytest.mark.parametrize("dtype", ["float32", "float64", "Int64", "category"])
def test_a_pandas_column_of_ids_is_matched_by_its_labels(dtype):
    pandas = pytest.importorskip("pandas")
    ids = [0, 11, 12, 13, 14]
    after = pandas.Series([12, None, None, None, None], index=ids[::-1], dtype=dtype)
    problem = Problem(ids=ids, coordinates=np.zeros((len(IDS), 2)), after=after)
    assert problem.after == (*[frozenset()] * 4, {"12"})

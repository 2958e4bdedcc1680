"""Orders that are added or cancelled on the page."""

import pytest

from tests.paths import INSTANCES
from tests.server.board.forms import described, planned, texts

SHEET = """id,x,y,kg,window,Phone
depot,0,0,,08:00-18:00,
A,1,1,60,09:00-12:00,0777 123456
B,2,2,70,,
"""
NEW = {"id": "N", "x": "3", "y": "4", "kg": "5 kg", "window": "2pm-3pm"}
NUMBERED = "x,y,kg\n0,0,\n1,1,60\n2,2,70\n3,3,80\nTotal,,210\n"


def test_an_added_order_is_read_as_the_sheets_rows_are():
    problem = planned(SHEET, added=[NEW | {"service": "1h"}], speed="30")
    assert problem.ids == ("depot", "A", "B", "N")
    assert (problem.delivery[3, 0], problem.ready[3], problem.due[3]) == (5, 840, 900)
    assert problem.service.tolist() == [0, 0, 0, 60]


def test_the_dialog_gets_headings_examples_and_a_free_id():
    asked = described(SHEET, added=[NEW | {"id": "new-1"}], speed="30")["new_order"]
    assert (asked["id_heading"], asked["id"]) == ("id", "new-2")
    assert [(box["heading"], box["title"], box["example"]) for box in asked["boxes"]] == [
        ("x", "x", "1"),
        ("y", "y", "1"),
        ("kg", "weight to deliver", "60"),
        ("window", "time window", "09:00-12:00"),
        ("Phone", "", "0777 123456"),
    ]


def test_ids_stay_in_a_sheet_that_has_none():
    added = [{"id": "new-1", "x": "5", "y": "5"}, {"id": "new-2", "x": "6", "y": "6"}]
    problem = planned(NUMBERED, added=added, cancelled=["1", "new-1"])
    assert problem.ids == ("0", "2", "3", "new-2")
    assert problem.coordinates[:, 0].tolist() == [0, 2, 3, 6]


@pytest.mark.parametrize("cancelled", ["S", "S pickup"])
@pytest.mark.parametrize(
    "rows",
    [
        "id,type,x,y\ndepot,,0,0\nS,pickup,1,1\nS,delivery,2,2\nA,delivery,3,3\n",
        "id,origin x,origin y,x,y\ndepot,,,0,0\nS,1,1,2,2\nA,,,3,3\n",
    ],
)
def test_a_shipment_is_cancelled_whole(rows, cancelled):
    assert len(planned(rows).shipments) == 1
    assert planned(rows, cancelled=[cancelled]).ids == ("depot", "A")


def test_the_row_that_stands_for_the_depot_is_never_cancelled():
    found = described("origin x,origin y,x,y,kg\n1,1,2,2,5\n", cancelled=["0"])
    assert found["errors"][0]["box"] == "depot_at"


def test_a_shipment_can_be_added():
    rows = "origin x,origin y,x,y\n,,0,0\n1,1,2,2\n"
    problem = planned(
        rows, added=[{"id": "N", "origin x": "3", "origin y": "3", "x": "4", "y": "4"}]
    )
    assert problem.ids == ("0", "1 pickup", "1", "N pickup", "N")


def test_ties_outlast_a_cancelled_order_and_say_what_has_changed():
    rows = "id,x,y,after,together,one of\ndepot,0,0,,,\nAnn,1,1,,g,h\nBob,2,2,Ann,g,\n"
    rows += "Cy,3,3,Bob,,\nDi,4,4,,,h\n"
    problem = planned(rows, cancelled=["Ann"])
    assert [set(names) for names in problem.after] == [set(), set(), {"Bob"}, set()]
    said = " ".join(problem.warnings)
    assert "row 4 need not wait for cancelled ones, such as 'Ann'" in said
    assert "row 6 are still wanted" in said


def test_an_added_order_may_be_tied_to_the_others():
    rows = "id,x,y,together\ndepot,0,0,\nAnn,1,1,g\nBob,2,2,\n"
    problem = planned(
        rows, added=[{"id": "N", "x": "3", "y": "3", "together": "g", "after": "Bob"}]
    )
    assert (list(problem.together), set(problem.after[3])) == (["", "g", "", "g"], {"Bob"})


@pytest.mark.parametrize(
    ("cells", "heading"),
    [({"kg": "lots"}, "kg"), ({"kg": "5 lb"}, "kg"), ({"y": ""}, "y"), ({"id": ""}, "id")],
)
def test_a_fault_names_the_order_and_its_heading(cells, heading):
    (error,) = described(SHEET, added=[NEW | {"id": "M"}, NEW | cells], speed="30")["errors"]
    assert (error["part"], error["row"], error["box"]) == ("added", 1, heading)
    name = "number 2" if heading == "id" else "'N'"
    assert error["text"].startswith(f"Added order {name}, column '{heading}': ")


@pytest.mark.parametrize(
    ("heading", "cells", "new"),
    [
        ("kg", ("", '"1,200"', "3.5"), "1,5"),  # 1,200 would be 1.2.
        ("due", ("", "540", "600"), "10:30"),  # 540 would be 05:40.
        ("type", ("depot", "", ""), "depot"),
        ("Collection?", ("no", "yes", "no"), "maybe"),  # The yes would be lost.
        ("ship to", ("", "", ""), "A"),
    ],
)
def test_an_added_order_cannot_change_how_the_others_are_read(heading, cells, new):
    rows = "id,x,y,pallets,{}\ndepot,0,0,,{}\nA,1,1,1,{}\nB,2,2,1,{}\n".format(heading, *cells)
    added = [{"id": "N", "x": "3", "y": "3", heading: new}, {"id": "M", "x": "4", "y": "4"}]
    (error,) = described(rows, added=added, speed="30")["errors"]
    assert (error["part"], error["row"], error["box"]) == ("added", 0, heading)


def test_a_newer_sheet_may_have_caught_up():
    found = described(SHEET, added=[NEW | {"id": "B"}], cancelled=["gone", "depot"], speed="30")
    assert (found["orders"], found["errors"]) == (2, [])
    assert texts(found["warnings"]) == "Added order 'B' is left out: the sheet has that id itself."
    assert "Cancelled, but not among the day's orders anyway: 'depot', 'gone'." in texts(
        found["notes"]
    )


def test_an_order_for_another_day_is_not_dropped_in_silence():
    rows = "id,x,y,day\ndepot,0,0,\nA,1,1,Monday\n"
    found = described(rows, day="Monday", added=[{"id": "N", "x": "1", "y": "2", "day": "Friday"}])
    assert texts(found["warnings"]) == "Added order 'N' is left out: it is for another day."


def test_orders_are_added_only_to_a_sheet():
    found = described(INSTANCES / "random-100.txt", added=[NEW])
    assert "orders can be added or cancelled only in a sheet" in texts(found["errors"])


@pytest.mark.parametrize("name", ["full-day", "regulars"])
def test_an_order_can_be_added_to_the_examples(name):
    orders, fleet = INSTANCES / f"{name}.csv", INSTANCES / f"{name}-vehicles.csv"
    added = [{"id": "N", "lat": "52.19", "lon": "-2.25", "delivery": "5"}]
    assert planned(orders, fleet=fleet, speed="35", added=added).ids[-1] == "N"

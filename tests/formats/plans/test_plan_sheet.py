import csv

import pytest
from openpyxl import load_workbook

from gpu_ialns.formats.plans.sheet_routes import read_plan_sheet
from gpu_ialns.formats.plans.writing import write
from gpu_ialns.model.errors import InputError
from tests.report.examples import MARKUP, missing_road, mixed_fleet, no_customers, shops


def written_rows(folder, problem, plan):
    write(folder / "plan.csv", problem, plan)
    with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_edited(folder, text, notes=None):
    (folder / "edited.csv").write_bytes(text.encode("cp1252"))
    stored = read_plan_sheet(folder / "edited.csv", shops()[0], notes)
    return stored.routes, stored.vehicles


def test_a_row_a_stop_in_clock_times(tmp_path):
    # Leaving at 08:00: 30 to the first stop, 10 there, 40 more is 09:20. Load 9 - 4 + 1 - 5 + 7.
    assert written_rows(tmp_path, *shops())[1] == {
        "vehicle": "1",
        "order": "2",
        "id": "'=1+1",
        "arrival": "09:20",
        "waiting": "40",
        "start": "10:00",
        "departure": "10:10",
        "delivery": "5",
        "pickup": "7",
        "load": "8",
        "ready": "10:00",
        "due": "11:00",
        "unserved": "",
        "name": MARKUP,
        "order (given)": "A2",
    }


def test_unserved_customers_are_listed_with_their_reason(tmp_path):
    last = written_rows(tmp_path, *shops())[-1]
    assert (last["vehicle"], last["id"], last["name"]) == ("", "heavy", "Quarry")
    assert "99" in last["unserved"]


def test_fleets_show_type_depots_and_each_load(tmp_path):
    bike = written_rows(tmp_path, *mixed_fleet())[1]
    columns = ("vehicle", "vehicle type", "from depot", "to depot", "delivery kg", "delivery m3")
    assert [bike[column] for column in columns] == ["3", "bike", "1", "", "1", "0.5"]


def test_a_workbook_holds_no_formula(tmp_path):
    write(tmp_path / "plan.xlsx", *shops())
    cell = load_workbook(tmp_path / "plan.xlsx").active["C3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("example", [shops, mixed_fleet, no_customers, missing_road])
def test_round_trip(tmp_path, example, suffix):
    problem, plan = example()
    write(tmp_path / f"plan{suffix}", problem, plan)
    stored = read_plan_sheet(tmp_path / f"plan{suffix}", problem)
    assert stored.routes == [route.customers for route in plan.routes]
    assert stored.vehicles == [route.vehicle for route in plan.routes]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("vehicle,order,id\n1,10,007\n1,2,heavy", ([["heavy", "007"]], [1])),
        (
            "vehicle,order,id\n3,1,007\n1,4,heavy\n3,7,Müller",
            ([["heavy"], ["007", "Müller"]], [1, 3]),
        ),
        ("vehicle,order,id\n1,1,007\n1,,heavy\n1,2,Müller", ([["007", "heavy", "Müller"]], [1])),
        ("id,vehicle\nheavy,2\n007,2\nMüller,", ([["heavy", "007"]], [2])),
        (
            "Monday\r\n\r\nVehicle;Order;ID\r\n1;2;7\r\n1;1,5;Müller\r\n;;",
            ([["Müller", "007"]], [1]),
        ),
        (
            "driver,id\nDave,007\ndave.,heavy\nVan 3,Müller",
            ([["007", "heavy"], ["Müller"]], [1, 3]),
        ),
        ("vehicle,order,id\n1,1,cancelled", ([["cancelled"]], [1])),
    ],
    ids=["renumbered", "sorted", "inserted", "no order", "saved by Excel", "names", "unknown id"],
)
def test_edits_by_hand(tmp_path, text, expected):
    assert read_edited(tmp_path, text) == expected


def test_a_released_sheet_whose_orders_were_only_numbered_then(tmp_path):
    text = "vehicle,order,id,Task ID\n1,1,4,heavy\n1,2,1,007"
    assert read_edited(tmp_path, text) == ([["heavy", "007"]], [1])


def test_a_column_that_a_planner_adds_does_not_replace_ids_that_fit(tmp_path):
    text = "vehicle,id,Stop No\n1,007,heavy\n1,heavy,007"
    assert read_edited(tmp_path, text) == ([["007", "heavy"]], [1])


def test_rows_that_disagree_with_their_numbers_are_remarked_on(tmp_path):
    notes = []
    read_edited(tmp_path, "vehicle,order,id\n1,1,007\n2,2,heavy\n2,1,Müller", notes.append)
    assert len(notes) == 1
    assert "vehicle 2" in notes[0]


def test_all_bad_rows_are_reported_at_once(tmp_path):
    with pytest.raises(InputError, match=r"(?s)line 2, vehicle.*line 3, order.*line 4, id"):
        read_edited(tmp_path, "vehicle,order,id\n0,1,007\n1,first,heavy\n1,2,")


@pytest.mark.parametrize(
    ("header", "message"), [("id,x,y", "no 'vehicle' column"), ("vehicle,id,ID", "two columns")]
)
def test_a_sheet_that_is_no_plan_is_refused(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        read_edited(tmp_path, f"{header}\n1,1,1")

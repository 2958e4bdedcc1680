"""What `/page/read` says of a form, and that the problem is the one that it describes."""

import json
from math import inf

import pytest

from gpu_ialns import InputError, read
from gpu_ialns.formats.sheets.cells import render_workbook
from gpu_ialns.model.details import details_of
from gpu_ialns.report.contacts import contact_of
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.board import sheets
from gpu_ialns.server.board.sheets import problem as keeping
from gpu_ialns.server.settings import Limits, TooLargeError, Work
from tests.formats.vroom.requests import small
from tests.paths import INSTANCES
from tests.server.board.forms import PAGES, correction, described, fields_of, planned, texts

SHEET = "id,lat,lon,kg\ndepot,43.70,7.40,\nA,43.71,7.41,60\nB,43.72,7.42,70\n"
NO_DEPOT = SHEET.replace("depot,43.70,7.40,\n", "")
PLACE = {"depot_at": "52.2, -2.19", "speed": "30"}
MESSY = {"Docket": "id", "Pub": "", "Out": "delivery", "Back": "pickup", "Cut-off": "due"}
MESSY |= {"Mins there": "service", "Quantity": ""}


def workbook(folder, **tabs):
    (path := folder / "day.xlsx").write_bytes(render_workbook(tabs))
    return path


def cause(message):
    return message["part"], message["box"], message["row"], message["columns"]


def test_an_empty_form_says_what_the_server_has():
    found = sheets.describe(Work(), b'{"form": {}}', None)
    assert (found["roads"], found["seconds"], found["orders"]) == (False, 60, None)


def test_corrections_hold_for_every_sheet_with_those_headings():
    kept = [correction(described(PAGES / "messy.xlsx")["sheet"], MESSY)]
    found = described(PAGES / "messy-mended.xlsx", corrections=kept, **PLACE)
    assert found["errors"] == found["warnings"] == []
    assert [c["name"] for c in found["sheet"]["columns"] if c["is_corrected"]] == list(MESSY)
    problem = planned(PAGES / "messy-mended.xlsx", corrections=kept, **PLACE)
    first = problem.ids[1], problem.delivery[1, 0], problem.pickup[1, 0], problem.due[1]
    assert first == ("P-101", 100, 40, 14 * 60)
    assert not any(
        c["is_corrected"] for c in described(SHEET, corrections=kept)["sheet"]["columns"]
    )


def test_a_column_can_be_chosen_as_the_customers_name_phone_or_address():
    text = "id,x,y,Pub,Ring,Where\ndepot,0,0,,,\nA,1,1,The Goose,01632 960001,1 High Street\n"
    chosen = {"Pub": "name", "Ring": "phone", "Where": "address"}
    kept = [correction(described(text)["sheet"], chosen)]
    found = described(text, corrections=kept)
    assert (found["warnings"], fields_of(found["sheet"]).items() >= chosen.items()) == ([], True)
    assert all(column["is_used"] for column in found["sheet"]["columns"])
    name, address, (phone,), *_ = contact_of(details_of(planned(text, corrections=kept), 1))
    assert (name, address, phone.written) == ("The Goose", "1 High Street", "01632 960001")


def test_corrections_follow_columns_that_move_and_outlast_a_new_one():
    sheet = described("a,b,c,d\n0,0,0,\n")["sheet"]
    kept = [correction(sheet, {"a": "x", "b": "y", "d": "delivery"})]
    found = described("Week 2\nd,new,c,b,a\n,,0,0,0\n", corrections=kept)["sheet"]
    assert fields_of(found) == {"d": "delivery", "b": "y", "a": "x"}


def test_namesakes_and_blank_headings_are_told_apart():
    found = described(PAGES / "dups.xlsx", **PLACE)
    assert cause(found["errors"][0]) == ("orders", None, None, [4, 5])
    chosen = {"Kg 6": "pickup: weight", "Time": "ready", "Time 8": "due"}
    problem = planned(
        PAGES / "dups.xlsx", corrections=[correction(found["sheet"], chosen)], **PLACE
    )
    first = problem.delivery[1, 0], problem.pickup[1, 0], problem.ready[1], problem.due[1]
    assert (first, problem.load_units) == ((100, 40, 660, 840), ("kg",))

    blank = "id,x,y,,\ndepot,0,0,,\nA,1,1,5,many\n"
    kept = [correction(described(blank)["sheet"], {"column 5": "delivery"})]
    assert cause(described(blank, corrections=kept)["errors"][0]) == ("orders", None, 3, [4])


def test_the_command_line_can_name_one_of_two_namesakes():
    given = {"depot_at": (52.2, -2.19), "speed": 30}
    with pytest.raises(InputError, match="several columns are called 'Kg'; say 'Kg 5' or 'Kg 6'"):
        read(PAGES / "dups.xlsx", columns={"pickup": "Kg"}, **given)
    assert read(PAGES / "dups.xlsx", columns={"pickup": "Kg 6"}, **given).pickup[1, 0] == 40


def test_each_tab_has_its_own_corrections():
    monday = described(PAGES / "twotabs.xlsx", sheet="Monday")["sheet"]
    kept = [correction(monday, {"Out": "pickup"})]
    assert monday["tabs"] == ["Monday", "Tuesday"]
    for tab, amounts in {"Monday": ("Out", "pickup"), "Tuesday": ("Load", "delivery")}.items():
        found = described(PAGES / "twotabs.xlsx", sheet=tab, corrections=kept, **PLACE)
        assert amounts in fields_of(found["sheet"]).items()
        assert found["errors"] == []
    assert described(SHEET, sheet="Monday")["errors"] == []


def test_a_title_is_not_taken_for_unknown_headings():
    found = described(PAGES / "unknown2.xlsx")["sheet"]
    assert (found["header"], found["columns"][2]["cells"][0]) == (3, "52.1898")
    assert described("Deliveries\nwho,north,east\nInn,1,2\n")["sheet"]["header"] == 2
    assert described("coordinates,,\n52.2; -2.1,Yard,Quay\n")["sheet"]["header"] == 1


def test_decimal_commas_do_not_split_rows_under_unknown_headings():
    assert described("wer;Nord;Ost\nHof;52,2;7,1\n")["sheet"]["headings"] == ["wer", "Nord", "Ost"]


def test_the_header_can_be_chosen():
    text = "Date,Monday,Type,full\nwho,north,east,crates\nYard,0,0,\nInn,1,2,3\n"
    assert described(text)["sheet"]["header"] == 1
    found = described(text, header=2)["sheet"]
    assert [row["row"] for row in found["first_rows"]] == [1, 2, 3, 4]
    kept = [correction(found, {"who": "id", "north": "y", "east": "x"})]
    assert planned(text, corrections=kept).ids == ("Yard", "Inn")
    assert described(text, corrections=[correction(found, {})])["sheet"]["header"] == 1


def test_a_column_that_is_only_shown_gives_no_ids_and_no_warning():
    text = "name,x,y,odd\nYard,0,0,\nInn,1,2,a\nPub,2,2,b\n"
    found = described(text, depot="Yard")
    assert [(w["columns"], w["can_confirm"]) for w in found["warnings"]] == [([3], True)]
    kept = [correction(found["sheet"], {"name": "", "odd": ""})]
    problem = planned(text, corrections=kept, depot="0")
    assert (problem.ids, problem.warnings) == (("0", "1", "2"), ())


def test_the_vehicles_columns_are_shown_and_corrected():
    form = {"fleet": PAGES / "oddfleet.csv", "speed": "30"}
    found = described(SHEET, **form)
    assert cause(found["warnings"][0]) == ("vehicles", None, None, [3])
    kept = [correction(found["vehicles"], {"lunch": "fixed_cost", "max km": ""})]
    (van,) = planned(SHEET, fleet_corrections=kept, **form).fleet
    assert (van.capacity, van.fixed_cost, van.max_distance) == (800, 30, inf)


def test_a_workbooks_vehicles_are_shown_and_may_be_on_any_tab(tmp_path):
    orders = [["id", "x", "y", "kg"], ["depot", 0, 0, None], ["A", 1, 1, 5]]
    path = workbook(tmp_path, Day=orders, Vehicles=[["count", "Nutzlast"], [2, 9]])
    found = described(path)
    assert (found["has_vehicles"], fields_of(found["vehicles"])) == (True, {"count": "count"})
    kept = [correction(found["vehicles"], {"Nutzlast": "capacity"})]
    assert planned(path, fleet_corrections=kept).fleet[0].capacity == 9
    assert planned(path, vehicles=[{"capacity": "7"}]).fleet[0].capacity == 7

    path = workbook(tmp_path, Day=orders, Autos=[["Liste"], ["count", "Nutzlast"], [2, 9]])
    assert described(path)["vehicles"] is None
    assert planned(path, fleet_sheet="Autos", fleet_corrections=kept).fleet[0].capacity == 9


def test_a_header_with_no_rows_can_still_be_corrected():
    found = described("id,coordinates\n")
    assert fields_of(found["sheet"]) == {"id": "id", "coordinates": "coordinates"}
    assert texts(found["errors"]) == "There are no rows below the header."


def test_a_fault_in_one_file_hides_nothing_of_the_other():
    found = described(SHEET, fleet='type,count\n"van,2\n')
    assert (len(found["sheet"]["columns"]), found["errors"][0]["part"]) == (4, "vehicles")
    found = described("\n", fleet="type,count\nvan,2\n")
    assert (len(found["vehicles"]["columns"]), found["errors"][0]["part"]) == (2, "orders")


def test_a_sheets_own_depot_wins_unless_it_is_moved_on_purpose():
    typed = {"depot_at": "43,5; 7,5"}
    assert described(SHEET)["own_depot"]["row"] == 2
    assert described(NO_DEPOT)["own_depot"] is None
    assert planned(NO_DEPOT, **typed).coordinates[0].tolist() == [7.5, 43.5]
    assert planned(SHEET, depot="elsewhere", **typed).coordinates[0].tolist() == [7.4, 43.7]
    assert planned(SHEET, moves_depot=True, **typed).coordinates[0].tolist() == [7.5, 43.5]


def test_the_days_are_listed_as_they_can_be_chosen():
    text = "id,x,y,day\ndepot,0,0,\nA,1,1,Mon-Tue\nB,2,2,Wednesday\n"
    found = described(text)
    assert (found["days"], found["errors"][0]["box"]) == (["Monday", "Tuesday", "Wednesday"], "day")
    assert [planned(text, day=day).ids[1] for day in found["days"]] == ["A", "A", "B"]


@pytest.mark.parametrize(
    ("orders", "form", "expected", "words"),
    [
        (NO_DEPOT, {}, ("depot", "depot_at", None, []), "fill in “Depot's position”"),
        (NO_DEPOT, {"depot_at": "here"}, ("depot", "depot_at", None, []), "not 'here'"),
        (NO_DEPOT, {"depot_at": "99 7"}, ("depot", "depot_at", None, []), "is no latitude"),
        (NO_DEPOT, {"depot": "Z"}, ("depot", "depot", None, []), "that “Depot's id” names"),
        (SHEET, {"speed": "fast"}, ("travel", "speed", None, []), "“Speed” must be"),
        (SHEET, {"margin": "-1"}, ("rules", "margin", None, []), "from 0 up"),
        (SHEET, {"traffic": "7-9=2; 8-10=2"}, ("travel", "traffic", None, []), "overlaps"),
        (SHEET, {"encoding": "x"}, ("orders", "encoding", None, []), "'x'"),
        (SHEET, {"day": "soon"}, ("orders", "day", None, []), "have no dates"),
        (SHEET.replace("70\n", "--day\n"), {}, ("orders", None, 4, [3]), "'kg': '--day' is not"),
        (SHEET, {"fleet": "count\nx\n"}, ("vehicles", None, 2, [0]), "Vehicles, row 2"),
        (SHEET, {"vehicles": [{}, {"count": "x"}]}, ("vehicles", "count", 1, []), "'How many'"),
    ],
)
def test_an_error_has_its_cause_and_the_pages_words(orders, form, expected, words):
    (error,) = described(orders, **form)["errors"]
    assert cause(error) == expected
    assert words in error["text"]
    with pytest.raises(InputError) as refusal:
        planned(orders, **form)
    assert str(refusal.value) == error["text"]


def test_a_column_binds_once_the_fleet_has_its_names():
    orders, fleet = INSTANCES / "regulars.csv", INSTANCES / "regulars-vehicles.csv"
    found = described(orders, speed="22 mph")
    assert "'Dave' is not a driver" in texts(found["warnings"])
    assert "driver" not in fields_of(found["sheet"])
    found = described(orders, fleet=fleet, speed="22 mph", preference_cost="12")
    assert fields_of(found["sheet"])["driver"] == "driver"
    kept = [correction(found["sheet"], {"driver": "", "preferred driver": "driver"})]
    found = described(orders, fleet=fleet, speed="22 mph", corrections=kept)
    assert "binds 3 orders to drivers" in texts(found["notes"])


def test_every_box_reaches_the_problem():
    boxes = {"speed": "30", "traffic": "07:30-09:30=1.5", "margin": "2,5", "split": True}
    van = {"type": 'van "A", blue', "capacity: weight": "100", "shift_start": "7:00"}
    problem = planned(SHEET, vehicles=[van], balance=True, preference_cost="3", **boxes)
    assert (problem.margin, problem.balance, problem.preference_cost) == (2.5, True, 3)
    assert (problem.speed, len(problem.periods), problem.split[1]) == (0.5, 1, True)
    (kind,) = problem.fleet
    assert (kind.name, kind.count, kind.capacity, kind.shift_start) == (van["type"], None, 100, 420)
    assert problem.name == "orders"


def test_a_file_that_is_no_sheet_is_read_as_it_is():
    stale = {"day": "Monday", "depot_at": "1,2", "sheet": "Tab"}
    assert described(INSTANCES / "random-100.txt", **stale)["orders"] == 100
    found = described(json.dumps(small()))
    assert (found["orders"], found["sheet"], found["new_order"]) == (2, None, None)
    assert planned(INSTANCES / "random-100.txt", vehicles=[{"count": "30"}]).fleet[0].count == 30


def test_an_uploads_name_can_name_no_other_folder():
    body = json.dumps({"form": {"orders": {"name": "../orders.csv"}}}).encode()
    assert "_orders.csv: is empty" in texts(sheets.describe(Work(), body, None)["errors"])


def test_the_servers_limits_hold():
    work = Work(limits=Limits(tasks=1))
    assert "this server takes 1" in texts(described(SHEET, work)["errors"])
    with pytest.raises(TooLargeError):
        planned(SHEET, work)


def test_only_the_plan_asks_for_roads_and_only_once(osrm):
    work = Work(roads=Roads.of(osrm.url))
    assert described(SHEET, work)["by_road"]
    assert not described(SHEET, work, speed="30")["by_road"]
    assert osrm.tables == []
    problem = planned(SHEET, work)
    assert problem.distances is not None
    assert planned(SHEET, work) is problem
    assert planned(SHEET).distances is None


def test_few_problems_are_kept_and_not_for_long(monkeypatch):
    first = planned(SHEET, speed="1")
    for speed in range(keeping.MOST_KEPT):
        planned(SHEET, speed=f"2{speed}")
    assert planned(SHEET, speed="1") is not first
    monkeypatch.setattr(keeping, "KEPT_SECONDS", 0.05)
    last = planned(SHEET, speed="3")
    for kept in list(keeping._kept.values()):
        if kept.problem is last:
            kept.timer.join()
    assert planned(SHEET, speed="3") is not last

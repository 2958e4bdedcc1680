"""What the workers do with the board's plan, with no server and no browser."""

import json
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest

from gpu_ialns import InputError, read
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.board import days, downloads
from gpu_ialns.server.board.asked import Asked
from gpu_ialns.server.settings import Work
from tests.paths import INSTANCES
from tests.server.board.forms import file

# A to D lie 6.7 km, or 11.1 minutes by the mock's roads, apart to the north of the depot.
ORDERS = """id,name,phone,lat,lon,delivery,ready,due,service
depot,Yard,,43.7,7.4,,08:00,18:00,
A,Anna,01632 960001,43.7667,7.4,4,08:00,08:15,5
B,Bert,01632 960002,43.8333,7.4,4,,09:00,5
C,Cleo,01632 960003,43.9,7.4,4,,09:00,5
D,Dora,01632 960004,43.6333,7.4,8,09:00,12:00,5
"""
FLEET = "vehicle,driver,capacity\nVan 1,Dave,12\nVan 2,Sue,12\nVan 3,Raj,12\n"
FORM = {"orders": file(ORDERS), "fleet": file(FLEET, "vans.csv")}
WORK = Work(search={"threads": 1})


class Board:
    """Keeps a day as the page does."""

    def __init__(self, work=WORK, form=FORM | {"speed": "36"}):
        self.work, self.form = work, form

    def ask(self, task, **keys):
        kept = {"plan": self.plan} if hasattr(self, "plan") else {}
        body = json.dumps({"form": self.form, **kept, **keys}).encode()
        return task(Asked(self.work, body, lambda _: False))

    def do(self, task, **keys):
        vars(self).update(json.loads(self.ask(task, **keys)))
        return self

    def typed(self, *routes):
        self.plan = json.dumps({"routes": [{"customers": list(route)} for route in routes]})
        return self.do(days.judge)

    def lane(self, vehicle):
        return next(lane for lane in self.shown["lanes"] if lane["vehicle"] == vehicle)

    @property
    def routes(self):
        lanes = (lane for lane in self.shown["lanes"] if lane["stops"])
        return {lane["vehicle"]: "".join(stop["id"] for stop in lane["stops"]) for lane in lanes}


@pytest.fixture
def board():
    return Board().typed("ABC", "D")


def test_every_named_vehicle_has_a_lane_and_every_other_type_a_spare(board):
    titles = [lane["title"] for lane in board.shown["lanes"]]
    assert titles == ["Not served", "Van 1 · Dave", "Van 2 · Sue", "Van 3 · Raj"]
    many = Board(form=board.form | {"fleet": file("type,count\nvan,50\nbike,9\n", "vans.csv")})
    assert [lane["vehicle"] for lane in many.typed("ABCD").shown["lanes"]] == [None, 1, 2, 51]


def test_a_move_shows_the_rule_that_it_breaks_by_the_customers_name(board):
    board.do(days.judge, move={"order": "D", "vehicle": 1, "before": 3})
    assert (board.routes, board.shown["feasible"]) == ({1: "ABCD"}, False)
    assert board.lane(1)["fullness"] == pytest.approx(20 / 12)
    assert "load 20 on leaving the depot is 8 over the capacity of 12" in board.lane(1)["faults"]
    board.do(days.judge, move={"order": "A", "vehicle": 1, "before": 4})
    assert board.lane(1)["faults"][-1].startswith("Anna: ")
    assert json.loads(board.plan)["feasible"] is False


def test_a_lock_follows_its_vehicle_when_the_fleet_changes(board):
    board.do(days.judge, move={"order": "C", "vehicle": 2, "before": 0})
    board.form = board.form | {
        "fleet": file(FLEET.replace("Van 1", "Van 0,Eve,12\nVan 1"), "v.csv")
    }
    board.do(days.search, lock=[2], time_limit=0.1)
    assert (board.locked, board.lane(3)["title"], board.routes[3]) == ([3], "Van 2 · Sue", "CD")


def test_before_the_day_orders_come_and_go_at_once(board):
    added = [{"id": "N", "lat": "43.71", "lon": "7.4", "delivery": "1"}]
    board.form = board.form | {"cancelled": ["B"], "added": added}
    assert board.do(days.judge).routes == {None: "N", 1: "AC", 2: "D"}
    assert board.shown["violations"] == 0
    assert board.do(days.search, keep=True, time_limit=0.1).shown["feasible"]
    assert board.routes[1].replace("N", "") == "AC"


def test_a_late_van_gives_calls_and_new_pages_even_after_an_edit(board):
    board.do(days.search, now="8:20", late={"1": 40}, time_limit=0.1)
    assert [(call["name"], call["phone"]) for call in board.shown["calls"]] == [
        ("Bert", "01632 960002"),
        ("Cleo", "01632 960003"),
    ]
    assert [stop["fixed"] for stop in board.lane(1)["stops"]] == [True, True, False]
    board.do(days.judge, now="8:20", move={"order": "D", "vehicle": 3})
    assert (len(board.shown["calls"]), board.lane(1)["delay"]) == (2, "40 min")
    pages = ZipFile(BytesIO(board.ask(downloads.download, file="drivers.zip")))
    assert "You are 40 min late" in pages.read("vehicle-1.html").decode()
    assert "Do not set out" in pages.read("vehicle-2.html").decode()
    with pytest.raises(InputError, match="enter the time now"):
        board.do(days.search)


def test_a_broken_van_loses_its_lock(board):
    board.do(days.search, now="8:05", broken={"1": "depot"}, lock=[1, 2], time_limit=0.1)
    assert (board.locked, board.lane(1)["broken"], board.routes[2]) == ([2], True, "D")


def test_on_roads_the_stop_being_driven_to_can_be_cancelled(osrm):
    board = Board(replace(WORK, roads=Roads.of(osrm.url)), FORM).typed("ABC", "D")
    board.form = FORM | {"cancelled": ["B", "D"]}
    for now in ("8:20", "8:45"):
        board.do(days.search, now=now, time_limit=0.1)
        assert (board.routes, board.shown["feasible"]) == ({1: "ABC"}, True)
        assert (board.lane(1)["stops"][1]["flags"], board.shown["served"]) == (["cancelled"], 2)
    assert json.loads(board.ask(days.streets, vehicles=[1]))["1"][0] == [7.4, 43.7]
    assert b"Bert" in board.ask(downloads.download, file="plan.html")


@pytest.mark.slow
def test_every_file_is_of_the_edited_plan(board, tmp_path):
    board.form = board.form | {"cancelled": ["B"]}
    board.do(days.judge).do(days.judge, move={"order": "C", "vehicle": 3})
    for name in board.shown["files"]:
        (tmp_path / name).write_bytes(board.ask(downloads.download, file=name))
    assert len([path for path in tmp_path.iterdir() if path.stat().st_size]) == 8
    routes = json.loads((tmp_path / "plan.json").read_text())["routes"]
    assert [route["customers"] for route in routes] == [["A"], ["D"], ["C"]]
    assert read(tmp_path / "orders.xlsx", speed=36).ids == ("depot", "A", "C", "D")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("orders", "fleet", "more"),
    [
        ("full-day.csv", "full-day-vehicles.csv", {"speed": "35", "traffic": ""}),
        ("regulars.csv", "regulars-vehicles.csv", {"speed": "35", "split": True}),
        ("vroom-request.json", None, {}),
        ("random-100.txt", None, {}),
    ],
)
def test_the_examples_are_planned_edited_and_replanned(orders, fleet, more):
    form = {"orders": file(INSTANCES / orders), "fleet": fleet and file(INSTANCES / fleet)}
    board = Board(form=form | more).do(days.search, time_limit=0.2)
    lane = next(lane for lane in board.shown["lanes"] if lane.get("span"))
    stop, now = lane["stops"][-1], lane["stops"][0]["time"]
    board.do(days.judge, move={"order": stop["id"], "part": stop["part"]})
    assert stop["id"] in [each["id"] for each in board.lane(None)["stops"]]
    board.do(days.judge, move={"order": stop["id"], "part": 0, "vehicle": lane["vehicle"]})
    assert board.shown["violations"] == 0
    assert board.do(days.search, now=now, time_limit=0.2).shown["now"]["text"] == now


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"now": "soon", "move": {"order": "A"}}, "“Time now”: 'soon' is not a clock time"),
        ({"move": {"order": "A", "before": -1}}, "move.before: must be a whole number from 0"),
        ({"move": {}}, "no order has the id"),
        ({"plan": "{"}, "the plan, line 1"),
        ({"lock": ["Dave"]}, "lock: must be"),
    ],
)
def test_a_bad_request_is_refused(board, keys, message):
    with pytest.raises(InputError, match=message):
        board.do(days.judge, **keys)


def test_no_other_file_can_be_named(board):
    with pytest.raises(InputError, match="has no file"):
        board.ask(downloads.download, file="../plan.html")


def test_replannings_at_one_time_are_one_round(board):
    board.form = board.form | {"cancelled": ["A", "D"]}
    board.do(days.search, now="8:20", late={"1": 5}, time_limit=0.1)
    first = board.shown["changes"]
    assert [(each["kind"], each["title"]) for each in first] == [("cancelled", "D · Dora")]
    assert "Served before they were cancelled: A." in board.shown["notes"]
    board.do(days.search, now="8:20", time_limit=0.1)
    assert board.shown["changes"] == first
    pages = ZipFile(BytesIO(board.ask(downloads.download, file="drivers.zip")))
    assert "Nothing changed" not in pages.read("vehicle-1.html").decode()


def test_a_van_that_should_long_be_home_is_said_to_be_at_a_stop(board):
    board.do(days.search, now="13:00", at={"1": "B"}, time_limit=0.1)
    assert [stop["time"] for stop in board.lane(1)["stops"]][1] == "13:00"
    assert board.shown["violations"] == board.shown["excused"] == len(board.shown["calls"]) == 2


def test_a_collected_order_counts_once():
    orders = "id,x,y,delivery,pickup\ndepot,0,0,,\nA,10,0,1,1\nB,20,0,1,1\nC,30,0,1,1\n"
    board = Board(form=FORM | {"orders": file(orders)}).typed("ABC")
    board.do(days.search, now="0:12", broken={"1": "collect"}, time_limit=0.1)
    assert "C (pickup)" in "".join(board.routes.values())
    assert (board.shown["served"], board.shown["wanted"]) == (3, 3)


def test_a_vehicle_that_has_left_the_fleet_keeps_its_name(board):
    board.form = board.form | {"fleet": file(FLEET.replace("Van 1,Dave,12\n", ""), "vans.csv")}
    assert board.do(days.judge).lane(3)["title"] == "Van 1 · Dave · not in the fleet"

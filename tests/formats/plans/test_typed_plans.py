"""Plans that a planner has typed, under headings of their own."""

import pytest
from openpyxl import Workbook, load_workbook

from gpu_ialns import InputError, Problem, VehicleType, check, write
from gpu_ialns.formats.plans.reading import read_and_judge
from tests.cli.running import run
from tests.paths import SAMPLES

PLACES = [(0, 0), (1, 0), (2, 0), (0, 1), (0, 2)]
LETTERS = Problem(ids=["depot", "a", "b", "c", "d"], coordinates=PLACES)
NUMBERS = Problem(coordinates=PLACES)
VANS = VehicleType(name="van", count=2, drivers=["Dave", "Sue"], max_trips=2)
MIXED = LETTERS.replace(fleet=[VANS, VehicleType(name="12", count=1, fixed_cost=9)])
ALIKE = LETTERS.replace(fleet=[VehicleType(name=f"Van {x}", count=1) for x in "AB"])


@pytest.fixture
def typed(save, notes):
    """Read a plan whose lines are parted by slashes. Return its routes by vehicle, and warnings."""

    def typed(text, problem=LETTERS):
        path = save(text.replace(" / ", "\n"), "plan.csv")
        _, plan, warnings = read_and_judge(path, problem, notes.append)
        assert not plan.violations
        return {route.vehicle: " ".join(map(str, route.visits)) for route in plan.routes}, warnings

    return typed


@pytest.mark.parametrize(
    "header",
    [
        "Route,Seq,Order No",
        "van,drop no,customer",
        "Driver name,Stop #,Order #",
        "RouteNo,StopNo,OrderNo",
        "Run,Order,Stop ID",
        "Vehicle,Sequence,ID",
        "Round,Drop order,Order",
        "Truck,Position,Stop",
    ],
)
def test_headings_with_rows_in_any_order(typed, header):
    text = f"Monday / {header} / North,2,{{0}} / South,1,{{2}} / north,1,{{1}} / South,10,{{3}}"
    assert typed(text.format(*"abcd")) == ({1: "b a", 2: "c d"}, [])
    assert typed(text.format(*"1234"), NUMBERS) == ({1: "2 1", 2: "3 4"}, [])


def test_it_says_how_the_columns_were_read(typed, notes):
    typed("Route,Order No / 1,b / 1,a")
    assert notes[0].endswith(
        "'Order No' as id. None gives a sequence, so stops follow the rows.",
    )


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        ("Route,Stop No,Order No / 1,1,3 / 1,2,1 / 1,3,2", {1: "3 1 2"}),
        ("Route,Order No,Customer ID / 1,2,3 / 1,1,4 / 2,1,2", {1: "4 3", 2: "2"}),
        ("Route,Order No,Customer ID / 1,7002,3 / 1,7001,4", {1: "3 4"}),
        ("Route,Seq,Stop,Weight,lat / 1,2E+00,3,1,52.1 / 1,1st,4,2,52.2", {1: "4 3"}),
        (
            "Route,Drop,Job / 1,0,0 / 1,1,3 / 1,2,0 / Route,Drop,Job / 2,1,1 / Total,,2",
            {1: "3", 2: "1"},
        ),
    ],
)
def test_ids_that_look_like_a_sequence(typed, text, routes):
    assert typed(text, NUMBERS) == (routes, [])


@pytest.mark.parametrize(
    ("text", "problem", "message"),
    [
        ("Route,Order,Stop / 1,1,2 / 1,2,1", NUMBERS, "'Order' and 'Stop' could both give the id"),
        ("Route,Drop no,Customer / 1,1,Inn / 1,2,Cafe", NUMBERS, "a sequence or the orders' ids"),
        ("Route,Seq,Order No / 1,1,x / 1,2,y", LETTERS, "no column is known to hold the ids"),
        ("Route,Seq,Order No / 1,one,a / 1,2,", LETTERS, "(?s)line 2, Seq.*line 3, Order No"),
        ("Route,Job / North,a / North,b", MIXED, "^[^\n]*line 2, Route: 'North' fits no free.*$"),
        ("Driver,Run,Job / Al,1,a / Al,2,b", LETTERS, "line 3: 'Al' has a second route or trip"),
    ],
)
def test_what_is_unclear_is_refused(typed, text, problem, message):
    with pytest.raises(InputError, match=message):
        typed(text, problem)


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        ("Route,Driver,Seq,Job / 1,Sue,1,a / 2,Dave,1,b / 1,,2,c", {1: "b", 2: "a c"}),
        ("Route,Van,Seq,Job / North,12,1,a / Dave,,1,b", {1: "b", 3: "a"}),
        ("Driver,Trip,Drop,Job / Sue,2,1,c / Sue,1,2,b / Sue,1,1,a", {2: "a b depot c"}),
        ("Driver,Run,Drop,Job / Sue,R1,1,a / Sue,R1,2,depot / Sue,R2,1,c", {2: "a depot c"}),
        ("Vehicle,Driver,Job / van,Sue,a / van,Dave,b / unassigned,,c", {1: "b", 2: "a"}),
    ],
)
def test_vehicles_of_a_mixed_fleet(typed, text, routes):
    assert typed(text, MIXED) == (routes, [])


@pytest.mark.parametrize(
    ("text", "problem", "routes", "words"),
    [
        ("Route,Job / N,b / ,a / S, / ,c", LETTERS, {1: "b a", 2: "c"}, "the route above"),
        ("Route,Seq,Job / N,1,b / N,1,a", LETTERS, {1: "b a"}, "missing or repeated"),
        ("Route,Driver,Job / N,Al,a / N,Bo,b", LETTERS, {1: "a", 2: "b"}, "'N' is 2 routes"),
        ("Route,Job / North,a / Van A,b", ALIKE, {1: "b", 2: "a"}, "'North' is vehicle 2 (Van B)"),
        ("Route,Van,Job / North,van,a", MIXED, {1: "a"}, "'North' is vehicle 1 (van, Dave)"),
        ("Route,Job / 2,a", MIXED, {2: "a"}, "route 2 is vehicle 2 (van, Sue)"),
        ("Van,Driver,Job / van 1,Sue,a", MIXED, {1: "a"}, "has 'Sue' drive it"),
    ],
)
def test_a_guess_gets_a_warning(typed, text, problem, routes, words):
    found, (warning,) = typed(text, problem)
    assert (found, words in warning) == (routes, True)


def test_a_workbooks_other_tabs(tmp_path):
    book = Workbook()
    book.active.append(["id", "name", "Order No", "Position"])
    for day, job in (("Monday", "a"), ("Tuesday", "b")):
        tab = book.create_sheet(day)
        tab.append(["Route", "Job"])
        tab.append(["North", job])
    book.save(tmp_path / "plan.xlsx")
    _, plan, (warning,) = read_and_judge(tmp_path / "plan.xlsx", LETTERS, print)
    assert (plan.routes[0].visits, "and not 'Tuesday'" in warning) == (["a"], True)


def test_our_own_sheet_is_not_misled_by_the_orders_columns_or_its_costs(tmp_path):
    problem = LETTERS.replace(details={"Route": [*" NSNS"], "Seq": [*" 1234"]})
    write(path := tmp_path / "plan.xlsx", problem, plan := check(problem, [["d", "a"], ["c", "b"]]))
    book = load_workbook(path)
    book.active = book["Costs"]
    book.save(path)
    assert read_and_judge(path, problem, print)[1:] == (plan, [])


@pytest.mark.slow
def test_every_command_reads_one_even_in_the_sheet_of_orders(tmp_path):
    added = ["Route,Drop no", ",", *(f"{'NS'[k % 2]},{4 - k // 2}" for k in range(8))]
    lines = (SAMPLES / "typed/day.csv").read_text().splitlines()
    day = tmp_path / "day.csv"
    day.write_text("\n".join(map(",".join, zip(lines, added, strict=True))))
    given = day, "--speed=35", "--ignore=Route", "--ignore=Drop no", "--strict"
    quick = "--iterations=5", "--chains=1", "--json"

    plan = run("check", *given, day, "--json").json
    assert plan["warnings"] == []
    assert plan["routes"][0]["customers"] == ["A-7", "A-5", "A-3", "A-1"]
    assert run("report", *given, day, "-o", tmp_path / "plan.csv").code == 1  # It is late.
    assert run("check", *given, tmp_path / "plan.csv", "--json").json["routes"] == plan["routes"]
    assert run("solve", *given, "--initial", day, *quick).json["served"] == 8
    assert run("replan", *given, day, "--now=6:00", *quick).json["served"] == 8


@pytest.mark.parametrize(
    ("usual", "other", "is_slip"),
    [
        *[("North", slip, True) for slip in ("Nroth", "Nort", "No rth")],
        ("Leeds run", "Leds run", True),
        *[("East", "West", False), ("Van A", "Van B", False), ("Route101", "Route102", False)],
    ],
)
def test_a_misspelt_label_is_warned_of(typed, usual, other, is_slip):
    routes, warnings = typed(f"route,id / {usual},a / {other},b / {usual},c / {usual},d")
    assert sorted(routes.values()) == ["a c d", "b"]
    assert [f"{other!r}, with 1 stop, is another" in each for each in warnings] == [True] * is_slip

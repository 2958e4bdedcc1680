"""Rush hours from --traffic and from a workbook's tab."""

import json
import re

import pytest

from gpu_ialns import InputError, Period, check, read, write, write_driver_pages
from gpu_ialns.formats.plans.reading import read_and_judge
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.formats.sheets.cells import render_workbook
from gpu_ialns.planning.replanning.old_plan import read_old_plan
from tests.paths import SAMPLES

MORNING, EVENING = Period(450, 570, 1.5), Period(960, 1080, 1.25)
HEADER = ["id", "x", "y", "ready", "due"]
DAY = [HEADER, ["depot", 0, 0, "07:00", "19:00"], ["A", 60, 0, "08:00", "12:00"]]
NIGHT = [HEADER, ["depot", 0, 0, "22:00", "10:00"], ["A", 60, 0, "23:00", "23:30"]]
TWO_DAYS = [
    HEADER,
    ["depot", 0, 0, "2026-03-05 07:00", "2026-03-06 12:00"],
    ["A", 60, 0, "2026-03-06 08:00", "2026-03-06 11:00"],
]


@pytest.fixture
def workbook(tmp_path):
    def problem_of(orders=DAY, tab=None, **options):
        tabs = {"Orders": orders} | ({"Traffic": tab} if tab else {})
        (path := tmp_path / "day.xlsx").write_bytes(render_workbook(tabs))
        return read(path, **{"speed": 60} | options)

    return problem_of


@pytest.mark.parametrize(
    "traffic",
    [
        ["16:00-18:00=1.25", "07:30-09:30=1.5"],
        "7:30 to 9:30 = x1,5; 4-6pm=1,25;",
        "0730-0930=1,5,16-18=1.25",
    ],
)
def test_the_ways_to_type_them(workbook, traffic):
    assert workbook(traffic=traffic).periods == (MORNING, EVENING)


@pytest.mark.parametrize(
    "tab",
    [
        [["from", "to", "factor"], ["07:30", "09:30", 1.5], ["4pm", "6pm", "1,25"]],
        [["Ours"], ["Name", "Hours", "Multiplier"], ["am", "7:30-9:30", 1.5], ["", "16-18", 1.25]],
    ],
)
def test_a_tab_gives_them_unless_the_option_does(workbook, tab):
    problem = workbook(tab=tab)
    assert (problem.periods, problem.warnings) == ((MORNING, EVENING), ())
    assert workbook(tab=tab, traffic="07:30-09:30=1.5").periods == (MORNING,)


def test_what_a_tab_says_in_vain_is_warned_of(workbook):
    (warning,) = workbook(tab=[["from", "to", "factor", "day"], [7, 9, 2, "Monday"]]).warnings
    assert "column 'day'" in warning
    (warning,) = workbook(tab=[["from", "to", "km/h"], [7, 9, 20]]).warnings
    assert "needs the columns from, to and factor" in warning


def test_they_hold_on_each_day_unless_they_have_a_date(workbook):
    second = Period(1890, 2010, 1.5)
    assert workbook(TWO_DAYS, traffic="07:30-09:30=1.5").periods == (MORNING, second)
    assert workbook(TWO_DAYS, traffic="2026-03-06 07:30-09:30=1.5").periods == (second,)
    assert second in workbook(NIGHT, traffic="07:30-09:30=1.5").periods


def test_one_may_cross_midnight(workbook):
    periods = workbook(NIGHT, traffic="23:00-01:00=0.8").periods
    assert periods == (Period(-60, 60, 0.8), Period(1380, 1500, 0.8))


def test_orders_with_no_times_get_a_clock(workbook):
    problem = workbook([row[:3] for row in DAY], traffic="07:30-09:30=1.5")
    assert check(problem, [["A"]]).routes[0].stops[0].arrival == pytest.approx(570)


def test_a_depot_with_no_hours_opens_early_enough_for_the_rush(workbook):
    orders = [HEADER, ["depot", 0, 0, "", ""], ["A", 60, 0, "09:00", "09:00"]]
    assert check(workbook(orders, traffic="07:00-10:00=2"), [["A"]]).feasible


def test_a_problem_with_plain_times_takes_them_in_its_own_unit():
    assert read(SAMPLES / "solomon.txt", traffic="10-20.5=2").periods == (Period(10, 20.5, 2),)
    with pytest.raises(InputError, match="has clock times, but this problem's times are numbers"):
        read(SAMPLES / "solomon.txt", traffic="07:30-09:30=2")


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        (["7-9=2", "8-10=3"], "--traffic 8-10=3: 08:00-10:00 overlaps --traffic 7-9=2"),
        ("9:30-7:30=2", "--traffic 9:30-7:30=2: 09:30-07:30 must end after it starts"),
        ("18:00-16:00=2", "18:00-16:00 must end after it starts"),
        ("07:30-09:30=0", "--traffic 07:30-09:30=0: the factor must be a number from 0.001"),
        ("07:30-09:30=50%", "'50%' is not a number"),
        ("07:30-09:30", "--traffic takes FROM-TO=FACTOR"),
        ("after 9=2", "--traffic takes FROM-TO=FACTOR"),
        ("7-77=2", "'77' is not a clock time"),
        ("2026-03-06 07:30-09:30=2", "has a date, but the orders have none"),
        (1.5, "traffic takes text"),
    ],
)
def test_a_bad_one_is_named(workbook, traffic, message):
    with pytest.raises(InputError, match=re.escape(message)):
        workbook(traffic=traffic)


def test_a_bad_row_is_named_by_its_line(workbook):
    header = ["from", "to", "factor"]
    with pytest.raises(InputError, match=r"'Traffic', line 3: .* overlaps .*'Traffic', line 2"):
        workbook(tab=[header, [7, 9, 2], [8, 10, 2]])
    with pytest.raises(InputError, match="line 2, column 'to': a rush hour needs its end"):
        workbook(tab=[header, [7, None, 2]])


@pytest.mark.parametrize(
    ("orders", "traffic"),
    [(DAY, "7-9=2"), (NIGHT, "23:00-01:00=0.8;7-9=2"), (TWO_DAYS, "2026-03-06 07:30-09:30=2")],
)
@pytest.mark.parametrize("suffix", [".xlsx", ".json"])
def test_they_are_written_and_read_back(workbook, tmp_path, orders, traffic, suffix):
    problem = workbook(orders, traffic=traffic)
    write_problem(problem, path := tmp_path / f"copy{suffix}")
    assert read(path).periods == problem.periods


@pytest.mark.parametrize("suffix", [".csv", ".vrp", ".txt", ".vrpsdptw"])
def test_other_formats_refuse_them_by_name(tmp_path, suffix):
    with pytest.raises(InputError, match="travel times that change with the hour"):
        write_problem(read(SAMPLES / "solomon.txt", traffic="1-2=2"), tmp_path / f"copy{suffix}")


def test_a_workbook_refuses_what_its_tab_would_repeat(workbook, tmp_path):
    with pytest.raises(InputError, match="on only some days"):
        write_problem(workbook(NIGHT).replace(periods=[MORNING]), tmp_path / "copy.xlsx")


def test_the_pages_have_the_true_times_and_name_the_rush_hours(workbook, tmp_path):
    problem = workbook(traffic="07:30-09:30=1.5")
    write(tmp_path / "plan.html", problem, plan := check(problem, [["A"]]))
    write_driver_pages(tmp_path / "drivers", problem, plan)
    for page in (tmp_path / "plan.html", *(tmp_path / "drivers").glob("*1*.html")):
        assert "Times allow for traffic: 07:30-09:30 x1.5" in page.read_text()
        assert "08:15" in page.read_text()


def test_a_json_plan_warns_if_its_traffic_is_forgotten(workbook, tmp_path):
    problem, usual = workbook(traffic="07:30-09:30=1.5"), workbook()
    write(path := tmp_path / "plan.json", problem, check(problem, [["A"]]))
    (warning,) = read_and_judge(path, usual, print)[2]
    assert "traffic '07:30-09:30 x1.5', but the usual travel times" in warning
    assert read_old_plan(path, usual, None, print)[1] == [warning]
    assert not read_and_judge(path, problem, print)[2]
    write(path, usual, check(usual, [["A"]]))
    assert "traffic" not in json.loads(path.read_text())

"""Bindings and relations as planners type them, and columns that only look like them."""

import io

import pandas as pd
import pytest

import gpu_ialns
from gpu_ialns import InputError, Problem, VehicleType
from gpu_ialns.formats.mild_warnings import is_mild
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.formats.sheets.vocabulary import TIES
from gpu_ialns.model.usage import rules_of
from tests.formats.problems.orders.samples import day
from tests.paths import ROOT, SAMPLES
from tests.rules import ties
from tests.rules.problems import ruled_problem

FLEET = """\
vehicle,type,driver,zone,active
Van 1,van,"Smith, Dave",North; N,yes
Van 2,van,Sue,South,yes
Van 3,van,Raj,East,no
007,truck,Marta,,yes
"""
DAVE = "Smith, Dave"


@pytest.fixture
def tied(read, save):
    def tied(headings, *rows, fleet=FLEET, **options):
        return read(day(headings, *rows), fleet=save(fleet, "fleet.csv"), speed=30, **options)

    return tied


def values(problem, field):
    return [getattr(problem, field)[row] for row in problem.customers]


def numbered(headings, *rows):
    lines = [f"{k},{k},1,{row}" for k, row in enumerate(rows, 1)]
    return "\n".join([f"id,x,y,{headings}", "0,0,0", *lines])


@pytest.mark.parametrize(
    ("heading", "cells", "field", "expected"),
    [
        ("Driver", ["SUE", "any", '"smith, dave"'], "driver", [{"Sue"}, set(), {DAVE}]),
        ("Assigned driver", ['"Sue, Smith, Dave"'], "driver", [{"Sue", DAVE}]),
        ("Driver name", ["Sue or Marta", "Sue/Marta"], "driver", [{"Sue", "Marta"}] * 2),
        ("Driver", ["Sue; Raj"], "driver", [{"Sue"}]),
        ("Van", ["van1", "7", "7.0"], "vehicle", [{"Van 1"}, {"007"}, {"007"}]),
        ("Vehicle type", ["Van", "truck"], "vehicle", [{"Van 1", "Van 2"}, {"007"}]),
        ("Zone", ["n", "south", "East"], "territory", [{"N"}, {"South"}, {"East"}]),
        ("Usual driver", ["Sue", "van 1", "Raj"], "preferred_driver", [{"Sue"}, {"Van 1"}, set()]),
        ("From depot", ["DEPOT", ""], "from_depot", [{"depot"}, set()]),
        ("Position", ["First", "-", "last stop"], "position", ["first", "", "last"]),
        ("Same route", ["Café", "cafe\u0301.", "n/a"], "together", ["Café", "Café", ""]),
        ("Together", ["2", "2", "0"], "together", ["2", "2", ""]),
        ("Keep apart", ["p; q", "P", "q"], "apart", [{"p", "q"}, {"p"}, {"q"}]),
        ("OneOf", ["x", "x"], "one_of", ["x", "x"]),
        ("Deliver after", ["", "a", "A and B"], "after", [set(), {"A"}, {"A", "B"}]),
        ("Locked order", ["2.0", "0", "1"], "locked_order", [2, 0, 1]),
    ],
)
def test_a_column_whose_values_fit_is_a_rule(tied, notes, heading, cells, field, expected):
    problem = tied(heading, *cells)
    assert (values(problem, field), problem.warnings) == (expected, ())
    assert problem.details[heading][1] == cells[0].strip('"')
    assert any(note.startswith(f"Column {heading!r} ") for note in notes)
    for options in ({"ignore": heading}, {"columns": {field: None}}):
        shown = tied(heading, *cells, **options)
        assert (rules_of(shown), shown.warnings, list(shown.details)) == ([], (), [heading])
    assert values(tied("Feld", *cells, columns={field: "Feld"}), field) == expected


@pytest.mark.parametrize(
    ("heading", "cells", "why", "is_grave"),
    [
        ("Driver", ["Jo", "Di"], "line 3, 'Jo' is not a driver of the fleet", True),
        ("Driver", ["Jo", "Di", "Sue"], "line 3, 'Jo' is not a driver", True),
        ("Vehicle", ["Luton", "Transit"], "'Luton' is not in the fleet", True),
        ("Vehicle", ["1", "2"], "'1' is not in the fleet", True),
        ("Depot", ["North", "North"], "'North' is not a depot", True),
        ("Zone", ["7", "8"], "'7' is not a territory", True),
        ("Together", ["yes", "no", "yes"], "yes and no", True),
        ("Together", ["Y", "", "Y"], "yes and no", True),
        ("Apart.", ["12B", "3", "3", "4", "9"], "on one row only", False),
        ("Position", ["1", "2"], "'1' is not first or last", False),
        ("Predecessor", ["", "#N/A", "n/a"], "'#N/A' is not the id of an order", False),
        ("After", ["lunch", ""], "'lunch' is not the id of an order (if it has been served", True),
    ],
)
def test_a_column_whose_values_do_not_fit_is_only_shown(tied, heading, cells, why, is_grave):
    problem = tied(heading, *cells)
    (warning,) = problem.warnings
    assert (why in warning, "only shown" in warning, is_mild(warning)) == (True, True, not is_grave)
    assert (rules_of(problem), problem.details[heading][1]) == ([], cells[0])


def test_territories_need_the_fleets(read):
    (warning,) = read(day("Territory,Region", "North,Kent", "South,Fife")).warnings
    assert "no sheet of vehicles has territories" in warning


def test_a_slip_is_named_and_the_rest_binds(tied):
    problem = tied("Driver", "Sue", "Marat", "Mrta")
    assert values(problem, "driver") == [{"Sue"}, set(), set()]
    (warning,) = problem.warnings
    assert "line 4, 'Marat' is not a driver of the fleet (is it 'Marta'?)" in warning
    assert not is_mild(warning)
    with pytest.raises(InputError, match="line 4, column 'Wer': 'Marat' is not a driver"):
        tied("Wer", "Sue", "Marat", columns={"driver": "Wer"})


@pytest.mark.parametrize(("heading", "absent"), [("driver", "Raj"), ("vehicle", "Van 3")])
def test_the_orders_of_those_who_stay_at_home_are_unserved(tied, heading, absent):
    problem = tied(heading, "", absent)
    assert f"line 4 are left unserved, since their {heading} is not active" in problem.warnings[0]
    assert [left.id for left in gpu_ialns.solve(problem, iterations=20).unserved] == ["B"]


def test_an_absence_is_no_contradiction(tied):
    problem = tied("driver,together", "Sue; Raj,g", "Marta; Raj,g", "Sue; Raj,")
    assert "left unserved" in problem.warnings[0]
    assert [left.id for left in gpu_ialns.solve(problem, iterations=20).unserved] == ["A", "B"]


def test_numbers_follow_the_rows_of_the_fleet(tied, read):
    problem = tied("Vehicle", "1", "2", "Vehicle 3", fleet="capacity,active\n1,yes\n2,no\n3,yes")
    assert values(problem, "vehicle") == [{"1"}, set(), {"2"}]
    assert problem.allowed.any(axis=1).tolist() == [True, True, False, True]
    text = day("Vehicle", "2", "1")
    assert values(read(text, vehicles=2), "vehicle") == [{"2"}, {"1"}]
    assert not any(read(text).vehicle)
    assert any(read(text, columns={"vehicle": "Vehicle"}).vehicle)


def test_of_two_columns_the_one_that_fits_is_used(tied):
    problem = tied("Driver,Driver name", "17,Sue", "18,Marta")
    assert values(problem, "driver") == [{"Sue"}, {"Marta"}]


def test_depots_go_by_id_or_name(read):
    rows = "id,type,name,x,y,depot\n0,depot,North,0,0,\n1,depot,South,9,9,\nA,,,1,1,{}\nB,,,2,2,{}"
    for cells in (("south", "North"), ("1", "0")):
        assert values(read(rows.format(*cells)), "from_depot") == [{"1"}, {"0"}]


def test_after_holds_times_or_ids(read):
    clocked = read(day("After", "9:00", "10:30"), speed=30)
    assert (values(clocked, "ready"), clocked.warnings) == ([540, 630], ())
    assert read(day("Opens", "9:00"), speed=30, columns={"after": "Opens"}).ready[1] == 540
    assert values(read(numbered("after", "50", "")), "ready") == [50, 0]
    beside = read(numbered("ready,after", "5,2", ","))
    assert (values(beside, "after"), beside.warnings) == ([{"2"}, set()], ())
    for heading, cell in (("after", 1), ("deliver after", 2)):
        assert read(numbered(heading, cell, "")).ready[1] == cell
    (slip,) = read(numbered("after", "2", "", "7")).warnings
    assert "is read as times: '7' is no id" in slip
    assert read("id,x,y,after\n0,0,0,\n007,1,1,\n008,2,2,7").after[2] == {"007"}
    alone, paired = read(numbered("after", "2", "")), read(numbered("after,before", "2,9", ",9"))
    assert (alone.after[1], alone.ready[1], "holds ids" in alone.warnings[0]) == ({"2"}, 0, True)
    assert (paired.ready[1], "holds times" in paired.warnings[0]) == (2, True)


def test_a_data_frame_with_gaps_among_numbers():
    text = numbered("ready,after,together", "1,2,7", "1,,7", "1,,")
    problem = gpu_ialns.read(pd.read_csv(io.StringIO(text)))
    assert (problem.after[1], problem.together) == ({"2"}, ("", "7", "7", ""))


def test_rows_of_other_days_are_no_faults(tied):
    rows = "Mon,,g,Sue", "Tue,A,g,Marta", "Tue,B,,", "Mon,,,Nobody"
    problem = tied("day,after,together,driver", *rows, day="Tue")
    assert values(problem, "after") == [set(), {"B"}]
    (warning,) = problem.warnings
    assert "line 4 need not wait for those of other days, such as 'A'" in warning


def test_a_row_with_two_places_is_one_order(read, save):
    text = (
        "id,from_lat,from_lon,to_lat,to_lon,apart,Driver name,preferred driver,after,one of\n"
        "A,52.1,5.1,52.2,5.0,g,Sue,Sue,,\nB,52.3,5.1,52.2,5.2,g,,,,\nC,52.4,5.1,52.2,5.3,,,,A,h\n"
        "D,52.1,5.4,52.2,5.4,,,,,h"
    )
    problem = read(text, depot_at=(52, 5), fleet=save(FLEET, "fleet.csv"))
    assert (problem.warnings, sum(map(len, problem.preferred_driver))) == ((), 1)
    routes = {route.vehicle: route.customers for route in gpu_ialns.solve(problem).routes}
    assert list(routes.pop(2))[:2] == ["A pickup", "A"]
    assert any("B" in route for route in routes.values())


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (["Mall", "Mall", "Mal"], "no effect on line 5: no other order is in a group"),
        (["g", "g", "#N/A", "#N/A"], "line 5, '#N/A' is not the name of a group"),
        (["2", "2", "0", "0"], "lines 5, 6 in no group"),
    ],
)
def test_doubtful_groups(tied, cells, said):
    problem = tied("together", *cells)
    assert (len(problem.warnings), said in problem.warnings[0]) == (1, True)
    assert problem.together[1] == problem.together[2] != problem.together[3]


@pytest.mark.parametrize(
    ("headings", "rows", "fault"),
    [
        ("After", ["C", "A", "B"], r"after itself.*See( line \d \('After'\),?){3}$"),
        (
            "Same van,Driver",
            ["g,Sue", ",", "g,Marta"],
            r"orders.csv, line 5, column 'Driver': it must share a route with 'A'.*"
            r"line 3 \('Driver', 'Same van'\)",
        ),
        ("together,apart", ["g,h", "g,h"], r"line 4, column 'apart'.*line 3 \('together', 'apart'"),
        ("Van,Driver", ["Van 1,Sue"], r"line 3, column 'Driver': no vehicle.*'Van'"),
        ("position", ["first; last"], "line 3, column 'position': must be first or last"),
    ],
)
def test_a_contradiction_names_all_its_lines(tied, headings, rows, fault):
    with pytest.raises(InputError, match=fault):
        tied(headings, *rows)


def test_a_plan_read_as_orders_does_not_bind(tied):
    problem = tied("vehicle,order,arrival,departure,driver", "Van 2,1,,,Sue")
    assert not rules_of(problem)
    assert "the sheet is a plan" in problem.warnings[-1]


def copied(problem, path):
    write_problem(problem, path)
    return gpu_ialns.read(path)


def assert_tied_alike(problem, copy):
    for name in TIES:
        assert values(copy, name) == values(problem, name), name
    assert [{*kind.territory} for kind in copy.fleet] == [{*k.territory} for k in problem.fleet]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_ties_survive_a_copy(tmp_path, suffix):
    for seed in range(4):
        problem = ruled_problem(seed, 14, *ties.TIES)
        if suffix == ".csv":
            blank = dict.fromkeys(("vehicle", "driver", "territory", "preferred_driver"))
            problem = problem.replace(**blank, fleet=[VehicleType(capacity=problem.capacities[0])])
        problem = problem if suffix == ".json" else problem.replace(preference_cost=None)
        assert_tied_alike(problem, copied(problem, tmp_path / f"day{suffix}"))


@pytest.mark.slow
def test_the_example_uses_every_tie(tmp_path):
    folder = ROOT / "instances"
    fleet = folder / "regulars-vehicles.csv"
    problem = gpu_ialns.read(folder / "regulars.csv", fleet=fleet, speed=35)
    assert all(any(getattr(problem, name)) for name in TIES)
    for copy in (problem, *(copied(problem, tmp_path / n) for n in ("day.xlsx", "day.json"))):
        assert_tied_alike(problem, copy)
        assert (copy.warnings, len(copy.details)) == ((), len(TIES) + 1)
    plan = gpu_ialns.solve(problem, iterations=300, threads=1)
    assert (plan.feasible, len(plan.unserved)) == (True, 1)


@pytest.mark.parametrize(
    ("change", "suffix", "lost"),
    [
        ({"together": [None, "a", "A"]}, ".csv", "'together' so that it reads back"),
        ({"details": {"Position": ["", "last", ""]}}, ".csv", "'position' so that it reads back"),
        ({"territory": [None, "a", "b"]}, ".csv", r"territory \(use .xlsx"),
        ({"preference_cost": 3}, ".csv", "give --preference-cost"),
        ({"after": [None, 2, None]}, ".vrp", "cannot hold"),
    ],
)
def test_what_would_not_read_back_is_refused(tmp_path, change, suffix, lost):
    with pytest.raises(InputError, match=lost):
        write_problem(
            Problem(coordinates=[(0, 0), (1, 1), (2, 2)], **change), tmp_path / f"a{suffix}"
        )
    assert not list(tmp_path.iterdir())


def test_another_fleet_must_suit_a_json_problems_orders(save):
    path = SAMPLES / "problem-v3.json"
    assert gpu_ialns.read(path, preference_cost=9).preference_cost == 9
    with pytest.raises(InputError, match=r"order 'A', driver: with --fleet \S+, 'Dave' is no"):
        gpu_ialns.read(path, fleet=save("driver,capacity\nSue,5\nRaj,5", "fleet.csv"))
    with pytest.raises(InputError, match=r"order 'C', vehicle: with --fleet .* 1 in all"):
        gpu_ialns.read(path, fleet=save("driver,capacity\nDave,5", "fleet.csv"))
    few = save(path.read_text().replace('"drivers": ["Dave", "Sue"], ', ""), "few.json")
    with pytest.raises(InputError, match=r"line \d+, places\[1\].driver: 'Dave' is no driver"):
        gpu_ialns.read(few)


def test_the_sample_of_version_3_has_every_tie():
    problem = gpu_ialns.read(SAMPLES / "problem-v3.json")
    assert all(any(getattr(problem, name)) for name in TIES)
    routes = gpu_ialns.solve(problem).routes
    assert [(route.vehicle, *route.customers) for route in routes] == [(1, "A", "B"), (2, "C", "D")]

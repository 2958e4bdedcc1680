import random
import re
from math import inf

import pytest

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.model.errors import InputError
from tests.formats.samples import BENCHMARKS, PROBLEMS, edited, meaning, text_of
from tests.paths import SAMPLES


def test_wang_chen():
    problem = read(SAMPLES / "wang-chen.txt")
    assert (problem.name, problem.ids) == ("Tiny", (0, 1, 2, 3))
    assert (problem.delivery[1, 0], problem.pickup[1, 0]) == (15, 12)
    assert (problem.ready[1], problem.due[1], problem.service[1]) == (10, 50, 10)
    assert (problem.fleet[0].count, problem.capacities[0, 0]) == (2, 40)
    assert problem.distance(0, 3) == 2.5


def test_solomon_is_the_same_without_pickups():
    without = read(SAMPLES / "wang-chen.txt").replace(pickup=0)
    assert meaning(read(SAMPLES / "solomon.txt")) == meaning(without)


def test_lkh_gives_pickup_before_delivery():
    assert meaning(read(SAMPLES / "lkh.vrpspdtw")) == meaning(read(SAMPLES / "wang-chen.txt"))


def test_jd_has_one_way_distances_and_times_and_costs():
    problem = read(SAMPLES / "jd.vrpsdptw")
    assert (problem.distance(1, 2), problem.distance(2, 1), problem.duration(2, 1)) == (
        3000,
        2900,
        3,
    )
    assert (problem.delivery[1, 0], problem.pickup[1, 0]) == (0.25, 0.5)
    assert (problem.fleet[0].fixed_cost, problem.fleet[0].unit_cost) == (300, 0.014)


SAVINGS = {
    "title": lambda text: "Exported for Zoë: week 12\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n \n"),
    "stray spaces": lambda text: "  " + text.replace("\n", " \n  ").replace(",", " , "),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "hard spaces": lambda text: text.replace(" ", "\xa0"),
    "lower case": str.lower,
    "no last line end": str.rstrip,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", BENCHMARKS)
def test_content_decides_however_it_was_saved(tmp_path, name, saving):
    text = SAVINGS[saving](text_of(name)).replace("\n", "\r\n")
    (tmp_path / "misnamed.csv").write_bytes(text.encode("utf-16"))
    assert meaning(read(tmp_path / "misnamed.csv")) == meaning(read(SAMPLES / name))


# Solomon's format states no size and has no end mark, so a cut between its rows cannot be seen.
@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "solomon.txt"])
def test_a_cut_file_is_refused_or_has_lost_nothing(tmp_path, name):
    text, whole = text_of(name), meaning(read(SAMPLES / name))
    for length in range(len(text)):
        (tmp_path / name).write_text(text[:length], encoding="utf-8")
        try:
            problem = read(tmp_path / name)
        except InputError:
            continue
        assert meaning(problem) == whole, length


def test_all_bad_rows_are_named_at_once(tmp_path):
    path = edited(
        tmp_path,
        "wang-chen.txt",
        ("15         12", "-15 12"),
        ("0         90", "95 90"),
        ("1.5", "NaN"),
    )
    with pytest.raises(InputError) as caught:
        read(path)
    negative, window, not_a_number = str(caught.value).splitlines()
    assert negative.startswith(f"{path}, line 11, DDEMAND: ") and "pickup" in negative
    assert re.search("line 12, (READY TIME|DUE DATE): ", window)
    assert "line 13, XCOORD.: 'NaN' is not a number" in not_a_number


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("wang-chen.txt", "3         2 ", "3 0 ", "line 5, VEHICLE NUMBER: must be"),
        ("wang-chen.txt", "3         2 ", "999999999 2 ", "line 5, CUSTOMER NUMBER: .* limit"),
        ("wang-chen.txt", "2        40", "2 -40", "line 5, CAPACITY"),
        ("wang-chen.txt", "    2       6", "1 6", "line 12, CUST NO."),
        ("wang-chen.txt", "DDEMAND   PDEMAND", "PDEMAND DDEMAND", "line 8: the columns must"),
        ("solomon.txt", "1.5", "1,5", "line 13, XCOORD.: .* decimals with a point"),
        (
            "lkh.vrpspdtw",
            "VRPSPDTW",
            "PDPTW",
            "line 14, PICKUP_AND_DELIVERY_SECTION from: there is",
        ),
        ("lkh.vrpspdtw", "2 0 10 50", "2 7 10 50", "needs TYPE : PDPTW"),
        ("lkh.vrpspdtw", "VEHICLES : 2", "VEHICLES : 0", "line 4, VEHICLES"),
        ("lkh.vrpspdtw", "12 15", "12 -15", "line 14, PICKUP_AND_DELIVERY_SECTION delivery"),
        ("lkh.vrpspdtw", "3 6 8", "2 6 8", "line 10, NODE_COORD_SECTION node: 2 is repeated"),
        ("lkh.vrpspdtw", "NAME", "RISK_THRESHOLD : 3\nNAME", "line 1, RISK_THRESHOLD: is not"),
        ("lkh.vrpspdtw", "EOF", "RELEASE_TIME_SECTION\n1 0\nEOF", "line 20, RELEASE_TIME_SECTION"),
        ("lkh.vrpspdtw", "EXACT_2D", "GEO", "line 6, EDGE_WEIGHT_TYPE: 'GEO'"),
        ("lkh.vrpspdtw", "DIMENSION : 4", "DIMENSION : 4000000000", "line 3, DIMENSION: .* limit"),
        ("lkh.vrpspdtw", "CAPACITY : 40", "CAPACITY : 40\nCAPACITY : 9", "repeats line 5"),
        ("matrix.vrp", "7 11", "7 -11", "line 9, EDGE_WEIGHT_SECTION: -11 is negative"),
        ("matrix.vrp", "7 11", "7", "has 5 numbers, but LOWER_ROW of 4 nodes has 6"),
        ("fleet.vrp", "4 2\n", "4 3\n", "vehicle 4's node 3 is not a depot"),
        ("fleet.vrp", "3 50", "3 -50", "line 26, CAPACITY_SECTION"),
        ("jd.vrpsdptw", "1,2,3000,4\n", "", "lacks 1 pairs, such as 1,2"),
        ("jd.vrpsdptw", "3000", "far", "line 17, distance: 'far' is not a number"),
        ("jd.vrpsdptw", "3000", "-3000", "line 17, DISTANCETIME_SECTION: has a negative"),
        ("jd.vrpsdptw", "UNITCOST", "WAITCOST", "line 6, WAITCOST: is not supported"),
        ("problem-v1.json", '"version": 1', '"version": 4', "reads up to 3; upgrade"),
        ("problem-v1.json", '"penalty"', '"penalti"', r"line 20, places\[2\]: .*mean 'penalty'"),
        ("problem-v1.json", "[30, 2]", "[-30, 2]", r"line 20, places\[2\].delivery"),
        ("problem-v1.json", "[30, 2]", "30", "a number for each load dimension"),
        ("problem-v1.json", '"service": 10', '"service": NaN', r"places\[0\].service: must be"),
        ("problem-v1.json", '"count": 2', '"count": 0', r"line 10, fleet\[0\].count"),
        ("problem-v1.json", '"end": "annex"', '"end": "shed"', "no place has the id 'shed'"),
        ("problem-v1.json", '"speed": 30', '"speed": 30, "speed": 9', "'speed': is given twice"),
        ("problem-v1.json", '"speed": 30,', '"speed": 30', "line 6, column 3: is not valid JSON"),
    ],
)
def test_refusals_name_the_place(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(edited(tmp_path, name, (old, new)))


def test_options_replace_what_the_file_says():
    problem = read(SAMPLES / "solomon.txt", capacity=45, vehicles=1, speed=2, rounding="nearest")
    assert (problem.capacities[0, 0], problem.fleet[0].count) == (45, 1)
    assert (problem.distance(0, 3), problem.duration(0, 3)) == (3, 1.5)


def test_a_fleet_sheet_and_a_matrix_replace_the_files_own(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,count,capacity\nvan,1,30\ntruck,2,90\n")
    (tmp_path / "roads.csv").write_text(",0,1,2,3\n0,0,7,8,9\n1,4,0,5,5\n2,6,6,0,6\n3,9,9,,0\n")
    problem = read(
        SAMPLES / "solomon.txt", fleet=tmp_path / "fleet.csv", distances=tmp_path / "roads.csv"
    )
    assert problem.capacities.tolist() == [[30], [90]]
    assert (problem.distance(0, 1), problem.duration(1, 0), problem.distance(3, 2)) == (7, 4, inf)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("solomon.txt", {"depot": "2"}, "--depot is for sheets"),
        ("solomon.txt", {"columns": {"ready": "Opens"}}, "--column is for sheets"),
        ("solomon.txt", {"fleet": "fleet.csv", "vehicles": 2}, "leave out --capacity"),
        ("solomon.txt", {"rounding": "up"}, "must be one of"),
        ("solomon.txt", {"vehicles": 0}, "number of vehicles must be"),
        ("jd.vrpsdptw", {"speed": 30}, "--speed has no effect"),
        ("fleet.vrp", {"capacity": 9}, "has 3 vehicle types"),
    ],
)
def test_an_option_is_never_ignored(name, options, message):
    with pytest.raises(InputError, match=message):
        read(SAMPLES / name, **options)


WORDS = [
    *("", "-1", "0", "7", "1e308", "1e999", "-inf", "nan", "9" * 30, "0.5", "x", "\n", "é", "²"),
    *("null", "true", "[]", "{}", "[[1]]", '"a"', '"\\ud800"', ":", ",", "EOF", "\x1b[2J"),
]


def mutated(text, rng):
    pieces = (
        re.findall(r'"[^"]*"|[\w.]+|\s+|.', text) if rng.random() < 0.8 else text.splitlines(True)
    )
    for _ in range(rng.randint(1, 2)):
        spots = [k for k, piece in enumerate(pieces) if piece.strip(" \n,:")]
        pieces[rng.choice(spots)] = rng.choice(WORDS if rng.random() < 0.7 else pieces)
    return "".join(pieces)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [*PROBLEMS, "plan-v1.json", "plan.sol"])
def test_fuzzing_yields_only_our_error(tmp_path, name):
    rng, path, refused = random.Random(name), tmp_path / name, 0
    problem, text = read(SAMPLES / "wang-chen.txt"), text_of(name)
    for _ in range(300):
        path.write_text(mutated(text, rng), encoding="utf-8")
        try:
            read_plan(path, problem) if name.startswith("plan") else read(path)
        except InputError as error:
            assert "\x1b" not in str(error)
            refused += 1
    assert refused > 50

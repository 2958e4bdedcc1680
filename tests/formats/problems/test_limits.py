"""A limit is the same however a problem comes, and what is written reads back."""

import json
import re

import numpy as np
import pytest

from gpu_ialns import Break, InputError, Problem, VehicleType, read
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.formats.vroom import problem as vroom_problem
from gpu_ialns.model import limits
from gpu_ialns.model.fields import MAX_PRIORITY
from gpu_ialns.model.limits import (
    MAX_BREAKS,
    MAX_DIMENSIONS,
    MAX_MATRIX_PLACES,
    MAX_PLACES,
    MAX_TYPES,
)
from tests.formats.vroom.requests import answer, small

PAIR = [(0, 0), (3, 4)]
OURS = {"format": "gpu-ialns-problem", "version": 2}


@pytest.fixture
def read_text(tmp_path):
    def read_text(content):
        text = content if isinstance(content, str) else json.dumps(content)
        (path := tmp_path / "problem").write_text(text)
        return read(path)

    return read_text


def vrplib(size, *sections):
    return "\n".join([f"DIMENSION : {size}", "EDGE_WEIGHT_TYPE : EXACT_2D", *sections, "EOF"])


def with_dimensions(count):
    ones, points = [1] * count, "NODE_COORD_SECTION\n1 0 0\n2 3 4"
    headings = ",".join(f"delivery: kind {number}" for number in range(count))
    return {
        "json": OURS | {"places": [{"x": 0, "y": 0}, {"x": 3, "y": 4, "delivery": ones}]},
        "vrplib": vrplib(2, points, "DEMAND_SECTION", "1" + " 0" * count, "2" + " 1" * count),
        "vroom": small({"capacity": ones}),
        "sheet": f"id,x,y,{headings}\ndepot,0,0{',0' * count}\nA,3,4{',1' * count}",
    }


@pytest.mark.parametrize("path", ["json", "vrplib", "vroom", "sheet"])
def test_load_dimensions_have_one_limit(read_text, monkeypatch, path):
    monkeypatch.setitem(limits._LIMITS, "dimensions", (70, "load dimensions"))
    assert read_text(with_dimensions(70)[path]).capacities.shape[1] == 70
    with pytest.raises(InputError, match="71 load dimensions; the limit is 70"):
        read_text(with_dimensions(71)[path])


def with_customers(count):
    points = [f"{row + 1} {row} 0" for row in range(count + 1)]
    return {
        "json": OURS | {"places": [{"x": row, "y": 0} for row in range(count + 1)]},
        "vrplib": vrplib(count + 1, "NODE_COORD_SECTION", *points),
        "vroom": small(jobs=[{"id": n, "location_index": 1} for n in range(count)]),
        "sheet": "id,x,y\ndepot,0,0\n" + "".join(f"c{row},{row},1\n" for row in range(count)),
    }


@pytest.mark.parametrize("path", ["json", "vrplib", "vroom", "sheet"])
@pytest.mark.parametrize(("size", "count"), [("customers", 30), ("places", 29)])
def test_customers_and_places_have_one_limit(read_text, monkeypatch, path, size, count):
    monkeypatch.setitem(limits._LIMITS, size, (30, size))
    assert len(read_text(with_customers(count)[path]).customers) == count
    with pytest.raises(InputError, match=f"31 {size}; the limit is 30"):
        read_text(with_customers(count + 1)[path])


@pytest.mark.slow
def test_vroom_takes_as_many_tasks_as_any_other_path():
    assert vroom_problem.MOST_CELLS >= MAX_MATRIX_PLACES**2
    refused = answer(with_customers(MAX_MATRIX_PLACES + 1)["vroom"])
    assert "21,001 places in a matrix of travel; the limit is 21,000" in refused["error"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"delivery": np.zeros((2, MAX_DIMENSIONS + 1))}, "1,001 load dimensions"),
        ({"fleet": [VehicleType()] * (MAX_TYPES + 1)}, "21,001 vehicle types"),
        ({"coordinates": np.zeros((MAX_PLACES + 1, 2)), "depot": range(2000)}, "201,001 places"),
    ],
)
def test_python_has_the_limits_of_files(arguments, words):
    with pytest.raises(InputError, match=words):
        Problem(**{"coordinates": PAIR} | arguments)


def vans(*counts):
    return [VehicleType(count=count, capacity=5 + k) for k, count in enumerate(counts)]


BREAKS = [Break(length=1, windows=[(k, 99)]) for k in range(MAX_BREAKS)]
WINDOWS = [(3 * k, 3 * k + 1) for k in range(2, 100)]
# Each with what is to be seen of it when it has been read, and the formats that must hold it.
LARGE = {
    "dimensions": (
        {"delivery": [[0] * 65, [1] * 65], "capacity": [2] * 65},
        lambda problem: problem.capacities.tolist(),
        ".json .vrp .csv .xlsx",
    ),
    "texts": (
        {"details": {f"remark {'x' * k}": ["", "a"] for k in range(1, 1002)}},
        lambda problem: len(problem.details),
        ".json",
    ),
    "vehicles": (
        {"fleet": vans(20_000, 1001)},
        lambda p: [k.count for k in p.fleet],
        ".json .vrp .xlsx",
    ),
    "a billion": ({"fleet": vans(10**9, 10**9)}, lambda p: [k.count for k in p.fleet], ".json"),
    "breaks": ({"fleet": [VehicleType(breaks=BREAKS)]}, lambda p: len(p.fleet[0].breaks), ".json"),
    "windows": ({"windows": [None, WINDOWS]}, lambda problem: problem.windows, ".json .csv .xlsx"),
    "priority": ({"priority": [0, MAX_PRIORITY]}, lambda p: p.priority[1], ".json .csv .xlsx"),
    "amount": ({"delivery": [0, 1e30]}, lambda problem: problem.delivery[1, 0], ".json .vrp"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGE)
def test_what_is_written_reads_back(tmp_path, name):
    arguments, seen, holders = LARGE[name]
    problem = Problem(coordinates=PAIR, **arguments)
    sheets = () if name == "texts" else (".csv", ".xlsx")  # They take long over each text column.
    for suffix in (".json", ".vrp", ".txt", ".vrpsdptw", *sheets):
        try:
            write_problem(problem, path := tmp_path / f"day{suffix}")
        except InputError as error:
            assert suffix not in holders.split(), error
            assert not path.exists()
        else:
            assert seen(read(path)) == seen(problem), suffix


def test_a_file_that_could_not_be_read_back_leaves_the_old_one(tmp_path):
    (path := tmp_path / "day.csv").write_text("old")
    with pytest.raises(
        InputError, match=f"^{path}: is not written, since it could not be read back"
    ):
        write_problem(Problem(coordinates=PAIR, delivery=[0, 1e30]), path)
    assert path.read_text() == "old"


def test_a_matrix_is_counted_before_room_is_made_for_it(read_text):
    head = (
        f"DIMENSION : {MAX_MATRIX_PLACES}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX"
    )
    with pytest.raises(InputError, match=r"has 2 numbers, but .* has 441,000,000"):
        read_text(f"{head}\nEDGE_WEIGHT_SECTION\n0 1\nEOF")


@pytest.mark.parametrize("path", ["json", "vrplib", "sheet"])
def test_too_many_customers_are_refused_before_their_values_are_read(read_text, monkeypatch, path):
    monkeypatch.setitem(limits._LIMITS, "customers", (30, "customers"))
    content = with_customers(31)[path]
    text = content if isinstance(content, str) else json.dumps(content)
    with pytest.raises(InputError, match=r"^[^\n]*has 31 customers; the limit is 30$"):
        read_text(re.sub("(?<=[ ,])17", "true", text))


def test_a_long_sheet_is_refused_before_its_end_is_read(read_text, monkeypatch):
    monkeypatch.setattr("gpu_ialns.formats.problems.orders.tabs.MAX_PLACES", 40)
    with pytest.raises(InputError, match=r"over 40 rows .* the limit is 200,000 customers"):
        read_text(with_customers(50)["sheet"] + '"never closed')

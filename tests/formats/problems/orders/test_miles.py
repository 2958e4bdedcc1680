"""Miles are read wherever kilometres are, and never pass for them in silence."""

import json

import pytest
from openpyxl import Workbook

import gpu_ialns
from gpu_ialns import InputError
from gpu_ialns.formats.mild_warnings import is_mild
from tests.cli.running import run
from tests.formats.problems.orders.samples import OSRM
from tests.paths import INSTANCES

MILE = 1.609344
ON_A_MAP = "id,lat,lon\ndepot,52,5\nA,52.1,5"  # 11.1 km, or 6.9 miles, apart
ON_A_PLANE = "id,x,y,due\ndepot,0,0,\nA,3,4,12:00"
NOWHERE = "id,due\ndepot,\nA,12:00"
MATRIX = "{},depot,A\ndepot,0,{}\nA,2147483647,0"


@pytest.fixture
def van(read, save):
    def van(heading, cell, orders=ON_A_MAP, speed="30 km/h", **options):
        fleet = save(f"count,{heading}\n1,{cell}", "fleet.csv")
        problem = read(orders, fleet=fleet, speed=speed, **options)
        return problem.fleet[0], problem.warnings

    return van


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("max distance (miles)", "100", "max_distance", 100 * MILE),
        ("MaxMiles", "100", "max_distance", 100 * MILE),
        ("Max daily mileage", "100", "max_distance", 100 * MILE),
        ("max driving (miles)", "100", "max_distance", 100 * MILE),
        ("Range in kilometres", "100", "max_distance", 100),
        ("max km", "120 mi", "max_distance", 120 * MILE),
        ("range", "1200 Miles", "max_distance", 1200 * MILE),
        ("range (mi)", "500 m", "max_distance", 0.5),
        ("cost per mile", "0.45", "unit_cost", 0.45 / MILE),
        ("Cost/mi (GBP)", "£0.45", "unit_cost", 0.45 / MILE),
        ("£ per mile", "0.45", "unit_cost", 0.45 / MILE),
        ("unit cost", "$0.45/mile", "unit_cost", 0.45 / MILE),
        ("co2 empty (kg/mile)", "0.4", "co2_empty", 0.4 / MILE),
        ("co2 full", "0.4 kg per mile", "co2_full", 0.4 / MILE),
        ("co2 per mile", "0.4", "co2_empty", 0.4 / MILE),
        ("co2 per mile", "0.4", "co2_full", 0.4 / MILE),
        ("speed mph", "30", "speed", MILE / 2),
        ("MPH", "30", "speed", MILE / 2),
        ("Speed (miles per hour)", "30", "speed", MILE / 2),
        ("speed", "30 mph", "speed", MILE / 2),
        ("speed (mi/h)", "30 km/h", "speed", 0.5),
        ("Speed (km/h)", "30", "speed", 0.5),
    ],
)
def test_headings_and_cells_of_a_fleet(van, heading, cell, field, value):
    kind, warnings = van(heading, cell)
    assert (getattr(kind, field), warnings) == (pytest.approx(value), ())


@pytest.mark.parametrize("heading", ["driving cost per mile", "break after (miles)"])
def test_miles_are_no_time(van, heading):
    kind, (warning,) = van(heading, "100")
    assert (kind.driving_cost, kind.breaks, is_mild(warning)) == (0, (), False)


@pytest.mark.parametrize(
    ("heading", "cell"), [("range", "30 mph"), ("speed", "30 mi"), ("unit cost", "3 miles")]
)
def test_a_unit_of_another_kind_is_refused(van, heading, cell):
    with pytest.raises(InputError, match=f"line 2, column '{heading}': '{cell}' is not a number"):
        van(heading, cell)


def test_miles_that_only_a_cells_format_shows(read, tmp_path):
    book = Workbook()
    book.active.append(["range", "speed"])
    book.active.append([120.5, 30])
    book.active["A2"].number_format, book.active["B2"].number_format = '0.0 "mi"', r"0\ \m\p\h"
    book.save(tmp_path / "fleet.xlsx")
    (kind,) = read(ON_A_MAP, fleet=tmp_path / "fleet.xlsx").fleet
    assert (kind.max_distance, kind.speed) == pytest.approx((120.5 * MILE, MILE / 2))


def test_the_speed_of_all_vehicles(read, save):
    on_depot_row = "id,lat,lon,{}\ndepot,52,5,{}\nA,52.1,5,"
    path = save("", "day.json")
    assert run("convert", save(ON_A_MAP), path, "--speed=30mph").code == 0
    problems = [
        gpu_ialns.read(path),
        gpu_ialns.read(path, speed="30 MPH"),
        read(on_depot_row.format("Speed (mph)", 30)),
        read(on_depot_row.format("speed", "30mph")),
        read(on_depot_row.format("Tempo mph", 30), columns={"speed": "Tempo mph"}),
    ]
    assert [problem.speed for problem in problems] == pytest.approx([MILE / 2] * 5)


def test_the_speed_of_a_request_to_vroom(save):
    request = {"vehicles": [{"id": 1, "start": [5, 52]}], "jobs": [{"id": 1, "location": [5, 53]}]}
    path = save(json.dumps(request), "request.json")
    times = [gpu_ialns.read(path, speed=speed).duration(0, 1) for speed in ("30mph", 30 * MILE)]
    assert times[0] == times[1]


@pytest.mark.parametrize(
    ("speed", "message"),
    [("30 knots", "as in 35 or 30mph"), ("0mph", "above 0"), ("30mph", "no known unit")],
)
def test_a_speed_that_makes_no_sense(speed, message):
    with pytest.raises(InputError, match=message):
        gpu_ialns.read(INSTANCES / "random-100.txt", speed=speed)


@pytest.mark.parametrize(
    ("name", "text", "km", "warnings"),
    [
        ("legs.csv", MATRIX.format("from / to (miles)", 8), 8 * MILE, 0),
        ("legs.csv", MATRIX.format("", "8 mi"), 8 * MILE, 0),
        ("legs.csv", MATRIX.format("metres", 13000), 13, 0),
        ("miles.csv", MATRIX.format("km", 13), 13, 0),
        ("last-mile.csv", MATRIX.format("", 13), 13, 0),
        ("miles.csv", MATRIX.format("", 8), 8 * MILE, 1),
        ("legs.csv", "Distances in miles\n" + MATRIX.format("", 8), 8 * MILE, 1),
        ("legs.csv", MATRIX.format("", 8), 8, 1),  # It is shorter than the straight line.
    ],
)
def test_a_matrix(read, save, name, text, km, warnings):
    problem = read(ON_A_MAP, distances=save(text, name))
    assert problem.distances.ravel().tolist() == pytest.approx([0, km, float("inf"), 0])
    assert len(problem.warnings) == warnings


def test_a_profiles_matrix(read, save):
    files = save(MATRIX.format("", 20), "times.csv"), save(MATRIX.format("", 8), "miles.csv")
    fleet = save("count,profile\n1,bike", "fleet.csv")
    problem = read(ON_A_MAP, fleet=fleet, profiles={"bike": files})
    assert problem.profiles["bike"]["distances"][0, 1] == 8 * MILE
    assert "only its name or title says so" in problem.warnings[0]


def test_bad_matrices(read, save):
    with pytest.raises(InputError, match="line 2, column 'A': '8 km' is not in mi"):
        read(ON_A_MAP, distances=save(MATRIX.format("miles", "8 km"), "legs.csv"))
    with pytest.raises(InputError, match="distances, and not durations"):
        read(ON_A_MAP, durations=save(MATRIX.format("miles", 8), "legs.csv"))


def test_a_bare_figure_beside_miles_gets_a_warning(van):
    kind, (warning,) = van("cost per mile,range", "1,100", speed=30)
    assert kind.max_distance == 100
    assert "kilometres are meant in column 'range', --speed" in warning


def test_with_no_map_the_matrix_or_the_coordinates_give_the_unit(van, save):
    matrix = save(MATRIX.format("miles", 8), "legs.csv")
    plane = ON_A_PLANE.replace("x,y", "x (miles),y (miles)")
    for orders, options in ((NOWHERE, {"distances": matrix}), (plane, {})):
        kind, warnings = van("cost per mile,max km", "2,100", orders, **options)
        assert (kind.unit_cost, kind.max_distance, warnings) == (2, 100 / MILE, ())
    table = save(json.dumps(OSRM), "table.json")
    kind, _ = van("max miles", "100", "id\ndepot\n007\nA-17", speed=None, matrix=table)
    assert kind.max_distance == 100 * MILE


def test_distances_of_no_known_unit_are_not_converted(van):
    kind, (warning,) = van("max miles", "100", ON_A_PLANE, speed="30mph")
    assert (kind.max_distance, "nothing was converted" in warning) == (100, True)
    with pytest.raises(InputError, match="miles in column 'max miles' and kilometres in --speed"):
        van("max miles", "100", ON_A_PLANE)

import inspect
import json
from dataclasses import fields

import jsonschema
import pytest

from gpu_ialns.formats.problems.problem_json.values import PLACE_KEYS, PROBLEM_KEYS, VEHICLE_KEYS
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem
from tests.formats.samples import PROBLEMS, meaning, text_of
from tests.paths import ROOT, SAMPLES

SCHEMA = json.loads((ROOT / "docs" / "problem.schema.json").read_text())
TEXT_FORMATS = (".txt", ".vrp", ".vrpspd", ".vrpspdtw", ".vrpsdptw")


@pytest.mark.parametrize(
    ("name", "extension"),
    [
        *((name, ".json") for name in PROBLEMS),
        *((name, end) for name in ("wang-chen.txt", "solomon.txt") for end in TEXT_FORMATS),
        ("matrix.vrp", ".vrp"),
        ("matrix.vrp", ".vrpspd"),
        ("fleet.vrp", ".vrp"),
        ("jd.vrpsdptw", ".vrpsdptw"),
    ],
)
def test_round_trip(tmp_path, name, extension):
    problem = read(SAMPLES / name)
    write_problem(problem, tmp_path / f"out{extension}")
    again = read(tmp_path / f"out{extension}")
    assert (again.name, again.load_names) == (problem.name, problem.load_names)
    assert meaning(again) == meaning(problem)


@pytest.mark.parametrize("extension", [".json", ".vrp", ".vrpspdtw", ".vrpsdptw"])
@pytest.mark.parametrize("rounding", ["nearest", "dimacs"])
def test_rounding_survives(tmp_path, rounding, extension):
    problem = read(SAMPLES / "solomon.txt", rounding=rounding)
    write_problem(problem, tmp_path / f"out{extension}")
    assert meaning(read(tmp_path / f"out{extension}")) == meaning(problem)


@pytest.mark.parametrize("extension", [".json", ".vrp"])
def test_load_dimensions_and_open_routes_survive(tmp_path, extension):
    fleet = [VehicleType(count=2, capacity=(5, 0.3), open_route=True, max_work=9)]
    problem = Problem(coordinates=[[0, 0], [1, 1]], delivery=[[0, 0], [1, 0.1]], fleet=fleet)
    write_problem(problem, tmp_path / f"out{extension}")
    assert meaning(read(tmp_path / f"out{extension}")) == meaning(problem)


@pytest.mark.parametrize(
    ("name", "extension", "message"),
    [
        ("jd.vrpsdptw", ".txt", "a distance matrix; travel times .*; fixed costs"),
        ("jd.vrpsdptw", ".vrp", "travel times that differ"),
        ("fleet.vrp", ".vrpspdtw", "optional customers; .* several depots; several vehicle types"),
        ("problem-v1.json", ".vrp", "latitude and longitude; clock times; ids"),
        ("solomon.txt", ".sol", "must name a problem format"),
    ],
)
def test_what_the_target_cannot_hold_is_refused_by_name(tmp_path, name, extension, message):
    with pytest.raises(InputError, match=message):
        write_problem(read(SAMPLES / name), tmp_path / f"out{extension}")
    assert not list(tmp_path.iterdir())


def test_a_json_problem_written_by_hand():
    problem = read(SAMPLES / "problem-v1.json")
    van, bike = problem.fleet
    assert (problem.ids, problem.depots) == (("Müller", "yard", "007", "annex"), (1, 3))
    assert problem.clock and problem.geographic
    assert (problem.ready[0], problem.due[0], van.shift_start) == (510, 720.5, 450)
    assert (van.end, bike.start, bike.count, bike.open_route) == (3, 3, None, True)
    assert problem.allowed[0].tolist() == [True, False]
    assert problem.details == {"address": ("Am Markt 1", "", "", "")}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROBLEMS)
def test_what_we_write_fits_the_schema(tmp_path, name):
    write_problem(read(SAMPLES / name), tmp_path / "out.json")
    jsonschema.validate(json.loads((tmp_path / "out.json").read_bytes()), SCHEMA)


def test_the_schema_has_the_keys_that_we_read():
    sample = json.loads(text_of("problem-v1.json"))
    jsonschema.validate(sample, SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(sample | {"colour": "red"}, SCHEMA)
    assert set(SCHEMA["properties"]) == set(PROBLEM_KEYS)
    for key, keys in (("places", PLACE_KEYS), ("fleet", VEHICLE_KEYS)):
        assert set(SCHEMA["properties"][key]["items"]["properties"]) == set(keys)


def test_json_has_a_key_for_everything_in_the_model():
    assert set(VEHICLE_KEYS) == {field.name for field in fields(VehicleType)}
    renamed = {"coordinates", "geographic", "ids", "from_depot", "vehicles", "shipments"}
    keys = {*PROBLEM_KEYS, *PLACE_KEYS, *VEHICLE_KEYS}
    assert set(inspect.signature(Problem).parameters) - keys == renamed


def test_with_clock_times_speed_is_by_the_hour_and_never_assumed(tmp_path):
    places = [{"x": 0, "y": 0}, {"x": 35, "y": 0, "due": "9:00"}]
    document = {"format": "gpu-ialns-problem", "version": 1.0, "places": places}
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="speed: is needed"):
        read(path)
    write_problem(read(path, speed=35), path)
    assert '"speed": 35,' in path.read_text()
    assert read(path).duration(0, 1) == pytest.approx(60)


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".xlsx"])
def test_there_and_back_through_a_sheet(tmp_path, extension):
    problem = read(SAMPLES / "wang-chen.txt")
    write_problem(problem, tmp_path / f"out{extension}")
    write_problem(read(tmp_path / f"out{extension}"), tmp_path / "back.txt")
    assert meaning(read(tmp_path / "back.txt")) == meaning(problem)

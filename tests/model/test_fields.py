"""The table of fields holds for the classes, the JSON file, the fingerprint and the manual."""

import ast
import inspect
import json
import re
from dataclasses import MISSING, fields, replace
from datetime import date
from math import inf, nan

import jsonschema
import numpy as np
import pytest

from gpu_ialns import Break, InputError, Period, Problem, VehicleType, read
from gpu_ialns.formats.problems.problem_json.schema import problem_schema
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.model.field_kinds import NUMBERS, Kind, Owner
from gpu_ialns.model.fields import (
    BREAK_FIELDS,
    FIELDS,
    PLACE_FIELDS,
    PROBLEM_FIELDS,
    VEHICLE_FIELDS,
)
from gpu_ialns.model.margin import narrowed
from gpu_ialns.model.problem import FLEET_SHORTHAND
from gpu_ialns.model.usage import rules_of
from gpu_ialns.search.fingerprint import fingerprint
from scripts.field_docs import pages
from tests.paths import ROOT, SAMPLES

PLAN_SCHEMA = ROOT / "gpu_ialns/formats/plans/json_schema.py"  # It names keys, and reads no field.
SOURCES = [path.read_text() for path in ROOT.glob("gpu_ialns/**/*.py") if path != PLAN_SCHEMA]
UNDERSCORED = sorted({field.name for field in FIELDS if "_" in field.name})
ONE_WORD = ("skills", "site", "release", "priority", "balance", "margin", "drivers")
SINGLE = (Kind.FLAG, Kind.CHOICE, Kind.DATE, Kind.TEXT)
POINTS = [(0, 0), (9, 0), (3, 4), (6, 8)]  # The first two are depots.
MATRIX = 1.0 + np.arange(16).reshape(4, 4)
# Two values for each field that its kind is not enough to make up.
VALUES = {
    "ids": (list("abcd"), list("wxyz")),
    "coordinates": (np.add(POINTS, 1), np.add(POINTS, 2)),
    "distances": (MATRIX, MATRIX + 1),
    "durations": (MATRIX, MATRIX + 1),
    "allowed": ([[True]] * 3 + [[False]], [[True]] * 2 + [[False]] * 2),
    "details": ({"name": list("abcd")}, {"name": list("wxyz")}),
    "shipments": ([(2, 3)], [(3, 2)]),
    "depot": ([1, 0], [0]),
    "fleet": ([VehicleType(count=2)], [VehicleType(count=2)] * 2),
    "profiles": tuple({"bike": {"durations": MATRIX + more}} for more in (1, 2)),
    "periods": tuple((Period(5, 9, 2, MATRIX + more), Period(9, 20, 0.5)) for more in (1, 2)),
    "profile": ("bike", ""),
    "breaks": tuple((Break(length=length, after=50),) for length in (5, 6)),
    "vehicle": (("1",), ("2",)),
    "driver": (("Ann",), ("Bob",)),
    "from_depot": (("0",), ("1",)),
    "position": ("first", "last"),
    "after": (("2",), None),
    "due": (600, 700),
    "shift_end": (600, 700),
}
BY_KIND = {
    Kind.TEXT: ("a", "b"),
    Kind.NAMES: (("a",), ("b",)),
    Kind.FLAG: (True, False),
    Kind.CHOICE: ("nearest", "dimacs"),
    Kind.DATE: (date(2025, 3, 1), date(2025, 3, 2)),
    Kind.WINDOWS: (((10, 20), (30, 40)), ((10, 20), (30, 41))),
    Kind.DEPOT: (1, 0),
    Kind.DEPOTS: ((1,), (0,)),
    Kind.BY_TYPE: ([2], [3]),
}

each_field = pytest.mark.parametrize("field", FIELDS, ids=lambda f: f"{f.on.name}.{f.name}")


def with_field(field, value):
    """Return a problem that has this value, and whatever that needs."""
    given = {"coordinates": POINTS, "depot": [0, 1], "due": 500, "setup": 1}
    given["profiles"] = {"bike": {"durations": MATRIX}}
    values = {field.name: value} | ({field.needs[0]: 4} if field.needs else {})
    if field.on is Owner.BREAK:
        when = {} if field.name == "after" else {"windows": ((10, 20),)}
        return Problem(
            **given, fleet=[VehicleType(breaks=(Break(**{"length": 1} | when | values),))]
        )
    if field.on is Owner.VEHICLE:
        return Problem(**given, fleet=[VehicleType(**values)])
    if field.on is not Owner.PROBLEM and field.kind is not Kind.OWN:
        blank = {Kind.WINDOWS: None, Kind.NAMES: None, Kind.BY_TYPE: [nan]}
        values[field.name] = [blank.get(field.kind, field.default)] * 3 + [value]
    if field.name == "driver":
        given["fleet"] = [VehicleType(drivers=("Ann", "Bob"))]
    return Problem(**given | values)


def names_in_code(text):
    """Return a module's attributes, keywords and constants."""
    parts = {ast.Attribute: "attr", ast.keyword: "arg", ast.Constant: "value"}
    return {getattr(n, parts[type(n)]) for n in ast.walk(ast.parse(text)) if type(n) in parts}


def two_problems(field):
    usual = BY_KIND.get(field.kind, (2, 3))
    values = usual if field is BREAK_FIELDS["after"] else VALUES.get(field.name, usual)
    return [with_field(field, value) for value in values]


def value_in(problem, field):
    record = problem.fleet[0] if field.on in (Owner.VEHICLE, Owner.BREAK) else problem
    record = record.breaks[0] if field.on is Owner.BREAK else record
    return getattr(record, "depots" if field.name == "depot" else field.name)


@pytest.mark.parametrize(("kind", "table"), [(VehicleType, VEHICLE_FIELDS), (Break, BREAK_FIELDS)])
def test_a_record_has_the_tables_fields_and_defaults(kind, table):
    defaults = {each.name: each.default for each in fields(kind)}
    stated = {name: MISSING if f.default != f.default else f.default for name, f in table.items()}
    assert defaults == stated
    assert all(f"{name}: {field.doc}" in kind.__doc__ for name, field in table.items())


def test_a_problem_has_the_tables_fields_and_defaults():
    parameters, table = inspect.signature(Problem).parameters, PROBLEM_FIELDS | PLACE_FIELDS
    assert parameters.keys() == {*table, *FLEET_SHORTHAND, "geographic"}
    for name, field in table.items():
        assert name in Problem.__doc__
        assert parameters[name].default in (field.default, None), name


@each_field
def test_the_fingerprint_has_every_field_but_the_labels(field):
    one, other = (fingerprint(narrowed(problem)) for problem in two_problems(field))
    assert (one == other) == field.is_label


def test_a_released_fingerprint_never_changes():
    assert fingerprint(read(SAMPLES / "problem-v2-rules.json")).startswith("75293769afa3b3b0")


@each_field
def test_json_holds_every_field(field, tmp_path):
    problem, path = two_problems(field)[0], tmp_path / "problem.json"
    write_problem(problem, path)
    np.testing.assert_equal(value_in(read(path), field), value_in(problem, field))
    document = json.loads(path.read_text())
    jsonschema.Draft202012Validator(problem_schema()).validate(document)
    assert document["version"] >= field.since


@each_field
def test_a_field_brings_in_its_rule(field):
    usual = rules_of(with_field(PROBLEM_FIELDS["name"], ""))
    needed = PLACE_FIELDS | VEHICLE_FIELDS
    expected = {*usual, field.rule, needed[field.needs[0]].rule if field.needs else ""} - {""}
    assert field.on is Owner.BREAK or {*rules_of(two_problems(field)[0])} == expected


@pytest.mark.parametrize("field", [f for f in FIELDS if f.kind in NUMBERS], ids=lambda f: f.name)
def test_a_number_out_of_range_is_refused_by_name(field):
    for value in (nan, *([-1, -inf] if field.kind is not Kind.TIME else [])):
        with pytest.raises(InputError, match=field.name):
            with_field(field, value)


@pytest.mark.parametrize("field", [f for f in FIELDS if f.needs], ids=lambda f: f.name)
def test_a_field_is_refused_without_what_it_needs(field):
    with pytest.raises(InputError, match=f"{field.name}: needs"):
        two_problems(replace(field, needs=None))


def test_the_manual_and_the_schema_are_those_of_the_table():
    for path, text in pages().items():
        assert path.read_text() == text, "run `python -m scripts.field_docs`"


@pytest.mark.parametrize("name", UNDERSCORED)
def test_a_field_is_named_in_few_files(name):
    """A name of one word, such as `due`, is plain English too, so only code counts for those."""
    named = re.compile(rf"\b{name}\b").search
    assert len([text for text in SOURCES if name in text and named(text)]) <= 8


@pytest.mark.parametrize("name", ONE_WORD)
def test_a_field_that_is_plain_english_is_read_in_few_files(name):
    assert len([text for text in SOURCES if name in text and name in names_in_code(text)]) <= 8


@pytest.mark.parametrize("field", [f for f in FIELDS if f.kind in SINGLE], ids=lambda f: f.name)
def test_an_array_in_place_of_one_value_is_refused_by_name(field):
    for value in (np.array([True, False]), np.array(["a", "b"]), np.array([])):
        with pytest.raises(InputError, match=f"{field.name}: must be"):
            with_field(field, value)


@pytest.mark.parametrize("name", ["geographic", "vehicles", "fixed_cost", "unit_cost"])
def test_an_array_is_refused_for_an_argument_with_no_row(name):
    with pytest.raises(InputError, match=name):
        Problem(coordinates=POINTS, fleet=[VehicleType()], **{name: np.ones(2)})


@pytest.mark.parametrize("name", ["rounding", "balance", "speed", "times"])
def test_an_array_is_refused_for_an_option_of_read(name):
    with pytest.raises(InputError, match=name):
        read(SAMPLES / "problem-v2-rules.json", **{name: np.zeros(2)})


@pytest.mark.parametrize("name", ["load_names", "load_units", "warnings", "details"])
def test_a_number_in_place_of_text_is_refused_by_name(name):
    with pytest.raises(InputError, match=f"{name} must be"):
        Problem(coordinates=POINTS, **{name: 2})

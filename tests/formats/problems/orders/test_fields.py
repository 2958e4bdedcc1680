"""Sheets follow the table of fields."""

from dataclasses import replace
from datetime import date
from math import inf, nan
from types import SimpleNamespace

import numpy as np
import pytest

import gpu_ialns
from gpu_ialns import Break, InputError, Period, Problem, VehicleType
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.ordinary_columns import (
    may_give,
    ordinary_columns,
    read_column,
)
from gpu_ialns.formats.problems.orders.writing import write_orders
from gpu_ialns.formats.sheets.cells import Row, as_text
from gpu_ialns.formats.sheets.columns import all_columns
from gpu_ialns.formats.sheets.headings import HeadingPattern, Vocabulary
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS, TIES, patterns_of
from gpu_ialns.model.field_kinds import Field, Kind, Owner
from gpu_ialns.model.fields import FIELDS

VAN = VehicleType(name="van", count=2, drivers=("Dave",))
BASE = Problem(
    coordinates=[[0, 0], [1, 2], [3, 1], [5, 5]],
    ids=["yard", "A", "B", "barn"],
    depot=[0, 3],
    pickup=[0, 1, 0, 0],
    ready=[360, 0, 0, 360],
    fleet=[VAN],
    clock=True,
)
ROADS = np.ones((4, 4)) - np.eye(4)
WINDOWS = ((600.0, 660.0), (780.0, 840.0))
# A value that is not the default, for each kind of field, or else for a field by its name.
BY_KIND = {
    Kind.TEXT: "blue",
    Kind.NAMES: ("cold",),
    Kind.FLAG: True,
    Kind.DATE: date(2026, 3, 5),
    Kind.WHOLE: 3,
    Kind.NUMBER: 0.25,
    Kind.DISTANCE: 12.5,
    Kind.TIME: 615.0,
    Kind.DURATION: 25.0,
    Kind.WINDOWS: WINDOWS,
    Kind.LOAD: 7.0,
    Kind.COST: 1.5,
    Kind.HOURLY_COST: 0.5,
    Kind.SPEED: 0.75,
    Kind.DEPOT: 3,
    Kind.DEPOTS: (0, 3),
    Kind.BY_TYPE: 4.0,
}
BY_NAME = {
    "ids": ["yard", "007", "B", "barn"],
    "coordinates": [[0, 0], [1.125, 2], [3, -1], [5, 5]],
    "distances": ROADS,
    "durations": ROADS,
    "allowed": [[True], [False], [True], [True]],
    "details": {"note": ["", "ring", "", ""]},
    "shipments": [(1, 2)],
    "fleet": [VAN, VehicleType(name="bike")],
    "rounding": "nearest",
    "load_units": ["kg"],
    "profiles": {"blue": {"distances": ROADS}},
    "periods": (Period(450, 570, 1.5),),
    "breaks": (Break(length=30, windows=WINDOWS),),
    "vehicle": [None, "van", 2, None],
    "from_depot": [None, "barn", None, None],
    "position": [None, "last", "first", None],
    **{name: [None, "Dave", None, None] for name in ("driver", "preferred_driver")},
    **{name: [None, "blue", "blue", None] for name in ("together", "apart", "one_of")},
}
# These are refused in other words than their names.
REFUSED = {"allowed": "which vehicles may serve", "profiles": "profile's"}
REFUSED |= {"preference_cost": "--preference-cost"}
# Reading finds these anew.
NOT_STORED = {(Owner.PROBLEM, "name"), (Owner.PROBLEM, "warnings")}


def sample(field):
    if field is TIES["after"]:  # A break has a field of this name too.
        return [None, "B", None, None]
    if field.name in BY_NAME:
        return BY_NAME[field.name]
    value = BY_KIND[field.kind]
    if field.on not in (Owner.PLACE, Owner.ORDER):
        return value
    if field.kind is Kind.BY_TYPE:
        return [[nan], [value], [nan], [nan]]
    return [value if row == 1 else usual for row, usual in enumerate(_column(BASE, field))]


def _column(problem, field):
    values = getattr(problem, field.name)
    return values[:, 0] if field.kind is Kind.LOAD else values


def problem_with(field):
    """Return a problem in which the field, and whatever it depends on, is not the default."""
    needed = [f for f in FIELDS if f.on is field.on and field.needs and f.name == field.needs[0]]
    changes = {each.name: sample(each) for each in (field, *needed)}
    if field.on is Owner.BREAK:
        usual = {"length": 30} | ({} if field.name == "after" else {"windows": WINDOWS[:1]})
        return BASE.replace(fleet=[replace(VAN, breaks=(Break(**usual | changes),))])
    if field.on is Owner.VEHICLE:
        profiles = BY_NAME["profiles"] if field.name == "profile" else None
        return BASE.replace(fleet=[replace(VAN, **changes)], profiles=profiles)
    return BASE.replace(**changes, **{"load_names": ["weight"]} if "units" in field.name else {})


def value_of(problem, field):
    vehicle = problem.fleet[0]
    holder = {Owner.VEHICLE: vehicle, Owner.BREAK: (*vehicle.breaks, None)[0]}
    return getattr(holder.get(field.on, problem), "depots" if field.name == "depot" else field.name)


@pytest.mark.slow
@pytest.mark.parametrize(
    "field",
    [field for field in FIELDS if (field.on, field.name) not in NOT_STORED],
    ids=lambda field: f"{field.on.name.lower()} {field.name}",
)
def test_a_field_survives_a_workbook_or_is_refused_by_name(tmp_path, field):
    problem, path = problem_with(field), tmp_path / "day.xlsx"
    try:
        write_orders(problem, path)
    except InputError as error:
        assert REFUSED.get(field.name, field.name) in str(error).partition("cannot hold")[2]
        assert not path.exists()
        held = {Owner.VEHICLE: FLEET.held, Owner.ORDER: ORDERS.held, Owner.PLACE: ORDERS.held}
        assert field.name not in held.get(field.on, ()) or field.name == "profile"
    else:
        np.testing.assert_equal(value_of(gpu_ialns.read(path), field), value_of(problem, field))


@pytest.mark.parametrize("vocabulary", [ORDERS, FLEET], ids=["orders", "fleet"])
def test_an_ordinary_field_is_known_by_its_heading_and_its_name(vocabulary):
    for name, field in vocabulary.ordinary.items():
        is_by_type = field.kind is Kind.BY_TYPE
        for heading in [f"{field.heading}: van"] if is_by_type else [name, field.heading]:
            assert vocabulary.meaning(heading).field == name


@pytest.mark.parametrize(
    ("kind", "default"),
    [
        (Kind.TEXT, ""),
        (Kind.NAMES, ()),
        (Kind.FLAG, False),
        (Kind.WHOLE, None),
        (Kind.NUMBER, 1.0),
        (Kind.DISTANCE, inf),
        (Kind.TIME, inf),
        (Kind.DURATION, 0.0),
        (Kind.COST, 0.0),
        (Kind.HOURLY_COST, 2.0),
        (Kind.SPEED, None),
        (Kind.DEPOT, None),
        (Kind.DEPOTS, ()),
    ],
)
def test_a_new_field_is_written_and_read_by_its_kind(kind, default):
    field, values = Field("odd_one", Owner.VEHICLE, kind, default, ""), [BY_KIND[kind], default]
    fleet = [SimpleNamespace(odd_one=value) for value in values]
    problem = SimpleNamespace(**vars(BASE) | {"fleet": fleet})
    ((heading, cells),) = ordinary_columns(problem, {field.name: field}).items()
    assert (heading, cells[1]) == ("odd one", None)

    table = Table("", ("Odd One",), 1, tuple(Row(2, (as_text(cell),)) for cell in cells))
    vocabulary = Vocabulary([*patterns_of([field])], [HeadingPattern("load", "load")], [field], ())
    columns = all_columns(table, vocabulary)
    sheet = Sheet(table, vocabulary, columns, columns)
    assert may_give(field, [as_text(cells[0])])
    assert read_column(sheet, field, BASE, Timeline(clock=True), Options()) == values
    assert not sheet.source.has_faults


def test_priorities_are_read_as_pandas_saves_them(read):
    problem = read("id,x,y,priority\ndepot,0,0,\na,3,4,10.0\nb,6,8,\nc,1,1,2.0\n")
    assert problem.priority.tolist() == [0, 10, 0, 2]
    assert not problem.warnings

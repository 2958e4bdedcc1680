"""The JSON schemas of a plan: as we write it, and the least that we read."""

from typing import get_args

from gpu_ialns.formats.json_file import nullable
from gpu_ialns.formats.json_schemas import (
    FIGURE,
    FLAG,
    ID,
    TEXT,
    WHOLE,
    array_of,
    described,
    map_of,
    of_dataclass,
    one_word_of,
    or_null,
    pair_of,
    record,
)
from gpu_ialns.formats.plans.plan_json import FORMAT
from gpu_ialns.judge.stated_cost import StatedCost
from gpu_ialns.model import OperatorStats, Progress, Rest, Rounding, Stop, Unserved, Violation
from gpu_ialns.model.changes import GROUPS, Briefing, Change, Changes, Notice, PhoneCall
from gpu_ialns.model.incidents import Breakdown, Delay

_LOAD = described(
    nullable("number", "array", items=FIGURE), "A list, if there are several load dimensions."
)
_NUMBER = described(WHOLE, "Counted from 1 through the whole fleet.")
_VISITS = described(array_of(ID), "In their order. A depot among them is a reload.")
_LOCKED = described(array_of(ID), "The stops that keep their vehicle and their order.")
_ROUNDING = one_word_of(*get_args(Rounding))

_STOP = of_dataclass(
    Stop, without=["row"], load=_LOAD, delivery=_LOAD, pickup=_LOAD, cancelled=FLAG
)
_ROUTE = record(
    "Route",
    "One vehicle's day.",
    {
        "vehicle": _NUMBER,
        "vehicle_type": described(WHOLE, "An index into the problem's `fleet`."),
        **dict.fromkeys(("vehicle_name", "driver", "label"), TEXT),
        "customers": _VISITS,
        **dict.fromkeys(("distance", "cost", "departure", "finish", "waiting", "co2"), FIGURE),
        "load": _LOAD,
        "stops": array_of(_STOP),
    },
    {"locked": _LOCKED, "breaks": array_of(of_dataclass(Rest)), "broken_down": FLAG},
)
_IDLE = record(
    "IdleVehicle",
    "A vehicle with no route.",
    {"vehicle": _NUMBER, "vehicle_type": or_null(WHOLE), "vehicle_name": TEXT, "driver": TEXT},
)

_NOTICES = array_of(of_dataclass(Notice))
_CHANGES = of_dataclass(
    Changes,
    without=["details"],
    **dict.fromkeys(GROUPS, array_of(of_dataclass(Change))),
    briefings=array_of(of_dataclass(Briefing, notices=_NOTICES, earlier=_NOTICES)),
    calls=array_of(of_dataclass(PhoneCall, windows=array_of(pair_of(FIGURE)))),
)
_DEPARTED = record(
    "Departed",
    "A vehicle that has left its depot.",
    {
        "vehicle": _NUMBER,
        "fixed_stops": described(WHOLE, "How many of its stops are served or being driven to."),
        "homeward": FLAG,
        "cargo": described(map_of(_LOAD), "The deliveries that it left with, by id."),
    },
)
_UNDERWAY = record(
    "Underway",
    "What had happened when a day was re-planned.",
    {"now": FIGURE, "departed": array_of(_DEPARTED)},
    {
        "delays": array_of(of_dataclass(Delay)),
        "breakdowns": array_of(
            of_dataclass(Breakdown, goods=map_of(_LOAD), collect=array_of(TEXT))
        ),
    },
)

PROGRESS = of_dataclass(Progress)
_SEARCH = {
    **dict.fromkeys(("backend", "preset", "objective"), TEXT),
    **dict.fromkeys(("chains", "seed", "iterations"), WHOLE),
    **dict.fromkeys(("search_seconds", "load_seconds"), FIGURE),
    "stopped": described(FLAG, "The search was ended before its budget was."),
    "history": array_of(PROGRESS),
    "operators": array_of(of_dataclass(OperatorStats)),
}

PLAN = record(
    "Plan",
    "Routes as the judge found them. A number that is not finite is null.",
    {
        "format": TEXT | {"const": FORMAT},
        "version": WHOLE,
        "name": TEXT,
        "cost": FIGURE,
        "distance": FIGURE,
        "vehicles": WHOLE,
        "served": WHOLE,
        "feasible": described(FLAG, "Nothing is violated, and everyone who must be served is."),
        "rounding": _ROUNDING,
        "clock": described(FLAG, "Times are minutes after midnight."),
        "day": nullable("string", format="date"),
        "routes": array_of(_ROUTE),
        "unserved": array_of(of_dataclass(Unserved)),
        "violations": array_of(of_dataclass(Violation)),
        "notes": array_of(TEXT),
        "warnings": array_of(TEXT),
        "margin": FIGURE,
    },
    {
        "traffic": described(TEXT, "The rush hours that it was made for, in words."),
        "details": described(map_of(map_of(TEXT)), "The places' own details, by id."),
        "idle": array_of(_IDLE),
        "changes": _CHANGES,
        "underway": _UNDERWAY,
        "stated_cost": or_null(of_dataclass(StatedCost, rounding=or_null(_ROUNDING))),
        **_SEARCH,
    },
)

_PART = record(
    "StopOutline",
    "What one visit to a split order delivers and picks up.",
    {"id": ID},
    {"delivery": _LOAD, "pickup": _LOAD, "part": WHOLE},
)
_ROUTE_OUTLINE = record(
    "RouteOutline",
    "A vehicle's stops. By default its number is the route's place in the list, from 1.",
    {"customers": _VISITS},
    {"vehicle": _NUMBER, "locked": _LOCKED, "stops": array_of(_PART)},
)
OUTLINE = record(
    "PlanOutline", "A plan with no times or loads.", {"routes": array_of(_ROUTE_OUTLINE)}
)

"""The table of fields: all that a problem, its places, its vehicle types and their breaks hold.

Validation, defaults, JSON and its schema, sheets' columns, the checkpoint's fingerprint, the
kernel's plain numbers and the manual's tables come from these rows. Add a row at the end of its
group, since stored fingerprints depend on the order.
"""

from collections.abc import Callable
from inspect import cleandoc
from math import inf, nan
from typing import TypeVar

from gpu_ialns.model import rules
from gpu_ialns.model.field_kinds import Field, Kind, Owner
from gpu_ialns.model.limits import MAX_VEHICLES

PROBLEM, PLACE, ORDER, VEHICLE, BREAK = Owner

Class = TypeVar("Class", bound=type)

MAX_PRIORITY = 1000
# Words that several fields' headings share.
MOST = "max maximum limit"
A_VEHICLE = "vehicle van truck lorry"
A_SHIFT = f"shift time tw window work working driver available day {A_VEHICLE}"

# fmt: off
FIELDS = (
    # Places and the travel between them.
    Field("ids", PLACE, Kind.OWN, None, "What plans call it; by default its position, from 0.",
          key="id", is_label=True),
    Field("coordinates", PLACE, Kind.OWN, None, "`x` and `y`, or `lon` and `lat` in degrees."),
    Field("distances", PROBLEM, Kind.OWN, None,
          "A matrix, used instead of the coordinates. It may be asymmetric."),
    Field("durations", PROBLEM, Kind.OWN, None,
          "A matrix of travel times; by default distance / `speed`."),

    # Orders.
    Field("delivery", ORDER, Kind.LOAD, 0.0, "Taken from the depot to the customer."),
    Field("pickup", ORDER, Kind.LOAD, 0.0, "Taken from the customer to the depot."),
    Field("ready", PLACE, Kind.TIME, 0.0, "Service starts no earlier; a depot opens."),
    Field("due", PLACE, Kind.TIME, inf, "Service starts no later; a depot closes."),
    Field("service", ORDER, Kind.DURATION, 0.0, "How long the stop takes."),
    Field("penalty", PLACE, Kind.COST, inf,
          "The cost of leaving the order out, which makes it optional.", most=inf,
          keywords=("PRIZE_SECTION",),
          headings=(("penalty prize", "skip drop"), ("skip + cost", ""))),
    Field("allowed", ORDER, Kind.OWN, True,
          "The only vehicle types that may serve it; in JSON by name, or by position from 0."),
    Field("details", PLACE, Kind.OWN, None,
          "Text that passes through to the output, such as an address.", is_label=True),
    Field("windows", PLACE, Kind.WINDOWS, (), "Service starts in any one of them.",
          since=2, rule=rules.WINDOWS),
    Field("release", ORDER, Kind.TIME, -inf, "Its trip leaves the depot no earlier.",
          since=2, rule=rules.RELEASES, keywords=("RELEASE_TIME_SECTION",),
          headings=(("release released", "time at goods"),
                    ("goods + ready available", "time at from"))),
    Field("late_cost", ORDER, Kind.COST, inf,
          "Makes its windows soft: the price of each unit of time that service starts late.",
          since=2, rule=rules.SOFT_WINDOWS,
          headings=(("late lateness + cost penalty price", "per a min minute"),)),
    Field("max_late", ORDER, Kind.DURATION, inf, "How late service may start in a soft window.",
          since=2, needs=("late_cost", "needs a late_cost, which may be 0"),
          headings=((f"{MOST} + late lateness delay", ""),)),
    Field("max_ride", ORDER, Kind.DURATION, inf,
          "The longest that its goods may be on board. With no amounts it counts as a delivery.",
          since=2, rule=rules.RIDES,
          headings=((f"{MOST} + ride board onboard transit", "time on"),)),
    Field("setup", ORDER, Kind.DURATION, 0.0,
          "Time before service, which is not spent after a stop at the same place.",
          since=2, rule=rules.SETUPS, headings=(("setup parking", "time duration"),)),
    Field("service_by_type", ORDER, Kind.BY_TYPE, nan, "The service time of some vehicle types.",
          since=2, rule=rules.OWN_SERVICE, heading="service"),
    Field("setup_by_type", ORDER, Kind.BY_TYPE, nan, "The set-up time of some vehicle types.",
          since=2, rule=rules.SETUPS, heading="setup"),
    Field("priority", PLACE, Kind.WHOLE, 0.0,
          "If not all orders fit, those left out have the least in sum.",
          since=2, rule=rules.PRIORITIES, most=MAX_PRIORITY,
          headings=(("priority", "order level"),)),
    Field("shipments", ORDER, Kind.OWN, (),
          "The order that its pickup goes to, on one vehicle.",
          since=2, rule=rules.SHIPMENTS, key="ship_to", heading="ship to",
          headings=(("ship goes + to", "id"),)),
    Field("skills", PLACE, Kind.NAMES, (), "What its vehicle must have.",
          since=2, rule=rules.SKILLS, is_unordered=True,
          headings=(("skill skills", "required requires needed vehicle driver"),)),
    Field("site", PLACE, Kind.WHOLE, 0.0,
          "Places with the same number above 0 are one, for set-up times.", since=2),
    Field("vehicle", ORDER, Kind.NAMES, (), "Only these may serve it, by name or number.",
          since=3, rule=rules.BINDINGS, is_unordered=True),
    Field("driver", ORDER, Kind.NAMES, (), "The only drivers who may serve it.",
          since=3, rule=rules.BINDINGS, is_unordered=True),
    Field("from_depot", ORDER, Kind.NAMES, (), "The depots that its trip may leave from, by id.",
          since=3, rule=rules.BINDINGS, is_unordered=True, key="depot", heading="depot"),
    Field("territory", ORDER, Kind.NAMES, (), "It prefers a vehicle with one of these, or none.",
          since=3, rule=rules.PREFERENCES, is_unordered=True),
    Field("preferred_driver", ORDER, Kind.NAMES, (), "The drivers, or else vehicles, it prefers.",
          since=3, rule=rules.PREFERENCES, is_unordered=True),
    Field("position", ORDER, Kind.TEXT, "", "`first` or `last` on its route.",
          since=3, rule=rules.POSITIONS),
    Field("together", ORDER, Kind.TEXT, "", "A group that is on one route, or wholly left out.",
          since=3, rule=rules.TOGETHER),
    Field("apart", ORDER, Kind.NAMES, (), "Groups of which no two share a route.",
          since=3, rule=rules.APART, is_unordered=True),
    Field("one_of", ORDER, Kind.TEXT, "", "A group of which only one is served.",
          since=3, rule=rules.ALTERNATIVES),
    Field("after", ORDER, Kind.NAMES, (), "The ids of orders that come earlier on its route.",
          since=3, rule=rules.AFTER, is_unordered=True),
    Field("locked_order", ORDER, Kind.WHOLE, 0.0,
          "Above 0, it is the last to be left out, and the numbers never fall along a route.",
          since=3, rule=rules.LOCKS, most=10**9),
    Field("split", ORDER, Kind.FLAG, False, "It may be shared among several visits.",
          since=3, feature=rules.SPLIT,
          headings=(("split splittable divisible", "order delivery load allow allowed may can"),)),
    Field("min_split", ORDER, Kind.NUMBER, 0.0, "Its smallest part, in its first load dimension.",
          since=3, feature=rules.SPLIT,
          headings=(("min minimum smallest + split part", "size amount quantity qty"),)),
    Field("unlocated", ORDER, Kind.TEXT, "",
          "Why its place is unknown. It then needs no coordinates, and is left unserved.",
          since=3, feature="unlocated orders"),

    # The problem as a whole.
    Field("depot", PROBLEM, Kind.DEPOTS, 0, "The depots; by default the first place.",
          key="depots"),
    Field("speed", PROBLEM, Kind.SPEED, 1.0, "Gives travel times where no matrix does.",
          positive=True),
    Field("fleet", PROBLEM, Kind.OWN, None,
          "Vehicle types; by default as many vehicles as are needed, with no limits."),
    Field("rounding", PROBLEM, Kind.CHOICE, "none",
          "Of distances that come from x and y: `none`, `nearest` or `dimacs`."),
    Field("clock", PROBLEM, Kind.FLAG, False,
          "Times are minutes after midnight. By default true if any is written as a clock time.",
          is_label=True),
    Field("day", PROBLEM, Kind.DATE, None, "The date of that midnight.", is_label=True),
    Field("name", PROBLEM, Kind.TEXT, "", "For titles only.", is_label=True),
    Field("load_names", PROBLEM, Kind.NAMES, (), "What each load dimension is called.",
          is_label=True, feature=rules.NAMES),
    Field("load_units", PROBLEM, Kind.NAMES, (), "What each load dimension is measured in.",
          since=2, is_label=True),
    Field("warnings", PROBLEM, Kind.NAMES, (),
          "Doubts about how it was read, which every report of a plan shows.",
          since=2, is_label=True),
    Field("margin", PROBLEM, Kind.DURATION, 0.0,
          "Service starts this long before a window closes, where the window allows.",
          since=2, feature="a margin", is_option=True),
    Field("balance", PROBLEM, Kind.FLAG, False, "Searches even out the routes' work.",
          since=2, rule=rules.BALANCE, is_option=True),
    Field("profiles", PROBLEM, Kind.OWN, None,
          "By name, the `distances` and `durations` of vehicle types that have their own.",
          since=2),
    Field("preference_cost", PROBLEM, Kind.COST, None,
          "The price of each missed preference; by default that of a mean trip to one order.",
          since=3, feature="a price for preferences", is_option=True),
    Field("periods", PROBLEM, Kind.OWN, (),
          "From `start` to `end`, travel takes `factor` times as long, or has its own `durations`.",
          since=3, rule=rules.TRAFFIC),

    # Vehicle types.
    Field("name", VEHICLE, Kind.TEXT, "", "Shown in plans.", is_label=True, feature=rules.NAMES),
    Field("drivers", VEHICLE, Kind.NAMES, (), "Who drives each of them.",
          since=2, is_label=True, feature=rules.NAMES, heading="driver"),
    Field("count", VEHICLE, Kind.WHOLE, None, "How many there are; by default as many as needed.",
          least=1, most=MAX_VEHICLES),
    Field("capacity", VEHICLE, Kind.LOAD, inf, "The most on board at any time.",
          keywords=("CAPACITY", "CAPACITY")),
    Field("fixed_cost", VEHICLE, Kind.COST, 0.0, "Paid for each vehicle that is used.",
          feature=rules.COSTS, keywords=("VEHICLES_FIXED_COST", "DISPATCHINGCOST"),
          headings=(("fixed", f"cost costs per day {A_VEHICLE}"),
                    (f"cost + day daily {A_VEHICLE}", "per"))),
    Field("unit_cost", VEHICLE, Kind.COST, 1.0, "Paid for each unit of distance.",
          feature=rules.COSTS, keywords=("VEHICLES_UNIT_DISTANCE_COST", "UNITCOST"),
          is_per_distance=True,
          headings=(("cost per rate + km distance", "unit"), ("cost + unit variable", ""))),
    Field("start", VEHICLE, Kind.DEPOT, None,
          "The depot that it leaves from; by default the first.",
          heading="start depot"),
    Field("end", VEHICLE, Kind.DEPOT, None, "The depot that it returns to; by default its start.",
          heading="end depot"),
    Field("open_route", VEHICLE, Kind.FLAG, False, "It ends at its last customer.",
          feature=rules.OPEN_ROUTES),
    Field("shift_start", VEHICLE, Kind.TIME, -inf, "It leaves no earlier.", feature="shifts",
          headings=(("start from earliest early ready begin depart departure", A_SHIFT),)),
    Field("shift_end", VEHICLE, Kind.TIME, inf, "It finishes no later.", feature="shifts",
          headings=(("end finish to until latest late due", A_SHIFT),
                    ("return + time by latest", A_SHIFT))),
    Field("max_distance", VEHICLE, Kind.DISTANCE, inf, "Limit on a route's length.",
          limits="distance", feature=rules.MAX_DISTANCE, keywords=("VEHICLES_MAX_DISTANCE",),
          headings=((f"{MOST} + distance km", "route driving travel daily per day"),
                    ("range", ""))),
    Field("max_duration", VEHICLE, Kind.DURATION, inf,
          "Limit on the time from the latest feasible departure to the finish.",
          limits="duration", feature=rules.MAX_DURATION, keywords=("VEHICLES_MAX_DURATION",),
          headings=((f"{MOST} + duration time", "route shift"), (f"{MOST} + shift", "length"))),
    Field("max_work", VEHICLE, Kind.DURATION, inf, "Limit on travel plus service, without waiting.",
          limits="work", feature=rules.MAX_WORK, headings=((f"{MOST} + work working", "time"),)),
    Field("co2_empty", VEHICLE, Kind.NUMBER, 0.0,
          "Emissions for each unit of distance with no load.",
          is_label=True, feature=rules.EMISSIONS, is_per_distance=True,
          headings=(("co2 emissions + empty", "kg per km"),)),
    Field("co2_full", VEHICLE, Kind.NUMBER, 0.0, "The same at full load; linear between the two.",
          is_label=True, feature=rules.EMISSIONS, is_per_distance=True,
          headings=(("co2 emissions + full", "kg per km"),)),
    Field("max_trips", VEHICLE, Kind.WHOLE, 1, "How often it may leave a depot with a load.",
          since=2, rule=rules.TRIPS, least=1, most=10**9,
          headings=(("trips", f"{MOST} number per day"),)),
    Field("reload_time", VEHICLE, Kind.DURATION, 0.0, "What unloading and reloading takes.",
          since=2, feature="a time for reloading", needs=("max_trips", "needs max_trips above 1"),
          headings=(("reload reloading turnaround", "time duration"),)),
    Field("reload_depots", VEHICLE, Kind.DEPOTS, (), "Where it may reload; by default its start.",
          since=2, needs=("max_trips", "needs max_trips above 1"),
          headings=(("reload + depot depots at", ""),)),
    Field("breaks", VEHICLE, Kind.OWN, (), "Its driver's breaks, in their order.",
          since=2, rule=rules.BREAKS),
    Field("skills", VEHICLE, Kind.NAMES, (),
          "It serves only orders whose skills are all among these.",
          since=2, is_unordered=True, headings=(("skill skills", f"{A_VEHICLE} driver"),)),
    Field("max_stops", VEHICLE, Kind.WHOLE, None, "Limit on a route's customers.",
          since=2, limits="stops", rule=rules.MAX_STOPS, least=1, most=10**9,
          headings=((f"{MOST} + stops orders tasks jobs", "number per route"),)),
    Field("max_driving", VEHICLE, Kind.DURATION, inf, "Limit on a route's travel time.",
          since=2, limits="driving", rule=rules.MAX_DRIVING,
          headings=((f"{MOST} + driving drive travel", "time"),)),
    Field("speed", VEHICLE, Kind.SPEED, None, "Its travel times are its distances divided by this.",
          since=2, rule=rules.OWN_TRAVEL, positive=True,
          headings=(("speed kph", "km per h hr hour average avg"),)),
    Field("profile", VEHICLE, Kind.TEXT, "", "The name of its own matrices, among `profiles`.",
          since=2, rule=rules.OWN_TRAVEL, headings=(("profile", "routing"),)),
    Field("driving_cost", VEHICLE, Kind.HOURLY_COST, 0.0, "Paid for travel time.",
          since=2, rule=rules.TIME_COSTS, headings=(("driving + cost", "per hour an"),)),
    Field("service_cost", VEHICLE, Kind.HOURLY_COST, 0.0, "Paid for service, set-up and reloading.",
          since=2, rule=rules.TIME_COSTS, headings=(("service + cost", "per hour an"),)),
    Field("duration_cost", VEHICLE, Kind.HOURLY_COST, 0.0,
          "Paid from departure to finish, waiting included.",
          since=2, rule=rules.TIME_COSTS, heading="hourly cost",
          headings=(("cost rate wage pay + hour hourly hr", "per an shift driver"),)),
    Field("overtime_after", VEHICLE, Kind.DURATION, inf, "The duration at which overtime begins.",
          since=2, needs=("overtime_cost", "needs an overtime_cost; a firm limit is max_duration"),
          headings=(("overtime + after from", ""),)),
    Field("overtime_cost", VEHICLE, Kind.HOURLY_COST, 0.0, "Paid on top, for overtime.",
          since=2, rule=rules.TIME_COSTS,
          needs=("overtime_after", "needs overtime_after, to say when overtime begins"),
          headings=(("overtime + cost", "per hour an extra"),)),
    Field("territory", VEHICLE, Kind.NAMES, (), "Where it usually works; by default anywhere.",
          since=3, feature="territories", is_unordered=True),

    # Breaks.
    Field("length", BREAK, Kind.DURATION, nan, "How long it lasts. It must be given.", since=2),
    Field("windows", BREAK, Kind.WINDOWS, (), "It starts in one of them, on every route.", since=2),
    Field("max_load", BREAK, Kind.LOAD, inf, "The most that may be on board.", since=2),
    Field("after", BREAK, Kind.DURATION, inf,
          "Instead of windows: it is due after this much work without one.", since=2,
          positive=True),
    Field("name", BREAK, Kind.TEXT, "", "Shown in plans.", since=2, is_label=True),
)
# fmt: on


def _by_name(*owners: Owner) -> dict[str, Field]:
    return {field.name: field for field in FIELDS if field.on in owners}


def described(fields: dict[str, Field]) -> Callable[[Class], Class]:
    """Return a decorator that lists these fields in a class's docstring, for `help`."""

    def describe(cls: Class) -> Class:
        lines = (f"    {name}: {field.doc}" for name, field in fields.items())
        cls.__doc__ = "\n".join([cleandoc(cls.__doc__ or ""), "", "Args:", *lines])
        return cls

    return describe


PROBLEM_FIELDS, PLACE_FIELDS = _by_name(PROBLEM), _by_name(PLACE, ORDER)
VEHICLE_FIELDS, BREAK_FIELDS = _by_name(VEHICLE), _by_name(BREAK)
# By the total of a route that each limits, such as "distance".
ROUTE_LIMITS = {field.limits: field for field in FIELDS if field.limits}

"""The words that sheets of orders and of vehicles are written in.

Most fields' headings come from the table of fields. Those here have readers of their own.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from gpu_ialns.formats.sheets.headings import (
    LOOSE,
    NAMED,
    HeadingPattern,
    Vocabulary,
    plain_text,
    words,
)
from gpu_ialns.model import PLACE_FIELDS, VEHICLE_FIELDS, Field, Kind, rules
from gpu_ialns.model.bindings import FROM_DEPOT, PREFERRED_DRIVER
from gpu_ialns.model.fields import A_SHIFT, A_VEHICLE, MOST
from gpu_ialns.model.relations import ONE_OF

_TIE_RULES = {rules.BINDINGS, rules.PREFERENCES, *rules.RELATIONS}
TIES = {name: field for name, field in PLACE_FIELDS.items() if field.rule in _TIE_RULES}
# These fields have readers and writers of their own, and their kinds do not matter.
_OWN_OF_ORDERS = {"ids", "coordinates", "details", "delivery", "pickup", "shipments"}
_OWN_OF_ORDERS |= {"ready", "due", "windows", "service", *TIES}
_OWN_OF_FLEET = {"name", "drivers", "count", "capacity", "start", "end", "open_route", "breaks"}
_OWN_OF_FLEET |= {"territory"}
_KINDS_WITH_NO_COLUMN = (Kind.CHOICE, Kind.DATE, Kind.WINDOWS, Kind.LOAD, Kind.OWN)


def _ordinary(fields: Iterable[Field], but: Collection[str]) -> list[Field]:
    return [f for f in fields if f.kind not in _KINDS_WITH_NO_COLUMN and f.name not in but]


def patterns_of(fields: Iterable[Field]) -> Iterator[HeadingPattern]:
    for field in (field for field in fields if field.kind is not Kind.BY_TYPE):
        name = field.key if field.kind is Kind.OWN else field.name
        for needs, may in (*field.headings, (" + ".join(words(field.heading)), "")):
            yield HeadingPattern(name, needs, may)


# A column that is headed `Site` holds a name or an address, so that field has none.
_OF_ORDERS = _ordinary(PLACE_FIELDS.values(), but={*_OWN_OF_ORDERS, "site", "unlocated"})
_OF_FLEET = _ordinary(VEHICLE_FIELDS.values(), but=_OWN_OF_FLEET)
# Lists of names that an order asks of its vehicle. They count only if both sheets have them.
MATCHED = [f.name for f in _OF_ORDERS if f.kind is Kind.NAMES and f.name in VEHICLE_FIELDS]
IN_BOTH = [*MATCHED, "territory"]
# The lengths of time that are spent at a stop.
STAYS = ("service", *(f.name for f in _OF_ORDERS if f.kind is Kind.DURATION and f.default == 0))

ID_WORDS = "id no nr num number ref reference code"
_ORDER = "order stop job task visit delivery shipment consignment"
_CUSTOMER = "customer cust client location account"
PLACE = "gps geo decimal customer stop delivery dropoff destination location address site"
PLACE += " ship shipping to"
WHEN = "time window tw slot delivery deliver dropoff service visit arrival arrive complete 1"
WHEN += " requested preferred required available"
_OPENS = "ready earliest early open opens opening from start begin after"
_CLOSES = "due latest late close closes closing to until till end finish before by deadline"
_SERVICE = "service duration dwell unload unloading handling"
_DELIVERY = "delivery deliveries deliver delivered demand load drop dropoff linehaul outbound"
_PICKUP = "pickup pickups collect collection collections return returns backhaul empties inbound"
_VAGUELY_WHEN = f"{WHEN} date datetime pickup collection collect"
_WHOSE_TIME = f"{WHEN} order stop job task customer site appointment hour datetime"
_ORDINALS = {2: "2 second 2nd", 3: "3 third 3rd"}
_FURTHER_PATTERNS = [
    HeadingPattern(f"{field}_{number}", f"{needs} + {ordinal}", WHEN)
    for number, ordinal in _ORDINALS.items()
    for field, needs in (("window", "window tw slot"), ("ready", _OPENS), ("due", _CLOSES))
]
FURTHER_WINDOWS = [pattern.meaning.field for pattern in _FURTHER_PATTERNS]
CLOSED_FIELDS = ("closed", "closed_from", "closed_to")
POSITIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))  # in the order of preference
POSITION_FIELDS = ("lat", "lon", "x", "y", "coordinates")
# A row with two places has these once more for the first of them, as in `origin_lat`.
ORIGIN = "origin"
DESTINATION = "destination"
SIDES = {
    ORIGIN: "origin orig pickup pick collection collect source src sender shipper loading pu o",
    DESTINATION: "destination dest dst dropoff drop delivery deliver target recipient receiver "
    "consignee unloading do d",
}
# These columns pass through, and are read only to find places. Each has its part of an address.
ADDRESS_FIELDS = {"address": "street", f"{ORIGIN}_address": "street", "house_number": "number"}
ADDRESS_FIELDS |= {part: part for part in ("postcode", "town", "state", "country")}
ADDRESS_FIELDS["customer"] = ""
# A column that is chosen as one of these takes that heading, by which the reports know it.
CONTACT_FIELDS = ("name", "phone", "note", "address", "house_number", "postcode", "town")
_MAIN_STOP_FIELDS = (*POSITION_FIELDS, "ready", "due", "window", "service")
STOP_FIELDS = (*_MAIN_STOP_FIELDS, *CLOSED_FIELDS, *FURTHER_WINDOWS, "date", *STAYS[1:])

_ASSIGNED = f"assigned allocated fixed required named only to name {ID_WORDS}"
_A_DRIVER = "driver fahrer chauffeur"
_A_TERRITORY = "territory territories zone zones area areas region regions district gebiet"
_A_ROUTE = f"route routes run {A_VEHICLE} vehicles vans driver drivers"
_TIE_PATTERNS = [
    *(HeadingPattern(name, " + ".join(words(f.heading)), rank=NAMED) for name, f in TIES.items()),
    HeadingPattern("vehicle", f"{A_VEHICLE} fahrzeug", f"{_ASSIGNED} reg registration plate"),
    # A number under these is no vehicle's.
    HeadingPattern("vehicle", f"{A_VEHICLE} vehicles vans", "allowed required type types", LOOSE),
    HeadingPattern("driver", f"{_A_DRIVER} drivers", f"{_ASSIGNED} allowed names"),
    HeadingPattern("driver", "assigned + to", rank=LOOSE),
    HeadingPattern(FROM_DEPOT, "depot depots warehouse hub", f"{_ASSIGNED} from start home"),
    HeadingPattern("territory", _A_TERRITORY, f"delivery sales driver name {ID_WORDS}"),
    HeadingPattern(
        PREFERRED_DRIVER,
        f"preferred prefer preference usual regular + {_A_DRIVER} drivers {A_VEHICLE}",
        "name",
    ),
    HeadingPattern("position", "position", "route stop on"),
    HeadingPattern("position", "first + last", "or stop drop"),
    HeadingPattern("together", "together", "keep deliver group name id"),
    HeadingPattern("together", f"same + {_A_ROUTE}", "on group name id"),
    HeadingPattern("apart", "apart", "keep group groups name id"),
    HeadingPattern("apart", f"separate different + {_A_ROUTE}", "on group groups name id"),
    HeadingPattern(ONE_OF, "one + of only", "group name id"),
    HeadingPattern(ONE_OF, "alternative alternatives + group", "name id"),
    HeadingPattern("after", "after follows", f"comes must come deliver visit {_ORDER} id no"),
    HeadingPattern("after", "predecessor predecessors preceded", "by id ids"),
]

ORDERS = Vocabulary(
    [
        HeadingPattern("id", ID_WORDS, f"{_ORDER} {_CUSTOMER} node external"),
        HeadingPattern("id", "order node"),
        HeadingPattern(
            "type", "type kind role activity", "stop node location order job task visit"
        ),
        HeadingPattern(
            "coordinates", "lat latitude + lon lng long longitude", f"{PLACE} and coordinates"
        ),
        HeadingPattern("coordinates", "x + y", "coord coords coordinates"),
        HeadingPattern("x", "x easting", "coord coordinate"),
        HeadingPattern("y", "y northing", "coord coordinate"),
        HeadingPattern("lat", "lat latitude", PLACE),
        HeadingPattern("lon", "lon lng long longitude", PLACE),
        HeadingPattern("coordinates", "coordinates coords gps geolocation", PLACE),
        HeadingPattern("window", "open opening business delivery receiving + hours times"),
        HeadingPattern("window", "window tw slot", f"{WHEN} pickup collection"),
        HeadingPattern("window", "from start + to end until", WHEN),
        HeadingPattern("ready", "not + before", WHEN),
        HeadingPattern("due", "not + after", WHEN),
        HeadingPattern("due", "latest", f"{WHEN} start"),
        HeadingPattern("ready", "no not + earlier + than", WHEN),
        HeadingPattern("due", "no not + later + than", WHEN),
        HeadingPattern("ready", _OPENS, WHEN),
        HeadingPattern("due", _CLOSES, WHEN),
        HeadingPattern("ready", _OPENS, _VAGUELY_WHEN, LOOSE),
        HeadingPattern("due", _CLOSES, _VAGUELY_WHEN, LOOSE),
        HeadingPattern("ready", _OPENS, _WHOSE_TIME, LOOSE),
        HeadingPattern("due", _CLOSES, _WHOSE_TIME, LOOSE),
        HeadingPattern(
            "date", "date day weekday", f"{WHEN} scheduled planned route ship pickup collection"
        ),
        HeadingPattern("service", _SERVICE, f"{_ORDER} time at estimated"),
        HeadingPattern("service", "stop site + time minutes mins", "at on per estimated"),
        *patterns_of([VEHICLE_FIELDS["speed"]]),
        *_FURTHER_PATTERNS,
        *patterns_of([*_OF_ORDERS, PLACE_FIELDS["shipments"]]),
        # Other headings for these are told by the columns beside them, and by their values.
        *(
            HeadingPattern(field, field.replace("_", " + "))
            for field in ("shipment", *CLOSED_FIELDS)
        ),
        *(
            HeadingPattern(f"{ORIGIN}_{field}", f"{ORIGIN} + {field}")
            for field in _MAIN_STOP_FIELDS
        ),
    ],
    loads=[HeadingPattern("delivery", _DELIVERY), HeadingPattern("pickup", _PICKUP, "demand load")],
    ordinary=_OF_ORDERS,
    own=_OWN_OF_ORDERS,
    measured=("speed", "x", "y", f"{ORIGIN}_x", f"{ORIGIN}_y"),
    ties=_TIE_PATTERNS,
    passing=dict.fromkeys([*CONTACT_FIELDS, *ADDRESS_FIELDS]),
)

_TODAY = f"is today driver {A_VEHICLE}"
CO2_AT_ANY_LOAD = "co2_per_distance"
BREAKS = {"break": "break lunch", "break_2": f"break + {_ORDINALS[2]}"}
_BREAK_PARTS = {
    "": ("", "length duration time"),
    "_window": ("+ window windows between", "time start"),
    "_from": ("+ from earliest", "start window"),
    "_to": ("+ to until latest by", "start window"),
    "_start": ("+ start starts begin at", "time tw"),
    "_end": ("+ end ends finish", "time at tw window"),
    "_after": ("+ after every", "work working"),
    "_max_load": (f"+ {MOST} + load", ""),
}
_BREAK_PATTERNS = [
    HeadingPattern(name + part, f"{words_of_break} {needs}", f"1 {may}")
    for name, words_of_break in BREAKS.items()
    for part, (needs, may) in _BREAK_PARTS.items()
]
BREAK_COLUMNS = [pattern.meaning.field for pattern in _BREAK_PATTERNS]

FLEET = Vocabulary(
    [
        HeadingPattern("type", "type kind class", A_VEHICLE),
        HeadingPattern(
            "count", "count number vehicles available quantity qty", "num no vans trucks is today"
        ),
        HeadingPattern("count", f"count + {A_VEHICLE}"),
        HeadingPattern(
            "name", f"name id reg registration plate {A_VEHICLE}", "no number licence license"
        ),
        HeadingPattern("driver", "driver drivers", "name names"),
        *patterns_of(_OF_FLEET),
        HeadingPattern("territory", _A_TERRITORY, f"delivery home driver {A_VEHICLE}", LOOSE),
        HeadingPattern(CO2_AT_ANY_LOAD, "co2 emissions + km", "kg per"),
        HeadingPattern("shift", "shift hours window tw availability", A_SHIFT, LOOSE),
        HeadingPattern("end_depot", "end finish return + depot location"),
        HeadingPattern("start_depot", "depot base", "start home"),
        HeadingPattern("start_depot", "start + location"),
        HeadingPattern(
            "active", "active enabled operational roadworthy aktiv actief actif activo", _TODAY
        ),
        HeadingPattern("active", "in + service use operation", _TODAY),
        HeadingPattern("active", "on + duty", _TODAY),
        HeadingPattern("active", "status state use working", _TODAY, LOOSE),
        HeadingPattern("inactive", "inactive disabled unavailable broken absent", f"{_TODAY} down"),
        HeadingPattern(
            "inactive", "out off not + service order road duty active available", _TODAY
        ),
        HeadingPattern("inactive", "repair maintenance workshop", f"{_TODAY} under", LOOSE),
        *_BREAK_PATTERNS,
    ],
    loads=[HeadingPattern("capacity", "capacity cap payload load max maximum", "limit carrying")],
    ordinary=_OF_FLEET,
    own=_OWN_OF_FLEET,
    measured=[CO2_AT_ANY_LOAD],
)

CUSTOMER_WORDS = set(_CUSTOMER.split())
DEPOT_WORDS = {"depot", "warehouse", "hub", "base", "hq"}
_YES = "true yes y x ✓ ✔ 1 ja j wahr oui vrai si sí sì sim"
_NO = "false no n 0 none n/a - nein falsch nee non faux não"
YES, NO = {*_YES.split()}, {"", *_NO.split()}
# Under such a heading, times or ticks mean the opposite of what they usually do.
_NEGATION = re.compile(
    r"\b(not?|non|never|cannot|(can|don|won) ?t|without|outside|off|out|nicht|keine?|niet|geen|pas|"
    r"sauf)\b|\b(clos|shut|unav|unab|imposs|except|exclu|avoid|forbid|prohib|restrict|block|ban|"
    r"black|busy|away|absen|quiet|lunch|break|ferm|cerr|cierr|chius|gesl|fech)|paus|schl[io]e?ss|"
    r"sperr|ruhe|verbot"
)


def is_negated(heading: str) -> bool:
    return bool(_NEGATION.search(plain_text(heading).replace("drop off", "dropoff")))


def says_total(cells: Sequence[str]) -> bool:
    """Return whether a row that is not blank begins with a word such as `Total`."""
    return words(next(filter(None, cells))) in (["total"], ["totals"], ["sum"], ["grand", "total"])

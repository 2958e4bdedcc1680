"""What sheets call their columns, and what a heading therefore means."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 60),
    **dict.fromkeys(("min", "mins", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hours"), 60.0),
}
KILOMETRES_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344, "miles": 1.609344}

# Units of load, each with its dimension and its usual spelling.
_LOAD_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kilos"), ("weight", "kg")),
    **dict.fromkeys(("lb", "lbs"), ("weight", "lb")),
    **dict.fromkeys(("t", "tonnes", "tons"), ("weight", "t")),
    **dict.fromkeys(("m3", "cbm"), ("volume", "m3")),
    **dict.fromkeys(("l", "litres", "liters"), ("volume", "l")),
}
_COUNTED = ("pallets", "crates", "cases", "boxes", "parcels", "kegs", "cages", "pieces", "units")
_DIMENSIONS = {"weight": "weight", "mass": "weight", "volume": "volume", "vol": "volume"} | {
    word: word for word in _COUNTED
}
_AMOUNT_WORDS = {"amount", "quantity", "qty"}
_FILLERS = {"in", "of", "to", "total", "order", "gross", "vehicle", "van", "truck"}
_OTHER_UNITS = {"deg", "degrees", "eur", "usd", "gbp", "hhmm"}

# Ranks: where two columns could give one field, the lower rank is used.
CHOSEN, NAMED, SYNONYM, BARE_DIMENSION, BARE_AMOUNT = range(-1, 4)


class Meaning(NamedTuple):
    """What a heading says about its column."""

    field: str
    rank: int = NAMED
    dimension: str = ""  # of a load
    unit: str = ""


@dataclass(frozen=True)
class Vocabulary:
    """The fields of one kind of sheet, each with its synonyms separated by spaces."""

    fields: Mapping[str, str]
    loads: Mapping[str, str]  # with a column for each dimension; a bare `weight` is the first

    def meaning(self, heading: str) -> Meaning | None:
        role, colon, dimension = heading.partition(":")
        if colon and dimension.strip() and role.strip().lower() in self.loads:
            return Meaning(role.strip().lower(), NAMED, dimension.strip())
        parts = words(heading)
        if found := _look_up(parts, self.fields):
            return found
        if parts and parts[-1] in {*MINUTES_IN, *KILOMETRES_IN, *_OTHER_UNITS}:
            stem = [word for word in parts[:-1] if word != "in"]
            if found := _look_up(stem, self.fields):
                return found._replace(unit=parts[-1])
        return self._load(parts)

    def _load(self, parts: list[str]) -> Meaning | None:
        dimension, unit = "", ""
        rest: list[str] = []
        for word in parts:
            if word in _LOAD_UNITS:
                dimension, unit = dimension or _LOAD_UNITS[word][0], _LOAD_UNITS[word][1]
            elif word in _DIMENSIONS:
                dimension = _DIMENSIONS[word]
            elif word.isdigit() and rest:
                dimension = word
            elif word not in _AMOUNT_WORDS | _FILLERS:
                rest.append(word)
        if rest:
            found = _look_up(rest, self.loads)
            return found and found._replace(dimension=dimension, unit=unit)
        if dimension and parts not in (["t"], ["l"]):
            return Meaning(next(iter(self.loads)), BARE_DIMENSION, dimension, unit)
        if _AMOUNT_WORDS.intersection(parts) and "delivery" in self.loads:
            return Meaning("delivery", BARE_AMOUNT)
        return None


def words(heading: str) -> list[str]:
    """`Ready Time`, `ready_time` and `readyTime` all give ready, time."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading[:200]))
    return re.findall(r"[^\W_]+", spaced.casefold().replace("hh:mm", "hhmm"))


def says_total(cells: Sequence[str]) -> bool:
    """Whether a row that is not blank begins with a word such as `Total`."""
    return words(next(filter(None, cells))) in (["total"], ["totals"], ["sum"], ["grand", "total"])


def _look_up(parts: list[str], fields: Mapping[str, str]) -> Meaning | None:
    key = "".join(parts)
    for field, synonyms in fields.items():
        if key == field.replace("_", ""):
            return Meaning(field)
        if key in synonyms.split():
            return Meaning(field, SYNONYM)
    return None


ORDERS = Vocabulary(
    fields={
        "id": "orderid orderno ordernumber order stopid jobid customerid customerno custno custid "
        "customernumber clientid nodeid node locationid ref reference no nr number code",
        "type": "kind role stoptype nodetype locationtype ordertype",
        "x": "xcoord xcoordinate coordx easting",
        "y": "ycoord ycoordinate coordy northing",
        "lat": "latitude gpslat",
        "lon": "longitude lng long gpslon gpslng",
        "ready": "readytime earliest earliesttime earliestarrival earlieststart open opens opening "
        "opentime openingtime from timefrom start starttime windowstart windowopen windowfrom "
        "twstart twearly twopen timewindowstart notbefore",
        "due": "duetime duedate latest latesttime latestarrival lateststart close closes closing "
        "closetime closingtime to until timeto end endtime deadline windowend windowclose windowto "
        "twend twlate twclose timewindowend notafter",
        "window": "timewindow deliverywindow timeslot openinghours",
        "service": "servicetime serviceduration duration stoptime stopduration dwell dwelltime "
        "unloadtime unloadingtime",
        "speed": "speedkmh",
        "penalty": "prize skippenalty droppenalty skipcost",
    },
    loads={
        "delivery": "deliveries deliver delivered deliverydemand demand load drop dropoff linehaul "
        "outbound",
        "pickup": "pickups pickupdemand collect collection collections return returns backhaul "
        "empties inbound",
    },
)

FLEET = Vocabulary(
    fields={
        "type": "name vehicle vehicletype vehiclename vehicleid id",
        "count": "number vehicles available numberofvehicles numavailable quantity qty",
        "fixed_cost": "fixed costpervehicle costperday daycost dailycost",
        "unit_cost": "costperkm costkm perkm costperdistance costperunitdistance distancecost "
        "unitdistancecost variablecost",
        "shift_start": "shiftfrom starttime earliest earlieststart ready from twearly",
        "shift_end": "shiftto endtime latest latestend due until to twlate",
        "start_depot": "depot homedepot base startlocation",
        "end_depot": "returndepot endlocation",
        "max_distance": "maximumdistance distancelimit maxkm range",
        "max_duration": "maximumduration durationlimit maxtime maxroutetime",
        "max_work": "maximumwork",
        "co2_empty": "emissionsempty co2emptykgkm",
        "co2_full": "emissionsfull co2fullkgkm",
    },
    loads={"capacity": "cap payload load maxload max maximum loadcapacity"},
)

CONSTRAINT_WORDS = re.compile(
    r"\b(skill|priorit|capacit|vehicle|driver|truck|van\b|max|min\b|minim|limit|window|tw\b|time|"
    r"hours|date|day\b|break|shift|before|after|sequence|preced|requir|must|optional|allow|forbid|"
    r"restrict|zone|temperature|chill|frozen|refrig|hazard|weight|volume|pallet|height|length|"
    r"width|qty|quantity|amount|demand|load|deliver|pick|ready|due|open|clos|earl|late|start|end\b|"
    r"service|duration|depot|speed|cost|release|lift)"
)
DESCRIPTIVE_WORDS = re.compile(r"\b(address|name|note|comment|instruction|phone|contact)")

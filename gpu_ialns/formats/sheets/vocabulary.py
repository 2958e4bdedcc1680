"""The words that sheets of orders and of vehicles are written in."""

from collections.abc import Sequence

from gpu_ialns.formats.sheets.headings import LOOSE, Rule, Vocabulary, words

_NUMBER = "id no nr num number ref reference code"
_ORDER = "order stop job task visit delivery shipment consignment"
_CUSTOMER = "customer cust client location account"
_PLACE = "gps geo decimal customer stop delivery dropoff destination location address site"
_WHEN = "time window tw slot delivery deliver dropoff service visit arrival arrive complete 1"
_WHEN += " requested preferred required available"
_OPENS = "ready earliest early open opens opening from start begin after"
_CLOSES = "due latest late close closes closing to until till end finish before by deadline"
_VAGUELY_WHEN = f"{_WHEN} date datetime pickup collection collect"

ORDERS = Vocabulary(
    [
        Rule("id", _NUMBER, f"{_ORDER} {_CUSTOMER} node external"),
        Rule("id", "order node"),
        Rule("type", "type kind role activity", "stop node location order job task visit"),
        Rule("coordinates", "lat latitude + lon lng long longitude", f"{_PLACE} and coordinates"),
        Rule("coordinates", "x + y", "coord coords coordinates"),
        Rule("x", "x easting", "coord coordinate"),
        Rule("y", "y northing", "coord coordinate"),
        Rule("lat", "lat latitude", _PLACE),
        Rule("lon", "lon lng long longitude", _PLACE),
        Rule("coordinates", "coordinates coords gps geolocation", _PLACE),
        Rule("window", "open opening business delivery receiving + hours times"),
        Rule("window", "window tw slot", f"{_WHEN} pickup collection"),
        Rule("window", "from start + to end until", _WHEN),
        Rule("ready", "not + before", _WHEN),
        Rule("due", "not + after", _WHEN),
        Rule("due", "latest", f"{_WHEN} start"),
        Rule("ready", _OPENS, _WHEN),
        Rule("due", _CLOSES, _WHEN),
        Rule("ready", _OPENS, _VAGUELY_WHEN, LOOSE),
        Rule("due", _CLOSES, _VAGUELY_WHEN, LOOSE),
        Rule("date", "date day weekday", f"{_WHEN} scheduled planned route ship pickup collection"),
        Rule("service", "service duration dwell unload unloading", f"{_ORDER} time at estimated"),
        Rule("service", "stop site + time minutes mins", "at on per estimated"),
        Rule("speed", "speed", "km h kmh kph average"),
        Rule("penalty", "penalty prize", "skip drop"),
        Rule("penalty", "skip + cost"),
    ],
    loads=[
        Rule(
            "delivery",
            "delivery deliveries deliver delivered demand load drop dropoff linehaul outbound",
        ),
        Rule(
            "pickup",
            "pickup pickups collect collection collections return returns backhaul empties inbound",
            "demand load",
        ),
    ],
)

_VEHICLE = "vehicle van truck lorry"
_SHIFT = "shift time tw work working driver"
_MOST = "max maximum limit"

FLEET = Vocabulary(
    [
        Rule("type", "type kind class", _VEHICLE),
        Rule("count", "count number vehicles available quantity qty", "num no vans trucks"),
        Rule("count", f"count + {_VEHICLE}"),
        Rule("name", f"name id reg registration plate {_VEHICLE}", "no number licence license"),
        Rule("driver", "driver drivers", "name names"),
        Rule("fixed_cost", "fixed", f"cost per day {_VEHICLE}"),
        Rule("fixed_cost", f"cost + day daily {_VEHICLE}", "per"),
        Rule("unit_cost", "cost per + km distance", "unit"),
        Rule("unit_cost", "cost + unit variable"),
        Rule("shift_start", "start from earliest early ready", _SHIFT),
        Rule("shift_end", "end finish to until latest late due", _SHIFT),
        Rule("end_depot", "end finish return + depot location"),
        Rule("start_depot", "depot base", "start home"),
        Rule("start_depot", "start + location"),
        Rule("max_distance", f"{_MOST} + distance km", "route"),
        Rule("max_distance", "range"),
        Rule("max_work", f"{_MOST} + work working", "time"),
        Rule("max_duration", f"{_MOST} + duration time", "route shift"),
        Rule("co2_empty", "co2 emissions + empty", "kg per km"),
        Rule("co2_full", "co2 emissions + full", "kg per km"),
    ],
    loads=[Rule("capacity", "capacity cap payload load max maximum")],
)

CUSTOMER_WORDS = set(_CUSTOMER.split())
DEPOT_WORDS = {"depot", "warehouse", "hub", "base", "hq"}
ADDRESS_WORDS = {"address", "street", "postcode", "postal", "zip", "city", "town"}
YES = {"true", "yes", "y", "x", "✓", "1"}
NO = {"false", "no", "n", "0", "none", "n/a", "-", ""}


def says_total(cells: Sequence[str]) -> bool:
    """Whether a row that is not blank begins with a word such as `Total`."""
    return words(next(filter(None, cells))) in (["total"], ["totals"], ["sum"], ["grand", "total"])

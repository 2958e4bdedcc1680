"""What the page calls the fields that a column may give."""

from collections.abc import Iterable

from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import Vocabulary
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS

# Fields go by their words. The page lists the usual ones first.
_USUAL = {
    ORDERS: {
        "id": "order id",
        "type": "kind of stop",
        "lat": "latitude",
        "lon": "longitude",
        "coordinates": "latitude and longitude",
        "delivery": "amount to deliver",
        "pickup": "amount to collect",
        "name": "customer's name",
        "phone": "phone",
        "note": "note for the driver",
        "address": "address",
        "postcode": "postcode",
        "town": "town",
        "ready": "earliest time",
        "due": "latest time",
        "window": "time window",
        "service": "time at the stop",
        "date": "day",
    },
    FLEET: {
        "type": "kind of vehicle",
        "name": "vehicle's name",
        "driver": "driver",
        "count": "how many",
        "capacity": "capacity",
        "shift start": "leaves from",
        "shift end": "back by",
        "shift": "working hours",
        "break": "length of the break",
    },
}
_RARE = {
    "customer": "customer's number",
    "state": "state or county",
    "position": "first or last",
    "after": "after which order",
    "penalty": "price of leaving it out",
    "ship to": "id of its delivery",
    "shipment": "shipment's id",
    "from depot": "from which depot",
    "one of": "group of alternatives",
    "locked order": "locked place on the route",
    "split": "may be shared",
    "min split": "smallest share",
    "unit cost": "cost per km",
    "duration cost": "cost per hour",
    "co2 per distance": "CO₂ per km",
    "profile": "kind of roads",
}
_WORDS = {"origin": "pickup's"} | {
    name: _USUAL[ORDERS][name] for name in ("lat", "lon", "ready", "due", "service")
}
_LOADS = {"delivery": "{} to deliver", "pickup": "{} to collect", "capacity": "capacity in {}"}
_USUAL_AMOUNTS = ("weight", "volume", "pallets")


def field_of(column: Column) -> str:
    """Return the column's field, as a correction names it."""
    name, dimension = column.field.removesuffix("_by_type"), column.meaning.dimension
    return f"{name}: {dimension}" if dimension else name


def title_of(field: str, vocabulary: Vocabulary = ORDERS) -> str:
    name, _, dimension = field.partition(": ")
    if dimension:
        return _LOADS.get(name, f"{title_of(name, vocabulary)}: {{}}").format(dimension)
    words = _WORDS if vocabulary is ORDERS else {"co2": "CO₂"}
    plain = " ".join(words.get(word, word) for word in name.split("_"))
    return (_RARE | _USUAL[vocabulary]).get(name.replace("_", " "), plain)


def choices(
    vocabulary: Vocabulary, amounts: Iterable[str], taken: Iterable[str]
) -> dict[str, dict]:
    """Return the titles of all that a column may be given, by their fields, in two groups."""
    kinds = [*filter(None, amounts), *_USUAL_AMOUNTS]
    usual = []
    for field in (name.replace(" ", "_") for name in _USUAL[vocabulary]):
        usual += [field, *(f"{field}: {kind}" for kind in kinds if field in _LOADS)]
    rare = [field for field in (*vocabulary.fields, *taken) if field and field not in usual]
    return {
        group: {field: title_of(field, vocabulary) for field in fields}
        for group, fields in (("Usual", usual), ("Others", rare))
    }

"""`/offer`: where an order would fit in each slot, and the day with it in the best."""

from typing import Any, NamedTuple

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record, ValueKind, is_id, nullable
from gpu_ialns.formats.json_schemas import (
    FIGURE,
    FLAG,
    ID,
    TEXT,
    WHOLE,
    array_of,
    described,
    or_null,
    pair_of,
    record,
)
from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.problems.problem_json.new_order import with_new_order
from gpu_ialns.formats.problems.problem_json.writing import with_places_of
from gpu_ialns.judge.sharing import day_of
from gpu_ialns.model import Id
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.planning.offers.offer import best_of, offer
from gpu_ialns.planning.offers.offer_json import offers_to_dict
from gpu_ialns.planning.offers.slots import Slot, read_slot
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, load_json, require_size
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.programs.envelope import PLAN, PROBLEM, Envelope, Within, documented
from gpu_ialns.server.programs.given import GivenPlan, GivenProblem
from gpu_ialns.server.settings import TooLargeError, Work
from gpu_ialns.server.worker import Report

MOST_SLOTS = 200  # Offers cannot be stopped, and have no time limit.

_PLACE = PROBLEM.schema["properties"]["places"]["items"]
_ORDER = ValueKind(
    "an id, a place, or a list of a shipment's two places",
    lambda order: is_id(order) or isinstance(order, Record | list),
    {"oneOf": [ID, _PLACE, array_of(_PLACE, minItems=1, maxItems=2)]},
)
_SLOTS = ValueKind(
    "a list of slots",
    json_file.LIST.accepts,
    array_of({"oneOf": [TEXT, pair_of(nullable("number", "string"))]}, maxItems=MOST_SLOTS),
)
_ENVELOPE = Envelope(
    "OfferRequest",
    {
        "problem": PROBLEM,
        "plan": PLAN,
        "order": documented(_ORDER, "The id of a place on no route, or a new order."),
    },
    {
        "slots": documented(_SLOTS, 'Such as "9-11" or [540, 660]. By default, its own windows.'),
        "accept": documented(json_file.FLAG, "Also give the problem and plan of the best offer."),
    },
)
REQUEST = _ENVELOPE.schema

_OFFER = record(
    "Offer",
    "The cheapest way to serve the order in one slot. If it does not fit, `reason` says why.",
    {
        "slot": pair_of(FIGURE),
        "fits": FLAG,
        "extra_cost": FIGURE,
        "vehicle": or_null(WHOLE),
        **dict.fromkeys(("vehicle_name", "driver"), or_null(TEXT)),
        "position": described(or_null(WHOLE), "The order's index in `customers`."),
        "start": FIGURE,
        "customers": or_null(array_of(ID)),
        "missed": described(array_of(TEXT), "The order's preferences that this vehicle misses."),
        "reason": TEXT,
    },
)
_ACCEPTED = record(
    "Accepted",
    "The problem in which the order has its slot, and the plan that serves it.",
    {"problem": PROBLEM.schema, "plan": json_schema.PLAN},
)
ANSWER = record(
    "Offers",
    "One order's offers, in the order of the slots.",
    {
        "order": ID,
        "clock": FLAG,
        "offers": array_of(_OFFER),
        "best": described(or_null(WHOLE), "The index of the cheapest offer, if any fits."),
        "accepted": or_null(_ACCEPTED),
        "warnings": array_of(TEXT),
    },
)


class Offering(NamedTuple):
    given: GivenProblem
    plan: GivenPlan
    with_order: GivenProblem | None  # if the order is new
    order: Id
    slots: list[Slot]
    document: Record | None  # the problem as it was sent, if the best offer is to be accepted


def read(work: Work, body: bytes, _query: Query, _: Report) -> Offering:
    document, source = load_json(body)
    values = _ENVELOPE.values(document, source)
    given = GivenProblem.read(work, values["problem"], Within(source, "problem"))
    plan = GivenPlan.read(values["plan"], source, "plan", given.problem)
    order, with_order = values["order"], None
    if not is_id(order):
        grown = with_new_order(given.problem, order, awaits_roads=given.on_roads)
        require_size(grown, work.limits)
        order, with_order = grown.ids[len(given.problem.ids)], given._replace(problem=grown)
    if len(typed := values.get("slots", ())) > MOST_SLOTS:
        raise TooLargeError(f"there are {len(typed):,} slots, and this server takes {MOST_SLOTS}")
    slots = [read_slot((with_order or given).problem, slot) for slot in typed]
    sent = values["problem"] if values.get("accept") else None
    return Offering(given, plan, with_order, order, slots, sent)


def lane(offering: Offering) -> Lane:
    return lanes.for_judging(offering.plan.tasks(offering.given.problem))


def run(work: Work, offering: Offering, report: Report) -> bytes:
    given, (stored, notes), with_order, order, slots, sent = offering
    problem = given.with_travel(work, report)
    plan = stored.judged(problem)  # A further row may shift the vehicles' numbers.
    if with_order:
        problem = with_order.with_travel(work, report)
    problem = with_warnings(problem, stored.warnings)

    offers = offer(problem, plan, order, slots or None)
    best, accepted = best_of(offers), dict[str, Any]()
    if best and sent:
        orders, booked = best.accept()
        accepted = {"problem": with_places_of(sent, orders), "plan": plan_to_dict(orders, booked)}
    answer = offers_to_dict(day_of(problem, plan), offers)
    answer |= {"best": best and offers.index(best), "accepted": accepted or None}
    return as_json(answer | {"warnings": [*problem.warnings, *notes]})

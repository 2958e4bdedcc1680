"""Offers in JSON's types."""

from collections.abc import Sequence
from typing import Any

from gpu_ialns.model import Problem
from gpu_ialns.model.vehicles import driver_of
from gpu_ialns.planning.offers.offer import Offer
from gpu_ialns.report.json_values import plain


def offers_to_dict(problem: Problem, offers: Sequence[Offer]) -> dict[str, Any]:
    """Return one order's offers. The problem must have that order, for its vehicles' numbers."""
    entries = [_entry(problem, offer) for offer in offers]
    return plain({"order": offers[0].order, "clock": problem.clock, "offers": entries})


def _entry(problem: Problem, offer: Offer) -> dict[str, Any]:
    route = offer.route
    return {
        "slot": offer.slot,
        "fits": offer.fits,
        "extra_cost": offer.extra_cost,
        "vehicle": offer.vehicle,
        "vehicle_name": route and problem.fleet[route.vehicle_type].name,
        "driver": route and driver_of(problem, route),
        "position": offer.position,
        "start": offer.start,
        "customers": route and route.visits,
        "missed": offer.missed,
        "reason": offer.reason,
    }

"""What a plan's file says of each vehicle beside its number: its type's name and its driver.

Where these disagree with the present fleet, either the fleet or the plan's numbers were edited.
We write routes in the fleet's order, so numbers out of that order were edited, and then they count.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from gpu_ialns.formats.json_file import Record, is_text, is_whole
from gpu_ialns.formats.plans.json_timetable import optional_records
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import Plan, Problem
from gpu_ialns.model.part_names import keys_in_turn
from gpu_ialns.model.plan import Vehicle, reported_vehicles
from gpu_ialns.model.roster import Matching, Roster, title

_KEYS = ("vehicle", "vehicle_type", "vehicle_name", "driver")  # as in a JSON plan's routes


def idle_to_list(plan: Plan) -> list[dict[str, object]]:
    """Return a JSON plan's `idle`: the vehicles with no route, if any is named or reported."""
    is_named = any(vehicle.name or vehicle.driver for vehicle in plan.roster)
    if not (is_named or reported_vehicles(plan.underway)):
        return []
    driving = {route.vehicle for route in plan.routes}
    idle = (vehicle for vehicle in plan.roster if vehicle.number not in driving)
    return [dict(zip(_KEYS, vehicle, strict=True)) for vehicle in idle]


def named_by_json(
    stored: StoredPlan, document: Record, source: Source, problem: Problem, notes: Notes
) -> StoredPlan:
    idle = optional_records(document, "idle", source)
    stated = [
        Vehicle(number, index if is_whole(index) and index >= 0 else None, name or "", driver or "")
        for record in [*document["routes"], *idle]
        for number, index, name, driver in [map(record.get, _KEYS)]
        if is_whole(number) and number > 0 and is_text(name or "") and is_text(driver or "")
    ]
    stated = [each for each in stated if each.type is not None or each.name or each.driver]
    stated.sort(key=lambda each: (inf if each.type is None else each.type, each.number))
    return _named(stored, stated, problem, notes)


def named_by_sheet(stored: StoredPlan, problem: Problem, notes: Notes) -> StoredPlan:
    """Return the plan with the names that most of each route's rows give its vehicle.

    They may disagree, since a stop that was moved by hand keeps its old vehicle's names.
    """
    today, depots = Roster(problem), {str(problem.ids[row]) for row in problem.depots}
    visits = [
        (name, number)
        for number, route in zip(stored.vehicles, stored.routes, strict=True)
        for name in route
        if str(name) not in depots
    ]
    keyed = zip(keys_in_turn(name for name, _ in visits), visits, strict=True)
    vehicle_of = {key: number for key, (_, number) in keyed if number not in stored.labels}
    rows = Counter(
        Vehicle(vehicle_of[name], None, row.get("vehicle type", ""), row.get("driver", ""))
        for name, row in stored.rows.items()
        if name in vehicle_of
    )
    likeliest: dict[int, Vehicle] = {}
    for vehicle in sorted(rows, key=lambda each: (-rows[each], not today.is_unchanged(each))):
        likeliest.setdefault(vehicle.number, vehicle)
    stated = [vehicle for vehicle in rows if likeliest[vehicle.number] == vehicle]
    return _named(stored, [each for each in stated if each.name or each.driver], problem, notes)


def _named(
    stored: StoredPlan, stated: Sequence[Vehicle], problem: Problem, notes: Notes
) -> StoredPlan:
    """Return the plan with its roster. `stated` is in the fleet's order, as far as is known."""
    numbers, today = [vehicle.number for vehicle in stated], Roster(problem)
    roster = tuple({vehicle.number: vehicle for vehicle in stated}.values())
    gone = Matching(problem, roster, stored.vehicles).gone.values()
    found = {(each.name, each.driver) for each in roster if each not in gone}
    # Stops that were moved to a vehicle of their own leave two routes with one name.
    duplicates = [each for each in gone if each.type is None and (each.name, each.driver) in found]
    is_edited = numbers != sorted({*numbers}) and len(duplicates) == len(gone)
    for vehicle in stated if is_edited else duplicates:
        if vehicle.number in stored.vehicles and not today.is_unchanged(vehicle):
            now = title(today[vehicle.number])
            notes(f"The plan's {title(vehicle)} is taken by its number, as {now}.")
    roster = () if is_edited else tuple(each for each in roster if each not in duplicates)
    as_planned = stored.as_planned and replace(stored.as_planned, roster=roster)
    return replace(stored, roster=roster, as_planned=as_planned)

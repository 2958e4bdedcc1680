"""Reading a problem, whichever format it is in."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from os import PathLike
from typing import TYPE_CHECKING, Any

from gpu_ialns.formats import json_file
from gpu_ialns.formats.problems import (
    dabia,
    jd,
    keywords,
    li_lim,
    sartori_buriol,
    solomon,
    split_delivery,
)
from gpu_ialns.formats.problems.distance_units import DistanceUnits
from gpu_ialns.formats.problems.options import Options, Times
from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.formats.problems.orders.reading import read_orders
from gpu_ialns.formats.problems.overrides import with_options, with_rounding, with_split
from gpu_ialns.formats.problems.problem_json import reading as problem_json
from gpu_ialns.formats.problems.speed import given_speed, split_speed
from gpu_ialns.formats.problems.vrp import reading as vrp
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath, Notes, check_rereadable, read_unless_workbook
from gpu_ialns.formats.vroom import reading as vroom
from gpu_ialns.formats.vroom.readable import readable_problem
from gpu_ialns.formats.vroom.request import Request
from gpu_ialns.model import Id, InputError, Problem, Rounding
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.preferences import has_preferences
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.model.ranges import is_single
from gpu_ialns.places.locator import Locator
from gpu_ialns.roads.roads import Roads

if TYPE_CHECKING:
    from pandas import DataFrame

_HEAD_CHARACTERS = 20_000  # A format shows itself within these, even below a long title.


@collector_paused()
def read(
    source: "FilePath | DataFrame",
    *,
    rounding: Rounding | None = None,
    capacity: float | Sequence[float] | None = None,
    vehicles: int | None = None,
    speed: float | str | None = None,
    fleet: FilePath | None = None,
    margin: float | None = None,
    balance: bool = False,
    split: bool = False,
    preference_cost: float | None = None,
    depot: Id | None = None,
    depot_at: Sequence[float] | str | None = None,
    geocoder: "str | Locator | None" = None,
    geocoder_rate: float | None = None,
    places: FilePath | None = None,
    sheet: str | None = None,
    day: date | str | None = None,
    times: Times | None = None,
    columns: Mapping[str, str | None] | None = None,
    ignore: str | Sequence[str] | None = None,
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    matrix: FilePath | None = None,
    roads: "str | Mapping[str, str] | Roads | None" = None,
    profiles: Mapping[str, FilePath | Sequence[FilePath]] | None = None,
    traffic: str | Sequence[str] | None = None,
    encoding: str | None = None,
    notes: Notes | None = None,
) -> Problem:
    """Read a problem from a file, whose format is told by its content, or from a DataFrame.

    An option replaces what the file says. One that could have no effect is refused.

    Args:
        source: Wang-Chen, Solomon, Li & Lim, Sartori & Buriol, JD, VRPLIB, LKH-3, DIMACS's split
            deliveries, Dabia's JSON, a JSON problem, a request to VROOM, or a sheet.
        rounding: Of distances that come from x and y: "none", "nearest" or "dimacs".
        capacity: Of each vehicle; one number for each load dimension.
        vehicles: How many there are.
        speed: Distance for each unit of time; for each hour with clock times or lat and lon.
            Text may have a unit, as in "30 mph".
        fleet: A sheet of vehicle types.
        margin: Start each service this long before its window closes.
        balance: Searches even out the routes' work.
        split: Any order may be shared among several visits.
        preference_cost: The price of missing an order's territory or preferred driver.
        depot: The depot's id, in a sheet.
        depot_at: The depot's (lat, lon), or (x, y), or address, for a sheet.
        geocoder: The address of a Nominatim server, for a sheet's rows without coordinates.
        geocoder_rate: The most requests a second; by default 1, and no limit on loopback.
        places: A customer list with coordinates, in which such rows are looked for first.
        sheet: Which tab of a workbook.
        day: Which day's orders, of a sheet.
        times: Whether a sheet's plain numbers are "clock" times, "minutes" or "seconds".
        columns: A sheet's own headings for our columns, such as {"ready": "Opens"}. With None,
            no column is taken for that one.
        ignore: Headings of the orders or the vehicles that are not to be guessed at or warned of.
        distances, durations: CSV matrices, labelled by id.
        matrix: A saved OSRM table reply.
        roads: The address of an OSRM server, or one for each profile, of which "car" is the usual.
        profiles: By name, some vehicles' own travel: such a reply, or CSV matrices of durations
            and perhaps distances.
        traffic: Rush hours, such as "07:30-09:30=1.5": then travel takes 1.5 times as long.
        encoding: Of a text file, if it is not Unicode.
        notes: Called with each note on how the source was read, warnings included.

    Raises:
        InputError: With the file, line and field of each fault.
    """
    given: dict[str, Any] = locals() | {
        "notes": notes or (lambda _: None),
        "columns": columns or {},
        "ignore": [ignore] if isinstance(ignore, str) else () if ignore is None else ignore,
        "roads": None if roads is None else Roads.of(roads),
        "locator": locator_of(geocoder, geocoder_rate, places, encoding, notes),
        "units": DistanceUnits(),
    }
    given["speed"], given["speed_unit"] = split_speed(speed)
    options = Options(**{each.name: given[each.name] for each in fields(Options) if each.init})
    problem = _read_unless_sheet(source, options) if isinstance(source, str | PathLike) else None
    problem = problem or read_orders(source, options)
    for claim in options.units.doubts():
        options.ask_to_check(claim)
    for name in {*(profiles or ())} - {kind.profile for kind in problem.fleet}:
        raise InputError(f"--profile {name}: no vehicle type has that profile")
    if rounding is not None:
        problem = with_rounding(problem, rounding, options.notes)
    if margin is not None:
        problem = problem.replace(margin=margin)
    if not is_single(balance) or balance:
        problem = problem.replace(balance=balance)
    if not is_single(split) or split:
        problem = with_split(problem, split, options.notes)
    if preference_cost is not None:
        problem = problem.replace(preference_cost=preference_cost)
        if not has_preferences(problem):
            options.notes("--preference-cost has no effect, since no order has a preference.")
    return with_warnings(problem, options.warnings)


def is_sheet(path: FilePath, encoding: str | None) -> bool:
    """Return whether the file is in none of the formats that its text would show."""
    head = (read_unless_workbook(path, encoding) or "")[:_HEAD_CHARACTERS]
    forms = json_file, solomon, li_lim, sartori_buriol, split_delivery, keywords
    return not any(form.recognises(head) for form in forms)


def _read_unless_sheet(path: FilePath, options: Options) -> Problem | None:
    notes: list[str] = []  # held back, because the sheet reader makes its own
    text = read_unless_workbook(path, options.encoding, notes.append)
    if text is None or (found := _parse(text, Source(path), options)) is None:
        check_rereadable(path)
        return None
    for note in notes:
        options.notes(note)
    if isinstance(found, Request):
        return _request_problem(found, options)
    if sartori_buriol.recognises(text[:_HEAD_CHARACTERS]):
        options.notes("Travel times are the file's minutes, at any speed; distance is the same.")
        return _with_other_options(found, str(path), options, speed=None)
    for warning in found.warnings:
        options.notes(f"Warning: {warning}")
    return with_options(found, str(path), options)


def _request_problem(request: Request, options: Options) -> Problem:
    if options.has_matrices or options.profiles:
        raise InputError(f"{request.source}: a request to VROOM takes no files of matrices")
    options.units.own = "km"
    speed = given_speed(options, hourly=True)
    problem = readable_problem(request, options.roads, speed, options.notes, options.warn)
    return _with_other_options(problem, request.source, options, roads=None, speed=None)


def _with_other_options(problem: Problem, path: str, options: Options, **used: Any) -> Problem:
    """Apply the options, but for those that the file's reader has dealt with."""
    others = replace(options, **used)
    return with_warnings(with_options(problem, path, others), others.warnings)


def _parse(text: str, source: Source, options: Options) -> Problem | Request | None:
    head = text[:_HEAD_CHARACTERS]
    if json_file.recognises(head):
        problem_json.refuse_if_too_large(text, source)
        if vroom.is_request(document := json_file.load(text, source)):
            return vroom.parse(document, source)
        if dabia.recognises(document):
            return dabia.parse(document, source)
        is_timed = any(x is not None for x in (options.speed, options.durations, options.matrix))
        return problem_json.parse(document, source, is_timed, options.roads)
    if solomon.recognises(head):
        return solomon.parse(text, source)
    if li_lim.recognises(head):
        return li_lim.parse(text, source)
    if sartori_buriol.recognises(head):
        return sartori_buriol.parse(text, source)
    if split_delivery.recognises(head):
        return split_delivery.parse(text, source)
    if keywords.recognises(head):
        file = keywords.Keywords(text, source)
        return jd.parse(file) if jd.recognises(file) else vrp.parse(file)
    return None

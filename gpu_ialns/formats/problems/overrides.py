"""Reading options, applied over what a file says. One that makes no sense there is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.fleet import open_fleet, with_vehicles
from gpu_ialns.formats.problems.orders.rush_hours import from_option, with_rush_hours
from gpu_ialns.formats.problems.roads.asking import with_roads
from gpu_ialns.formats.problems.roads.reading import read_profiles, read_roads
from gpu_ialns.formats.problems.speed import given_speed, in_minutes, with_speed
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import InputError, Problem, Rounding
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.fields import PLACE_FIELDS, PROBLEM_FIELDS
from gpu_ialns.model.ranges import range_fault
from gpu_ialns.model.rows import of_types

_FOR_SHEETS = {"columns": "--column", "depot": "--depot", "depot_at": "--depot-at"}
_FOR_SHEETS |= {"sheet": "--sheet", "day": "--day", "times": "--times"}


def with_options(problem: Problem, path: str, options: Options) -> Problem:
    """Return the problem with the options applied, for a file that is no sheet of orders."""
    for name, flag in _FOR_SHEETS.items():
        if getattr(options, name) is not None and (name != "columns" or options.columns):
            raise InputError(f"{path}: {flag} is for sheets of orders, and this is not one")
    if options.locator and not options.locator.is_offline:
        raise InputError(f"{path}: --geocoder and --places are for sheets, and this is not one")
    ids, lon_lat = list(map(str, problem.ids)), problem.coordinates if problem.geographic else None
    # The matrix is read first, since it may tell the unit of the other figures.
    distances, durations = read_roads(options, ids, lon_lat)
    if options.profiles:
        problem = problem.replace(profiles=problem.profiles | read_profiles(options, ids, lon_lat))
    with _naming_orders(problem, path, options):
        problem = _with_vehicles(problem, options)
    problem = with_roads(problem, options)
    if options.has_matrices:
        changes = {} if distances is None else {"distances": distances, "rounding": "none"}
        changes |= {} if durations is None else {"durations": durations}
        problem = problem.replace(**changes)
    problem = with_rush_hours(problem, from_option(options.traffic or ()), options)
    if options.speed is None:
        return problem
    if problem.durations is not None:
        raise InputError("travel times come from a matrix, so --speed has no effect")
    hourly = in_minutes(problem)
    return with_speed(problem, given_speed(options, hourly), hourly, options.notes)


@contextmanager
def _naming_orders(problem: Problem, path: str, options: Options) -> Iterator[None]:
    """Say which orders are bound to vehicles that an option takes away."""
    try:
        yield
    except FieldError as error:
        if any(row is None for row, _, _ in error.faults):
            raise
        flag = "--vehicles" if options.fleet is None else f"--fleet {options.fleet}"
        source = Source(path)
        for row, field, message in error.faults:
            place = f"order {problem.ids[row or 0]!r}, {PLACE_FIELDS[field].key}"
            source.fault(None, place, f"with {flag}, {message}")
        source.raise_faults()


def _with_vehicles(problem: Problem, options: Options) -> Problem:
    if options.fleet is not None:
        if of_types(problem, []):
            raise InputError("the file ties customers to its own vehicles; leave out --fleet")
        types = open_fleet(options.fleet, options)
        return with_vehicles(problem, types, Timeline(problem.clock, problem.day), options)
    if not options.vehicle_changes:
        return problem
    if len(problem.fleet) > 1:
        raise InputError(
            f"the file has {len(problem.fleet)} vehicle types, so one --capacity or --vehicles "
            "cannot describe them; use --fleet"
        )
    return problem.replace(fleet=[replace(problem.fleet[0], **options.vehicle_changes)])


def with_rounding(problem: Problem, rounding: Rounding, notes: Notes) -> Problem:
    if fault := range_fault(PROBLEM_FIELDS["rounding"], rounding, ()):
        raise InputError(f"rounding {fault}")
    if rounding == problem.rounding:
        return problem
    if problem.distances is not None or problem.geographic:
        notes("--round is not used: it applies only to distances that come from x and y.")
        return problem
    return problem.replace(rounding=rounding)


def with_split(problem: Problem, split: bool, notes: Notes) -> Problem:
    if not isinstance(split, bool):
        raise InputError(f"split must be true or false, not {split!r}")
    if problem.split.any() and not problem.split[problem.customers].all():
        notes("--split lets every order be split, also those that the file keeps whole.")
    return problem.replace(split=True)

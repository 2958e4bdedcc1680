"""The form's problem, as the rest of the board gets it: in the page's words, and kept a while."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from threading import Timer
from typing import NamedTuple

from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.problem import streets_of
from gpu_ialns.places.address import Address
from gpu_ialns.places.locator import LookUpNeededError, Pin
from gpu_ialns.server.board.sheets.addresses import Addresses
from gpu_ialns.server.board.sheets.files import opened
from gpu_ialns.server.board.sheets.form import Form
from gpu_ialns.server.board.sheets.messages import Messages
from gpu_ialns.server.board.sheets.reading import Reader
from gpu_ialns.server.board.sheets.survey import Survey
from gpu_ialns.server.calls import reporting
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

MOST_KEPT = 4  # problems. One of 2,000 stops has 64 MB of road tables.
KEPT_SECONDS = 900.0


class _Kept(NamedTuple):
    problem: Problem
    pins: Mapping[str, Pin]
    is_sheet: bool
    timer: Timer  # It forgets the entry, even if no request follows.


_kept: dict[tuple, _Kept] = {}  # the oldest first


def dry_run(work: Work, form: Form) -> Problem:
    """Return the problem without asking another server. Its roads, if any, are straight lines."""
    with _reading(work, form, Addresses(work, form)) as (reader, messages):
        return _reworded(reader.dry_run(), messages)


def problem_of(work: Work, form: Form, report: Report) -> Problem:
    """Return the problem as it is planned, by road if the server has roads and they are wanted."""
    if kept := _kept.get(key := _key(work, form)):
        return kept.problem
    with _reading(work, form, addresses := Addresses(work, form)) as (reader, messages):
        if streets_of(problem := reader.dry_run()):
            problem = reader.by_road(reporting(work.roads, report))
    problem, timer = _reworded(problem, messages), Timer(KEPT_SECONDS, _forget, [key])
    _kept[key] = _Kept(problem, addresses.pins, reader.is_sheet, timer)
    timer.daemon = True
    timer.start()
    for old in list(_kept)[:-MOST_KEPT]:
        _forget(old)
    return problem


def is_sheet(work: Work, form: Form) -> bool:
    if kept := _kept.get(_key(work, form)):
        return kept.is_sheet
    with opened(form) as files:
        return files.is_sheet


def pins_of(work: Work, form: Form) -> Mapping[str, Pin]:
    """Return the places that came from addresses, by id."""
    kept = _kept.get(_key(work, form))
    return kept.pins if kept else _addresses(work, form).pins


def addresses_to_look_up(work: Work, form: Form) -> list[Address]:
    return _addresses(work, form).pending


def saved_orders(work: Work, form: Form) -> bytes:
    """Return the sheet as a workbook, with its amendments and its coordinates."""
    with _reading(work, form, Addresses(work, form)) as (reader, _):
        return reader.saved()


def _addresses(work: Work, form: Form) -> Addresses:
    """Return what is known of the addresses, which a fault in another column does not hide."""
    addresses = Addresses(work, form, may_guess=True)
    with suppress(InputError), _reading(work, form, addresses) as (reader, _):
        reader.dry_run()
    return addresses


@contextmanager
def _reading(work: Work, form: Form, addresses: Addresses) -> Iterator[tuple[Reader, Messages]]:
    """Yield the form's reader, and raise any error of its own in the page's words."""
    with opened(form) as files:
        survey = None
        try:
            survey = Survey(files, addresses) if files.is_sheet else None
            yield Reader(work, files, survey, addresses), Messages(files, survey)
        except InputError as error:
            kind = InputError if isinstance(error, FieldError | LookUpNeededError) else type(error)
            messages = Messages(files, survey).of_error(error)
            raise kind("\n".join(message.text for message in messages)) from None


def _reworded(problem: Problem, messages: Messages) -> Problem:
    return problem.replace(warnings=[messages.of(warning).text for warning in problem.warnings])


def _key(work: Work, form: Form) -> tuple:
    return form.digest, work.limits, bool(work.locator), *work.roads.addresses.items()


def _forget(key: tuple) -> None:
    if kept := _kept.pop(key, None):
        kept.timer.cancel()

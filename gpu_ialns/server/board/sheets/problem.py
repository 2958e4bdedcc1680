"""The form's problem, as the rest of the board gets it: in the page's words, and kept a while."""

from collections.abc import Callable
from threading import Timer

from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.problem import streets_of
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

# The oldest comes first. Each has the timer that will forget it, even if no request follows.
_kept: dict[tuple, tuple[Problem, Timer]] = {}


def dry_run(work: Work, form: Form) -> Problem:
    """Return the problem without asking another server. Its roads, if any, are straight lines."""
    return _read(work, form, lambda reader: reader.dry_run(lambda _: None))


def problem_of(work: Work, form: Form, report: Report) -> Problem:
    """Return the problem as it is planned, by road if the server has roads and they are wanted."""

    def as_planned(reader: Reader) -> Problem:
        problem = reader.dry_run(lambda _: None)
        return reader.by_road(reporting(work.roads, report)) if streets_of(problem) else problem

    key = form.digest, work.limits, *work.roads.addresses.items()
    if kept := _kept.get(key):
        return kept[0]
    problem = _read(work, form, as_planned)
    for old in list(_kept)[: max(len(_kept) + 1 - MOST_KEPT, 0)]:
        _forget(old)
    timer = Timer(KEPT_SECONDS, _forget, [key])
    timer.daemon, _kept[key] = True, (problem, timer)
    timer.start()
    return problem


def _forget(key: tuple) -> None:
    if kept := _kept.pop(key, None):
        kept[1].cancel()


def _read(work: Work, form: Form, read: Callable[[Reader], Problem]) -> Problem:
    with opened(form) as files:
        survey = None
        try:
            survey = Survey(files) if files.is_sheet else None
            problem = read(Reader(work, files, survey))
        except InputError as error:
            kind = InputError if isinstance(error, FieldError) else type(error)
            messages = Messages(files, survey).of_error(error)
            raise kind("\n".join(message.text for message in messages)) from None
        warnings = map(Messages(files, survey).of, problem.warnings)
        return problem.replace(warnings=[message.text for message in warnings])

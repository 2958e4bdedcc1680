"""The windows of orders and the shifts of vehicles, as people write them."""

import re
from dataclasses import replace
from math import inf, isfinite

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.sheets import bare_times
from gpu_ialns.formats.sheets.bare_times import Guess
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.times import Timeline, date_of, find_timeline, is_date, is_moment
from gpu_ialns.formats.sheets.units import MINUTES_IN
from gpu_ialns.formats.sheets.windows import is_time, split_window
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.wording import MINUTES_A_DAY, clock_time

NOON = MINUTES_A_DAY // 2
_LATEST_BARE_EVENING = 8 * 60  # 9-5 ends at 17:00, but 10-9 is likelier a slip
_LONGEST_NIGHT = 16 * 60
_EITHER_HALF = re.compile(r"([1-9]|1[0-2])([:.,]\d\d?)?")
_HALF = re.compile(r"\d ?[ap]\.? ?(m\.?)?$", re.IGNORECASE)
_NOT_MINUTES = {
    (0.0, 1.0): "Excel times that have lost their format",
    (40_000.0, 60_000.0): "Excel dates that have lost their format",
    (1e9, inf): "Unix times",
}


def split_windows(sheet: Sheet) -> None:
    """Bring `8:00-12:00`, `before 10am` and the like into the fields `ready` and `due`."""
    window = sheet.column("window")
    ready, due = sheet.texts("ready"), sheet.texts("due")
    for row, text in enumerate(sheet.texts("window")):
        if ends := split_window(text):
            ready[row], due[row] = _with_shared_date(*ends)
        elif not is_empty(text):
            forms = "such as 9:00-12:00, 'before 10am' or 'after 14:00'"
            sheet.fault(row, "window", f"{text!r:.60} is not one window, {forms}")
    for row in range(len(sheet)):
        for own, other, end in ((ready, due, 0), (due, ready, 1)):
            ends = None if is_time(own[row]) else split_window(own[row])
            if ends and (not ends[1 - end] or is_empty(other[row])):
                own[row], other[row] = ends[end], ends[1 - end] or other[row]
    for field, cells in (("ready", ready), ("due", due)):
        if any(cells) or sheet.column(field):
            sheet.put(field, cells, window or sheet.column("ready") or sheet.column("due"))


def _with_shared_date(opening: str, closing: str) -> tuple[str, str]:
    starts = (opening[: space.start()] for space in re.finditer("[ t]", opening))
    day = next(filter(is_date, starts), "") if closing and not date_of(closing) else ""
    return opening, f"{day} {closing}".strip()


def choose_timeline(sheet: Sheet, fleet: Sheet | None, options: Options) -> Timeline:
    """Decides whether times that are only numbers are clock times, and says so."""
    columns = [*sheet.all("ready"), *sheet.all("due")]
    columns += [*fleet.all("shift_start"), *fleet.all("shift_end")] if fleet else []
    cells = list(dict.fromkeys(c for column in columns for c in column.cells if not is_empty(c)))
    numbers = [cell for cell in cells if is_time(cell) and not is_moment(cell)]
    timeline = replace(find_timeline(cells), decimal_hours=bare_times.has_decimal_hours(numbers))
    if options.times == "minutes" and timeline.clock:
        example = next(filter(is_moment, cells))
        raise InputError(f"{sheet.table.source}: has clock times like {example!r}, not minutes")
    if options.times or not numbers:
        return replace(timeline, clock=timeline.clock or options.times == "clock")

    units = {column.meaning.unit for column in columns}
    has_minutes = bool(sheet.column("lat") or options.matrix)
    if timeline.clock or "hhmm" in units or bare_times.is_padded(numbers):
        guess = Guess.CLOCK
    elif units & MINUTES_IN.keys() or sheet.column("speed"):  # as in the sheets that we write
        guess = Guess.MINUTES
    else:
        guess = bare_times.guess(numbers)
    example = next((cell for cell in reversed(numbers) if float(cell.replace(",", "."))), "0")
    say = options.notes if guess in (Guess.CLOCK, Guess.MINUTES) else options.warn
    if (
        guess is Guess.CLOCK and (has_minutes or timeline.clock or bare_times.is_padded(numbers))
    ) or (guess is Guess.LIKELY_CLOCK and has_minutes):
        if (minutes := bare_times.clock_minutes(example, timeline.decimal_hours)) is not None:
            say(
                f"Numbers are read as clock times, so {example} is {clock_time(minutes)}"
                + ("." if timeline.clock else "; --times minutes changes that.")
            )
        return replace(timeline, clock=True)
    if has_minutes:
        _check_minutes(numbers, sheet.table.source)
        say("Times are plain numbers, so they count minutes; --times clock changes that.")
    elif guess is not Guess.MINUTES:
        options.notes("Times are plain numbers, not clock times; --times clock changes that.")
    return timeline


def _check_minutes(numbers: list[str], source: str) -> None:
    """Refuse plain numbers that are far likelier to be another kind of time than minutes."""
    times = [time for cell in numbers if (time := float(cell.replace(",", ".")))]
    for (low, high), kind in _NOT_MINUTES.items():
        if times and low <= min(times) and max(times) < high:
            raise InputError(
                f"{source}: ready and due look like {kind}, but plain numbers would count "
                "minutes here; write them like 8:30 or 2026-03-05 08:30"
            )


def may_be_either_half(text: str) -> bool:
    """`3:00` may be in the afternoon, which `03:00` and `3am` are not."""
    return bool(_EITHER_HALF.fullmatch(text))


def read_hours(
    sheet: Sheet, fields: tuple[str, str], timeline: Timeline, earliest: float, options: Options
) -> tuple[Floats, Floats]:
    """When each row opens and closes. One end may show what the other means."""
    opens, closes = (
        sheet.times(fields[0], timeline, earliest),
        sheet.times(fields[1], timeline, inf),
    )
    typed = list(zip(*map(sheet.texts, fields), strict=True))
    changed = []
    for row, (opening, closing) in enumerate(typed if timeline.clock else ()):
        given = float(opens[row]), float(closes[row])
        if is_empty(opening) or not isfinite(sum(given)):
            continue
        if may_be_either_half(opening) and _HALF.search(closing) and given[1] == 0:
            sheet.fault(row, fields[1], f"{closing} may be noon or midnight; write 12:00 or 24:00")
        opens[row], closes[row] = meant = _meant(opening, closing, *given)
        changed += [row] * (meant != given)
    if changed:
        first = changed[0]
        options.notes(
            f"{' to '.join(typed[first])} is read as {clock_time(opens[first])} to "
            f"{clock_time(closes[first])}, and likewise on {sheet.lines_of(changed)}."
        )
    for row in np.flatnonzero(opens > closes).tolist():
        opening, closing = typed[row]
        hint = "; past midnight, write 02:00 as 26:00" if timeline.clock else ""
        sheet.fault(
            row, fields[0], f"{opening} is after {fields[1].replace('_', ' ')} {closing}{hint}"
        )
    return opens, closes


def _meant(opening: str, closing: str, opens: float, closes: float) -> tuple[float, float]:
    if may_be_either_half(opening) and _HALF.search(closing):  # 1-3pm, 11-1pm, 11-1am
        morning = opens % NOON
        opens = morning if morning < closes <= morning + NOON else morning + NOON
    elif may_be_either_half(closing) and closes < opens < closes + NOON:  # 9-5, 1pm-3
        closes += NOON * bool(closes < _LATEST_BARE_EVENING or _HALF.search(opening))
    elif opening == closing and may_be_either_half(closing) and closing.isdecimal():  # 6-6
        closes += NOON * (closes < _LATEST_BARE_EVENING)
    length = closes + MINUTES_A_DAY - opens
    is_night = opens % MINUTES_A_DAY >= NOON and 0 < length <= _LONGEST_NIGHT
    is_night &= closes % MINUTES_A_DAY <= NOON
    if closes < opens and (is_night or closes == 0):
        closes += MINUTES_A_DAY
    return opens, closes

"""The windows of orders and the shifts of vehicles, as people write them."""

import re
from math import inf, isfinite

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.times import Timeline, date_of, is_date
from gpu_ialns.formats.sheets.vocabulary import FLEET
from gpu_ialns.formats.sheets.windows import is_time, split_window
from gpu_ialns.model import Floats
from gpu_ialns.model.wording import MINUTES_A_DAY, clock_time

NOON = MINUTES_A_DAY // 2
_LATEST_BARE_EVENING = 8 * 60  # 9-5 ends at 17:00, but 10-9 is likelier a slip
_LONGEST_NIGHT = 16 * 60
_EITHER_HALF = re.compile(r"([1-9]|1[0-2])([:.,]\d\d?)?")
_HALF = re.compile(r"\d ?[ap]\.? ?(m\.?)?$", re.IGNORECASE)


def split_windows(sheet: Sheet) -> None:
    """Bring `8:00-12:00`, `before 10am` and the like into the fields `ready` and `due`."""
    ready, due = sheet.texts("ready"), sheet.texts("due")
    for row, text in enumerate(sheet.texts("window")):
        if ends := split_window(text):
            ready[row], due[row] = with_shared_date(*ends)
        elif not is_empty(text):
            forms = "such as 9:00-12:00, 'before 10am' or 'after 14:00'"
            sheet.fault(row, "window", f"{text!r:.60} is not a window, {forms}")
    for row in range(len(sheet)):
        for own, other, end in ((ready, due, 0), (due, ready, 1)):
            ends = None if is_time(own[row]) else split_window(own[row])
            if ends and (not ends[1 - end] or is_empty(other[row])):
                own[row], other[row] = ends[end], ends[1 - end] or other[row]
    for field, cells in (("ready", ready), ("due", due)):
        if any(cells) or sheet.column(field):
            sheet.put(field, cells, sheet.column("window", "ready", "due"))


def with_shared_date(opening: str, closing: str) -> tuple[str, str]:
    starts = (opening[: space.start()] for space in re.finditer("[ t]", opening))
    day = next(filter(is_date, starts), "") if closing and not date_of(closing) else ""
    return opening, f"{day} {closing}".strip()


def may_be_either_half(text: str) -> bool:
    """Return whether a time may be am or pm, as `3:00` may, but not `03:00` or `3am`."""
    return bool(_EITHER_HALF.fullmatch(text))


def read_hours(
    sheet: Sheet, fields: tuple[str, str], timeline: Timeline, earliest: float, options: Options
) -> tuple[Floats, Floats]:
    """Return when each row opens and closes. One end may show what the other means."""
    opens = sheet.times(fields[0], timeline, earliest)
    closes = sheet.times(fields[1], timeline, inf)
    typed = sheet.rows(*fields)
    changed = []
    for row, (opening, closing) in enumerate(typed if timeline.clock else ()):
        given = float(opens[row]), float(closes[row])
        if is_empty(opening) or not isfinite(sum(given)):
            continue
        if may_be_either_half(opening) and _HALF.search(closing) and given[1] == 0:
            sheet.fault(row, fields[1], f"{closing} may be noon or midnight; write 12:00 or 24:00")
        opens[row], closes[row] = meant = as_meant(opening, closing, *given)
        changed += [row] * (meant != given)
    if changed:
        first = changed[0]
        rows = sheet.lines_of(changed) + " of the vehicles" * (sheet.ordinary is FLEET.ordinary)
        options.notes(
            f"On {rows}, the ends go together: {' to '.join(typed[first])} "
            f"is read as {clock_time(opens[first])} to {clock_time(closes[first])}."
        )
    for row in np.flatnonzero(opens > closes).tolist():
        opening, closing = typed[row]
        end = fields[1].split()[-1].replace("_", " ")
        hint = "; past midnight, write 02:00 as 26:00" if timeline.clock else ""
        sheet.fault(row, fields[0], f"{opening} is after {end} {closing}{hint}")
    return opens, closes


def as_meant(opening: str, closing: str, opens: float, closes: float) -> tuple[float, float]:
    """Return a window's minutes, where one typed end shows what the other means."""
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

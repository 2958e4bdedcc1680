"""A workbook's tab of rush hours, which has a row for each."""

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.fleet import is_located
from gpu_ialns.formats.problems.orders.rush_hours import RushHour, from_option, on_each_day
from gpu_ialns.formats.sheets.cells import Columns
from gpu_ialns.formats.sheets.columns import all_columns, best_columns
from gpu_ialns.formats.sheets.headings import HeadingPattern, Vocabulary, words
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.times import time_cell
from gpu_ialns.formats.sheets.windows import split_window
from gpu_ialns.model import Period, Problem
from gpu_ialns.model.wording import MINUTES_A_DAY

_OF_TRAFFIC = "traffic rush peak hour period time"
TRAFFIC = Vocabulary(
    patterns=[
        HeadingPattern("start", "from start starts begin begins", _OF_TRAFFIC),
        HeadingPattern("end", "to end ends until till", _OF_TRAFFIC),
        HeadingPattern("factor", "factor multiplier slowdown", f"{_OF_TRAFFIC} travel delay"),
        HeadingPattern("hours", "hours window period time times when", _OF_TRAFFIC),
        HeadingPattern("name", "name label note notes comment comments description", _OF_TRAFFIC),
    ],
    loads=[],
    ordinary=[],
    own=[],
)


def is_traffic(table: Table) -> bool:
    name = " ".join(words(table.tab))
    return ("traffic" in name or "rush hour" in name) and not is_located(table)


def rush_hours_of(tab: Table | None, options: Options) -> list[RushHour]:
    """Return the rush hours of --traffic, or else those of the workbook's tab."""
    if options.traffic:
        if tab:
            options.notes(f"--traffic is used instead of {tab.source}.")
        return from_option(options.traffic)
    if tab is None:
        return []
    columns = all_columns(tab, TRAFFIC, ignored=options.ignore)
    sheet = Sheet(tab, TRAFFIC, columns, best_columns(tab, columns))
    if not (sheet.column("factor") and sheet.column("start", "hours")):
        options.warn(f"{tab.source} was not read: it needs the columns from, to and factor.")
        return []
    for column in (column for column in sheet.unused if not column.is_ignored):
        options.warn(f"The column {column.heading!r} of {tab.source} is not used.")
    hours, rows = [], sheet.rows("start", "end", "hours", "factor")
    for row, (start, end, whole, factor) in enumerate(rows):
        if is_empty(start) and is_empty(end):
            start, end = split_window(whole) or ("", "")
        cells = {"start": start, "end": end, "factor": factor}
        if missing := next((field for field, cell in cells.items() if is_empty(cell)), None):
            sheet.fault(row, sheet.column(missing, "hours"), f"a rush hour needs its {missing}")
        hours.append(RushHour(f"{tab.source}, line {sheet.lines[row]}", **cells))
    sheet.source.raise_faults()
    return hours


def traffic_columns(problem: Problem) -> Columns | None:
    """Return the tab that gives back the problem's periods, if there can be one."""
    periods = list(problem.periods)
    if any(period.durations is not None for period in periods):
        return None
    daily = list(dict.fromkeys(map(_on_first_day, periods)))
    if problem.clock and _repeated(problem, daily) == periods:
        problem, periods = problem.replace(day=None), daily
    elif problem.day is None and (_repeated(problem, periods) != periods or periods[0].start < 0):
        return None
    return {
        "from": [time_cell(problem, period.start) for period in periods],
        "to": [time_cell(problem, period.end) for period in periods],
        "factor": [period.factor for period in periods],
    }


def _on_first_day(period: Period) -> Period:
    midnight = period.start // MINUTES_A_DAY * MINUTES_A_DAY
    return Period(period.start - midnight, period.end - midnight, period.factor)


def _repeated(problem: Problem, periods: list[Period]) -> list[Period]:
    repeated = (each for period in periods for each in on_each_day(problem, period))
    return sorted(repeated, key=lambda period: period.start)

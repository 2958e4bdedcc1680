"""What to say of the places that came from addresses."""

from collections.abc import Sequence

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.locating import Places
from gpu_ialns.formats.sheets.addresses import Located
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.model import InputError
from gpu_ialns.model.wording import counted
from gpu_ialns.places.locator import Pin
from gpu_ialns.places.match import Quality

MOST_NAMED = 10  # of each kind of doubt
_NO_DEPOT = "mend it, or give the depot's lat and lon"


def with_depot_found(options: Options, depot: Pin | None) -> Options:
    """Return the options with a point for --depot-at, if that is an address."""
    if depot is None:
        return options
    address, match = depot
    if match.lat is None or match.lon is None:
        raise InputError(f"--depot-at {address.text!r:.80}: {match.doubt}; {_NO_DEPOT}")
    options.notes(f"The depot is at {match.lat},{match.lon}: {match.label or address.text}.")
    return options.with_depot_at((match.lat, match.lon))


def account_for_addresses(sheet: Sheet, places: Places) -> None:
    """Count the columns that gave places as read."""
    used = {
        column.position: f"{stop.prefix}address"
        for stop, pins in zip(places.stops, places.pins, strict=True)
        for _, column in (stop.parts if pins else ())
    }
    for column in [c for c in sheet.unused if c.position in used and not c.passes_as]:
        sheet.account_for(column, used[column.position])


def settle_pins(
    sheet: Sheet, ids: Sequence[str], depots: list[int], depot: Pin | None, options: Options
) -> dict[int, Pin]:
    """Return the rows' pins, and warn of the doubtful ones. A depot must have been found."""
    cells = enumerate(sheet.texts("lat"))
    pins = {row: cell.pin for row, cell in cells if isinstance(cell, Located)}
    pins |= {depots[0]: depot} if depot else {}
    options.locator.pins.update((ids[row], pin) for row, pin in pins.items())
    for row in (row for row in depots if row in pins and not pins[row].match.is_found):
        sheet.fault(row, None, f"{ids[row]!r} is a depot, and {pins[row].match.doubt}; {_NO_DEPOT}")
    sheet.source.raise_faults()
    for quality in Quality:
        rows = [row for row in sorted(pins) if pins[row].match.quality is quality]
        if rows and pins[rows[0]].match.doubt:
            _warn(sheet, ids, {row: pins[row] for row in rows}, options)
    return pins


def why_unlocated(pins: dict[int, Pin], size: int) -> list[str] | None:
    """Return the problem's `unlocated`."""
    lost = {row: match.doubt for row, (_, match) in pins.items() if not match.is_found}
    return [lost.get(row, "") for row in range(size)] if lost else None


def _warn(sheet: Sheet, ids: Sequence[str], pins: dict[int, Pin], options: Options) -> None:
    """Warn of pins of one quality. A street is usually near enough, so --strict passes it."""
    rows, first = list(pins), next(iter(pins.values())).match

    def warn(subject: str, why: str) -> None:
        if first.quality is Quality.STREET:
            options.ask_to_check(f"{subject} can be found by the driver, as {why}.")
        else:
            outcome = "may be misplaced" if first.is_found else "cannot be planned"
            options.warn(f"{subject} {outcome}, as {why}.")

    for row in rows[:MOST_NAMED]:
        warn(f"{ids[row]!r}, on {sheet.lines_of([row])},", pins[row].match.doubt)
    if rest := rows[MOST_NAMED:]:
        subject = f"{counted(len(rest), 'more place')}, on {sheet.lines_of(rest)},"
        warn(subject, f"the match is the same: {first.quality}. `gpu-ialns locate` shows them all")

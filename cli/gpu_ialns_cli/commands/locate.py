from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.formats.problems.orders.located_sheet import SUFFIXES, located_sheet
from gpu_ialns.model import InputError
from gpu_ialns.places.match import Quality
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import output_flag
from gpu_ialns_cli.options.places import GeocoderFlag, PlacesFlag, RateFlag
from gpu_ialns_cli.options.problem import Columns, Encoding, Ignored, Tab, chosen_columns
from gpu_ialns_cli.progress_bar import AddressBar
from gpu_ialns_cli.saving import refuse_to_overwrite


def locate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A sheet of orders or customers.")],
    output: Annotated[Path, output_flag("PATH", f"The new sheet: {' '.join(SUFFIXES)}.")],
    geocoder: GeocoderFlag = None,
    geocoder_rate: RateFlag = None,
    places: PlacesFlag = None,
    sheet: Tab = None,
    columns: Columns = None,
    ignore: Ignored = None,
    encoding: Encoding = None,
) -> None:
    """Look up a sheet's addresses, and save it with their coordinates."""
    if geocoder is None and places is None:
        raise InputError("say where to look: --geocoder URL or --places FILE")
    check_writable(output)
    refuse_to_overwrite(output, [file, places], "a file that is read")
    locator = locator_of(geocoder, geocoder_rate, places, encoding, terminal.note)
    with AddressBar() as bar:
        options = Options(
            locator=locator.reporting(bar),
            sheet=sheet,
            columns=chosen_columns(columns),
            ignore=ignore or (),
            encoding=encoding,
            notes=terminal.note,
        )
        content, found = located_sheet(file, options, output.suffix.lower())
    matches = [pin.match for pins in found.pins for pin in pins.values()]
    write_atomically(output, content)
    counts = Counter(match.quality for match in matches)
    listed = ", ".join(f"{counts[each]:,} {each}" for each in Quality if each in counts)
    terminal.say(f"Wrote {output}: {listed or 'every row had coordinates'}.")
    if not all(match.is_found for match in matches):
        raise typer.Exit(1)

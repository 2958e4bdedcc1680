"""The tables of published figures that ship with the package."""

import csv
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import cast

from gpu_ialns.model import Rounding

# Released scripts may mean a folder by one of these names, so a folder that exists comes first.
LATER_SETS = ("cvrp", "ortec", "xml100", "larger", "split", "time-dependent")
SETS = ("wang-chen", "jd", "homberger", "dethloff", "fleet", "large", *LATER_SETS)
PRICED_SETS = ("jd", "fleet", "time-dependent")  # A cost in these need not be a distance.

# The methods that the paper compares, by column and title. Its own comes last.
PAPER_METHODS = {
    "p_sa": "p-SA",
    "dcs": "DCS",
    "vns_bsts": "VNS-BSTS",
    "dgwo": "DGWO",
    "ialns_sa_best": "IALNS-SA",
}


@dataclass(frozen=True)
class Published:
    """What is known of one public instance. Costs are in the units that the judge reports."""

    set: str
    instance: str
    rounding: Rounding | None  # None where the file holds its own distances
    git_blob_sha1: str  # of the instance's file
    figures: Mapping[str, float]  # `cost`, its `precision`, and whatever else the set has


def read_table(name: str) -> list[dict[str, str]]:
    package = Path(__file__).parents[2]
    folder = package / "published"
    if not folder.is_dir():  # a checkout, not an installed wheel
        folder = package.parent / "instances" / "published"
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def published_instances() -> tuple[Published, ...]:
    return tuple(_published(name, row) for name in SETS for row in read_table(name))


def credit(set_name: str) -> str:
    return next(row["credit"] for row in read_table("credits") if row["set"] == set_name)


def git_blob_sha1(data: bytes) -> str:
    """Return the hash under which git stores a file, to check it against its repository."""
    return hashlib.sha1(b"blob %d\0" % len(data) + data, usedforsecurity=False).hexdigest()


def _published(set_name: str, row: dict[str, str]) -> Published:
    instance, rounding, sha1 = (row.pop(key) for key in ("instance", "rounding", "git_blob_sha1"))
    figures = {column: float(cell) for column, cell in row.items() if cell}
    return Published(set_name, instance, cast(Rounding, rounding) or None, sha1, figures)

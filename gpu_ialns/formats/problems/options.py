"""The options of `read`, which explains them."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, get_args

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.problems.distance_units import DistanceUnits
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import Id, InputError
from gpu_ialns.model.errors import check_choice
from gpu_ialns.places.locator import Locator
from gpu_ialns.roads.roads import Roads

Times = Literal["clock", "minutes", "seconds"]


@dataclass(frozen=True)
class Options:
    capacity: float | Sequence[float] | None = None
    vehicles: int | None = None
    speed: float | None = None
    speed_unit: str = ""  # of length, if the speed was given with one
    fleet: FilePath | Table | None = None
    depot: Id | None = None
    depot_at: Sequence[float] | str | None = None
    locator: Locator = field(default_factory=Locator)
    sheet: str | None = None
    day: date | str | None = None
    times: Times | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    distances: FilePath | None = None
    durations: FilePath | None = None
    matrix: FilePath | None = None
    roads: Roads | None = None
    profiles: Mapping[str, FilePath | Sequence[FilePath]] | None = None
    traffic: str | Sequence[str] | None = None
    encoding: str | None = None
    notes: Notes = lambda _: None
    warnings: list[str] = field(default_factory=list, init=False)
    units: DistanceUnits = field(default_factory=DistanceUnits)

    def __post_init__(self) -> None:
        if self.times is not None:
            check_choice("times", self.times, get_args(Times))
        if not isinstance(self.ignore, Collection) or not all(
            isinstance(heading, str) for heading in self.ignore
        ):
            raise InputError(f"ignore takes a list of headings, not {self.ignore!r}")
        if self.fleet is not None and self.vehicle_changes:
            raise InputError("--fleet describes the vehicles; leave out --capacity and --vehicles")
        if self.roads and self.has_matrices:
            raise InputError(
                "--roads gives all travel; leave out --distances, --durations and --matrix"
            )
        for name in filter(self.roads.name_of, self.profiles or ()) if self.roads else ():
            raise InputError(f"both --roads and --profile give travel for {name!r}")

    def warn(self, text: str) -> None:
        """Give a warning that stays with the problem, since its plan may be wrong for it."""
        self.warnings.append(text)
        self.notes(f"Warning: {text}")

    def ask_to_check(self, claim: str) -> None:
        """Give a warning at which --strict does not stop."""
        self.warn(mild_warning(claim))

    def with_depot_at(self, point: tuple[float, float]) -> "Options":
        """Return the options with this depot. Unlike `replace`, it keeps the list of warnings."""
        moved = copy(self)
        object.__setattr__(moved, "depot_at", point)
        return moved

    @property
    def vehicle_changes(self) -> dict:
        """The fields of a `VehicleType` that --capacity and --vehicles set."""
        fields = {"capacity": self.capacity, "count": self.vehicles}
        return {field: value for field, value in fields.items() if value is not None}

    @property
    def has_matrices(self) -> bool:
        return any(path is not None for path in (self.distances, self.durations, self.matrix))

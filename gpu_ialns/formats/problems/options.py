"""The options of `read`, which explains them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Id


@dataclass(frozen=True)
class Options:
    capacity: float | Sequence[float] | None
    vehicles: int | None
    speed: float | None
    fleet: FilePath | None
    depot: Id | None
    columns: Mapping[str, str]
    distances: FilePath | None
    durations: FilePath | None
    matrix: FilePath | None
    encoding: str | None
    notes: Notes

    def __post_init__(self) -> None:
        if self.fleet is not None and self.vehicle_changes:
            raise InputError("--fleet describes the vehicles; leave out --capacity and --vehicles")

    @property
    def vehicle_changes(self) -> dict:
        """As fields of a `VehicleType`."""
        fields = {"capacity": self.capacity, "count": self.vehicles}
        return {field: value for field, value in fields.items() if value is not None}

    @property
    def has_roads(self) -> bool:
        return any(path is not None for path in (self.distances, self.durations, self.matrix))

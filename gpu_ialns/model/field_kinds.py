"""What a row of the table of fields says."""

from dataclasses import KW_ONLY, dataclass
from enum import Enum, StrEnum, auto
from typing import Any

LARGEST = 1e100  # It is far above any real figure, and its squares and sums stay finite.


class Owner(Enum):
    """What has one value of a field."""

    PROBLEM = auto()
    PLACE = auto()  # a depot or an order
    ORDER = auto()  # A depot has the default.
    VEHICLE = auto()  # a vehicle type
    BREAK = auto()


class Kind(StrEnum):
    """What a field's value is. The manual shows these words."""

    TEXT = "text"
    NAMES = "names"
    FLAG = "flag"
    CHOICE = "choice"
    DATE = "date"
    WHOLE = "whole number"
    NUMBER = "number"
    DISTANCE = "distance"
    TIME = "time"  # a moment
    DURATION = "duration"
    WINDOWS = "windows"
    LOAD = "load"  # one number for each load dimension
    COST = "cost"
    HOURLY_COST = "cost of time"  # Files give it by the hour, where time has a known unit.
    SPEED = "speed"  # The same holds for this.
    DEPOT = "depot"
    DEPOTS = "depots"
    BY_TYPE = "duration by type"
    OWN = "own"  # a shape of its own, which each format handles by name


# The kinds whose value is one number.
NUMBERS = {Kind.WHOLE, Kind.NUMBER, Kind.DISTANCE, Kind.TIME, Kind.DURATION, Kind.COST}
NUMBERS |= {Kind.HOURLY_COST, Kind.SPEED}
# The kinds of which a place's column is a tuple, and no array.
LISTS = Kind.WINDOWS, Kind.NAMES, Kind.TEXT


@dataclass(frozen=True)
class Field:
    """One argument of `Problem`, `VehicleType` or `Break`.

    Attributes:
        default: What it holds where nothing is said.
        doc: Its description in the manual and in the JSON schema.
        since: The version of the JSON problem that brought it in.
        rule: The further rule that any value but the default brings into use.
        feature: The same for what is no further rule, but some formats cannot hold.
        limits: The total of a route that it is an upper limit on.
        least, most: The range of a number. `positive` leaves 0 out of it.
        needs: The field without which it means nothing, and what to say if that is missing.
        is_label: It changes neither which plans are feasible nor what they cost.
        is_option: `read` and the commands take it by its name, whatever the file says.
        is_per_distance: It is a rate for each unit of distance.
        is_unordered: Its names are a set, so their order means nothing.
        keywords: Its keyword or section in a VRPLIB file, and then in a JD file, if those hold it.
        key: Its key in JSON, if that is not its name.
        heading: The heading under which a sheet is given it, if that is not its name in words.
        headings: Other headings that give it, as the words needed and the further words allowed.
            Of each group of needed words, parted by +, a heading must have one.
    """

    name: str
    on: Owner
    kind: Kind
    default: Any
    doc: str
    _: KW_ONLY
    since: int = 1
    rule: str = ""
    feature: str = ""
    limits: str = ""
    least: float = 0
    most: float = LARGEST
    positive: bool = False
    needs: tuple[str, str] | None = None
    is_label: bool = False
    is_option: bool = False
    is_per_distance: bool = False
    is_unordered: bool = False
    keywords: tuple[str, ...] = ()
    key: str = ""
    heading: str = ""
    headings: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", self.key or self.name)
        object.__setattr__(self, "heading", self.heading or self.name.replace("_", " "))
        object.__setattr__(self, "positive", self.positive or bool(self.limits))

    @property
    def is_hourly(self) -> bool:
        return self.kind in (Kind.HOURLY_COST, Kind.SPEED)

    @property
    def distance_power(self) -> int:
        """The power of distance in its unit, by which miles are converted."""
        return -1 if self.is_per_distance else int(self.kind in (Kind.DISTANCE, Kind.SPEED))

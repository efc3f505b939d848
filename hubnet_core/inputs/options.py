"""The planner's answers to what the files leave open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hubnet_core.network import Fleet, Terminal

DecimalMark = Literal["comma", "point"]
DateOrder = Literal["day-first", "month-first"]
Period = Literal["day", "week", "month", "year"]


@dataclass(frozen=True)
class Place:
    """Where a terminal is: its coordinates, or else its town."""

    city: str = ""
    state: str = ""
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True)
class ReadOptions:
    decimal: DecimalMark | None = None
    """The decimal mark of numbers like 1.500, which read two ways."""
    date_order: DateOrder | None = None
    """The order of dates like 01/02/2009, which read two ways."""
    days: int | None = 1
    """The dispatch days that the weights add up over. None: they are set after reading.

    Weights whose heading says daily are multiplied by them, and monthly fixed costs divided.
    """
    tonnes: bool = False
    """Whether weights with no unit of their own are tonnes."""
    tables: Mapping[str, str | None] = field(default_factory=dict)
    """A file or sheet, as the report names it -> the table that it holds, or None to leave it out."""
    columns: Mapping[str, Mapping[str, int | None]] = field(default_factory=dict)
    """Table -> column -> its position in the file, counted from 0, or None to leave it out."""
    places: Mapping[str, Place] = field(default_factory=dict)
    """Terminal id -> where it is, for terminals without coordinates."""
    demand_files: tuple[str, ...] = ()
    """If any, these files hold the demand and nothing else, and no other file's demand is read."""
    new_terminals: tuple[Terminal, ...] = ()
    """Terminals that the terminals table lacks."""
    same_as: Mapping[str, str] = field(default_factory=dict)
    """Another code or name that the files use for a terminal -> its id."""
    towns: Mapping[str, str] = field(default_factory=dict)
    """Terminal id -> its town, by which the files may name it when no terminals table is read."""
    matrix_side: Literal["origin", "destination"] | None = None
    """What stands down the side of a demand matrix that does not say."""
    short_dates: Literal["days", "months"] | None = None
    """Whether 04/03 is a day and a month, or a month and a year."""
    blank_labels: Literal["above", "skip"] | None = None
    """Whether an empty origin, destination or month repeats the one above, or its row is left out."""
    hidden_rows: Literal["count", "skip"] | None = None
    """Whether a workbook's hidden and filtered rows are read."""
    cancelled: Literal["count", "skip"] | None = None
    """Whether documents that look cancelled or complementary are read."""
    volume_unit: Literal["m3", "boxes"] | None = None
    """What a volume column holds, where its values make no freight density."""
    distance_unit: Literal["km", "m"] | None = None
    """The unit of distances that are too long to be km, or that have no unit of their own."""
    zero_km: Literal["unknown", "zero"] | None = None
    """What a distance of 0 between two terminals means."""
    id_column: Literal["left", "right"] | None = None
    """Which of two columns of codes that contradict each other holds the terminals' ids."""
    served_by: Mapping[str, str] = field(default_factory=dict)
    """Town/UF -> the id of the terminal that serves it, for when no towns table is read."""
    fleet: Fleet | None = None
    """It takes the place of any that the files or the scenario have."""
    weight_unit: Literal["kg", "t"] | None = None
    """That of the weights, whatever their heading or title says. A unit on a row itself still holds."""
    promise_unit: Literal["days", "hours"] | None = None
    """That of promises which look like hours, or which have no unit of their own."""
    value_column: Literal["revenue", "goods"] | None = None
    """What a heading such as "Valor" stands over."""
    is_part: bool = False
    """Whether the demand is only part of the freight, such as one client's: its size then tells nothing."""

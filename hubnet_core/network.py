"""The planner's data as frozen, validated types."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hubnet_core.dated import Shipments, variations
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.sales import Sales
from hubnet_core.timetable import ScheduledLine, is_time

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_Km = TypeVar("_Km", float, Floats)

ONLY_MONTH = ""
"""The name of the month when the demand has no month column."""
UNLIKE_MONTHS = 10
"""A month with so many times less freight than another is no whole month, or is in another unit."""
ALL_MONTHS = "all"
"""Stands for the mean of every month."""


def _frozen(values: ArrayLike, dtype: type) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.setflags(write=False)
    return array


def _repeated(names: Iterable[str]) -> str:
    return ", ".join(name for name, count in Counter(names).items() if count > 1)


def in_calendar_order(months: Iterable[str]) -> list[str]:
    """Periods that are not calendar months, such as "peak", keep the order that they came in."""
    months = list(dict.fromkeys(months))
    return sorted(months) if all(month.replace("-", "").isdecimal() for month in months) else months


def is_amount(value: float) -> bool:
    """Whether a value can be a weight, a distance or a cost."""
    return math.isfinite(value) and value >= 0


@dataclass(frozen=True)
class Terminal:
    id: str
    name: str = ""
    state: str = ""
    lat: float | None = None
    lon: float | None = None
    hub: bool = False
    """Whether it is one of today's hubs."""
    fixed_cost: float | None = None
    """What it costs per dispatch day as a hub; None takes the assumed hub cost."""
    ready: int | None = None
    """When the day's own freight can leave, in minutes after midnight. None takes the setting's."""
    arrive_by: int | None = None
    """Freight that is in by then is delivered that day."""
    sort_hours: float | None = None
    """From arriving on one vehicle to leaving on another."""
    max_transfer_kg: float | None = None
    """The most that may change vehicle there in a dispatch day."""
    largest_vehicle: str | None = None
    """A type of the fleet. None with more capacity in kg calls there."""

    def __post_init__(self) -> None:
        require(self.id, Message("Every terminal needs an id."))
        unplaced = self.lat is None and self.lon is None
        placed = (
            self.lat is not None and self.lon is not None and abs(self.lat) <= 90 and abs(self.lon) <= 180
        )
        require(
            unplaced or placed,
            Message(
                "Terminal {id} needs a latitude from -90 to 90 and a longitude from -180 to 180.", id=self.id
            ),
        )
        require(
            self.fixed_cost is None or is_amount(self.fixed_cost),
            Message("The fixed cost of terminal {id} must be zero or more.", id=self.id),
        )
        require(
            self.max_transfer_kg is None or is_amount(self.max_transfer_kg),
            Message("The transfer capacity of terminal {id} must be zero or more.", id=self.id),
        )
        require(
            all(time is None or is_time(time) for time in (self.ready, self.arrive_by))
            and is_amount(self.sort_hours or 0.0),
            Message(
                "Terminal {id} needs times from 00:00 to 23:59, and zero or more hours to sort.", id=self.id
            ),
        )

    @property
    def times(self) -> tuple[int | None, int | None, float | None]:
        return self.ready, self.arrive_by, self.sort_hours

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class VehicleType:
    name: str
    capacity_kg: float
    cost_per_km: float
    capacity_m3: float | None = None
    """None: volume never limits this type."""
    cost_per_trip: float = 0.0
    """Charged for each loaded trip, beside its km."""
    empty_cost_per_km: float | None = None
    """None: the same as loaded. Zero: it is hired one way, and need not come back."""
    available: int | None = None
    """Vehicles, or trips a day if it is hired one way. None: any number. It holds only under the clock."""

    def __post_init__(self) -> None:
        require(self.name, Message("Every vehicle type needs a name."))
        capacities = [self.capacity_kg] if self.capacity_m3 is None else [self.capacity_kg, self.capacity_m3]
        require(
            all(is_amount(value) and value > 0 for value in [*capacities, self.cost_per_km]),
            Message("The capacity and cost per km of {type} must be above zero.", type=self.name),
        )
        require(
            is_amount(self.cost_per_trip) and is_amount(self.empty_per_km),
            Message("The cost per trip and per empty km of {type} must be zero or more.", type=self.name),
        )
        require(
            self.available is None or (is_amount(self.available) and self.available % 1 == 0),
            Message("How many of {type} are available must be a whole number, zero or more.", type=self.name),
        )
        object.__setattr__(self, "available", None if self.available is None else int(self.available))

    @property
    def empty_per_km(self) -> float:
        return self.cost_per_km if self.empty_cost_per_km is None else self.empty_cost_per_km

    def price(self, km: _Km) -> _Km:
        """Of a loaded trip, before any stop or contract: `loading.costs.price_trips` knows those."""
        return self.cost_per_trip + km * self.cost_per_km

    @property
    def rate(self) -> float:
        """Cost per kg and km when full."""
        return self.cost_per_km / self.capacity_kg


TRUCK = VehicleType("truck", 12_000.0, 1.0)
CARRETA = VehicleType("carreta", 24_000.0, 1.4)
RODOTREM = VehicleType("rodotrem", 48_000.0, 2.2)
"""A preset to edit: its figures are assumptions, not a carrier's."""


@dataclass(frozen=True)
class Fleet:
    types: tuple[VehicleType, ...] = (TRUCK, CARRETA)

    def __post_init__(self) -> None:
        require(self.types, Message("The fleet needs at least one vehicle type."))
        repeated = _repeated(kind.name for kind in self.types)
        require(not repeated, Message("The fleet lists {types} more than once.", types=repeated))

    def __getitem__(self, name: str) -> VehicleType:
        for kind in self.types:
            if kind.name == name:
                return kind
        raise KeyError(name)

    @property
    def positions(self) -> dict[str, int]:
        """A type's name -> its place in `types`."""
        return {kind.name: position for position, kind in enumerate(self.types)}

    @property
    def in_reais(self) -> bool:
        """False while it has the thesis's truck or carreta, whose 1.00 and 1.40 a km are relative units."""
        relative = {(kind.capacity_kg, kind.cost_per_km) for kind in (TRUCK, CARRETA)}
        return relative.isdisjoint((kind.capacity_kg, kind.cost_per_km) for kind in self.types)

    @property
    def has_limits(self) -> bool:
        return any(kind.available is not None for kind in self.types)

    @property
    def smallest(self) -> VehicleType:
        return min(self.types, key=lambda kind: (kind.capacity_kg, kind.cost_per_km))

    @property
    def largest(self) -> VehicleType:
        return max(self.types, key=lambda k: (k.capacity_kg, k.capacity_m3 or math.inf, -k.cost_per_km))


@dataclass(frozen=True, eq=False)
class Demand:
    """Freight by pair of terminals, each pair once. Origins and destinations index `Network.terminals`."""

    origin: Ints
    destination: Ints
    weight_kg: Floats
    volume_m3: Floats
    """Zero where no volume is known."""

    def __post_init__(self) -> None:
        for name in ("origin", "destination"):
            object.__setattr__(self, name, _frozen(getattr(self, name), np.int64))
        for name in ("weight_kg", "volume_m3"):
            object.__setattr__(self, name, _frozen(getattr(self, name), np.float64))
        if len({column.shape for column in self.columns}) != 1:
            raise ValueError("The columns of a Demand must be equally long.")
        require(
            all(
                np.all(np.isfinite(amounts) & (amounts >= 0)) for amounts in (self.weight_kg, self.volume_m3)
            ),
            Message("Weights and volumes must be zero or more."),
        )

    @classmethod
    def from_rows(
        cls,
        origin: ArrayLike,
        destination: ArrayLike,
        weight_kg: ArrayLike,
        volume_m3: ArrayLike | None = None,
    ) -> "Demand":
        """Add up the rows of each pair, and sort by origin and destination."""
        keys = np.asarray(origin, np.int64) << 32 | np.asarray(destination, np.int64)
        pairs, pair_of_row = np.unique(keys, return_inverse=True)

        def totals(amounts: ArrayLike) -> Floats:
            return np.bincount(pair_of_row, np.asarray(amounts, np.float64), len(pairs)).astype(np.float64)

        volume = np.zeros(len(pairs)) if volume_m3 is None else totals(volume_m3)
        return cls(pairs >> 32, pairs & 0xFFFFFFFF, totals(weight_kg), volume)

    @classmethod
    def total(cls, demands: Iterable["Demand"]) -> "Demand":
        columns = zip(*(demand.columns for demand in demands), strict=True)
        return cls.from_rows(*map(np.concatenate, columns))

    @property
    def columns(self) -> tuple[Ints, Ints, Floats, Floats]:
        return self.origin, self.destination, self.weight_kg, self.volume_m3

    @property
    def local_kg(self) -> float:
        """Freight that starts and ends at one terminal, and needs no vehicle."""
        return float(self.weight_kg[self.origin == self.destination].sum())

    def scaled(self, factor: float | Floats) -> "Demand":
        """Multiplied by one factor, or by one per pair."""
        return Demand(self.origin, self.destination, self.weight_kg * factor, self.volume_m3 * factor)

    def divided(self, days: int) -> "Demand":
        # Not scaled(1 / days): 264,000 kg over 22 days must be exactly one truck.
        return Demand(self.origin, self.destination, self.weight_kg / days, self.volume_m3 / days)

    def matrix(self, size: int) -> Floats:
        flows = np.zeros((size, size))
        flows[self.origin, self.destination] = self.weight_kg
        return flows

    def __len__(self) -> int:
        return len(self.origin)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Demand) and all(map(np.array_equal, self.columns, other.columns))


class ContractedPrice(NamedTuple):
    """The contracted price of one trip, in one direction. Terminals appear by id."""

    origin: str
    destination: str
    vehicle_type: str
    cost: float


class PairDays(NamedTuple):
    """Whole days from one terminal to another. Terminals appear by id."""

    origin: str
    destination: str
    days: int


class NextStop(NamedTuple):
    """A row of a sort table: at a terminal, freight for a destination is loaded for `next`."""

    terminal: str
    destination: str
    next: str
    full_vehicles: int = 0
    """How many of the terminal's own full vehicles go that way too. The others go direct."""


class KmSource(IntEnum):
    """Where a pair's distance came from, best first."""

    LISTED = 0
    REVERSED = 1
    STRAIGHT_LINE = 2
    SHORTEST_PATH = 3
    UNKNOWN = 4


@dataclass(frozen=True, eq=False)
class Network:
    terminals: tuple[Terminal, ...]
    km: Floats
    """Square, zero on the diagonal, and infinite where no distance is known."""
    km_source: NDArray[np.uint8]
    """A KmSource for each entry of `km`."""
    months: Mapping[str, Demand]
    """Each month's demand as the file gave it, in calendar order. `demand()` turns it into a day's."""
    fleet: Fleet = field(default_factory=Fleet)
    rates: tuple[ContractedPrice, ...] = ()
    """Those of a type that the fleet lacks are kept, and have no effect."""
    lane_days: tuple[PairDays, ...] = ()
    """What a ride takes, where the distances say so."""
    promises: tuple[PairDays, ...] = ()
    """The most days that a pair's freight may take."""
    routing: tuple[NextStop, ...] = ()
    """Today's sort table. Plans are compared with it, and do not depend on it."""
    dated: Mapping[str, Shipments] = field(default_factory=dict)
    """The months that came with dates, date by date."""
    lines: tuple[ScheduledLine, ...] = ()
    """Today's. Searches start from them, and every plan runs those that are marked keep."""
    hours: Floats | None = None
    """Of driving alone. Square, and NaN where the distances list none."""
    sales: Mapping[str, Sales] = field(default_factory=dict)
    """The months that came with clients or revenue. They follow `months`, and no plan depends on them."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "km", _frozen(self.km, np.float64))
        object.__setattr__(self, "km_source", _frozen(self.km_source, np.uint8))
        object.__setattr__(self, "months", dict(self.months))
        object.__setattr__(self, "dated", dict(self.dated))
        size = len(self.terminals)
        require(size and self.months, Message("A network needs terminals and demand."))
        repeated = _repeated(self.ids)
        require(not repeated, Message("These terminal ids appear more than once: {ids}.", ids=repeated))
        if self.km.shape != (size, size) or self.km_source.shape != (size, size) or self.km.diagonal().any():
            raise ValueError("km and km_source need a row and a column per terminal, and km a zero diagonal.")
        require(np.all(self.km >= 0), Message("Distances must be zero or more."))
        ends = np.concatenate([column for demand in self.months.values() for column in demand.columns[:2]])
        if len(ends) and not (ends.min() >= 0 and ends.max() < size):
            raise ValueError("The demand refers to a terminal that the network lacks.")
        if not {end for rate in self.rates for end in rate[:2]} <= self.positions.keys():
            raise ValueError("The rates refer to a terminal that the network lacks.")
        if len({rate[:3] for rate in self.rates}) < len(self.rates):
            raise ValueError("The rates have several prices for one trip.")
        require(
            all(is_amount(rate.cost) and rate.cost > 0 for rate in self.rates),
            Message("Contracted prices must be above zero."),
        )
        self._check_operation()
        self._check_timetable()
        sales = {
            month: self.sales[month].fitted(own) for month, own in self.months.items() if month in self.sales
        }
        object.__setattr__(
            self, "sales", {month: each for month, each in sales.items() if each.tells_anything}
        )

    def _check_timetable(self) -> None:
        for line in self.lines:
            if not set(line.calls) <= self.positions.keys():
                raise ValueError("The lines refer to a terminal that the network lacks.")
            require(not line.fault, Message("Line {line}: {fault}", line=line.label, fault=line.fault))
        hours = None if self.hours is None or np.isnan(self.hours).all() else _frozen(self.hours, np.float64)
        object.__setattr__(self, "hours", hours)
        if hours is not None and (hours.shape != self.km.shape or np.any((hours < 0) | np.isinf(hours))):
            raise ValueError("The hours need a row and a column per terminal, and to be zero or more.")

    def _check_operation(self) -> None:
        for rows in (self.lane_days, self.promises, self.routing):
            if not {cell for row in rows for cell in row if isinstance(cell, str)} <= self.positions.keys():
                raise ValueError("The days, promises or routing refer to a terminal that the network lacks.")
            if len({row[:2] for row in rows}) < len(rows) or any(row[-1] < 0 for row in rows):
                raise ValueError("The days, promises or routing have a pair twice, or a negative number.")
        for month, shipments in self.dated.items():
            ends = np.append(shipments.origin, shipments.destination)
            if month not in self.months or not np.all((ends >= 0) & (ends < len(self.terminals))):
                raise ValueError("The dated freight refers to a month or a terminal that the network lacks.")

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(terminal.id for terminal in self.terminals)

    @cached_property
    def labels(self) -> Mapping[str, str]:
        """Each terminal's name, followed by its id where two would read alike."""
        uses = Counter(terminal.label for terminal in self.terminals)
        return {
            terminal.id: terminal.label if uses[terminal.label] == 1 else f"{terminal.label} ({terminal.id})"
            for terminal in self.terminals
        }

    @cached_property
    def positions(self) -> dict[str, int]:
        """Terminal id -> its place in `terminals`."""
        return {terminal_id: position for position, terminal_id in enumerate(self.ids)}

    @cached_property
    def contracted(self) -> Mapping[tuple[str, str, str], float]:
        """(from, to, vehicle type) -> its contracted price, for the types in the fleet."""
        types = {kind.name for kind in self.fleet.types}
        return {rate[:3]: rate.cost for rate in self.rates if rate.vehicle_type in types}

    @cached_property
    def days_by_lane(self) -> Mapping[tuple[str, str], int]:
        return {row[:2]: row.days for row in self.lane_days}

    @cached_property
    def promised_days(self) -> Mapping[tuple[str, str], int]:
        return {row[:2]: row.days for row in self.promises}

    @cached_property
    def full_months(self) -> tuple[str, ...]:
        """Without those that hold only a few stray rows of another month's export."""
        kg = {month: demand.weight_kg.sum() for month, demand in self.months.items()}
        return tuple(month for month in kg if kg[month] * UNLIKE_MONTHS >= max(kg.values()))

    @cached_property
    def variations(self) -> Floats | None:
        """A square table: how much each pair's freight varies between dates. None without dates."""
        return variations(self.dated.values(), len(self.terminals))

    def names(self, terminal_ids: Iterable[str]) -> str:
        """Their labels, as a list in a sentence."""
        return ", ".join(self.labels[terminal_id] for terminal_id in terminal_ids)

    def index(self, terminal_id: str) -> int:
        if terminal_id not in self.positions:
            raise HubnetError(
                Message("There is no terminal {id}. Use an id from the terminals.", id=terminal_id)
            )
        return self.positions[terminal_id]

    def terminal(self, terminal_id: str) -> Terminal:
        return self.terminals[self.index(terminal_id)]

    @property
    def todays_hubs(self) -> tuple[str, ...]:
        return tuple(terminal.id for terminal in self.terminals if terminal.hub)

    @property
    def has_coordinates(self) -> bool:
        return all(terminal.lat is not None for terminal in self.terminals)

    def hours_among(self, terminals: int) -> Floats | None:
        """For a network that has these terminals first, and more after them."""
        added = terminals - len(self.terminals)
        return None if self.hours is None else np.pad(self.hours, (0, added), constant_values=np.nan)

    def with_type_renamed(self, old: str, new: str) -> "Network":
        """In the fleet, the rates, today's lines and the terminals' limits."""
        types = tuple(replace(kind, name=new) if kind.name == old else kind for kind in self.fleet.types)
        rates = {rate[:3]: rate for rate in self.rates if rate.vehicle_type != old}
        rates |= {(*r[:2], new): r._replace(vehicle_type=new) for r in self.rates if r.vehicle_type == old}
        lines = tuple(
            each._replace(vehicle_type=new) if each.vehicle_type == old else each for each in self.lines
        )
        renamed = replace(self, fleet=Fleet(types), rates=tuple(sorted(rates.values())), lines=lines)
        return renamed.with_largest_vehicles({old: new})

    def with_largest_vehicles(self, instead: Mapping[str, str]) -> "Network":
        """The terminals that name one of these types name the other."""
        terminals = (
            replace(each, largest_vehicle=instead[name])
            if (name := each.largest_vehicle) and name in instead
            else each
            for each in self.terminals
        )
        return replace(self, terminals=tuple(terminals))

    def with_types(self, fleet: Fleet) -> "Network":
        """If a terminal's largest vehicle leaves the fleet, the next in size takes its place."""
        instead = {}
        for gone in (kind for kind in self.fleet.types if kind.name not in fleet.positions):
            if fitting := tuple(kind for kind in fleet.types if kind.capacity_kg <= gone.capacity_kg):
                instead[gone.name] = Fleet(fitting).largest.name
        return replace(self, fleet=fleet).with_largest_vehicles(instead)

    @property
    def dock_limits(self) -> dict[str, float]:
        """The most kg that may change vehicle in a day, by terminal, where that is known."""
        return {each.id: each.max_transfer_kg for each in self.terminals if each.max_transfer_kg is not None}

    @property
    def has_limits(self) -> bool:
        """On vehicles or docks."""
        has_gates = any(each.largest_vehicle for each in self.terminals)
        return has_gates or bool(self.dock_limits) or self.fleet.has_limits

    def sales_in(self, month: str) -> Sales:
        """Also of a month that came with neither clients nor revenue."""
        return self.sales.get(month) or Sales.unknown(self.dated.get(month) or self.months[month]).fitted(
            self.months[month]
        )

    def fixed_costs(self, hub_cost: float) -> Floats:
        """Each terminal's daily cost as a hub, with `hub_cost` where it has none of its own."""
        return np.array([hub_cost if t.fixed_cost is None else t.fixed_cost for t in self.terminals], float)

    def fixed_cost_of(self, hubs: Iterable[str], hub_cost: float) -> float:
        return float(self.fixed_costs(hub_cost)[[self.index(hub) for hub in hubs]].sum())

    def demand(self, month: str | None = None, days: int = 1) -> Demand:
        """One dispatch day of a month, of the only month (None), or of the mean of ALL_MONTHS."""
        require(days >= 1, Message("The number of dispatch days must be at least 1."))
        if month == ALL_MONTHS and month not in self.months:
            return Demand.total(self.months.values()).divided(days * len(self.months))
        known = ", ".join(self.months)
        if month is None:
            require(
                len(self.months) == 1,
                Message("The demand has several months. Choose one: {known}.", known=known),
            )
            month = next(iter(self.months))
        require(known or month in self.months, Message("The demand has no months, so none can be chosen."))
        require(
            month in self.months,
            Message("The demand has no month {month}. Choose one: {known}.", month=month, known=known),
        )
        return self.months[month].divided(days)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for networks with the same contents."""
        digest = hashlib.sha256()
        for t in self.terminals:
            digest.update(_spelled(t.id, t.name, t.state, t.lat, t.lon, t.hub, t.fixed_cost))
            if any(time is not None for time in t.times):
                digest.update(_spelled(*t.times))
            if t.max_transfer_kg is not None:
                digest.update(_spelled("max_transfer_kg", t.max_transfer_kg))
            if t.largest_vehicle is not None:
                digest.update(_spelled("largest_vehicle", t.largest_vehicle))
        for kind in self.fleet.types:
            digest.update(_spelled(kind.name, kind.capacity_kg, kind.cost_per_km, kind.capacity_m3))
            if kind.cost_per_trip or kind.empty_cost_per_km is not None:  # else as format version 1 had it
                digest.update(_spelled(kind.cost_per_trip, kind.empty_cost_per_km))
            if kind.available is not None:
                digest.update(_spelled("available", kind.available))
        for rate in self.rates:
            digest.update(_spelled(*rate))
        digest.update(self.km.tobytes() + self.km_source.tobytes())
        for month, demand in self.months.items():
            digest.update(_spelled(month, len(demand)) + b"".join(c.tobytes() for c in demand.columns))
        for name in ("lane_days", "promises", "routing"):
            if rows := getattr(self, name):
                digest.update(name.encode() + b"".join(_spelled(*row) for row in rows))
        for month, shipments in sorted(self.dated.items()):
            digest.update(_spelled(month, len(shipments)) + b"".join(c.tobytes() for c in shipments.columns))
        for line in self.lines:
            own = line.name, line.vehicle_type, line.vehicles, line.departs, line.cost, line.keep
            digest.update(_spelled(*own) + _spelled(*line.calls) + _spelled(*line.weekdays))
        if self.hours is not None:
            digest.update(b"hours" + np.nan_to_num(self.hours, nan=-1.0).tobytes())
        for month, sales in self.sales.items():
            digest.update(_spelled("sales", month, sales.fingerprint))
        return digest.hexdigest()

    @cached_property
    def planning_fingerprint(self) -> str:
        """The same, without today's routing and the sales, so that giving them outdates no plan."""
        return (replace(self, routing=(), sales={}) if self.routing or self.sales else self).fingerprint

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.fingerprint == other.fingerprint


def _spelled(*values: str | float | None) -> bytes:
    """The same bytes whether a number is an int, a float or one of numpy's."""
    return ascii([v if v is None else str(v) if isinstance(v, str) else float(v) for v in values]).encode()

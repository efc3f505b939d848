"""A month's freight date by date, and how much each pair's varies."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hubnet_core.errors import require
from hubnet_core.language import Message

_TYPES = {
    "day": np.int64,
    "origin": np.int64,
    "destination": np.int64,
    "weight_kg": float,
    "volume_m3": float,
}


def freeze_columns(table: object, types: Mapping[str, type]) -> None:
    """Make those fields of a frozen dataclass read-only arrays, which must be equally long."""
    for name, kind in types.items():
        column: NDArray[Any] = np.array(getattr(table, name), kind)
        column.setflags(write=False)
        object.__setattr__(table, name, column)
    if len({getattr(table, name).shape for name in types}) != 1:
        raise ValueError(f"The columns of {type(table).__name__} must be equally long.")


@dataclass(frozen=True, eq=False)
class Shipments:
    """Freight by date and pair, each once. Origins and destinations index `Network.terminals`."""

    day: NDArray[np.int64]
    """As `date.toordinal` gives it."""
    origin: NDArray[np.int64]
    destination: NDArray[np.int64]
    weight_kg: NDArray[np.float64]
    volume_m3: NDArray[np.float64]

    def __post_init__(self) -> None:
        freeze_columns(self, _TYPES)
        if not np.all((self.day >= 1) & (self.day <= date.max.toordinal())):
            raise ValueError("A day of Shipments is no date.")
        require(
            all(np.all(np.isfinite(amounts) & (amounts >= 0)) for amounts in self.columns[3:]),
            Message("Weights and volumes must be zero or more."),
        )

    @classmethod
    def from_rows(
        cls,
        day: ArrayLike,
        origin: ArrayLike,
        destination: ArrayLike,
        weight_kg: ArrayLike,
        volume_m3: ArrayLike | None = None,
    ) -> "Shipments":
        """Add up the rows of each date and pair, and sort them."""
        days, origins, destinations = (np.asarray(each, np.int64) for each in (day, origin, destination))
        keys, key_of_row = np.unique(days << 40 | origins << 20 | destinations, return_inverse=True)
        kg = np.bincount(key_of_row, np.asarray(weight_kg, float), len(keys)).astype(float)
        m3 = np.zeros(len(days)) if volume_m3 is None else np.asarray(volume_m3, float)
        m3 = np.bincount(key_of_row, m3, len(keys)).astype(float)
        return cls(keys >> 40, keys >> 20 & 0xFFFFF, keys & 0xFFFFF, kg, m3)

    @classmethod
    def total(cls, several: Iterable["Shipments"]) -> "Shipments":
        parts = list(several)
        columns = zip(*(part.columns for part in parts), strict=True)
        return parts[0] if len(parts) == 1 else cls.from_rows(*map(np.concatenate, columns))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return self.day, self.origin, self.destination, self.weight_kg, self.volume_m3

    @property
    def dates(self) -> tuple[date, ...]:
        """Those with shipments, in order."""
        return tuple(map(date.fromordinal, np.unique(self.day).tolist()))

    @property
    def day_of_month(self) -> NDArray[np.int64]:
        return np.array([each.day for each in self.dates], np.int64)[
            np.unique(self.day, return_inverse=True)[1]
        ]

    @property
    def dispatch_dates(self) -> tuple[date, ...]:
        days, day_of_row = np.unique(self.day, return_inverse=True)
        return tuple(
            map(date.fromordinal, days[are_dispatch_days(np.bincount(day_of_row, self.weight_kg))].tolist())
        )

    def scaled(self, factor: float | NDArray[np.float64]) -> "Shipments":
        """Multiplied by one factor, or by one per row."""
        return replace(self, weight_kg=self.weight_kg * factor, volume_m3=self.volume_m3 * factor)

    def __len__(self) -> int:
        return len(self.day)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shipments) and all(map(np.array_equal, self.columns, other.columns))


def are_dispatch_days(kg: NDArray[Any]) -> NDArray[np.bool_]:
    """From the weight of each of a month's shipment dates: not those with under a third of the median."""
    return 3 * kg >= np.median(kg) * (1 - 1e-12) if len(kg) else np.zeros(0, bool)


def variations(months: Iterable[Shipments], size: int) -> NDArray[np.float64] | None:
    """A square table of coefficients of variation from date to date; None if no month has two dates.

    A date without freight for a pair counts as zero. Each month is measured about its own mean. A pair with
    no dated freight gets the mean of the others', by weight.
    """
    squares, freedom, kg = np.zeros((3, size * size))
    for month in months:
        if (dates := len(month.dates)) > 1:
            pairs = month.origin * size + month.destination
            total = np.bincount(pairs, month.weight_kg, size * size)
            shipped = total > 0
            mean_square = np.bincount(pairs, month.weight_kg**2, size * size)[shipped] / dates
            squares[shipped] += dates * np.maximum(mean_square / (total[shipped] / dates) ** 2 - 1, 0.0)
            freedom[shipped] += dates - 1
            kg += total
    if not (known := freedom > 0).any():
        return None
    measured = np.sqrt(squares[known] / freedom[known])
    table = np.full(size * size, np.average(measured, weights=kg[known]))
    table[known] = measured
    return table.reshape(size, size)

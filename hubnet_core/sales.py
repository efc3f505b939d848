"""A month's freight by client, with what was billed for it."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hubnet_core.dated import Shipments, freeze_columns

NO_CLIENT = ""
_TYPES = {
    "client": np.int64,
    "day": np.int64,
    "origin": np.int64,
    "destination": np.int64,
    "weight_kg": float,
    "volume_m3": float,
    "revenue": float,
}


class Freight(Protocol):
    @property
    def origin(self) -> NDArray[np.int64]: ...
    @property
    def destination(self) -> NDArray[np.int64]: ...
    @property
    def weight_kg(self) -> NDArray[np.float64]: ...
    @property
    def volume_m3(self) -> NDArray[np.float64]: ...


def pair_keys(freight: Freight) -> NDArray[np.int64]:
    """A number for each row's pair. They sort by origin, and then by destination."""
    return freight.origin << 32 | freight.destination


@dataclass(frozen=True, eq=False)
class Sales:
    """Freight by client, day and pair. Origins and destinations index `Network.terminals`."""

    clients: tuple[str, ...]
    client: NDArray[np.int64]
    """Its place in `clients`."""
    day: NDArray[np.int64]
    """Of the month, or 0."""
    origin: NDArray[np.int64]
    destination: NDArray[np.int64]
    weight_kg: NDArray[np.float64]
    volume_m3: NDArray[np.float64]
    revenue: NDArray[np.float64]
    """NaN where it is not known. A credit is negative."""

    def __post_init__(self) -> None:
        freeze_columns(self, _TYPES)
        sizes = np.append(self.weight_kg, self.volume_m3)
        are_known = (self.client >= 0) & (self.client < len(self.clients)) & (self.day >= 0) & (self.day < 32)
        if (
            not (are_known.all() and np.all(np.isfinite(sizes) & (sizes >= 0)))
            or np.isinf(self.revenue).any()
        ):
            raise ValueError("A row of Sales has an unknown client or day, or an impossible amount.")

    @classmethod
    def from_rows(cls, clients: Sequence[str], *columns: ArrayLike) -> "Sales":
        """`columns` are the other fields. Like rows are added up, but none with revenue to one without."""
        rows = cls(tuple(clients), *map(np.asarray, columns))
        names = sorted({rows.clients[at] for at in np.unique(rows.client).tolist()})
        places = {name: place for place, name in enumerate(names)}
        client = np.array([places.get(name, 0) for name in rows.clients], np.int64)[rows.client]
        pairs = np.unique(pair_keys(rows), return_inverse=True)[1]
        keys = client << 32 | pairs << 6 | rows.day << 1 | np.isnan(rows.revenue)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        sums = (np.bincount(group, amounts, len(first)) for amounts in rows.columns[4:])
        return cls(tuple(names), client[first], *(column[first] for column in rows.columns[1:4]), *sums)

    @classmethod
    def unknown(cls, freight: Freight) -> "Sales":
        """Freight of no known client or revenue."""
        day = freight.day_of_month if isinstance(freight, Shipments) else 0
        sizes = freight.origin, freight.destination, freight.weight_kg, freight.volume_m3
        return cls((NO_CLIENT,), *np.broadcast_arrays(0, day, *sizes, np.nan))

    @classmethod
    def total(cls, several: Iterable["Sales"]) -> "Sales":
        clients: list[str] = []
        parts = []
        for each in several:
            parts.append((each.client + len(clients), *each.columns[1:]))
            clients += each.clients
        return cls.from_rows(clients, *map(np.concatenate, zip(*parts, strict=True)))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return tuple(getattr(self, name) for name in _TYPES)

    @cached_property
    def has_revenue(self) -> bool:
        return not np.isnan(self.revenue).all()

    @property
    def named_clients(self) -> tuple[str, ...]:
        return tuple(name for name in self.clients if name != NO_CLIENT)

    @property
    def tells_anything(self) -> bool:
        return self.has_revenue or bool(self.named_clients)

    def of_client(self, name: str) -> NDArray[np.bool_]:
        return self.client == (self.clients.index(name) if name in self.clients else -1)

    def only(self, chosen: NDArray[np.bool_]) -> "Sales":
        return Sales.from_rows(self.clients, *(column[chosen] for column in self.columns))

    def scaled(self, factor: float | NDArray[np.float64]) -> "Sales":
        """Multiplied by one factor, or by one per row. Revenue follows the freight."""
        weight_kg, volume_m3, revenue = (amounts * factor for amounts in self.columns[4:])
        return replace(self, weight_kg=weight_kg, volume_m3=volume_m3, revenue=revenue)

    def divided(self, days: int) -> "Sales":
        weight_kg, volume_m3, revenue = (amounts / days for amounts in self.columns[4:])
        return replace(self, weight_kg=weight_kg, volume_m3=volume_m3, revenue=revenue)

    def undated(self) -> "Sales":
        return Sales.from_rows(self.clients, self.client, np.zeros_like(self.day), *self.columns[2:])

    def fitted(self, demand: Freight) -> "Sales":
        """With each pair's weight as in `demand`, which has each pair once. Its clients keep their shares."""
        pairs, kg, pair_of_row = self._by_pair
        wanted = pair_keys(demand)
        if np.array_equal(pairs, wanted) and np.allclose(kg, demand.weight_kg, rtol=1e-9, atol=0):
            return self
        _, own, other = np.intersect1d(pairs, wanted, return_indices=True)
        fits = (kg[own] > 0) | (demand.weight_kg[other] == 0)
        own, other = own[fits], other[fits]
        factors, is_new = np.full(len(pairs), np.nan), np.ones(len(wanted), bool)
        factors[own] = np.divide(demand.weight_kg[other], kg[own], out=np.ones(len(own)), where=kg[own] > 0)
        is_new[other] = False
        kept = self.scaled(np.nan_to_num(factors[pair_of_row])).only(~np.isnan(factors[pair_of_row]))
        return Sales.total([kept, Sales.unknown(demand).only(is_new)])

    @cached_property
    def _by_pair(self) -> tuple[NDArray[np.int64], NDArray[Any], NDArray[np.intp]]:
        pairs, pair_of_row = np.unique(pair_keys(self), return_inverse=True)
        return pairs, np.bincount(pair_of_row, self.weight_kg, len(pairs)), pair_of_row

    @cached_property
    def fingerprint(self) -> str:
        # Not every NaN has the same bytes.
        columns = *self.columns[:-1], np.nan_to_num(self.revenue, nan=np.inf)
        return hashlib.sha256(
            ascii(self.clients).encode() + b"".join(c.tobytes() for c in columns)
        ).hexdigest()

    def __len__(self) -> int:
        return len(self.client)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sales) and self.fingerprint == other.fingerprint

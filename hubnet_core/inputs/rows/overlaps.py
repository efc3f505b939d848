"""The documents that two exports share, which count once.

A row is known by a digest of its date, its terminals and its document's number. With no number, its weight
stands in, and rows are taken for the same only where two exports agree on nearly all those of shared dates.
"""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hubnet_core.dated import Shipments
from hubnet_core.inputs.files.sheets import Mask
from hubnet_core.network import Demand, Floats, Ints
from hubnet_core.sales import NO_CLIENT, Sales

Digests = NDArray[np.uint64]
_FEWEST_ALIKE, _ALIKE_SHARE = 5, 0.9


@dataclass(frozen=True, eq=False)
class Rows:
    """Of one month's list of shipments."""

    digest: Digests
    is_numbered: Mask
    day: Ints
    """Of the month, or 0."""
    origin: Ints
    destination: Ints
    weight_kg: Floats
    volume_m3: Floats
    client: NDArray[np.object_]
    revenue: Floats
    """NaN where it is not known."""

    @classmethod
    def of(
        cls, numbers: NDArray[np.object_] | None, ids: Sequence[str], day: Ints, *freight: NDArray[np.generic]
    ) -> "Rows":
        """`freight` is the fields from `origin` on, and `ids` are those of the terminals that they index."""
        origin, destination, kg, m3, client, revenue = (
            np.asarray(each, kind) for each, kind in zip(freight, "qqddOd", strict=True)
        )
        names = pd.util.hash_array(np.array(ids, object))
        is_numbered = np.zeros(len(kg), bool) if numbers is None else numbers != ""
        digest, own = _mixed(names[origin], names[destination], day), np.zeros(len(kg), np.uint64)
        if numbers is not None:
            own = pd.util.hash_array(numbers, categorize=False)
        if not is_numbered.all():  # Rows that are alike in all else are told apart by counting them.
            alike = _mixed(digest, (kg * 1000).round())
            turn = pd.Series(alike).groupby(alike, sort=False).cumcount().to_numpy()
            own = np.where(is_numbered, own, _mixed(alike, turn))
        return cls(_mixed(digest, own), is_numbered, day, origin, destination, kg, m3, client, revenue)

    @classmethod
    def total(cls, several: Iterable["Rows"]) -> "Rows":
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in several), strict=True)))

    def only(self, chosen: Mask) -> "Rows":
        return Rows(*(column[chosen] for column in vars(self).values()))

    def among(self, known: Digests) -> Mask:
        """Those that an earlier export had too."""
        found = np.isin(self.digest, known)
        unnumbered = ~self.is_numbered & (self.day > 0)
        alike = found & unnumbered
        shared = unnumbered & np.isin(self.day, self.day[alike])
        # An export may end in the middle of its last date, or begin so.
        inner = (
            shared
            & (self.day > self.day[shared].min(initial=32))
            & (self.day < self.day[shared].max(initial=0))
        )
        agree = any(
            alike[each].sum() >= max(_FEWEST_ALIKE, _ALIKE_SHARE * each.sum()) for each in (shared, inner)
        )
        return found & (self.is_numbered | (unnumbered & agree))

    @property
    def demand(self) -> Demand:
        return Demand.from_rows(self.origin, self.destination, self.weight_kg, self.volume_m3)

    @property
    def by_day_of_month(self) -> Shipments:
        """Only if every row has a day."""
        return Shipments.from_rows(self.day, self.origin, self.destination, self.weight_kg, self.volume_m3)

    @property
    def sales(self) -> Sales:
        freight = self.origin, self.destination, self.weight_kg, self.volume_m3
        return sales_of(self.client, self.day, *freight, self.revenue)

    @property
    def has_sales(self) -> bool:
        return bool(np.any(self.client != NO_CLIENT) or not np.isnan(self.revenue).all())


def sales_of(client: NDArray[np.object_], *columns: NDArray[np.generic]) -> Sales:
    """From each row's client by name, and the other fields of Sales."""
    codes, names = pd.factorize(client)
    return Sales.from_rows(names.tolist(), codes, *columns)


def _mixed(*columns: NDArray[np.generic]) -> Digests:
    digest = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        digest = pd.util.hash_array(digest ^ column.astype(np.uint64))
    return digest


def packed(*digests: Digests) -> str:
    """As a scenario keeps them."""
    return base64.b64encode(np.unique(np.concatenate(digests)).astype("<u8").tobytes()).decode()


def unpacked(text: str) -> Digests:
    return np.frombuffer(base64.b64decode(text), "<u8")

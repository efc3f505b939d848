"""What a trip and a transfer cost. Every method, the bound and the finished plan take their prices from here.

A trip costs its lane's billed km times its vehicle type's price per km there. Prices come as two factors
because lanes with the same prices per km, which make a *tariff*, can share their packing tables.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import Records, Unsigned, records
from hubnet_core.loading.graph import Lane
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network


def price_lanes(network: Network, lanes: Records[Lane]) -> tuple[Floats, Floats]:
    """The rule for pricing trips: each lane's billed km, and the price per billed km by [lane, vehicle type].

    Any prices above zero will do. A trip that costs something needs some billed km, even on a lane of 0 km.
    """
    per_km = np.array([kind.cost_per_km for kind in network.fleet.types], float)
    return lanes["km"], np.tile(per_km, (len(lanes), 1))


def handling_cost(settings: LoadSettings, kg: float) -> float:
    """Of moving so much freight from one vehicle to another."""
    return kg / 1000 * settings.handling_cost


class LanePrice:
    billed_km: float
    tariff: Unsigned
    """Its row of `TripCosts.tariffs`."""


class TripCosts(NamedTuple):
    lanes: Records[LanePrice]
    tariffs: Floats
    """[tariff, vehicle type]: the price per billed km."""

    @property
    def per_km(self) -> Floats:
        """[lane, vehicle type]"""
        return self.tariffs[self.lanes["tariff"]]

    @property
    def per_trip(self) -> Floats:
        """[lane, vehicle type]"""
        return self.lanes["billed_km"][:, None] * self.per_km


def trip_costs(network: Network, lanes: Records[Lane]) -> TripCosts:
    prices = records(LanePrice, len(lanes))
    prices["billed_km"], per_km = price_lanes(network, lanes)
    tariffs, prices["tariff"] = _distinct_rows(per_km)
    return TripCosts(prices, tariffs)


def _distinct_rows(table: Floats) -> tuple[Floats, Ints]:
    """Those rows, and which of them each row is. np.unique takes seconds over a million lanes."""
    order = np.lexsort(table.T)
    is_new = np.diff(table[order], axis=0, prepend=np.nan).any(axis=1)
    numbers = np.empty(len(table), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return table[order[is_new]], numbers

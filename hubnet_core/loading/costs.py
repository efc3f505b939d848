"""What a trip and a transfer cost. Every method, the bound and the finished plan take their prices from here.

The search reads a trip's price as two factors: its lane's billed km, and its vehicle type's price per km
there. Lanes with the same prices per km, which make a *tariff*, can then share their packing tables.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import Lane
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.system.compiled import Records, Unsigned, records

_NEXT_TO_NOTHING = 1e-9
"""Per km. It stands for a free trip, since a price of zero marks a lane with no vehicle."""


def price_trips(network: Network, lanes: Records[Lane]) -> Floats:
    """The rule for pricing trips, by [lane, vehicle type]."""
    types = network.fleet.types
    prices = np.outer(lanes["km"], [kind.cost_per_km for kind in types])
    prices += [kind.cost_per_trip for kind in types]
    if network.contracted:
        pairs = zip(lanes["start"].tolist(), lanes["end"].tolist(), strict=True)
        lane_of = {(network.ids[start], network.ids[end]): lane for lane, (start, end) in enumerate(pairs)}
        column_of = network.fleet.positions
        for (origin, destination, name), cost in network.contracted.items():
            if (origin, destination) in lane_of:
                prices[lane_of[origin, destination], column_of[name]] = cost
    return prices


def handling_cost(settings: LoadSettings, kg: float) -> float:
    """Of moving so much freight from one vehicle to another."""
    return kg / 1000 * settings.handling_cost


class LanePrice:
    billed_km: float
    """The fewest km that would cost one of its trips' prices, at that type's cost per km."""
    tariff: Unsigned
    """Its row of `TripCosts.tariffs`."""


class TripCosts(NamedTuple):
    lanes: Records[LanePrice]
    tariffs: Floats
    """[tariff, vehicle type]: the price per billed km."""
    per_trip: Floats
    """[lane, vehicle type]"""

    @property
    def per_km(self) -> Floats:
        """[lane, vehicle type]"""
        return self.tariffs[self.lanes["tariff"]]


def trip_costs(network: Network, lanes: Records[Lane]) -> TripCosts:
    per_trip, usual = (
        price_trips(network, lanes),
        np.array([k.cost_per_km for k in network.fleet.types], float),
    )
    billed_km, per_km = lanes["km"].copy(), np.tile(usual, (len(lanes), 1))
    other = (per_trip != np.outer(billed_km, usual)).any(axis=1)
    billed_km[other] = np.where(per_trip[other] > 0, per_trip[other] / usual, np.inf).min(axis=1)
    # Rounded, so that lanes whose prices are in proportion share a tariff.
    per_km[other] = np.maximum(per_trip[other] / billed_km[other, None], _NEXT_TO_NOTHING).round(12)
    prices = records(LanePrice, len(lanes))
    prices["billed_km"] = billed_km
    tariffs, prices["tariff"] = _distinct_rows(per_km)
    return TripCosts(prices, tariffs, per_trip)


def billed_distances(network: Network, lanes: Records[Lane], costs: TripCosts) -> Floats:
    """The network's km, with the billed km of its lanes. Searches steer by these, whatever the roads' say."""
    km = network.km.copy()
    km[lanes["start"], lanes["end"]] = costs.lanes["billed_km"]
    return km


def _distinct_rows(table: Floats) -> tuple[Floats, Ints]:
    """Those rows, and which of them each row is. np.unique takes seconds over a million lanes."""
    order = np.lexsort(table.T)
    is_new = np.diff(table[order], axis=0, prepend=np.nan).any(axis=1)
    numbers = np.empty(len(table), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return table[order[is_new]], numbers

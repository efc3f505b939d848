"""What a trip and a transfer cost. Every method, the bound and the finished plan take their prices from here.

The search reads a trip's price as two factors: its lane's billed km, and its vehicle type's price per km
there. Lanes with the same prices per km, which make a *tariff*, can then share their packing tables.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.graph import Lane
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.system.compiled import Records, Unsigned, records

_NEXT_TO_NOTHING = 1e-9
"""Per km. It stands for a free trip, since a price of zero marks a lane with no vehicle."""


def price_trips(
    network: Network, lanes: Records[Lane], stops: Ints | int = 0, stop_cost: float = 0.0
) -> Floats:
    """The rule for pricing trips, by [trip, vehicle type]. `lanes` has their ends and their whole km."""
    prices = np.column_stack([kind.price(lanes["km"]) + stops * stop_cost for kind in network.fleet.types])
    if not network.contracted:
        return prices
    contracts = contract_table(network)[lanes["start"], lanes["end"]]
    return np.where((contracts > 0) & (np.reshape(stops, (-1, 1)) == 0), contracts, prices)


def price_lines(network: Network, lines: Sequence[Sequence[str]], stop_cost: float = 0.0) -> Floats:
    """Likewise, of trips with these calls."""
    places = [[network.positions[call] for call in calls] for calls in lines]
    lanes = records(Lane, len(lines))
    lanes["start"], lanes["end"] = [each[0] for each in places], [each[-1] for each in places]
    lanes["km"] = [sum(map(network.km.item, pairwise(each))) for each in places]
    return price_trips(network, lanes, np.array([len(calls) - 2 for calls in lines]), stop_cost)


def why_unpriced(network: Network, vehicle_type: str, calls: Sequence[str]) -> Message | None:
    places = [network.positions.get(call, -1) for call in calls]
    if vehicle_type not in network.fleet.positions:
        return Message("The fleet has no type {type}.", type=vehicle_type)
    if -1 in places or not 2 <= len(set(places)) == len(places):
        return Message(
            "Its calls must be two or more of the terminals, each once: {calls}.", calls=" → ".join(calls)
        )
    if np.inf in map(network.km.item, pairwise(places)):
        return Message("Give the distance of each of its legs: {calls}.", calls=" → ".join(calls))
    return None


def contract_table(network: Network) -> Floats:
    """[from, to, vehicle type]: zero where there is no contracted price. Empty if there is none at all."""
    table = np.zeros((*network.km.shape, len(network.fleet.types)) if network.contracted else (0, 0, 0))
    place, kinds = network.positions, network.fleet.positions
    for (start, end, name), cost in network.contracted.items():
        table[place[start], place[end], kinds[name]] = cost
    return table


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

"""What a lane would cost if its freight could be poured into the vehicles: a quick estimate, never shown."""

import math
from itertools import combinations_with_replacement

import numpy as np

from hubnet_core.loading.costs import price_trips
from hubnet_core.loading.graph import numbered_lanes
from hubnet_core.network import Network

Lane = tuple[str, str]

_MIXED = 3
"""Of a lane's vehicles, so many may be of any type. The rest are of the largest."""
_DUST = 1e-6


class LaneTotals:
    def __init__(self, network: Network) -> None:
        self._positions, types = network.positions, network.fleet.types
        lanes = numbered_lanes(np.isfinite(network.km), network.km, np.zeros(len(network.ids), bool))
        self._prices = np.full((*network.km.shape, len(types)), math.inf)
        self._prices[lanes["start"], lanes["end"]] = price_trips(network, lanes)
        self._room = [(kind.capacity_kg, kind.capacity_m3 or math.inf) for kind in types]
        self._largest = types.index(network.fleet.largest)
        self._tariffs: dict[Lane, tuple[float, list[tuple[float, float, float]]]] = {}

    def cost(self, lane: Lane, kg: float, m3: float) -> float:
        if kg < _DUST and m3 < _DUST:
            return 0.0
        price, mixes = self._tariffs.get(lane) or self._tariff(lane)
        most_kg, most_m3 = self._room[self._largest]
        if bulk := max(math.ceil(max(kg / most_kg, m3 / most_m3)) - _MIXED, 0):
            kg, m3 = kg - bulk * most_kg, m3 - bulk * most_m3
        for cost, room_kg, room_m3 in mixes:
            if kg <= room_kg and m3 <= room_m3:
                return bulk * price + cost
        return math.inf

    def _tariff(self, lane: Lane) -> tuple[float, list[tuple[float, float, float]]]:
        """The largest vehicle's price, and the cost, kg and m3 of each small mix, cheapest first."""
        prices = self._prices[self._positions[lane[0]], self._positions[lane[1]]].tolist()
        vehicles = [
            (price, kg + _DUST, m3 + _DUST) for price, (kg, m3) in zip(prices, self._room, strict=True)
        ]
        mixes = (
            mix for size in range(1, _MIXED + 1) for mix in combinations_with_replacement(vehicles, size)
        )
        totals = sorted((sum(v[0] for v in m), sum(v[1] for v in m), sum(v[2] for v in m)) for m in mixes)
        self._tariffs[lane] = prices[self._largest], totals
        return self._tariffs[lane]

"""A plan's mean cost when each day every lane gets the cheapest vehicles for that day's total.

Pairs vary independently, and a pair's parts together. A lane's total is taken to be gamma distributed, with
its true mean and variance, and to keep its mean day's density.
"""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np
from scipy.special import gammaincc

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.costs import price_lines
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Trip
from hubnet_core.network import Floats, Network

_LEAST_VARIATION = 1e-4
_REACH = 8
"""Standard deviations above the mean, and as many times the gamma's scale, beyond which no day is priced."""
_MOST_VEHICLES = 2_000
"""A lane that may need more is priced by the share of a vehicle, which is then less than 0.1% off."""


def variation_table(network: Network, settings: LoadSettings) -> Floats:
    """Each pair's coefficient of variation, as a square table."""
    if settings.variation != "auto":
        return np.broadcast_to(float(settings.variation), network.km.shape)
    if network.variations is None:
        raise HubnetError(
            Message(
                "To measure the variation, the demand needs shipments on at least two dates of a month. "
                "Add a date column, or state one variation, such as 0.4."
            )
        )
    return network.variations


def expected_cost(plan: LoadPlan, network: Network, settings: LoadSettings) -> float:
    table, by_lane = variation_table(network, settings), defaultdict(list)
    for trip in plan.trips:
        by_lane[trip.lane].append(trip)
    lanes = zip(by_lane.values(), price_lines(network, list(by_lane)), strict=True)
    return plan.handling_cost + sum(_of_lane(*lane, plan, network, table) for lane in lanes)


def _of_lane(trips: list[Trip], prices: Floats, plan: LoadPlan, network: Network, table: Floats) -> float:
    kg, m3 = sum(trip.weight_kg for trip in trips), sum(trip.volume_m3 for trip in trips)
    by_pair: dict[tuple[int, int], float] = defaultdict(float)
    for route in (plan.routes[position] for trip in trips for position in trip.routes):
        pair = network.positions[route.origin], network.positions[route.destination]
        by_pair[pair] += route.weight_kg / kg if kg else route.volume_m3 / m3
    variation = math.hypot(*(share * table[pair] for pair, share in by_pair.items()))
    types = network.fleet.types
    needed = [max(kg / kind.capacity_kg, m3 / (kind.capacity_m3 or math.inf), 1e-9) for kind in types]
    return _mean_price(1 / np.array(needed), prices, max(variation, _LEAST_VARIATION))


def _mean_price(shares: Floats, prices: Floats, variation: float) -> float:
    """`shares` is how much of the mean day's freight one vehicle of each type holds."""
    vehicles = (1 + _REACH * (variation + variation**2)) / shares.max()
    if vehicles > _MOST_VEHICLES or not prices.any():
        return float((prices / shares).min() + prices.min() / 2)
    # In proportions, which many lanes share.
    sizes, costs = (tuple((each / each.max()).round(12).tolist()) for each in (shares, prices))
    room, cost = _steps(sizes, costs, 2 ** math.ceil(math.log2(max(vehicles, 1.0))))
    shape = variation**-2
    # Without that margin, freight that never varies and just fills a vehicle would overflow every other day.
    limits = room[:-1] * shares.max() * (1 + _REACH * _LEAST_VARIATION * (variation == _LEAST_VARIATION))
    return float(prices.max() * np.diff(cost) @ gammaincc(shape, shape * limits))


@lru_cache(1024)
def _steps(sizes: tuple[float, ...], prices: tuple[float, ...], reach: int) -> tuple[Floats, Floats]:
    """The room and the price of each mix of vehicles that no other beats in both, from none up to `reach`."""
    room, cost = np.zeros(1), np.zeros(1)
    for size, price in zip(sizes, prices, strict=True):
        for count in 2 ** np.arange(math.ceil(math.log2(min(reach / size, 2 * _MOST_VEHICLES))) + 1):
            room = np.append(room, np.minimum(room + count * size, reach)).round(9)
            cost = np.append(cost, cost + count * price).round(9)
            order = np.lexsort((-room, cost))
            room, cost = room[order], cost[order]
            is_roomier = np.append(True, room[1:] > np.maximum.accumulate(room)[:-1])
            room, cost = room[is_roomier], cost[is_roomier]
    return (room, cost) if room[0] == 0 else (np.append(0.0, room), np.append(0.0, cost))

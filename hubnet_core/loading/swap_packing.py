"""The packing of Silva (2010), section 5.2.1: a tabu search over the order in which loads board.

Loads board in turn, and one that no vehicle could hold beside those aboard starts the next vehicle. Each
vehicle is then of the cheapest type that holds its loads. A move swaps two turns.
"""

import numpy as np

from hubnet_core.loading.packing import TINY, Packer, one_vehicle_per_km, pack, pooled_per_km
from hubnet_core.system.compiled import kernel_helper, kernel_in_place, kernel_inlined

ITERATIONS, TENURE = 10, 3
_MOST_WORK = 2_000_000
"""Swaps tried times loads, in one packing. It cuts the search short on a very crowded lane."""
_UNEVENNESS = 1e-6
"""Of two orders at one price, that with its freight spread less evenly is nearer to saving a vehicle."""


@kernel_in_place
def pack_as_asked(packer: Packer, tariff: int, count: int, patience: int) -> float:
    """As `pack`, or by swaps where the settings ask for that."""
    return _swap_tabu(packer, tariff, count) if packer.by_swaps else pack(packer, tariff, count, patience)


@kernel_helper
def _swap_tabu(packer: Packer, tariff: int, count: int) -> float:
    """From the heaviest load first, until the iterations end or no packing can be cheaper."""
    items, kg, m3 = packer.items, 0.0, 0.0
    for turn in range(count):
        items[turn].boarding, items[turn].free_at = turn, 0
        kg, m3 = kg + items[turn].kg, m3 + items[turn].m3
    floor, best = pooled_per_km(packer, tariff, kg, m3), _board(packer, tariff, count)[0]
    _keep_order(packer, tariff, count)
    for iteration in range(min(ITERATIONS, 2 * _MOST_WORK // count**3)):
        if best <= floor + TINY:
            break
        first, second = _best_swap(packer, tariff, count, iteration, best)
        if first == second:
            break
        _swap(packer, first, second)
        items[first].free_at = items[second].free_at = iteration + 1 + TENURE
        per_km = _board(packer, tariff, count)[0]
        if per_km < best - TINY:
            best = per_km
            _keep_order(packer, tariff, count)
    return best


@kernel_inlined
def _best_swap(packer: Packer, tariff: int, count: int, iteration: int, record: float) -> tuple[int, int]:
    """Two turns, or the same one twice if all are tabu. A swap that beats the `record` is never tabu."""
    items, chosen, least = packer.items, (0, 0), np.inf
    for first in range(count):
        for second in range(first + 1, count):
            _swap(packer, first, second)
            per_km, squares = _board(packer, tariff, count)
            _swap(packer, first, second)
            is_free = max(items[first].free_at, items[second].free_at) <= iteration
            score = per_km * (1 - _UNEVENNESS * squares)
            if score < least and (is_free or per_km < record - TINY):
                chosen, least = (first, second), score
    return chosen


@kernel_inlined
def _swap(packer: Packer, first: int, second: int) -> None:
    one, other = packer.items[first], packer.items[second]
    one.boarding, other.boarding = other.boarding, one.boarding


@kernel_helper
def _board(packer: Packer, tariff: int, count: int) -> tuple[float, float]:
    """The present order's price per km, and the sum of the squares of each vehicle's share of the kg."""
    per_km, last_per_km, kg, m3, vehicle = 0.0, 0.0, 0.0, 0.0, 0
    total_kg, squares = TINY, 0.0
    for turn in range(count):
        item = packer.items[packer.items[turn].boarding]
        with_item = one_vehicle_per_km(packer, tariff, kg + item.kg, m3 + item.m3)
        if with_item == np.inf:
            per_km, squares, vehicle = per_km + last_per_km, squares + kg * kg, vehicle + 1
            kg, m3, with_item = 0.0, 0.0, one_vehicle_per_km(packer, tariff, item.kg, item.m3)
        kg, m3, total_kg, last_per_km = kg + item.kg, m3 + item.m3, total_kg + item.kg, with_item
        item.trial_vehicle = vehicle
    return per_km + last_per_km, (squares + kg * kg) / total_kg**2


@kernel_helper
def _keep_order(packer: Packer, tariff: int, count: int) -> None:
    """Make the order that last boarded the best packing."""
    types, kg, m3, vehicle = packer.types[tariff], 0.0, 0.0, 0
    for turn in range(count):
        item = packer.items[packer.items[turn].boarding]
        if item.trial_vehicle != vehicle:
            kg, m3, vehicle = 0.0, 0.0, item.trial_vehicle
        kg, m3, item.vehicle, least = kg + item.kg, m3 + item.m3, vehicle, np.inf
        for index in range(len(types)):
            if kg <= types[index].kg and m3 <= types[index].m3 and types[index].per_km < least:
                packer.vehicles[vehicle].type, least = index, types[index].per_km

"""Packing one lane's loads into single vehicles, at the least cost per km (its *rate*)."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hubnet_core.compiled import kernel, kernel_helper, kernel_in_place, kernel_inlined, records
from hubnet_core.network import Fleet, Floats

UNLIMITED = 2.0**24
"""Stands for the volume of a vehicle type that has no capacity_m3."""
TINY = 1e-9
_STEPS = 1 << 14
_FINEST_STEP = 1 / 480


def exact_amounts(values: Sequence[float]) -> Floats:
    """Rounded down to a grid on which sums are exact, so that a lane's total never drifts."""
    return np.floor(np.array(values, float) * 2.0**28) / 2.0**28


class Staircase(NamedTuple):
    """The least rate of vehicles whose capacities add up to an amount. No real packing is cheaper."""

    steps_per_unit: float
    best_rate_per_unit: float
    rates: Floats


class Packer(NamedTuple):
    """The fleet, and working space for one thread."""

    types: Any
    order: Any
    """The types, most economical first for the freight being packed."""
    smallest_kg: float
    by_weight: Staircase
    by_volume: Staircase
    items: Any
    """What to pack, heaviest first. `pack` sets each one's `vehicle`."""
    vehicles: Any
    """`pack` sets the `type` of each one that it uses."""


def new_packer(fleet: Fleet, most_items: int) -> Packer:
    types = records(len(fleet.types), kg=float, m3=float, rate=float)
    types["kg"] = exact_amounts([kind.capacity_kg for kind in fleet.types])
    types["m3"] = exact_amounts([kind.capacity_m3 or UNLIMITED for kind in fleet.types])
    types["rate"] = [kind.cost_per_km for kind in fleet.types]
    size = most_items + 1
    return Packer(
        types,
        records(len(types), type=int, rate=float),
        float(fleet.smallest.capacity_kg),
        _staircase(types["kg"], types["rate"]),
        _staircase(types["m3"], types["rate"]),
        records(size, kg=float, m3=float, load=int, vehicle=int, option=int, trial_vehicle=int, opened=bool),
        records(size, free_kg=float, free_m3=float, type=int, trial_type=int),
    )


def _staircase(capacities: Floats, rates: Floats) -> Staircase:
    common = math.gcd(*(round(capacity * 1000) for capacity in capacities)) / 1000
    step = max(common, float(capacities.max()) * _FINEST_STEP)
    # Capacities are rounded up to whole steps, which keeps the staircase a lower bound.
    sizes = np.ceil(capacities / step - 1e-12).astype(np.int64)
    return Staircase(1 / step, float((rates / capacities).min()), _cheapest_covers(sizes, rates.copy()))


@kernel
def _cheapest_covers(sizes: Any, rates: Floats) -> Floats:
    covers = np.zeros(_STEPS)
    for amount in range(1, _STEPS):
        covers[amount] = np.inf
        for kind in range(len(sizes)):
            covers[amount] = min(covers[amount], rates[kind] + covers[max(0, amount - sizes[kind])])
    return covers


@kernel_inlined
def pooled_rate(staircase: Staircase, amount: float) -> float:
    step = int(amount * staircase.steps_per_unit + (1 - 1e-11))
    if step >= _STEPS:
        return amount * staircase.best_rate_per_unit
    return staircase.rates[max(step, 0)]


@kernel_inlined
def least_rate(packer: Packer, kg: float, m3: float) -> float:
    rate = pooled_rate(packer.by_weight, kg)
    return max(rate, pooled_rate(packer.by_volume, m3)) if m3 > 0 else rate


@kernel_inlined
def single_vehicle_rate(packer: Packer, kg: float, m3: float) -> float:
    """The rate of the cheapest vehicle that holds this much; infinite if none does."""
    rate = np.inf
    for position in range(len(packer.types)):
        kind = packer.types[position]
        if kg <= kind.kg and m3 <= kind.m3:
            rate = min(rate, kind.rate)
    return rate


@kernel_in_place
def pack(packer: Packer, count: int, patience: int) -> float:
    """Pack the first `count` items and return the rate. Exact unless it backtracks `patience` times."""
    kg, m3 = 0.0, 0.0
    for position in range(count):
        kg += packer.items[position].kg
        m3 += packer.items[position].m3
    _rank_types(packer, kg, m3)
    # Most lanes can be packed at the pooled rate, and aiming at it prunes nearly every branch.
    floor = least_rate(packer, kg, m3)
    rate = _branch(packer, count, kg, m3, floor, floor + 2 * TINY, patience + count)
    return rate if rate < np.inf else _branch(packer, count, kg, m3, floor, np.inf, patience + count)


@kernel_inlined
def _rank_types(packer: Packer, kg: float, m3: float) -> None:
    order = packer.order
    for index in range(len(order)):
        kind, position = packer.types[index], index
        rate = kind.rate * max(kg / kind.kg, m3 / kind.m3)
        while position > 0 and order[position - 1].rate > rate:
            order[position].type, order[position].rate = order[position - 1].type, order[position - 1].rate
            position -= 1
        order[position].type, order[position].rate = index, rate


@kernel_helper
def _branch(
    packer: Packer, count: int, kg: float, m3: float, floor: float, ceiling: float, patience: int
) -> float:
    """Depth-first search for the cheapest packing under `ceiling`; infinite if none is found.

    An item's options are each vehicle in use, then a new vehicle of each type. `kg` and `m3` follow what
    the vehicles in use cannot take, counting room too small for the lightest item as lost.
    """
    items, vehicles, types = packer.items, packer.vehicles, packer.types
    lightest = items[count - 1].kg
    best, rate, used, depth = np.inf, 0.0, 0, 0
    items[0].option = -1
    while depth >= 0:
        item = items[depth]
        if item.option >= 0:
            vehicle = vehicles[item.trial_vehicle]
            kg -= vehicle.free_kg if vehicle.free_kg < lightest else 0.0
            vehicle.free_kg += item.kg
            vehicle.free_m3 += item.m3
            if item.opened:
                kind = types[vehicle.trial_type]
                used, rate, kg, m3 = used - 1, rate - kind.rate, kg + kind.kg, m3 + kind.m3
        if not _next_option(packer, depth, used) or rate + least_rate(packer, kg, m3) > ceiling - TINY:
            depth -= 1
            patience -= 1
            if patience < 0:
                break
            continue
        vehicle = vehicles[item.trial_vehicle]
        if item.opened:
            vehicle.trial_type = packer.order[item.option - used].type
            kind = types[vehicle.trial_type]
            vehicle.free_kg, vehicle.free_m3 = kind.kg, kind.m3
            used, rate, kg, m3 = used + 1, rate + kind.rate, kg - kind.kg, m3 - kind.m3
        vehicle.free_kg -= item.kg
        vehicle.free_m3 -= item.m3
        kg += vehicle.free_kg if vehicle.free_kg < lightest else 0.0
        if rate + least_rate(packer, kg, m3) > ceiling - TINY:
            continue
        if depth + 1 < count:
            depth += 1
            items[depth].option = -1
            continue
        best = ceiling = rate
        _keep_trial(packer, count, used)
        if best <= floor + TINY:
            break
    return best


@kernel_inlined
def _next_option(packer: Packer, depth: int, used: int) -> bool:
    """Move an item on to the next place where it fits."""
    item, vehicles = packer.items[depth], packer.vehicles
    for option in range(item.option + 1, used + len(packer.types)):
        if option < used:
            kg, m3 = vehicles[option].free_kg, vehicles[option].free_m3
            if option > 0 and kg == vehicles[option - 1].free_kg and m3 == vehicles[option - 1].free_m3:
                continue
        else:
            kind = packer.types[packer.order[option - used].type]
            kg, m3 = kind.kg, kind.m3
        if item.kg <= kg and item.m3 <= m3:
            item.option, item.trial_vehicle, item.opened = option, min(option, used), option >= used
            return True
    return False


@kernel_inlined
def _keep_trial(packer: Packer, count: int, used: int) -> None:
    for position in range(count):
        packer.items[position].vehicle = packer.items[position].trial_vehicle
    for position in range(used):
        packer.vehicles[position].type = packer.vehicles[position].trial_type

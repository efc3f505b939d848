"""Packing one lane's loads into single vehicles, at the least price per km under the lane's tariff."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.network import Fleet, Floats, Ints
from hubnet_core.system.compiled import (
    Records,
    kernel,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    records,
)

UNLIMITED = 2.0**24
"""Stands for the volume of a vehicle type that has no capacity_m3."""
TINY = 1e-9
PATIENCE, FINAL_PATIENCE = 150, 15_000
"""How often a packing may backtrack: during a search, and for a finished plan."""
_MOST_STEPS, _MOST_STEPS_IN_ALL, _FEWEST_STEPS = 1 << 14, 1 << 18, 64
"""Of a staircase: for one tariff, and for all together unless that leaves each too few."""
_FINEST_STEP = 1 / 480
"""Of the largest capacity."""
_LEAST_REACH = 6
"""With many tariffs, steps get coarser so that a staircase still reaches this many of the largest vehicle."""


class PricedType:
    """A vehicle type under one tariff."""

    kg: float
    m3: float
    per_km: float


class RankedType:
    type: int
    per_km: float
    """Of the freight being packed, if it all went in this type and part of a vehicle could be hired."""


class Item:
    """A load being packed."""

    kg: float
    m3: float
    load: int
    """For the caller's use."""
    vehicle: int
    """Where the best packing puts it."""
    option: int
    """The place being tried: each vehicle in use, then a new one of each type. -1 before the first."""
    trial_vehicle: int
    opened: bool
    """Whether it is the first load in its trial vehicle."""
    boarding: int
    """When packing by swaps, a record also stands for a turn. This item boards in it."""
    free_at: int
    """The iteration from which that turn may be swapped again."""


class Vehicle:
    free_kg: float
    free_m3: float
    type: int
    """In the best packing."""
    trial_type: int


class Staircase(NamedTuple):
    """The least price of vehicles whose capacities add up to an amount. No real packing is cheaper."""

    steps_per_unit: float
    least_per_unit: float
    """Per km and kg, or km and m3, in the most economical vehicle under any tariff."""
    per_km: Floats
    """[tariff, step]"""


class Packer(NamedTuple):
    """The fleet, and working space for one thread."""

    types: Records[Records[PricedType]]
    """By tariff, then in the fleet's order."""
    order: Records[RankedType]
    """Most economical first."""
    smallest_kg: float
    by_weight: Staircase
    by_volume: Staircase
    items: Records[Item]
    """What to pack, heaviest first."""
    vehicles: Records[Vehicle]
    by_swaps: bool = False
    """Whether `swap_packing.py` is to do the packing."""


def exact_amounts(values: Sequence[float]) -> Floats:
    """Rounded down to a grid on which sums are exact, so that a lane's total never drifts."""
    return np.floor(np.array(values, float) * 2.0**28) / 2.0**28


def new_packer(fleet: Fleet, tariffs: Floats, most_items: int) -> Packer:
    kg = exact_amounts([kind.capacity_kg for kind in fleet.types])
    m3 = exact_amounts([kind.capacity_m3 or UNLIMITED for kind in fleet.types])
    types = records(PricedType, *tariffs.shape)
    types["kg"], types["m3"], types["per_km"] = kg, m3, tariffs
    return Packer(
        types=types,
        order=records(RankedType, len(fleet.types)),
        smallest_kg=float(fleet.smallest.capacity_kg),
        by_weight=_staircase(kg, tariffs),
        by_volume=_staircase(m3, tariffs, has_steps=any(kind.capacity_m3 for kind in fleet.types)),
        items=records(Item, most_items + 1),
        vehicles=records(Vehicle, most_items + 1),
    )


def with_own_space(packer: Packer) -> Packer:
    """For another thread. It shares the staircases, which take a while to build."""
    size = len(packer.items)
    order = records(RankedType, len(packer.order))
    return packer._replace(order=order, items=records(Item, size), vehicles=records(Vehicle, size))


def _staircase(capacities: Floats, tariffs: Floats, has_steps: bool = True) -> Staircase:
    """One without steps takes no memory, and prices every amount at the least per unit."""
    steps = int(np.clip(_MOST_STEPS_IN_ALL // max(len(tariffs), 1), _FEWEST_STEPS, _MOST_STEPS))
    common = math.gcd(*(round(capacity * 1000) for capacity in capacities)) / 1000
    step = max(common, float(capacities.max()) * max(_FINEST_STEP, _LEAST_REACH / steps))
    # Capacities are rounded up to whole steps, which keeps the staircase a lower bound.
    sizes = np.ceil(capacities / step - 1e-12).astype(np.int64)
    least_per_unit = float((tariffs / capacities).min(initial=np.inf))
    return Staircase(1 / step, least_per_unit, cheapest_covers(sizes, tariffs, steps if has_steps else 0))


@kernel
def cheapest_covers(sizes: Ints, tariffs: Floats, steps: int) -> Floats:
    """[tariff, amount]: the least price of vehicles whose `sizes` add up to that much."""
    covers = np.zeros((len(tariffs), steps))
    for tariff in range(len(tariffs)):
        per_km, cover = tariffs[tariff], covers[tariff]
        for amount in range(1, steps):
            cover[amount] = np.inf
            for kind in range(len(sizes)):
                cover[amount] = min(cover[amount], per_km[kind] + cover[max(0, amount - sizes[kind])])
    return covers


@kernel_inlined
def _climb(staircase: Staircase, tariff: int, amount: float) -> float:
    step = int(amount * staircase.steps_per_unit + (1 - 1e-11))
    if step >= staircase.per_km.shape[1]:
        return amount * staircase.least_per_unit
    return staircase.per_km[tariff, max(step, 0)]


@kernel_inlined
def pooled_per_km(packer: Packer, tariff: int, kg: float, m3: float) -> float:
    """The price of this much freight if loads could be divided among vehicles."""
    per_km = _climb(packer.by_weight, tariff, kg)
    return max(per_km, _climb(packer.by_volume, tariff, m3)) if m3 > 0 else per_km


@kernel_inlined
def one_vehicle_per_km(packer: Packer, tariff: int, kg: float, m3: float) -> float:
    """The price of the cheapest vehicle that holds this much; infinite if none does."""
    per_km, types = np.inf, packer.types[tariff]
    for position in range(len(types)):
        kind = types[position]
        if kg <= kind.kg and m3 <= kind.m3:
            per_km = min(per_km, kind.per_km)
    return per_km


@kernel_in_place
def pack(packer: Packer, tariff: int, count: int, patience: int) -> float:
    """Pack the first `count` items and return the price per km. Exact unless it runs out of `patience`."""
    kg, m3 = 0.0, 0.0
    for position in range(count):
        kg += packer.items[position].kg
        m3 += packer.items[position].m3
    _rank_types(packer, tariff, kg, m3)
    # Most lanes can be packed at the pooled price, and aiming at it prunes nearly every branch.
    floor = pooled_per_km(packer, tariff, kg, m3)
    per_km = _branch(packer, tariff, count, kg, m3, floor + 2 * TINY, patience + count)
    return per_km if per_km < np.inf else _branch(packer, tariff, count, kg, m3, np.inf, patience + count)


@kernel_inlined
def _rank_types(packer: Packer, tariff: int, kg: float, m3: float) -> None:
    order = packer.order
    for index in range(len(order)):
        kind, position = packer.types[tariff][index], index
        per_km = kind.per_km * max(kg / kind.kg, m3 / kind.m3)
        while position > 0 and order[position - 1].per_km > per_km:
            ahead = order[position - 1]
            order[position].type, order[position].per_km = ahead.type, ahead.per_km
            position -= 1
        order[position].type, order[position].per_km = index, per_km


@kernel_helper
def _branch(
    packer: Packer, tariff: int, count: int, kg: float, m3: float, ceiling: float, patience: int
) -> float:
    """Depth-first search for the cheapest packing under `ceiling`; infinite if none is found.

    `kg` and `m3` follow what the vehicles in use cannot take, counting room too small for the lightest item
    as lost.
    """
    items, vehicles, types = packer.items, packer.vehicles, packer.types[tariff]
    lightest, floor = items[count - 1].kg, pooled_per_km(packer, tariff, kg, m3)
    best, per_km, used, depth = np.inf, 0.0, 0, 0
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
                used, per_km, kg, m3 = used - 1, per_km - kind.per_km, kg + kind.kg, m3 + kind.m3
        fits = _next_option(packer, types, item, used)
        if not fits or per_km + pooled_per_km(packer, tariff, kg, m3) > ceiling - TINY:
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
            used, per_km, kg, m3 = used + 1, per_km + kind.per_km, kg - kind.kg, m3 - kind.m3
        vehicle.free_kg -= item.kg
        vehicle.free_m3 -= item.m3
        kg += vehicle.free_kg if vehicle.free_kg < lightest else 0.0
        if per_km + pooled_per_km(packer, tariff, kg, m3) > ceiling - TINY:
            continue
        if depth + 1 < count:
            depth += 1
            items[depth].option = -1
            continue
        best = ceiling = per_km
        _keep_trial(packer, count, used)
        if best <= floor + TINY:
            break
    return best


@kernel_inlined
def _next_option(packer: Packer, types: Records[PricedType], item: Item, used: int) -> bool:
    """Move an item on to the next place where it fits."""
    vehicles = packer.vehicles
    for option in range(item.option + 1, used + len(types)):
        if option < used:
            kg, m3 = vehicles[option].free_kg, vehicles[option].free_m3
            if option > 0 and kg == vehicles[option - 1].free_kg and m3 == vehicles[option - 1].free_m3:
                continue
        else:
            kind = types[packer.order[option - used].type]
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

"""A day's demand as the loads that need a vehicle."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Demand, Fleet, VehicleType

MOST_LOADS = 200_000
_SEARCHED_FULL_LOADS, _SEARCHED_OF_A_PAIR = 500, 2
"""About the most full vehicles that a search sees, though never fewer than so many of each pair."""
_DUST = 1e-7
"""Less than this, in kg or m3, is rounding error and not freight."""


class Load(NamedTuple):
    origin: int
    destination: int
    part: int
    weight_kg: float
    volume_m3: float


class Convoy(NamedTuple):
    """Full vehicles of one pair that are left out of the search, each just like a load that is in it."""

    twin: Load
    parts: list[int]


def holds(vehicle: VehicleType, weight_kg: float, volume_m3: float, slack: float = 0.0) -> bool:
    return weight_kg <= vehicle.capacity_kg + slack and volume_m3 <= (vehicle.capacity_m3 or math.inf) + slack


def is_full(largest: VehicleType, weight_kg: float, volume_m3: float) -> bool:
    """Whether a load is the size of a heavy load's full parts. `largest` is that of the splitting fleet."""
    return not holds(largest, weight_kg, volume_m3, -1e-6)


def splitting_fleet(fleet: Fleet, settings: LoadSettings) -> Fleet:
    """The vehicles that decide which loads are split, and into parts of what size."""
    types = [kind for kind in fleet.types if kind.name not in settings.optional_types] or fleet.types
    size = settings.split_above or math.inf
    within = [kind for kind in types if kind.capacity_kg <= size]
    larger = [kind for kind in types if kind.capacity_kg > size]
    if larger and all(kind.capacity_kg < size for kind in within):
        within.append(replace(Fleet(tuple(larger)).smallest, capacity_kg=size))
    return Fleet(tuple(within))


def split_loads(demand: Demand, fleet: Fleet) -> list[Load]:
    """Each pair's freight whole, or as full vehicles and one remainder. Local freight is left out."""
    largest = fleet.largest
    moving = (demand.origin != demand.destination) & (demand.weight_kg + demand.volume_m3 > 0)
    vehicles = demand.weight_kg / largest.capacity_kg + demand.volume_m3 / (largest.capacity_m3 or math.inf)
    count = moving.sum() + (vehicles[moving] // 1).sum()
    require(
        count <= MOST_LOADS,
        Message(
            "This day has about {count:,.0f} loads, and a plan can hold {limit:,}. "
            "Check that weights and capacities are in kg, and the number of dispatch days.",
            count=count,
            limit=MOST_LOADS,
        ),
    )
    is_whole = np.zeros(len(demand), bool)
    for kind in fleet.types:
        is_whole |= (demand.weight_kg <= kind.capacity_kg) & (
            demand.volume_m3 <= (kind.capacity_m3 or np.inf)
        )
    loads = []
    rows = zip(*(column[moving].tolist() for column in (*demand.columns, is_whole)), strict=True)
    for origin, destination, weight_kg, volume_m3, whole in rows:
        if whole:
            loads.append(Load(origin, destination, 1, weight_kg, volume_m3))
        else:
            parts = enumerate(_parts(weight_kg, volume_m3, fleet), start=1)
            loads += (Load(origin, destination, part, *amounts) for part, amounts in parts)
    return loads


def set_convoys_aside(loads: list[Load]) -> tuple[list[Load], list[Convoy]]:
    """The loads of `split_loads` to search, and the rest. Searching many on one lane takes cubic time."""
    last_parts = {load[:2]: load.part for load in loads if load.part > 1}
    kept = max(_SEARCHED_OF_A_PAIR, _SEARCHED_FULL_LOADS // max(len(last_parts), 1))
    if sum(last_parts.values()) <= _SEARCHED_FULL_LOADS:
        return loads, []
    searched: list[Load] = []
    convoys: dict[Load, list[int]] = {}
    for load in loads:
        if load.part > kept and load[3:] == searched[-1][3:]:
            convoys.setdefault(searched[-1], []).append(load.part)
        else:
            searched.append(load)
    return searched, [Convoy(*each) for each in convoys.items()]


def _parts(weight_kg: float, volume_m3: float, fleet: Fleet) -> list[tuple[float, float]]:
    """Of freight that no vehicle holds."""
    most_kg, most_m3 = fleet.largest.capacity_kg, fleet.largest.capacity_m3 or math.inf
    # Every part has the load's density, so a vehicle is full when either of its capacities is.
    if weight_kg / most_kg >= volume_m3 / most_m3:
        count, full = int(weight_kg // most_kg), (most_kg, min(most_m3, volume_m3 * most_kg / weight_kg))
    else:
        count, full = int(volume_m3 // most_m3), (min(most_kg, weight_kg * most_m3 / volume_m3), most_m3)
    rest_kg, rest_m3 = weight_kg - count * full[0], volume_m3 - count * full[1]
    rest = (min(max(rest_kg, 0.0), full[0]), min(max(rest_m3, 0.0), full[1]))
    return [full] * count + ([rest] if max(rest) > _DUST else [])

"""Rows about the freight that leaves a region: it needs whole vehicles on the lanes out of it.

Freight never passes through a terminal that is no transfer point, so such a terminal counts as two
places, one that sends and one that receives, and a region may hold either.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.master import LpSolution, Row
from hubnet_core.loading.bound.rounding import BROKEN, Dimension, all_rounded, rounded, rounding_of
from hubnet_core.loading.graph import Graph
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import (
    Mask,
    Random,
    below,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    uniform,
)

_TRIES = 100
_MOST_ROWS = 60
_PASSES = 4
_LOOPLESS_LEGS = 3
"""Counting flow gives lanes negative prices, which only paths too short to loop can be searched under."""


class Traffic(NamedTuple):
    """The lanes that an LP solution uses, and the loads on them."""

    measure: Dimension
    load_ends: Ints
    """[load, 0 or 1]: the places that it goes from and to."""
    lane_ends: Ints
    vehicles: Floats
    """[lane, vehicle type]"""
    first_leg: Ints
    """A lane's legs run from its entry here to the next."""
    leg_loads: Ints
    leg_flows: Floats
    places: Ints
    """The ends of these lanes, each once."""
    counts_flow: bool
    """Whether a lane may count its share of the loads in place of its vehicles."""


class Region(NamedTuple):
    divisor: float
    inside: Mask
    """By place."""
    ignored: Mask
    """Loads left out of the row, which can make what remains round up further."""


def places_of(graph: Graph) -> tuple[Ints, Ints]:
    """Where each load, and then each lane, goes from and to. There are two places for each terminal."""
    size = len(graph.is_transfer_point)
    receiver = np.arange(size) + np.where(graph.is_transfer_point, 0, size)
    return (
        np.column_stack([graph.loads["origin"], receiver[graph.loads["destination"]]]),
        np.column_stack([graph.lanes["start"], receiver[graph.lanes["end"]]]),
    )


def region_rows(
    problem: LoadProblem, measure: Dimension, solution: LpSolution, random: Random
) -> Iterator[Row]:
    size, (load_ends, lane_ends) = len(problem.network.terminals), places_of(problem.graph)
    traffic = _traffic(measure, solution, load_ends, lane_ends, problem.legal_legs <= _LOOPLESS_LEGS)
    found = {}
    for attempt in range(_TRIES):
        divisor = measure.capacities[attempt % len(measure.capacities)]
        region = Region(divisor, np.zeros(2 * size, bool), np.zeros(len(load_ends), bool))
        _grow(traffic, region, random)
        if (breach := _reshape(traffic, region, random)) > BROKEN:
            found[round(breach, 7)] = region
    for breach in sorted(found, reverse=True)[:_MOST_ROWS]:
        yield _row(traffic, solution, found[breach], lane_ends)


def _traffic(
    measure: Dimension, solution: LpSolution, load_ends: Ints, lane_ends: Ints, counts_flow: bool
) -> Traffic:
    used = np.flatnonzero(solution.flows.sum(axis=0) > 1e-6)
    flows = solution.flows[:, used].T
    lanes, loads = np.divmod(np.flatnonzero(flows > 1e-6), len(load_ends))
    first_leg = np.searchsorted(lanes, np.arange(len(used) + 1))
    ends, places = lane_ends[used], np.unique(lane_ends[used])
    vehicles, leg_flows = solution.vehicles[used], flows[lanes, loads]
    return Traffic(measure, load_ends, ends, vehicles, first_leg, loads, leg_flows, places, counts_flow)


def _row(traffic: Traffic, solution: LpSolution, region: Region, lane_ends: Ints) -> Row:
    """Each lane out counts its vehicles or, where that is less, its share of the loads."""
    inside, measure, load_ends = region.inside, traffic.measure, traffic.load_ends
    loads = np.flatnonzero(inside[load_ends[:, 0]] & ~inside[load_ends[:, 1]] & ~region.ignored)
    lanes = np.flatnonzero(inside[lane_ends[:, 0]] & ~inside[lane_ends[:, 1]])
    rounding = rounding_of(measure.sizes[loads].sum(), region.divisor)
    weights = all_rounded(measure.sizes[loads], rounding)
    per_vehicle = all_rounded(measure.capacities, rounding)
    by_flow = weights @ solution.flows[np.ix_(loads, lanes)] < solution.vehicles[lanes] @ per_vehicle - 1e-7
    by_flow &= traffic.counts_flow
    return Row(loads, -weights, lanes[by_flow], lanes[~by_flow], per_vehicle, -rounding.needed)


@kernel_in_place
def _grow(traffic: Traffic, region: Region, random: Random) -> None:
    """A random region of places joined by busy lanes, or all but such a region."""
    inside = region.inside
    inside[traffic.places[below(random, len(traffic.places))]] = True
    for _ in range(int(3 * uniform(random) ** 2 * len(traffic.lane_ends))):
        lane = below(random, len(traffic.lane_ends))
        start, end, vehicles = traffic.lane_ends[lane, 0], traffic.lane_ends[lane, 1], 0.0
        for count in traffic.vehicles[lane]:
            vehicles += count
        if inside[start] != inside[end] and uniform(random) < vehicles:
            inside[start] = inside[end] = True
    if uniform(random) < 0.5:
        for place in range(len(inside)):
            inside[place] = not inside[place]


@kernel_in_place
def _reshape(traffic: Traffic, region: Region, random: Random) -> float:
    """Move single places and loads in or out while the row gets more broken; return by how much it is."""
    worst, count = _breach(traffic, region), len(traffic.places)
    for _ in range(_PASSES):
        before, first = worst, below(random, count)
        for position in range(first, first + count):
            worst = _try_flip(traffic, region, region.inside, traffic.places[position % count], worst)
        for load in range(len(traffic.load_ends)):
            if _leaves(region, traffic.load_ends, load):
                worst = _try_flip(traffic, region, region.ignored, load, worst)
        if worst == before:
            break
    return worst


@kernel_helper
def _try_flip(traffic: Traffic, region: Region, flags: Mask, index: int, worst: float) -> float:
    flags[index] = not flags[index]
    breach = _breach(traffic, region)
    if breach > worst + 1e-6:
        return breach
    flags[index] = not flags[index]
    return worst


@kernel_inlined
def _leaves(region: Region, ends: Ints, index: int) -> bool:
    return region.inside[ends[index, 0]] and not region.inside[ends[index, 1]]


@kernel_helper
def _breach(traffic: Traffic, region: Region) -> float:
    sizes, total = traffic.measure.sizes, 0.0
    for load in range(len(sizes)):
        if _leaves(region, traffic.load_ends, load) and not region.ignored[load]:
            total += sizes[load]
    if total == 0:
        return -np.inf
    rounding = rounding_of(total, region.divisor)
    breach = rounding.needed
    for lane in range(len(traffic.lane_ends)):
        if _leaves(region, traffic.lane_ends, lane):
            by_vehicles, by_flow = 0.0, 0.0
            for kind in range(len(traffic.measure.capacities)):
                by_vehicles += (
                    rounded(traffic.measure.capacities[kind], rounding) * traffic.vehicles[lane, kind]
                )
            for leg in range(traffic.first_leg[lane], traffic.first_leg[lane + 1]):
                load = traffic.leg_loads[leg]
                if _leaves(region, traffic.load_ends, load) and not region.ignored[load]:
                    by_flow += rounded(sizes[load], rounding) * traffic.leg_flows[leg]
            breach -= min(by_vehicles, by_flow) if traffic.counts_flow else by_vehicles
    return breach

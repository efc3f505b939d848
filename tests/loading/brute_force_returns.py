"""The optimum with returns counted, over every path, packing, type and way back. It shares no solver code."""

import math
from functools import cache
from itertools import pairwise, product

import numpy as np
from scipy.optimize import linear_sum_assignment

from tests.loading.brute_force import every_routing, loads_of, trip_cost


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], [items[0], *group], *rest[at + 1 :]]


def mixes_for(items, fleet):
    """Each sorted tuple of type numbers that can carry the (kg, m3) items with no vehicle empty."""

    def holding(group):
        kg, m3 = np.sum(group, axis=0)
        types = enumerate(fleet.types)
        return [at for at, kind in types if kg <= kind.capacity_kg and m3 <= (kind.capacity_m3 or math.inf)]

    return {tuple(sorted(mix)) for groups in partitions(items) for mix in product(*map(holding, groups))}


def shortest_km(network, forbidden_lanes):
    km = network.km.copy()
    for start, end in forbidden_lanes:
        km[network.index(start), network.index(end)] = math.inf
    for via in range(len(km)):
        km = np.minimum(km, km[:, [via]] + km[via])
    return km


def optimum_with_returns(network, settings):
    loads, types, km = loads_of(network), network.fleet.types, shortest_km(network, settings.forbidden_lanes)

    @cache
    def type_cost(kind, lanes):
        """Each vehicle ends one trip, and goes empty to the start of one."""
        loaded = sum(trip_cost(network, *lane, types[kind]) for lane in lanes)
        if not lanes or not types[kind].empty_per_km:
            return loaded
        between = np.array([[km[end, start] for start, _ in lanes] for _, end in lanes])
        return loaded + types[kind].empty_per_km * between[linear_sum_assignment(between)].sum()

    @cache
    def lane_mixes(aboard):
        return mixes_for([loads[index][2:] for index in aboard], network.fleet)

    @cache
    def least_loaded(lane, aboard):
        return min(sum(trip_cost(network, *lane, types[kind]) for kind in mix) for mix in lane_mixes(aboard))

    best = math.inf
    for paths in every_routing(network, settings, loads):
        aboard = {}
        for index, path in enumerate(paths):
            aboard |= {leg: (*aboard.get(leg, ()), index) for leg in pairwise(path)}
        tonnes = sum(load[2] / 1000 * (len(path) - 2) for load, path in zip(loads, paths, strict=True))
        handling, lanes = settings.handling_cost * tonnes, sorted(aboard)
        if handling + sum(least_loaded(*each) for each in aboard.items()) >= best:
            continue
        for mixes in product(*(lane_mixes(aboard[lane]) for lane in lanes)):
            trips = [(lane, kind) for lane, mix in zip(lanes, mixes, strict=True) for kind in mix]
            by_type = (tuple(lane for lane, own in trips if own == kind) for kind in range(len(types)))
            best = min(best, handling + sum(type_cost(*each) for each in enumerate(by_type)))
    return best

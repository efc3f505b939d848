"""The optimum with stops, over every path, sharing of vehicles and order of calls, with no solver code."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
from scipy.optimize import linear_sum_assignment

from tests.loading.brute_force import days_of, has_one_next_stop, loads_of, trip_cost
from tests.loading.brute_force_returns import partitions, shortest_km


def optimum_with_stops(network, settings):
    """For promises and detours that a direct trip keeps."""
    loads, types, best = loads_of(network), network.fleet.types, math.inf
    ways_back = shortest_km(network, settings.forbidden_lanes)
    trips_for = cache(lambda rides: list(_trips(network, settings, loads, rides)))
    for paths in product(*(_paths(network, settings, *load[:2]) for load in loads)):
        if settings.one_next_stop and not has_one_next_stop(network, loads, paths):
            continue
        rides = [(index, *leg) for index, path in enumerate(paths) for leg in pairwise(path)]
        tonnes = sum(load[2] / 1000 * (len(path) - 2) for load, path in zip(loads, paths, strict=True))
        for groups in partitions(rides):
            for trips in product(*(trips_for(tuple(group)) for group in groups)):
                cost = settings.handling_cost * tonnes + sum(price for price, *_ in trips)
                if cost < best and _keeps_limits(network, settings, loads, groups, trips):
                    returns = _returns(types, trips, ways_back) if settings.returns == "counted" else 0.0
                    best = min(best, cost + returns)
    return best


def _paths(network, settings, origin, destination):
    hubs = {network.index(hub) for hub in network.todays_hubs} - {origin, destination}
    counts = range(settings.max_transfers + 1)
    return [(origin, *via, destination) for count in counts for via in permutations(hubs, count)]


def _trips(network, settings, loads, rides):
    """(price, type, calls) of each vehicle that can take just these rides."""
    terminals = {terminal for ride in rides for terminal in ride[1:]}
    if len(terminals) > settings.stops + 2 or len({ride[0] for ride in rides}) < len(rides):
        return
    for calls in permutations(terminals):
        spans = [(loads[index], calls.index(on), calls.index(off)) for index, on, off in rides]
        is_closed = any(
            (network.ids[a], network.ids[b]) in settings.forbidden_lanes for a, b in pairwise(calls)
        )
        if is_closed or any(on > off for _, on, off in spans):
            continue
        aboard = [[load for load, on, off in spans if on <= leg < off] for leg in range(len(calls) - 1)]
        kg, m3 = (max(sum(load[at] for load in leg) for leg in aboard) for at in (2, 3))
        km, stops = sum(network.km[leg] for leg in pairwise(calls)), len(calls) - 2
        for number, kind in enumerate(network.fleet.types):
            if kg <= kind.capacity_kg and m3 <= (kind.capacity_m3 or math.inf):
                price = kind.cost_per_trip + km * kind.cost_per_km + stops * settings.stop_cost
                yield price if stops else trip_cost(network, *calls, kind), number, calls


def _keeps_limits(network, settings, loads, groups, trips):
    days, km = np.zeros((2, len(loads)))
    listed = {(network.index(start), network.index(end)): days for start, end, days in network.lane_days}
    for rides, (_, _, calls) in zip(groups, trips, strict=True):
        driven = np.cumsum([0, *(network.km[leg] for leg in pairwise(calls))])
        legs = (listed.get(leg, network.km[leg] / settings.km_per_day) for leg in pairwise(calls))
        elapsed = np.cumsum([0, *legs])
        for index, on, off in rides:
            end = calls.index(off)
            days[index] += max(1, math.ceil(elapsed[end] - 1e-9))
            km[index] += driven[end] - driven[calls.index(on)]
    extra = math.inf if settings.extra_days is None else settings.extra_days
    return all(
        days[index] <= days_of(network, settings, load[:2]) + extra
        and km[index] <= (settings.max_detour or math.inf) * network.km[load[:2]] + 1e-6
        for index, load in enumerate(loads)
    )


def _returns(types, trips, ways_back):
    cost = 0.0
    for number, kind in enumerate(types):
        if lines := [calls for _, own, calls in trips if own == number]:
            between = np.array([[ways_back[one[-1], other[0]] for other in lines] for one in lines])
            cost += kind.empty_per_km * between[linear_sum_assignment(between)].sum()
    return cost

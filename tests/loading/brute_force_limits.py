"""The optimum within limits, over every plan, half hour and rotation, with no solver code."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from hubnet_core.network import Demand, Fleet, VehicleType
from tests.loading.brute_force import has_one_next_stop, loads_of
from tests.loading.brute_force_lines import HALF_HOURS, _groupings, _timed_days, on_the_road, timed_case
from tests.loading.brute_force_returns import shortest_km
from tests.loading.brute_force_stops import _paths, _returns, _trips

SPOT = VehicleType("spot", 9_000, 3.2, None, 90, 0.0)


def limited_case(seed):
    """Three loads. Hired vehicles that go direct keep every limit."""
    network, settings = timed_case(seed + 1_000)
    random, (small, big) = np.random.default_rng(seed), network.fleet.types
    hired = replace(small, name="hired", cost_per_km=1.7, empty_cost_per_km=0.0)
    types = [
        replace(kind, available=int(random.integers(most)))
        for kind, most in ((small, 3), (big, 4), (hired, 2))
    ]
    terminals = tuple(
        replace(
            each,
            max_transfer_kg=[None, 0.0, 3_000.0, 6_000.0][random.integers(4)],
            largest_vehicle=[None, None, None, "small"][random.integers(4)],
        )
        for each in network.terminals
    )
    months = {name: Demand(*(column[:3] for column in each.columns)) for name, each in network.months.items()}
    network = replace(network, terminals=terminals, fleet=Fleet((*types, SPOT)), months=months)
    return network, replace(settings, max_transfers=1, turn_hours=float(random.choice([0.5, 2, 6])))


def fewest_vehicles(network, settings, trips):
    """Of one type's trips, as (calls, hour of departure), over the rotations with the fewest empty km."""
    km, frees = shortest_km(network, ()), []
    for calls, departs in trips:
        work = sum(network.km[leg] for leg in pairwise(calls)) / 60 + (len(calls) - 2) / 2
        frees.append(departs + on_the_road(work) + settings.turn_hours)
    empties = {
        order: [km[one[0][-1], trips[then][0][0]] for one, then in zip(trips, order, strict=True)]
        for order in permutations(range(len(trips)))
    }
    least, fewest = min(map(sum, empties.values())), math.inf
    for order in (order for order in empties if sum(empties[order]) < least + 1e-6):
        turns = zip(frees, empties[order], order, strict=True)
        needed = sum(np.ceil((free + on_the_road(far / 60) - trips[at][1]) / 24) for free, far, at in turns)
        fewest = np.minimum(fewest, needed)
    return fewest


def optimum_within_limits(network, settings, best):
    """It is `best` if no plan costs less."""
    loads, types, ways_back = loads_of(network), network.fleet.types, shortest_km(network, ())
    gates = [
        network.fleet[e.largest_vehicle].capacity_kg if e.largest_vehicle else math.inf
        for e in network.terminals
    ]

    @cache
    def trips_for(rides):
        trips = _trips(network, settings, loads, rides)
        return [trip for trip in trips if all(types[trip[1]].capacity_kg <= gates[call] for call in trip[2])]

    for paths in product(*(_paths(network, settings, *load[:2]) for load in loads)):
        kg = Counter()
        for load, path in zip(loads, paths, strict=True):
            kg.update(dict.fromkeys(path[1:-1], load[2]))
        limits = (network.terminals[at].max_transfer_kg for at in kg)
        if any(most is not None and used > most for used, most in zip(kg.values(), limits, strict=True)):
            continue
        if settings.one_next_stop and not has_one_next_stop(network, loads, paths):
            continue
        rides = tuple((index, *leg) for index, path in enumerate(paths) for leg in pairwise(path))
        for groups in _groupings(rides, trips_for):
            for trips in product(*map(trips_for, groups)):
                cost = settings.handling_cost * kg.total() / 1000 + sum(trip[0] for trip in trips)
                if cost < best and settings.returns == "counted":
                    cost += _returns(types, trips, ways_back)
                if cost < best and _has_times(network, settings, paths, groups, trips):
                    best = cost
    return best


def _has_times(network, settings, paths, groups, trips):
    """Whether some keep every promise and the fleet. A hired trip of one load leaves when that comes."""
    types, counts = network.fleet.types, Counter(trip[1] for trip in trips)
    if any(
        types[at].available == 0 or (not types[at].empty_per_km and n > (types[at].available or n))
        for at, n in counts.items()
    ):
        return False
    for at in (at for at in counts if types[at].empty_per_km):
        km = sum(network.km[leg] for trip in trips if trip[1] == at for leg in pairwise(trip[2]))
        if km / 60 + counts[at] * settings.turn_hours > 24 * types[at].available:
            return False
    is_timed = [
        len(group) > 1 or types[trip[1]].empty_per_km > 0 for group, trip in zip(groups, trips, strict=True)
    ]
    whole = min(sum(is_timed), 3)  # The times of any further trips are tried in turn, until some do.
    grids = np.meshgrid(*[HALF_HOURS] * whole, sparse=True)
    for others in product(HALF_HOURS, repeat=sum(is_timed) - whole):
        hours = iter([*grids, *others])
        if _holds(network, settings, paths, groups, trips, [next(hours) if e else None for e in is_timed]):
            return True
    return False


def _holds(network, settings, paths, groups, trips, times):
    types, boarding, holds = network.fleet.types, {}, True
    for group, trip, departs in zip(groups, trips, times, strict=True):
        boarding |= {(index, on): (trip[2], departs) for index, on, _ in group}
    for index, path in enumerate(paths):
        rides = [(*boarding[index, on], on, off) for on, off in pairwise(path)]
        for calls, _, on, off in rides:
            if {path[0], path[-1]} & {*calls[calls.index(on) + 1 : calls.index(off)]}:
                return False
        promised = network.promised_days[network.ids[path[0]], network.ids[path[-1]]]
        holds = holds & (_timed_days(network, rides) <= promised)
    for at in (at for at in {trip[1] for trip in trips} if types[at].empty_per_km and np.any(holds)):
        own = [(trip[2], departs) for trip, departs in zip(trips, times, strict=True) if trip[1] == at]
        holds = holds & (fewest_vehicles(network, settings, own) <= types[at].available)
    return bool(np.any(holds))

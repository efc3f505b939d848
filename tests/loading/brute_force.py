"""Small seeded cases, and their optimum by trying everything. It shares no code with the solvers."""

import math
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise, permutations, product

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import CARRETA, RODOTREM, TRUCK, ContractedPrice, Fleet, VehicleType
from tests.support import make_network

BULKY_FLEET = Fleet(
    (
        VehicleType("van", 15_000, 0.9, 30),
        VehicleType("box", 11_000, 1.2, 90),
        VehicleType("big", 24_000, 1.7, 70),
    )
)
RULES = {
    "default": (LoadSettings(), Fleet()),
    "listed lanes": (LoadSettings(lanes="listed"), Fleet()),
    "direct only": (LoadSettings(max_transfers=0), Fleet()),
    "one transfer": (LoadSettings(max_transfers=1), Fleet()),
    "transfers anywhere": (LoadSettings(lanes="listed", transfer_at="any", max_transfers=None), Fleet()),
    "handling": (LoadSettings(handling_cost=6.5), Fleet()),
    "forbidden lanes": (LoadSettings(forbidden_lanes=(("A", "B"), ("C", "D"), ("B", "E"))), Fleet()),
    "three types": (LoadSettings(), Fleet((TRUCK, CARRETA, RODOTREM))),
    "one type": (LoadSettings(), Fleet((CARRETA,))),
    "small is cheaper": (
        LoadSettings(),
        Fleet((VehicleType("a", 9_100, 0.5), VehicleType("b", 23_333.3, 1.9))),
    ),
    "volume": (LoadSettings(), BULKY_FLEET),
    "above one vehicle": (LoadSettings(max_transfers=1), Fleet()),
}


def small_case(rule, seed):
    """Five terminals with asymmetric, non-metric distances, two hubs and a few loads."""
    random = np.random.default_rng([seed, list(RULES).index(rule)])
    settings, fleet = RULES[rule]
    km = random.integers(40, 600, (5, 5)).astype(float)
    np.fill_diagonal(km, 0)
    pairs = random.permutation(list(permutations("ABCDE", 2)))[: 4 if "any" in rule or "above" in rule else 5]
    heaviest = 36_000 if rule == "above one vehicle" else 17_000
    loads = [(a, b, random.integers(500, heaviest), random.uniform(1, 60)) for a, b in pairs]
    return make_network(km, loads, hubs="AB", fleet=fleet), settings


def with_drawn_prices(network, random):
    """A charge per trip, and for half the trips a contracted price that has no regard to km."""
    types = tuple(replace(kind, cost_per_trip=random.integers(0, 3) * 60.0) for kind in network.fleet.types)
    trips = [(*lane, kind.name) for lane in permutations(network.ids, 2) for kind in types]
    rates = tuple(
        ContractedPrice(*trip, round(random.uniform(100, 900), 2)) for trip in trips if random.random() < 0.5
    )
    return replace(network, fleet=Fleet(types), rates=rates)


def cheapest_packing(items, fleet, price=lambda kind: kind.cost_per_km):
    """The cheapest way to put (kg, m3) items into vehicles, over every partition."""

    @cache
    def cheapest(left):
        if not left:
            return 0.0
        best = math.inf
        for together in product((True, False), repeat=len(left) - 1):
            group = [left[0], *(item for item, joins in zip(left[1:], together, strict=True) if joins)]
            kg, m3 = sum(item[0] for item in group), sum(item[1] for item in group)
            holding = [t for t in fleet.types if kg <= t.capacity_kg and m3 <= (t.capacity_m3 or math.inf)]
            if holding:
                rest = tuple(item for item, joins in zip(left[1:], together, strict=True) if not joins)
                best = min(best, min(map(price, holding)) + cheapest(rest))
        return best

    return cheapest(tuple(items))


def allowed_paths(network, settings, origin, destination):
    hubs, demand = {network.index(hub) for hub in network.todays_hubs}, network.demand()
    pairs = set(zip(demand.origin, demand.destination, strict=True))

    def is_lane(a, b):
        generated = (
            (a, b) in pairs
            or ((a in hubs or a in demand.origin) and b in hubs)
            or (a in hubs and b in demand.destination)
        )
        forbidden = (network.ids[a], network.ids[b]) in settings.forbidden_lanes
        return math.isfinite(network.km[a, b]) and not forbidden and (generated or settings.lanes == "listed")

    points = hubs if settings.transfer_at == "hubs" else set(range(len(network.ids)))
    points = points - {origin, destination}
    most = len(points) if settings.max_transfers is None else settings.max_transfers
    paths = [(origin, *via, destination) for count in range(most + 1) for via in permutations(points, count)]
    return [path for path in paths if all(is_lane(*leg) for leg in pairwise(path))]


def days_of(network, settings, path):
    listed = {(network.index(a), network.index(b)): days for a, b, days in network.lane_days}
    rides = (
        max(1, math.ceil(listed.get(leg, network.km[leg] / settings.km_per_day))) for leg in pairwise(path)
    )
    return sum(rides)


def paths_within_limits(network, settings, origin, destination):
    """Those in time, or else the fastest; and of them those short enough, or else the shortest."""
    paths, pair = allowed_paths(network, settings, origin, destination), (origin, destination)
    extra = math.inf if settings.extra_days is None else settings.extra_days
    promised = [days for a, b, days in network.promises if (network.index(a), network.index(b)) == pair]
    limits = (
        (
            partial(days_of, network, settings),
            min(promised, default=days_of(network, settings, pair) + extra),
        ),
        (
            lambda path: sum(network.km[leg] for leg in pairwise(path)),
            (settings.max_detour or math.inf) * network.km[pair],
        ),
    )
    for measure, most in limits:
        least = min(map(measure, paths), default=0)
        paths = [path for path in paths if measure(path) <= max(most, least) + 1e-6]
    return paths


def has_one_next_stop(network, loads, paths):
    largest, onward = max(kind.capacity_kg for kind in network.fleet.types), {}
    legs = [
        (start, load[1], end)
        for load, path in zip(loads, paths, strict=True)
        if len(path) > 2 or load[2] != largest
        for start, end in pairwise(path)
    ]
    return all(onward.setdefault((start, destination), end) == end for start, destination, end in legs)


def every_routing(network, settings, loads):
    """Each way to give all the loads a path under the rules."""
    every = product(*(paths_within_limits(network, settings, *load[:2]) for load in loads))
    return (
        paths for paths in every if not settings.one_next_stop or has_one_next_stop(network, loads, paths)
    )


def loads_of(network):
    """(origin, destination, kg, m3), split at the largest capacity."""
    largest = max(kind.capacity_kg for kind in network.fleet.types)
    return [
        (origin, destination, part, m3 * part / kg)
        for origin, destination, kg, m3 in zip(*network.demand().columns, strict=True)
        for part in [largest] * int(kg // largest) + [kg % largest]
        if part
    ]


def trip_cost(network, start, end, kind):
    trip = network.ids[start], network.ids[end], kind.name
    contracted = [rate.cost for rate in network.rates if rate[:3] == trip]
    return contracted[0] if contracted else kind.cost_per_trip + network.km[start, end] * kind.cost_per_km


def optimum(network, settings, by_distance=False):
    """Infinite when some load has no path. It leaves returns out.

    `by_distance` keeps to plans that the tabu can make: no load has a shorter path over the lanes in use.
    """
    loads = loads_of(network)
    km, best = network.km.tolist(), math.inf
    options = [allowed_paths(network, settings, *load[:2]) for load in loads]

    @cache
    def lane_cost(lane, aboard):
        return cheapest_packing(
            [loads[index][2:] for index in aboard], network.fleet, partial(trip_cost, network, *lane)
        )

    def length(path, lanes):
        return sum(km[a][b] if (a, b) in lanes else math.inf for a, b in pairwise(path))

    def are_shortest(paths, lanes):
        pairs = zip(paths, options, strict=True)
        return all(length(path, lanes) <= length(other, lanes) for path, others in pairs for other in others)

    for paths in every_routing(network, settings, loads):
        aboard, cost = {}, 0.0
        for index, path in enumerate(paths):
            cost += settings.handling_cost * loads[index][2] / 1000 * (len(path) - 2)
            for leg in pairwise(path):
                aboard[leg] = (*aboard.get(leg, ()), index)
        cost += sum(lane_cost(*each) for each in aboard.items())
        if cost < best and (not by_distance or are_shortest(paths, aboard)):
            best = cost
    return best

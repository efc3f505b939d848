"""Small seeded cases, and their optimum by trying everything. It shares no code with the solvers."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import CARRETA, RODOTREM, TRUCK, Fleet, VehicleType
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


def least_rate(items, fleet):
    """The cheapest way to put (kg, m3) items into vehicles, over every partition."""

    @cache
    def cheapest(left):
        if not left:
            return 0.0
        best = math.inf
        for together in product((True, False), repeat=len(left) - 1):
            group = [left[0], *(item for item, joins in zip(left[1:], together, strict=True) if joins)]
            kg, m3 = sum(item[0] for item in group), sum(item[1] for item in group)
            rates = [
                t.cost_per_km
                for t in fleet.types
                if kg <= t.capacity_kg and m3 <= (t.capacity_m3 or math.inf)
            ]
            if rates:
                rest = tuple(item for item, joins in zip(left[1:], together, strict=True) if not joins)
                best = min(best, min(rates) + cheapest(rest))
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

    points = (hubs if settings.transfer_at == "hubs" else set(range(len(network.ids)))) - {
        origin,
        destination,
    }
    most = len(points) if settings.max_transfers is None else settings.max_transfers
    paths = [
        (origin, *stops, destination) for count in range(most + 1) for stops in permutations(points, count)
    ]
    return [path for path in paths if all(is_lane(*leg) for leg in pairwise(path))]


def optimum(network, settings):
    """Infinite when some load has no path."""
    loads, largest = [], max(kind.capacity_kg for kind in network.fleet.types)
    for origin, destination, kg, m3 in zip(*network.demand().columns, strict=True):
        loads += [
            (origin, destination, part, m3 * part / kg)
            for part in [largest] * int(kg // largest) + [kg % largest]
            if part
        ]
    rate = cache(lambda aboard: least_rate([loads[index][2:] for index in aboard], network.fleet))
    km, best = network.km.tolist(), math.inf
    for paths in product(*(allowed_paths(network, settings, *load[:2]) for load in loads)):
        aboard, cost = {}, 0.0
        for index, path in enumerate(paths):
            cost += settings.handling_cost * loads[index][2] / 1000 * (len(path) - 2)
            for leg in pairwise(path):
                aboard[leg] = (*aboard.get(leg, ()), index)
        best = min(best, cost + sum(km[a][b] * rate(indexes) for (a, b), indexes in aboard.items()))
    return best

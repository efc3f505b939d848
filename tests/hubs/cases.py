"""Small seeded networks with awkward data, and their optima by brute force."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from benchmarks.hubs_cases import dense_network
from hubnet_core.hubs import HubSettings, solve_hubs
from hubnet_core.search import Budget, Search

KINDS = ("asymmetric", "non-metric", "self-flows", "zero-km", "sparse", "unknown-km", "magnitudes")
RULES = {
    "free": {},
    "count": {"hub_count": 3},
    "open": {"open": ("2", "5")},
    "closed": {"closed": ("1", "3")},
    "all": {"hub_count": 2, "open": ("4",), "closed": ("2",)},
}


def random_case(kind, seed, size=6, **rules):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    shape = (size, size)
    km, flow = random.uniform(10, 1000, shape), random.uniform(0, 3000, shape)
    fixed_costs = random.uniform(0, 600, size)
    if kind == "asymmetric":
        places = random.uniform(0, 700, (size, 2))
        km = np.linalg.norm(places[:, None] - places, axis=2) * random.uniform(1, 1.4, shape)
    elif kind == "self-flows":
        flow += np.diag(random.uniform(0, 20_000, size))
    elif kind == "zero-km":
        km[random.random(shape) < 0.3] = 0
    elif kind in ("sparse", "unknown-km"):
        flow[random.random(shape) < 0.6] = 0
        km[random.random(shape) < (0.3 if kind == "unknown-km" else 0)] = np.inf
    elif kind == "magnitudes":
        flow *= 10.0 ** random.integers(-4, 4, shape)
        km *= 10.0 ** random.integers(-2, 3, shape)
        fixed_costs *= 10.0 ** random.integers(-3, 8, size)
    np.fill_diagonal(km, 0)
    alpha, chi, delta = random.choice([0, 0.3, 0.7, 1, 1.5]), *random.choice([1, 1, 2], 2)
    settings = HubSettings(alpha=alpha, chi=chi, delta=delta, rate=1 / 12_000, **rules)
    return dense_network(km, flow, fixed_costs), settings


def allocations(size, hubs):
    return product(*([terminal] if terminal in hubs else hubs for terminal in range(size)))


def plain_cost(network, settings, hub_of):
    """The model's formula, load by load."""
    cost = sum(network.fixed_costs(settings.hub_cost)[hub] for hub in set(hub_of))
    km = network.km.tolist()
    for i, j, kg, _ in zip(*(column.tolist() for column in network.months[""].columns), strict=True):
        legs = km[i][hub_of[i]], km[hub_of[i]][hub_of[j]], km[hub_of[j]][j]
        if math.inf in legs:
            return math.inf
        cost += (
            settings.rate
            * kg
            * (settings.chi * legs[0] + settings.alpha * legs[1] + settings.delta * legs[2])
        )
    return cost


def cheapest_on(network, settings, hubs):
    return min(plain_cost(network, settings, hub_of) for hub_of in allocations(len(network.ids), hubs))


def brute_force(network, settings):
    """Infinite if no plan keeps to the rules and the known distances."""
    allowed = [place for place, name in enumerate(network.ids) if name not in settings.closed]
    forced = {network.index(name) for name in settings.open}
    counts = [settings.hub_count] if settings.hub_count else range(1, len(allowed) + 1)
    sets = [hubs for count in counts for hubs in combinations(allowed, count) if forced <= set(hubs)]
    return min(cheapest_on(network, settings, hubs) for hubs in sets)


def solve(network, settings, method="auto", iterations=3000, seed=0, **options):
    search = Search(Budget(iterations=iterations, seed=seed))
    return solve_hubs(network, network.demand(), replace(settings, method=method), search, **options)

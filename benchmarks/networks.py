"""Seeded, made-up networks of any size. `against_release` builds them with the released hubnet too."""

import numpy as np

from hubnet_core.network import ONLY_MONTH, Demand, KmSource, Network, Terminal


def large_network(terminals: int, hubs: int, loads: int, seed: int = 0) -> Network:
    """Towns scattered round the hubs in a 2,000 km square, and skewed loads of about 3 t between them."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 2_000, (terminals, 2))
    places[hubs:] = places[random.integers(hubs, size=terminals - hubs)] + random.normal(
        0, 180, (terminals - hubs, 2)
    )
    km = np.ceil(1.25 * np.linalg.norm(places[:, None] - places, axis=2))
    size = random.lognormal(0, 0.8, terminals) * np.where(np.arange(terminals) < hubs, 4, 1)
    odds = np.outer(size, size) * (1 - np.eye(terminals))
    pairs = random.choice(terminals**2, loads, replace=False, p=odds.ravel() / odds.sum())
    weights = np.clip(random.lognormal(7.4, 1.1, loads), 50, 40_000).round()
    return Network(
        tuple(Terminal(f"T{index}", hub=index < hubs) for index in range(terminals)),
        km,
        np.full(km.shape, KmSource.LISTED),
        {ONLY_MONTH: Demand.from_rows(*np.divmod(pairs, terminals), weights)},
    )

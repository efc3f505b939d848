"""Seeded, made-up networks of any size. `against_release` builds them with the released hubnet too."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import (
    CARRETA,
    ONLY_MONTH,
    TRUCK,
    Demand,
    Fleet,
    KmSource,
    Network,
    Terminal,
    VehicleType,
)

CARRIERS_RULES = LoadSettings(stops=2, stop_cost=80, handling_cost=25, max_transfers=3)
"""Those of the scheduled carrier in the reference data, for any network with prices in reais."""
EVERY_RULE = replace(CARRIERS_RULES, one_next_stop=True, returns="counted")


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


class Kind(NamedTuple):
    """Of carrier."""

    dense: bool
    light: bool
    bulky: bool
    many_hubs: bool

    def __str__(self) -> str:
        words = ("sparse", "dense"), ("heavy", "light"), ("weight", "volume"), ("3 hubs", "10 hubs")
        return ", ".join(pair[trait] for pair, trait in zip(words, self, strict=True))


FAMILY = tuple(Kind(*traits) for traits in product((False, True), repeat=4) if sum(traits) % 2 == 0)
"""Half of all the kinds, among which any three traits still meet in every way."""


def family_network(kind: Kind, seed: int) -> Network:
    """40 terminals with 200 or 800 loads, of about 3 t or 600 kg. Bulky ones average 170 kg a cubic metre."""
    seed = seed * len(FAMILY) + FAMILY.index(kind)
    network = large_network(40, 10 if kind.many_hubs else 3, 800 if kind.dense else 200, seed)
    origins, destinations, kg, _ = network.demand().columns
    kg = (kg / (5 if kind.light else 1)).round()
    m3 = (kg / np.random.default_rng(seed).lognormal(5.25, 0.5, len(kg))).round(2) * kind.bulky
    fleet = Fleet((replace(TRUCK, capacity_m3=45.0), replace(CARRETA, capacity_m3=90.0)))
    return replace(network, months={ONLY_MONTH: Demand(origins, destinations, kg, m3)}, fleet=fleet)


def dense_carrier(terminals: int, seed: int) -> Network:
    """Freight between most pairs, 12 t a day for each terminal, with volumes. Own vehicles and hired ones."""
    network = large_network(terminals, max(terminals // 9, 2), int(0.8 * terminals * (terminals - 1)), seed)
    random = np.random.default_rng([seed, terminals])
    origins, destinations, _, _ = network.demand().columns
    size = random.lognormal(0, 0.7, terminals) * [1 + 3 * terminal.hub for terminal in network.terminals]
    km = np.ceil(0.6 * network.km)
    kg = size[origins] * size[destinations] / (200 + km[origins, destinations])
    kg *= random.lognormal(0, 0.7, len(kg))
    kg = (kg * 12_000 * terminals / kg.sum()).round() + 1
    m3 = (kg / random.lognormal(5.4, 0.25, len(kg))).round(3)
    fleet = (
        VehicleType("small", 5_000, 3.2, 35, 120, 2.8),
        VehicleType("medium", 13_000, 4.5, 60, 220, 3.9),
        VehicleType("large", 27_000, 5.8, 110, 320, 4.9),
        VehicleType("hired", 27_000, 8.5, 110, 450, 0.0),
    )
    months = {ONLY_MONTH: Demand(origins, destinations, kg, m3)}
    return replace(network, km=km, months=months, fleet=Fleet(fleet))

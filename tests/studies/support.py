"""Small seeded scenarios for the studies' tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Demand, KmSource, Network, NextStop, Terminal
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running.stages import plan_loads
from tests.support import make_network

MONTHS = ("2024-01", "2024-02", "2024-03")
QUICK = Budget(iterations=100)
DIRECT, BY_B = (NextStop("A", "C", "C"),), (NextStop("A", "C", "B"),)


def in_a_row(routing=(), hubs="B", **rules):
    """Three small loads. Sending that from A to C by B saves its truck, 400, and takes a day more."""
    km = [[0, 300, 400], [300, 0, 300], [400, 300, 0]]
    network = make_network(km, [("A", "B", 3000), ("B", "C", 3000), ("A", "C", 3000)], hubs)
    settings = Settings(hub_source="today", loads=LoadSettings(**rules), budget=QUICK)
    return Scenario(replace(network, routing=routing), settings)


def random_network(seed=0, size=9):
    """Terminals A, B, ... with hubs A, B and C. Loads come and go, and some need two vehicles."""
    random = np.random.default_rng(seed)
    places = random.uniform((-24, -50), (-18, -42), (size, 2)).round(2)
    km = (
        130 * np.linalg.norm(places[:, None] - places, axis=2) * random.uniform(0.9, 1.3, (size, size))
    ).round()
    terminals = tuple(
        Terminal(chr(ord("A") + i), state="SP" if i % 2 else "MG", lat=float(lat), lon=float(lon), hub=i < 3)
        for i, (lat, lon) in enumerate(places)
    )
    usual = random.choice([900, 2500, 6000, 27000], (size, size), p=[0.3, 0.4, 0.25, 0.05])
    usual *= (random.random((size, size)) < 0.55) & ~np.eye(size, dtype=bool)
    months = {}
    for month in MONTHS:
        kg = (usual * random.uniform(0.6, 1.4, usual.shape) * (random.random(usual.shape) < 0.85)).round()
        months[month] = Demand.from_rows(*kg.nonzero(), kg[kg.nonzero()])
    return Network(terminals, km, np.full((size, size), KmSource.LISTED), months)


@cache
def planned(seed=0, iterations=1500, **rules):
    """A baseline: January's loads on today's hubs."""
    budget = Budget(iterations=iterations, seed=seed)
    settings = Settings(month=MONTHS[0], hub_source="today", loads=LoadSettings(**rules), budget=budget)
    return plan_loads(Scenario(random_network(seed), settings, "Base"))


def data_folder(folder, *months, renamed=None):
    """The months as input files. Renaming a terminal closes it, and opens another in its place."""
    network = random_network()
    terminals = tuple(replace(t, id=(renamed or {}).get(t.id, t.id)) for t in network.terminals)
    write_folder(
        network_files(replace(network, terminals=terminals, months={m: network.months[m] for m in months})),
        folder,
    )
    return folder


def untimed(plan):
    return replace(plan, solve_seconds=0.0, history=())

"""The CAB and AP cases of the hub location literature, and seeded cases of any size."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.support import SHARED
from hubnet_core.hubs import HubSettings
from hubnet_core.network import ONLY_MONTH, Demand, Floats, Network, Terminal

DATA = SHARED / "data" / "hub_benchmarks"
TOLERANCE = 0.05
"""The expected values are rounded to cents."""
FIVE_HUB_OPTIMA = {100: 136_929.44, 200: 140_062.65}
"""Of the AP networks that expected_p_hub.csv leaves out, by size."""


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    network: Network
    settings: HubSettings
    best_known: float

    def reached_by(self, cost: float) -> bool:
        return cost <= self.best_known + TOLERANCE


def dense_network(km: Floats, flow: Floats, fixed_costs: Floats | None = None) -> Network:
    """Terminals 1, 2, ... with every distance listed."""
    terminals = tuple(
        Terminal(str(place + 1), fixed_cost=None if fixed_costs is None else float(fixed_costs[place]))
        for place in range(len(km))
    )
    origin, destination = np.nonzero(flow)
    demand = Demand(origin, destination, flow[origin, destination], np.zeros(len(origin)))
    return Network(terminals, km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})


def seeded_network(size: int, seed: int = 0) -> Network:
    """Made-up terminals around a dozen cities, with gravity demand between every pair: 20 t a terminal."""
    random = np.random.default_rng(seed)
    cities = random.uniform(0, 2000, (12, 2))
    places = cities[random.integers(len(cities), size=size)] + random.normal(0, 150, (size, 2))
    mass = random.lognormal(0, 1, size)
    flow = np.outer(mass, mass) * random.uniform(0.5, 1.5, (size, size))
    return dense_network(1.25 * _straight_lines(places), flow * (20_000 * size / flow.sum()))


def literature_cases(folder: Path = DATA) -> Iterator[Case]:
    """The cases of expected.csv, then those of expected_p_hub.csv, then the large ones with five hubs."""
    for row in _rows(folder / "expected.csv"):
        yield (_cab_case if row["set"] == "cab" else _ap_case)(folder, row)
    for row in _rows(folder / "expected_p_hub.csv"):
        yield _p_hub_case(folder, "AP p-hub", int(row["n"]), int(row["p"]), float(row["optimum"]))
    for size, optimum in FIVE_HUB_OPTIMA.items():
        yield _p_hub_case(folder, "AP100-200 p=5", size, 5, optimum)


def with_limits(network: Network, max_transfer_kg: Floats) -> Network:
    pairs = zip(network.terminals, max_transfer_kg.tolist(), strict=True)
    return replace(network, terminals=tuple(replace(each, max_transfer_kg=kg) for each, kg in pairs))


def with_seeded_limits(network: Network, hubs_needed: float, seed: int = 0) -> Network:
    """Limits from half to one and a half times the freight of one hub among `hubs_needed`."""
    shares = np.random.default_rng(seed).uniform(0.5, 1.5, len(network.ids)) / hubs_needed
    return with_limits(network, shares * network.demand().weight_kg.sum())


def capacitated_cases(folder: Path = DATA) -> Iterator[Case]:
    """Those of expected_capacitated.csv. Their capacities count a hub's own freight, and a limit does not."""
    for row in _rows(folder / "expected_capacitated.csv"):
        case, size = _ap_case(folder, row | {"theta": "1"}), int(row["n"])
        capacity = _numbers(folder / "ap" / f"Cap{row['capacity'][0].upper()}.{size}")
        limits = capacity - case.network.demand().matrix(size).sum(axis=1)
        closed = tuple(case.network.ids[terminal] for terminal in np.flatnonzero(limits < 0))
        yield Case(
            f"AP{size} {row['fixed_cost']} cost, {row['capacity']} capacity",
            "AP10-25" if size <= 25 else "AP40-50",
            with_limits(case.network, limits.clip(min=0)),
            replace(case.settings, closed=closed),
            case.best_known,
        )


def _p_hub_case(folder: Path, group: str, size: int, count: int, optimum: float) -> Case:
    settings = HubSettings(alpha=0.75, chi=3, delta=2, rate=1, hub_cost=0, hub_count=count)
    return Case(f"AP{size} p={count}", group, dense_network(*_ap_matrices(folder, size)), settings, optimum)


def _cab_case(folder: Path, row: dict[str, str]) -> Case:
    size = int(row["n"])
    flow, km = _numbers(folder / "cab25.txt")[1:].reshape(2, 25, 25)[:, :size, :size]
    settings = HubSettings(alpha=float(row["alpha"]), rate=1, hub_cost=float(row["fixed_cost"]))
    name = f"CAB{size} alpha={row['alpha']} cost={row['fixed_cost']}"
    return Case(
        name, "CAB", dense_network(km / 10_000, flow / flow.sum()), settings, float(row["best_known"])
    )


def _ap_case(folder: Path, row: dict[str, str]) -> Case:
    size, theta = int(row["n"]), float(row["theta"])
    fixed_costs = _numbers(folder / "ap" / f"Fcost{row['fixed_cost'][0].upper()}.{size}")
    network = dense_network(*_ap_matrices(folder, size), theta * fixed_costs)
    settings = HubSettings(alpha=0.75, chi=3, delta=2, rate=1)
    name = f"AP{size} {row['fixed_cost']} theta={row['theta']}"
    return Case(name, f"AP{size}" if size >= 50 else "AP10-40", network, settings, float(row["best_known"]))


def _ap_matrices(folder: Path, size: int) -> tuple[Floats, Floats]:
    places, flow, _ = np.split(_numbers(folder / "ap" / f"ap{size}.txt")[1:], [2 * size, (2 + size) * size])
    return _straight_lines(places.reshape(size, 2)) / 1000, flow.reshape(size, size)


def _straight_lines(places: Floats) -> Floats:
    return np.linalg.norm(places[:, None] - places[None], axis=2)


@cache
def _numbers(path: Path) -> Floats:
    return np.array(path.read_text(encoding="ascii").split(), float)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

"""For each name of a search on standard input, print its moves per second of processor time, on one thread.

`against_release` runs this on two versions of hubnet, so it may use only what both offer.
"""

import gc
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from benchmarks.hubs_cases import seeded_network
from benchmarks.networks import large_network
from hubnet_core import hubs, loading
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Fleet, Network, VehicleType
from hubnet_core.search import Budget, Search

BOXES = Fleet((VehicleType("small", 12_000, 1.0, 45), VehicleType("large", 24_000, 1.4, 95)))
EVERY_RULE = {"stops": 2, "clock": True, "returns": "counted", "one_next_stop": True, "extra_days": 1}

Solver = Callable[[Search], object]


def load_search(network: Network, **rules: Any) -> Solver | None:
    """None in a version that lacks one of the rules."""
    if not rules.keys() <= vars(LoadSettings()).keys():
        return None
    arguments = network, network.demand(), network.todays_hubs, LoadSettings(**rules)
    start = loading.price_paths(*arguments, {})  # From a start, the tabu does not run.
    return partial(loading.solve_loads, *arguments, start=start, bound=False, workers=1)


def load_tabu(network: Network) -> Solver:
    return partial(loading.solve_loads, network, network.demand(), network.todays_hubs, LoadSettings("tabu"))


def hub_search(network: Network) -> Solver:
    return partial(hubs.solve_hubs, network, network.demand(), hubs.HubSettings(hub_cost=10_000), prove=False)


def with_volumes(network: Network) -> Network:
    demand = network.demand()
    bulky = replace(demand, volume_m3=demand.weight_kg / (150 + 100 * (demand.origin % 3)))
    return replace(network, fleet=BOXES, months=dict.fromkeys(network.months, bulky))


SEARCHES: dict[str, tuple[Callable[[], Solver | None], int]] = {
    "load search, 500 loads": (lambda: load_search(large_network(30, 5, 500)), 30_000),
    "load search, with volumes": (lambda: load_search(with_volumes(large_network(30, 5, 500))), 20_000),
    "load search, 5,000 loads": (lambda: load_search(large_network(300, 15, 5_000)), 20_000),
    "trip search, stops": (lambda: load_search(large_network(30, 5, 500), stops=2), 15_000),
    "trip search, every rule": (lambda: load_search(large_network(30, 5, 500), **EVERY_RULE), 15_000),
    "load tabu, 500 loads": (lambda: load_tabu(large_network(30, 5, 500)), 120),
    "hub search, 200 terminals": (lambda: hub_search(seeded_network(200)), 4_000),
}
"""Each with its moves: too few for a search to end by itself, and brief, so that two versions meet the same
conditions."""


def moves_per_second(solve: Solver, moves: int) -> float:
    """From the first progress report to the last, which leaves out building the problem."""
    reported: list[float] = []
    solve(Search(Budget(iterations=moves), lambda _: reported.append(time.process_time())))
    return moves / (reported[-1] - reported[0])


def main() -> None:
    gc.disable()  # A full collection takes a good share of one measurement.
    for name in sys.stdin:
        solver, moves = SEARCHES[name.strip()]
        print(moves_per_second(solve, moves) if (solve := solver()) else "nan", flush=True)


if __name__ == "__main__":
    main()

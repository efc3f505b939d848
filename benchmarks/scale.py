"""Load plans for seeded networks at 1x and 10x, beside sending everything through the nearest hubs."""

import argparse
import threading
import time
from typing import Any

from benchmarks.networks import large_network
from benchmarks.support import in_fresh_process, peak_megabytes, print_header, print_row
from hubnet_core import loading
from hubnet_core.loading.plan import LOAD_METHODS, LoadPlan, LoadSettings
from hubnet_core.network import Network
from hubnet_core.search import Budget, Search

SIZES = {"1x": (30, 5, 500), "10x": (300, 15, 5_000)}
TIMED_MOVES = 300_000


def solve(network: Network, search: Search, settings: LoadSettings, **options: Any) -> LoadPlan:
    return loading.solve_loads(network, network.demand(), network.todays_hubs, settings, search, **options)


def through_nearest_hubs(network: Network) -> LoadPlan:
    hubs, demand = network.todays_hubs, network.demand()
    nearest = network.km[:, [network.index(hub) for hub in hubs]].argmin(axis=1)
    hub_of = {terminal: hubs[hub] for terminal, hub in zip(network.ids, nearest, strict=True)}
    loads = loading.price_paths(network, demand, hubs, LoadSettings(), {}).paths
    paths = {(a, b, part): tuple(dict.fromkeys((a, hub_of[a], hub_of[b], b))) for a, b, part in loads}
    return loading.price_paths(network, demand, hubs, LoadSettings(), paths)


def measure(name: str, seconds: float) -> None:
    started = time.perf_counter()
    network = large_network(*SIZES[name])
    solve(network, Search(Budget(1.0)), LoadSettings())
    first_plan, loaded = time.perf_counter() - started, peak_megabytes()
    plan, baseline = solve(network, Search(Budget(seconds)), LoadSettings()), through_nearest_hubs(network)
    timed = Search(Budget(iterations=TIMED_MOVES))
    per_move = (
        solve(network, timed, LoadSettings(), start=plan, bound=False, workers=1).solve_seconds / TIMED_MOVES
    )
    print_row(
        name,
        *(f"{count:,}" for count in SIZES[name]),
        f"{first_plan:.1f}",
        f"{baseline.cost:,.0f}",
        f"{plan.cost:,.0f} ({plan.cost / baseline.cost - 1:+.1%})",
        "-" if plan.gap is None else f"{plan.gap:.1%}",
        f"{plan.solve_seconds:.1f}",
        f"{per_move * 1e6:.1f}",
        f"{loaded:.0f} / {peak_megabytes():.0f}",
    )


def seconds_to_stop(network: Network, settings: LoadSettings) -> float:
    search = Search(Budget(600))
    threading.Timer(2.0, search.stop).start()
    return solve(network, search, settings).solve_seconds - 2.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds = parser.parse_args().seconds
    loading.warm_up()
    sizes = "size", "terminals", "hubs", "loads"
    print_header(
        *sizes, "first plan s", "nearest hubs", "auto", "proven gap", "s", "µs a move", "MB after 1 s / peak"
    )
    for name in SIZES:
        in_fresh_process(measure, name, seconds)
    print_header("size", *(f"s to stop {method}" for method in LOAD_METHODS))
    for name, size in SIZES.items():
        methods = [method for method in LOAD_METHODS if method != "mip" or name == "1x"]
        delays = [f"{seconds_to_stop(large_network(*size), LoadSettings(method)):.2f}" for method in methods]
        print_row(name, *delays, *"-" * (len(LOAD_METHODS) - len(methods)))


if __name__ == "__main__":
    main()

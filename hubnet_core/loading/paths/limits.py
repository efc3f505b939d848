"""The most days and km of each load's path: as promised, or else the least that the other rules allow."""

import numpy as np

from hubnet_core.loading.graph import Graph
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import Finder, new_finder
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Network, PairDays
from hubnet_core.system.compiled import kernel_in_place

KM_SLACK = 1e-6


def leg_days(network: Network, settings: LoadSettings) -> Floats:
    """A square table, not rounded, and infinite where no road is known."""
    return _overridden(network.km / settings.km_per_day, network.lane_days, network)


def ride_days(network: Network, settings: LoadSettings) -> Floats:
    """Likewise, of a trip without stops."""
    return np.maximum(np.ceil(leg_days(network, settings) - 1e-9), 1.0)


def _overridden(days: Floats, listed: tuple[PairDays, ...], network: Network) -> Floats:
    positions = network.positions
    for origin, destination, count in listed:
        days[positions[origin], positions[destination]] = count
    return days


def has_limits(network: Network, settings: LoadSettings) -> bool:
    return bool(network.promises) or settings.extra_days is not None or settings.max_detour is not None


def set_limits(graph: Graph, network: Network, settings: LoadSettings) -> None:
    """Fill in the lanes' days, and the limits of loads that each have some path. Days come before km."""
    days, loads, lanes = ride_days(network, settings), graph.loads, graph.lanes
    pairs = loads["origin"], loads["destination"]
    lanes["days"] = days[lanes["start"], lanes["end"]]
    extra_days = np.inf if settings.extra_days is None else settings.extra_days
    loads["max_days"] = _overridden(
        np.where(np.isinf(network.km), np.inf, days + extra_days), network.promises, network
    )[pairs]
    if settings.max_detour is not None:
        loads["max_km"] = settings.max_detour * network.km[pairs] + KM_SLACK
    _ease_limits(graph, new_finder(graph), lanes["days"].copy(), lanes["km"].copy())


@kernel_in_place
def _ease_limits(graph: Graph, finder: Finder, days: Floats, km: Floats) -> None:
    for index in range(len(graph.loads)):
        load = graph.loads[index]
        max_days, max_km = load.max_days, load.max_km
        load.max_days = load.max_km = np.inf
        if max_days < np.inf:
            load.max_days = max(max_days, shortest_path(graph, finder, index, days, 0.0))
        if max_km < np.inf:
            load.max_km = max(max_km, shortest_path(graph, finder, index, km, 0.0) + KM_SLACK)

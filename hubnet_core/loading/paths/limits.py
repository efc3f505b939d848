"""The most days and km of each load's path: as promised, or else the least that the other rules allow."""

import numpy as np

from hubnet_core.loading.days import RideDays
from hubnet_core.loading.graph import Graph
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import Finder, new_finder
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Network
from hubnet_core.system.compiled import kernel_in_place

KM_SLACK = 1e-6


def has_limits(network: Network, settings: LoadSettings) -> bool:
    return bool(network.promises) or settings.extra_days is not None or settings.max_detour is not None


def set_limits(graph: Graph, network: Network, settings: LoadSettings) -> None:
    """Fill in the lanes' days, and the limits of loads that each have some path. Days come before km."""
    days, loads, lanes = RideDays(network, settings), graph.loads, graph.lanes
    pairs = loads["origin"], loads["destination"]
    lanes["days"], loads["max_days"] = days.direct[lanes["start"], lanes["end"]], days.promised[pairs]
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

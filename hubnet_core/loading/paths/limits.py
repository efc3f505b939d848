"""The most days and km of each load's path: as promised, or else the least that the other rules allow."""

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.graph import Graph
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import Finder, new_finder
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.system.compiled import kernel_in_place

KM_SLACK = 1e-6


def has_limits(network: Network, settings: LoadSettings) -> bool:
    return bool(network.promises) or settings.extra_days is not None or settings.max_detour is not None


def set_limits(graph: Graph, network: Network, settings: LoadSettings, taken: Floats | None = None) -> None:
    """Fill in the lanes' days, and the limits of loads that each have some path. Days come before km.

    `taken` is a square table of days that are allowed whatever the promise. Under the clock, a path is within
    its limit if it is on time with no waiting.
    """
    days, loads, lanes = RideDays(network, settings), graph.loads, graph.lanes
    pairs, legs = (loads["origin"], loads["destination"]), (lanes["start"], lanes["end"])
    promised = days.promised[pairs] if taken is None else np.maximum(days.promised, taken)[pairs]
    if settings.late_cost is not None:
        promised[:] = np.inf
    lanes["days"], loads["max_days"] = days.direct[legs], promised
    if clock := days.clock:
        lanes["days"] = clock.direct[legs] + clock.sort[legs[1]]
        loads["max_days"] = clock.due(pairs[1], promised) - _start(graph, clock)
        _ease_limits(graph, new_finder(graph), lanes["days"].copy(), lanes["km"].copy())
        round_up(graph, clock)
    if settings.max_detour is not None:
        loads["max_km"] = settings.max_detour * network.km[pairs] + KM_SLACK
    _ease_limits(graph, new_finder(graph), lanes["days"].copy(), lanes["km"].copy())


def allowed_days(graph: Graph, clock: Clock | None) -> Floats:
    """Each load's limit, in whole days."""
    loads = graph.loads
    if clock is None:
        return loads["max_days"]
    return clock.delivery_days(loads["destination"], loads["max_days"] + _start(graph, clock))


def round_up(graph: Graph, clock: Clock) -> None:
    """A load that cannot be on time may use all of the day on which it can arrive."""
    loads = graph.loads
    loads["max_days"] = clock.due(loads["destination"], allowed_days(graph, clock)) - _start(graph, clock)


def _start(graph: Graph, clock: Clock) -> Ints:
    """What turns the minutes of a load's lanes into its arrival. It is not sorted after the last."""
    return clock.ready[graph.loads["origin"]] - clock.sort[graph.loads["destination"]]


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

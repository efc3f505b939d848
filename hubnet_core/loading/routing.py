"""Sort tables: the one that a plan gives its docks, and the paths that one gives the loads."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.loads import is_full, split_loads, splitting_fleet
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Paths
from hubnet_core.network import Demand, Network, NextStop


def routing_of(plan: LoadPlan, settings: LoadSettings) -> tuple[NextStop, ...]:
    """Of a plan made with one next stop. A pair with only full vehicles that go direct needs no row."""
    largest = splitting_fleet(plan.fleet, settings).largest
    onward: dict[tuple[str, str], str] = {}
    following: Counter[tuple[str, str]] = Counter()
    for route in plan.routes:
        full = is_full(largest, route.weight_kg, route.volume_m3)
        if route.transfers or not full:
            following[route.origin, route.destination] += full
            onward |= {(start, route.destination): end for start, end in pairwise(route.path)}
    return tuple(NextStop(*pair, end, following[pair]) for pair, end in sorted(onward.items()))


def routed_paths(
    network: Network, demand: Demand, settings: LoadSettings, routing: Iterable[NextStop]
) -> Paths:
    """Each load's path under a sort table, whatever the rules say. A loop or dead end is a HubnetError."""
    rows, fleet, ids = (
        {row[:2]: row for row in routing},
        splitting_fleet(network.fleet, settings),
        network.ids,
    )
    paths = {}
    for load in split_loads(demand, fleet):
        pair = ids[load.origin], ids[load.destination]
        is_exempt = is_full(fleet.largest, *load[3:]) and math.isfinite(network.km[load[:2]])
        goes_direct = is_exempt and (pair not in rows or load.part > rows[pair].full_vehicles)
        paths[(*pair, load.part)] = pair if goes_direct else _followed(network, rows, *pair)
    return paths


def _followed(
    network: Network, rows: dict[tuple[str, str], NextStop], origin: str, destination: str
) -> tuple[str, ...]:
    path = [origin]
    while (here := path[-1]) != destination:
        end = rows[here, destination].next if (here, destination) in rows else destination
        is_driven = end not in path and math.isfinite(network.km[network.index(here), network.index(end)])
        path.append(end)
        require(
            is_driven,
            Message(
                "In today's routing, freight for {destination} goes in a loop or has no road on: {path}.",
                destination=destination,
                path=" → ".join(path),
            ),
        )
    return tuple(path)

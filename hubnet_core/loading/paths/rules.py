"""Which paths a load may take: the rules for all loads, for one load on one lane, and for a whole path."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from hubnet_core.loading.graph import END, Graph, LoadRecord, Path, PathTable, count_legs
from hubnet_core.loading.loads import Load
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Ints, KmSource, Network
from hubnet_core.system.compiled import Mask, kernel, kernel_helper, kernel_inlined


def allowed_lanes(network: Network, loads: Sequence[Load], is_hub: Mask, settings: LoadSettings) -> Mask:
    """A square table: whether a vehicle may drive from the row's terminal to the column's."""
    if settings.lanes == "listed":
        allowed = network.km_source == KmSource.LISTED
    else:
        origins, destinations = [load.origin for load in loads], [load.destination for load in loads]
        allowed = np.outer(is_hub, is_hub)
        allowed[origins, destinations] = True
        allowed[sorted(set(origins)), :] |= is_hub
        allowed[:, sorted(set(destinations))] |= is_hub[:, None]
    for start, end in settings.forbidden_lanes:
        allowed[network.index(start), network.index(end)] = False
    np.fill_diagonal(allowed, False)
    return allowed & np.isfinite(network.km)


def transfer_points(is_hub: Mask, settings: LoadSettings) -> Mask:
    """The terminals where freight may change vehicle."""
    return is_hub | (settings.transfer_at == "any")


def next_table(network: Network, rows: Collection[tuple[str, str, str]]) -> NDArray[np.int32]:
    """Rows of terminal, destination and next, as `Graph.kept_next` holds them."""
    table = np.full(network.km.shape if rows else (0, 0), END, np.int32)
    for terminal, destination, onward in rows:
        table[network.index(destination), network.index(terminal)] = network.index(onward)
    return table


def most_legs(is_transfer_point: Mask, settings: LoadSettings) -> int:
    """No path visits a terminal twice, so there is a limit even when the settings have none."""
    transfers = min(int(is_transfer_point.sum()), max(len(is_transfer_point) - 2, 0))
    if settings.max_transfers is not None:
        transfers = min(transfers, settings.max_transfers)
    return transfers + 1


@kernel_inlined
def may_ride(graph: Graph, load: LoadRecord, lane: int) -> bool:
    """Whether a lane may be part of a load's path."""
    start, end = graph.lanes[lane].start, graph.lanes[lane].end
    boards = start == load.origin or (graph.is_transfer_point[start] and start != load.destination)
    if len(graph.kept_next) > 0 and not (load.is_full and lane == load.direct):
        onward = graph.kept_next[load.destination, start]
        boards = boards and (onward < 0 or onward == end)
    return boards and (end == load.destination or (graph.is_transfer_point[end] and end != load.origin))


@kernel_inlined
def is_within(load: LoadRecord, days: float, km: float) -> bool:
    return days <= load.max_days and km <= load.max_km


@kernel_helper
def may_take(graph: Graph, load: LoadRecord, path: Path) -> bool:
    """Whether a load may take a path that was given or listed.

    The searches build paths leg by leg and ask only `may_ride`. They keep the rest of this by their labels.
    """
    legs, here, days, km = count_legs(path), load.origin, 0.0, 0.0
    for leg in range(legs):
        if graph.lanes[path[leg]].start != here or not may_ride(graph, load, path[leg]):
            return False
        lane = graph.lanes[path[leg]]
        here, days, km = lane.end, days + lane.days, km + lane.km
        for earlier in range(leg):
            if graph.lanes[path[earlier]].end == here:
                return False
    return here == load.destination and legs <= graph.most_legs and is_within(load, days, km)


@kernel
def usable_lanes(graph: Graph, index: int) -> Mask:
    """`may_ride`, for one load and every lane."""
    usable = np.empty(len(graph.lanes), np.bool_)
    for lane in range(len(usable)):
        usable[lane] = may_ride(graph, graph.loads[index], lane)
    return usable


@kernel
def allowed_paths(graph: Graph, loads: Ints, paths: PathTable) -> Mask:
    """`may_take`, for each of `loads` and its row of `paths`."""
    allowed = np.empty(len(loads), np.bool_)
    for row in range(len(loads)):
        allowed[row] = may_take(graph, graph.loads[loads[row]], paths[row])
    return allowed

"""The loading problem in the form that kernels read: numbered loads and lanes, and paths as lane numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubnet_core.compiled import records
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.lanes import allowed_lanes, transfer_points
from hubnet_core.loading.loads import Load, split_loads
from hubnet_core.loading.packing import UNLIMITED, Packer, exact_amounts, new_packer
from hubnet_core.loading.paths import END, Graph, fewest_legs
from hubnet_core.loading.plan import LoadKey, LoadSettings, Paths
from hubnet_core.network import Demand, Network

PathTable = NDArray[np.int64]
"""A row per load: its lanes in order, then END. A row that starts with END has no path yet."""

_SEARCHED_LEGS = 12
"""Searches try no longer path than this, unless a load has no shorter one."""


@dataclass(frozen=True)
class LoadProblem:
    network: Network
    demand: Demand
    hubs: tuple[str, ...]
    settings: LoadSettings
    loads: tuple[Load, ...]
    """Heaviest first, in the order of `graph.loads`."""
    graph: Graph
    legal_legs: int
    """The most legs that the rules allow a path; `graph.most_legs` can be fewer."""

    def new_packer(self) -> Packer:
        return new_packer(self.network.fleet, len(self.loads))

    def no_paths(self) -> PathTable:
        return np.full((len(self.loads), self.graph.most_legs + 1), END, np.int64)

    @cached_property
    def keys(self) -> list[LoadKey]:
        ids = self.network.ids
        return [(ids[load.origin], ids[load.destination], load.part) for load in self.loads]

    def ends(self, lane: int) -> tuple[str, str]:
        start, end, _ = self.graph.lanes[lane].tolist()
        return self.network.ids[start], self.network.ids[end]

    def path_table(self, paths: Paths) -> PathTable:
        """Those of `paths` that the rules allow."""
        table = self.no_paths()
        positions = self.network.positions
        for row, key in zip(table, self.keys, strict=True):
            stops = paths.get(key, ())
            places = [positions[stop] for stop in stops] if all(stop in positions for stop in stops) else []
            lanes = [self.graph.lane_between[leg] for leg in pairwise(places)]
            if (
                0 < len(lanes) <= self.graph.most_legs
                and END not in lanes
                and (stops[0], stops[-1]) == key[:2]
                and len(set(stops)) == len(stops)
                and all(self.graph.is_transfer_point[place] for place in places[1:-1])
            ):
                row[: len(lanes)] = lanes
        return table


def build_problem(
    network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings, start: Paths | None = None
) -> LoadProblem:
    """Raises HubnetError when a load has no allowed path. `start` only makes room for its long paths."""
    hubs = tuple(sorted(set(hubs), key=network.index))
    loads = sorted(split_loads(demand, network.fleet), key=lambda load: (-load.weight_kg, -load.volume_m3))
    graph = _graph(network, loads, hubs, settings)
    needed = fewest_legs(graph)
    if stranded := [load for load, legs in zip(loads, needed, strict=True) if legs > graph.most_legs]:
        raise HubnetError(_no_path(network, stranded))
    longest = max(
        [_SEARCHED_LEGS, int(needed.max(initial=0)) + 2, *(len(p) - 1 for p in (start or {}).values())]
    )
    searched = graph._replace(most_legs=int(min(graph.most_legs, longest)))
    return LoadProblem(network, demand, hubs, settings, tuple(loads), searched, graph.most_legs)


def _graph(network: Network, loads: Sequence[Load], hubs: Sequence[str], settings: LoadSettings) -> Graph:
    size = len(network.terminals)
    is_transfer_point = transfer_points(network, hubs, settings)
    starts, ends = np.nonzero(allowed_lanes(network, loads, hubs, settings))
    order = np.lexsort((network.km[starts, ends], ~is_transfer_point[ends], starts))
    starts, ends = starts[order], ends[order]
    lanes = records(len(order), start=np.int64, end=np.int64, km=float)
    lanes["start"], lanes["end"], lanes["km"] = starts, ends, network.km[starts, ends]
    lane_between = np.full((size, size), END, np.int32)
    lane_between[starts, ends] = np.arange(len(lanes))

    arriving = np.flatnonzero(is_transfer_point[starts])
    arriving = arriving[np.argsort(ends[arriving], kind="stable")]
    terminals = records(size, first_out=int, end_onward=int, end_out=int, first_in=int, end_in=int)
    terminals["first_out"] = np.searchsorted(starts, np.arange(size))
    terminals["end_out"] = np.searchsorted(starts, np.arange(size), "right")
    terminals["end_onward"] = terminals["first_out"] + np.bincount(
        starts[is_transfer_point[ends]], minlength=size
    )
    terminals["first_in"] = np.searchsorted(ends[arriving], np.arange(size))
    terminals["end_in"] = np.searchsorted(ends[arriving], np.arange(size), "right")

    transfers = min(int(is_transfer_point.sum()), max(size - 2, 0))
    if settings.max_transfers is not None:
        transfers = min(transfers, settings.max_transfers)
    table = _load_records(network, loads, settings)
    table["direct"] = lane_between[table["origin"], table["destination"]]
    km_to = np.nan_to_num(network.km.T.copy(), posinf=0.0)
    return Graph(table, lanes, terminals, arriving, lane_between, km_to, is_transfer_point, transfers + 1)


def _load_records(network: Network, loads: Sequence[Load], settings: LoadSettings) -> Any:
    table = records(
        len(loads),
        origin=int,
        destination=int,
        kg=float,
        m3=float,
        alone=float,
        handling=float,
        direct=int,
        key=int,
    )
    table["origin"] = [load.origin for load in loads]
    table["destination"] = [load.destination for load in loads]
    table["kg"] = exact_amounts([load.weight_kg for load in loads])
    if any(kind.capacity_m3 for kind in network.fleet.types):
        table["m3"] = exact_amounts([load.volume_m3 for load in loads])
    table["handling"] = [load.weight_kg / 1000 * settings.handling_cost for load in loads]
    table["key"] = np.random.default_rng(0).integers(1, 2**63, len(loads))
    table["alone"] = np.inf
    for kind in network.fleet.types:
        fits = (table["kg"] <= kind.capacity_kg) & (table["m3"] <= (kind.capacity_m3 or UNLIMITED))
        table["alone"][fits] = np.minimum(table["alone"][fits], kind.cost_per_km)
    if table["m3"].sum() > UNLIMITED:
        raise HubnetError(Message("The volumes are too large to be in cubic metres. Check their unit."))
    return table


def _no_path(network: Network, stranded: Sequence[Load]) -> Message:
    pairs = [f"{network.ids[a]} → {network.ids[b]}" for a, b in sorted({load[:2] for load in stranded})]
    return Message(
        "Loads with no allowed path ({count:,}): {loads}. Give their distances, "
        "allow more lanes or transfers, or add a hub.",
        count=len(pairs),
        loads=", ".join(pairs[:10]) + (", …" if len(pairs) > 10 else ""),
    )

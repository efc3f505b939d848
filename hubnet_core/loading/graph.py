"""Loads and lanes as kernels read them: by number, with a path as a row of lane numbers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask, Records, Unsigned, kernel_inlined, records

END: Any = np.int64(-1)
"""No lane, label or load: it closes a path or a chain. For a plain -1 numba would compile callees twice."""
ADD: Any = np.int64(1)
REMOVE: Any = np.int64(-1)
"""Signs, which are not plain numbers for the same reason."""

Path = Ints
"""Lanes in driving order, then END."""
PathTable = Ints
"""A Path for each load. A row that starts with END has no path yet."""
LoadPath = tuple[int, tuple[int, ...]]
"""A load and its lanes, in a form that can be hashed."""
Mixes = Ints
"""[lane, vehicle type]: how many vehicles run."""


class LaneSnapshot(NamedTuple):
    """A plan as the methods hand it on."""

    paths: PathTable
    mixes: Mixes | None = None
    """Where returns count, a lane's cheapest vehicles may not be its best. None leaves the choice open."""

    def copy(self) -> "LaneSnapshot":
        return LaneSnapshot(self.paths.copy(), None if self.mixes is None else self.mixes.copy())


class LoadRecord:
    origin: int
    destination: int
    kg: float
    m3: float
    """Zero when volume limits no vehicle type."""
    alone_per_km: float
    """The least that a vehicle which holds the load costs per km, on any lane."""
    handling: float
    """What one transfer costs."""
    direct: int
    """The lane from its origin to its destination, or END."""
    key: int
    """A random number, for hashing sets of loads."""
    max_days: float
    max_km: float
    """Of its path, in its lanes' units. Infinite for no limit."""
    variance: float
    """What it adds to that of a lane's weight, from day to day. Zero unless the plan is for varying days."""
    is_full: bool
    """Whether it fills a vehicle, and so may go direct whatever its origin's sort table says."""


class Lane:
    start: int
    end: int
    km: float
    days: float
    """Zero unless some load has a limit. Under the clock, its minutes and those of sorting at its end."""


class Link:
    """A lane as seen from one of its terminals."""

    lane: Unsigned
    other_end: Unsigned


class LinkRanges:
    """Where one terminal's links are in a LaneList. Each range leaves out its end."""

    first_out: int
    end_onward: int
    """From `first_out` to here are its lanes to transfer points."""
    end_out: int
    """From `end_onward` to here are its other lanes out."""
    first_in: int
    end_in: int
    """From `first_in` to here are the lanes that reach it from transfer points."""


class LaneList(NamedTuple):
    """Some or all of the lanes, by terminal."""

    terminals: Records[LinkRanges]
    leaving: Records[Link]
    arriving: Records[Link]


class Graph(NamedTuple):
    loads: Records[LoadRecord]
    lanes: Records[Lane]
    """Sorted by start. Within a start, the lanes to transfer points come first, shortest first."""
    every_lane: LaneList
    """Its `leaving` is in the order of `lanes`."""
    lane_between: NDArray[np.int32]
    """A square table of lane numbers, END where there is no lane."""
    km_to: Floats
    """Billed km by destination, then origin; zero where unknown."""
    is_transfer_point: Mask
    most_legs: int
    is_limited: bool = False
    """Whether paths have limits on days or km, or must follow a sort table."""
    kept_next: NDArray[np.int32] = np.zeros((0, 0), np.int32)
    """[destination, terminal]: the next terminal of a kept route, or END. Empty if none is kept."""


def numbered_lanes(allowed: Mask, km: Floats, is_transfer_point: Mask) -> Records[Lane]:
    """The pairs that a square table allows, in the order of `Graph.lanes`."""
    starts, ends = np.nonzero(allowed)
    order = np.lexsort((km[starts, ends], ~is_transfer_point[ends], starts))
    lanes = records(Lane, len(order))
    lanes["start"], lanes["end"], lanes["km"] = starts[order], ends[order], km[starts, ends][order]
    return lanes


def new_graph(
    loads: Records[LoadRecord], lanes: Records[Lane], km: Floats, is_transfer_point: Mask, most_legs: int
) -> Graph:
    """Also fills in each load's `direct`."""
    lane_between = np.full(km.shape, END, np.int32)
    lane_between[lanes["start"], lanes["end"]] = np.arange(len(lanes))
    loads["direct"] = lane_between[loads["origin"], loads["destination"]]
    every_lane, km_to = _lane_list(lanes, is_transfer_point), np.nan_to_num(km.T.copy(), posinf=0.0)
    return Graph(loads, lanes, every_lane, lane_between, km_to, is_transfer_point, most_legs)


def _lane_list(lanes: Records[Lane], is_transfer_point: Mask) -> LaneList:
    starts, ends, size = lanes["start"], lanes["end"], len(is_transfer_point)
    inbound = np.flatnonzero(is_transfer_point[starts])
    inbound = inbound[np.argsort(ends[inbound], kind="stable")]
    leaving, arriving = records(Link, len(lanes)), records(Link, len(inbound))
    leaving["lane"], leaving["other_end"] = np.arange(len(lanes)), ends
    arriving["lane"], arriving["other_end"] = inbound, starts[inbound]
    ranges, terminals = records(LinkRanges, size), np.arange(size)
    ranges["first_out"] = np.searchsorted(starts, terminals)
    ranges["end_onward"] = ranges["first_out"] + np.bincount(starts[is_transfer_point[ends]], minlength=size)
    ranges["end_out"] = np.searchsorted(starts, terminals, "right")
    ranges["first_in"] = np.searchsorted(ends[inbound], terminals)
    ranges["end_in"] = np.searchsorted(ends[inbound], terminals, "right")
    return LaneList(ranges, leaving, arriving)


def no_paths(graph: Graph, count: int) -> PathTable:
    return np.full((count, graph.most_legs + 1), END, np.int64)


def lanes_of(path: Path) -> list[int]:
    lanes = path.tolist()
    return lanes[: lanes.index(-1)]


@kernel_inlined
def wide(number: int) -> int:
    """For a narrow field or a constant, for which numba would compile a callee again."""
    return int(np.int64(number))


@kernel_inlined
def count_legs(path: Path) -> int:
    legs = 0
    while path[legs] != END:
        legs += 1
    return legs


@kernel_inlined
def copy_path(source: Path, target: Path) -> None:
    for leg in range(len(source)):
        target[leg] = source[leg]
        if source[leg] == END:
            break


@kernel_inlined
def same_path(one: Path, other: Path) -> bool:
    leg = 0
    while one[leg] == other[leg] and one[leg] != END:
        leg += 1
    return one[leg] == other[leg]

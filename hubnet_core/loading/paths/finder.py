"""The working space of path searches, and the sort table that they follow under one next stop."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END, Graph, LaneList, LoadRecord, Path, count_legs, no_paths, wide
from hubnet_core.system.compiled import Narrow, Records, kernel_helper, kernel_inlined, records

_LABELS_PER_TERMINAL = 200
"""The extra room for a search under limits, which keeps several labels at a terminal."""


class Label:
    """A way found from the origin to a terminal. Only searches under limits use the last three fields."""

    cost: float
    """Of its legs, and of a transfer at the end of each."""
    terminal: int
    lane: int
    """Its last leg."""
    parent: int
    """The label that it extends."""
    days: float
    km: float
    rival: int
    """The terminal's label before it, or END."""


class Reach:
    """What a search knows about one terminal. Between searches both costs are infinite."""

    cost: float
    """Of its cheapest label."""
    label: int
    """Its latest."""
    last_cost: float
    """Of going on from it to the destination."""
    last_lane: int
    overflowed: bool
    """Whether the latest search for this destination ran out of labels, and so may have missed a path."""


class SortRow:
    """Where the freight for one destination goes from one terminal."""

    lane: Narrow
    loads: Narrow
    """That follow it. With none, the row is free."""


class Finder(NamedTuple):
    """For one thread."""

    labels: Records[Label]
    terminals: Records[Reach]
    path: Path
    """The one last found."""
    sort_table: Records[Records[SortRow]]
    """By destination, then terminal. Empty unless the searches keep to one next stop."""


def new_finder(graph: Graph, sorts: bool = False) -> Finder:
    size = len(graph.is_transfer_point)
    terminals = records(Reach, size)
    terminals["cost"] = terminals["last_cost"] = np.inf
    labels = records(Label, size * (graph.most_legs + _LABELS_PER_TERMINAL * graph.is_limited) + 2)
    return Finder(labels, terminals, no_paths(graph, 1)[0], records(SortRow, size * sorts, size * sorts))


@kernel_inlined
def trace_path(finder: Finder, label: int, last_lane: int) -> None:
    legs, step = 0, label
    while step > 0:
        legs, step = legs + 1, finder.labels[step].parent
    finder.path[legs], finder.path[legs + 1] = last_lane, END
    while label > 0:
        legs -= 1
        finder.path[legs], label = finder.labels[label].lane, finder.labels[label].parent


@kernel_inlined
def clear_labels(among: LaneList, finder: Finder, load: LoadRecord, count: int) -> None:
    destination = among.terminals[load.destination]
    for position in range(np.uint64(destination.first_in), np.uint64(destination.end_in)):
        finder.terminals[among.arriving[position].other_end].last_cost = np.inf
    for label in range(count):
        finder.terminals[finder.labels[label].terminal].cost = np.inf
    finder.terminals[load.destination].cost = np.inf


@kernel_inlined
def is_sorting(finder: Finder) -> bool:
    return len(finder.sort_table) > 0


@kernel_inlined
def next_lane(finder: Finder, load: LoadRecord, terminal: int) -> int:
    """The lane by which a load must leave a terminal, or END if it may choose."""
    if not is_sorting(finder):
        return END
    row = finder.sort_table[load.destination][terminal]
    return wide(row.lane) if row.loads > 0 else END


@kernel_inlined
def _sorted_legs(load: LoadRecord, path: Path) -> int:
    """A full vehicle that goes direct is never sorted."""
    legs = count_legs(path)
    return 0 if legs == 1 and load.is_full else legs


@kernel_inlined
def follows_table(graph: Graph, finder: Finder, load: LoadRecord, path: Path) -> bool:
    for leg in range(_sorted_legs(load, path)):
        lane = next_lane(finder, load, graph.lanes[path[leg]].start)
        if lane != END and lane != path[leg]:
            return False
    return True


@kernel_helper
def enter_path(graph: Graph, finder: Finder, load: LoadRecord, path: Path, sign: int) -> None:
    """Add a path that follows the table to it (sign 1), or take one out (-1)."""
    for leg in range(_sorted_legs(load, path)):
        row = finder.sort_table[load.destination][graph.lanes[path[leg]].start]
        row.lane = path[leg]
        row.loads += sign

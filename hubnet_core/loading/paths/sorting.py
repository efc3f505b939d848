"""Making whole plans keep one next stop: each destination's paths must form a tree."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from hubnet_core.loading.graph import END, Graph, PathTable
from hubnet_core.loading.paths.limits import KM_SLACK
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask

_MOST_STEPS = 50_000
"""Of the backtracking for one destination."""
_TIE = 1e-7

Tree = dict[int, int]
"""A terminal -> the lane by which it sends one destination's freight."""


def disagreeing(graph: Graph, paths: PathTable, leading: Mask | None = None) -> Mask:
    """The loads that leave some terminal otherwise than a `leading` or heavier one for their destination."""
    order = np.arange(len(paths)) if leading is None else np.argsort(~leading, kind="stable")
    is_leg = np.logical_and.accumulate(paths != END, axis=1)
    is_leg[graph.loads["is_full"] & ~is_leg[:, 1]] = False
    rows, legs = np.nonzero(is_leg[order])
    loads = order[rows]
    lanes = paths[loads, legs]
    cells = graph.loads["destination"][loads] * len(graph.is_transfer_point) + graph.lanes["start"][lanes]
    _, first, cell_of = np.unique(cells, return_index=True, return_inverse=True)
    return np.bincount(loads[lanes != lanes[first][cell_of]], minlength=len(paths)) > 0


def yield_to(graph: Graph, paths: PathTable, others: PathTable, moved: Mask) -> None:
    """Give the `moved` loads their other paths, and in turn every load that then disagrees with one.

    Both tables must keep the rule by themselves.
    """
    leading = np.zeros(len(paths), bool)
    while moved.any():
        paths[moved] = others[moved]
        leading |= moved
        moved = disagreeing(graph, paths, leading)


def make_sortable(graph: Graph, paths: PathTable) -> None:
    """Turn paths that are each allowed into some that agree.

    Where no sort table is found that keeps all the limits of a destination's loads, those limits are eased to
    what the table that breaks them for the least freight gives.
    """
    destinations = graph.loads["destination"]
    is_exempt = graph.loads["is_full"] & (paths[:, 1] == END)
    for destination in np.unique(destinations[disagreeing(graph, paths)]).tolist():
        loads = np.flatnonzero((destinations == destination) & ~is_exempt)
        sorter = _Sorter(graph, destination, loads)
        tree = min(sorter.plain_trees(), key=sorter.faults)
        if any(sorter.faults(tree)):
            tree = sorter.backtrack() or tree
        for index in loads.tolist():
            load, lanes = graph.loads[index], sorter.follow(tree, index)
            paths[index] = [*lanes, *[END] * (paths.shape[1] - len(lanes))]
            load.max_days = max(load.max_days, graph.lanes["days"][lanes].sum())
            load.max_km = max(load.max_km, graph.lanes["km"][lanes].sum() + KM_SLACK)


class _Sorter:
    """Sort tables for one destination."""

    def __init__(self, graph: Graph, destination: int, loads: Ints) -> None:
        self._graph, self._destination, self._loads = graph, destination, loads.tolist()
        starts, ends = graph.lanes["start"], graph.lanes["end"]
        kept = graph.kept_next[destination, starts] if len(graph.kept_next) else ends
        is_open = (graph.is_transfer_point[ends] | (ends == destination)) & ((kept == END) | (kept == ends))
        self._lanes = np.flatnonzero(is_open)
        self._starts, self._ends = starts[self._lanes], ends[self._lanes]
        self._steps = 0

    def plain_trees(self) -> Iterator[Tree]:
        """The fastest, the shortest, and that of the fewest legs, which never has too many."""
        days, km = (self._graph.lanes[field][self._lanes] for field in ("days", "km"))
        for lengths in (days + _TIE * (1 + km / 1e4), km + _TIE, 1 + _TIE * days):
            yield self._shortest_tree(lengths)

    def _shortest_tree(self, lengths: Floats) -> Tree:
        square = self._graph.lane_between.shape
        backwards = sparse.csr_matrix((lengths, (self._ends, self._starts)), square)
        _, onward = dijkstra(backwards, indices=self._destination, return_predecessors=True)
        return {
            start: int(self._graph.lane_between[start, end]) for start, end in enumerate(onward) if end >= 0
        }

    def follow(self, tree: Tree, index: int) -> list[int]:
        lanes, here = [], int(self._graph.loads[index].origin)
        while here != self._destination:
            lanes.append(tree[here])
            here = int(self._graph.lanes[tree[here]].end)
        return lanes

    def faults(self, tree: Tree) -> tuple[bool, int, float]:
        """Whether a path has too many legs, and the count and kg of the loads beyond their limits."""
        paths = {index: self.follow(tree, index) for index in self._loads}
        beyond = [index for index, lanes in paths.items() if not self._is_within(index, lanes)]
        too_many = max(map(len, paths.values())) > self._graph.most_legs
        return too_many, len(beyond), float(self._graph.loads["kg"][beyond].sum())

    def _is_within(self, index: int, lanes: list[int]) -> bool:
        load, table = self._graph.loads[index], self._graph.lanes
        return bool(table["days"][lanes].sum() <= load.max_days and table["km"][lanes].sum() <= load.max_km)

    def backtrack(self) -> Tree | None:
        """One that keeps every limit. Loads from transfer points choose first, since others pass there."""
        graph = self._graph
        loads = sorted(self._loads, key=lambda index: not graph.is_transfer_point[graph.loads[index].origin])
        choices: list[Iterator[Tree]] = [iter([{}])]
        while choices and self._steps < _MOST_STEPS:
            if (tree := next(choices[-1], None)) is None:
                choices.pop()
            elif len(choices) > len(loads):
                return tree
            else:
                index = loads[len(choices) - 1]
                choices.append(self._grown(tree, index, [int(graph.loads[index].origin)]))
        return None

    def _grown(self, tree: Tree, index: int, stops: list[int]) -> Iterator[Tree]:
        """The tree with each way for a load to go on from these stops."""
        self._steps += 1
        graph, here = self._graph, stops[-1]
        lanes = [int(graph.lane_between[leg]) for leg in pairwise(stops)]
        if len(lanes) > graph.most_legs or self._steps > _MOST_STEPS or not self._is_within(index, lanes):
            return
        if here == self._destination:
            yield tree | dict(zip(stops, lanes, strict=False))
            return
        ends = [graph.lanes[tree[here]].end] if here in tree else self._ends[self._starts == here]
        for end in sorted(map(int, ends), key=lambda end: end != self._destination):
            if end not in stops:
                yield from self._grown(tree, index, [*stops, end])

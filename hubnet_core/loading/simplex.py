"""The cheapest flow over arcs of unlimited capacity, by the network simplex method.

Costs are whole numbers, since it can cycle for ever on rounded floats. Many flows cost the same, and which
of them comes back depends only on the order of the nodes and arcs, so that a plan's empty moves never change.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.network import Ints

_NONE = -1
"""The root's parent, and the number of the made-up arcs that first join each node to the root."""


class Arcs(NamedTuple):
    start: Ints
    end: Ints
    cost: Ints


class _Branch(NamedTuple):
    """How a node hangs in the tree."""

    parent: int
    arc: int
    leads_up: bool
    """Whether that arc runs from the node to its parent."""


def cheapest_flow(supplies: Sequence[int], arcs: Arcs) -> dict[int, int]:
    """Arc -> its flow, if it has any. The nodes' supplies add up to zero, and the arcs must allow a flow."""
    tree = _Tree(supplies, dear=1 + len(supplies) * int(arcs.cost.max()))
    for arc, reduced_cost in _cheaper_arcs(arcs, tree.potentials):
        tree.pivot(arc, arcs.start.item(arc), arcs.end.item(arc), reduced_cost)
    return {branch.arc: flow for branch, flow in zip(tree.branches, tree.flows, strict=True) if flow}


def _cheaper_arcs(arcs: Arcs, potentials: Ints) -> Iterator[tuple[int, int]]:
    """The best arc of each block in turn and its reduced cost, until a whole round finds none below zero."""
    count = len(arcs.cost)
    size = math.ceil(math.sqrt(count))
    starts, ends, costs = (np.append(column, column[:size]) for column in arcs)
    first = fruitless = 0
    while fruitless * size < count:
        block = slice(first, first + size)
        reduced = costs[block] - potentials[starts[block]] + potentials[ends[block]]
        best = int(reduced.argmin())
        fruitless += 1
        if (least := reduced.item(best)) < 0:
            fruitless = 0
            yield (first + best) % count, least
        first = (first + size) % count


class _Tree:
    """The arcs that may carry flow. Its root is an added node, the last."""

    def __init__(self, supplies: Sequence[int], dear: int) -> None:
        """`dear` is the cost of a made-up arc: more than that of any path."""
        root = len(supplies)
        self.branches = [*(_Branch(root, _NONE, each >= 0) for each in supplies), _Branch(_NONE, _NONE, True)]
        self.flows = [*map(abs, supplies), 0]
        self.potentials = np.array([dear if each >= 0 else -dear for each in supplies], np.int64)
        self._children: list[set[int]] = [*(set() for _ in supplies), set(range(root))]

    def pivot(self, arc: int, start: int, end: int, reduced_cost: int) -> None:
        """Send all that can go round the cycle that this arc closes, and drop an arc that this empties."""
        before, after = self._sides(start, end)
        branches, flows = self.branches, self.flows
        # Of the arcs that empty together, the last on the way round leaves. That rules out cycling.
        shrinking = [node for node in reversed(after) if not branches[node].leads_up]
        shrinking += [node for node in before if branches[node].leads_up]
        leaving = min(shrinking, key=flows.__getitem__)
        if amount := flows[leaving]:
            for side, change in ((before, -amount), (after, amount)):
                for node in side:
                    flows[node] += change if branches[node].leads_up else -change
        if leaving in before:
            self._hang(before[: before.index(leaving) + 1], _Branch(end, arc, True), amount)
            self.potentials[self._below(start)] += reduced_cost
        else:
            self._hang(after[: after.index(leaving) + 1], _Branch(start, arc, False), amount)
            self.potentials[self._below(end)] -= reduced_cost

    def _sides(self, start: int, end: int) -> tuple[list[int], list[int]]:
        """The nodes from each of the two up to where their ways meet, without that one."""
        before, after, branches = [], [], self.branches
        while start != _NONE:
            before.append(start)
            start = branches[start].parent
        passed = set(before)
        while end not in passed:
            after.append(end)
            end = branches[end].parent
        return before[: before.index(end)], after

    def _hang(self, stem: list[int], branch: _Branch, flow: int) -> None:
        """Turn a stem upside down: its lowest node takes this branch, and its highest loses its own."""
        for node in stem:
            old = self.branches[node]
            self._children[old.parent].remove(node)
            self._children[branch.parent].add(node)
            self.branches[node], branch = branch, _Branch(node, old.arc, not old.leads_up)
            self.flows[node], flow = flow, self.flows[node]

    def _below(self, top: int) -> list[int]:
        """Itself included."""
        nodes, children = [top], self._children
        for node in nodes:
            nodes.extend(children[node])
        return nodes

"""The cheapest flow, beside that of networkx."""

import networkx as nx
import numpy as np
import pytest

from hubnet_core.loading.simplex import Arcs, cheapest_flow


@pytest.mark.parametrize("size", [2, 3, 7, 30])
@pytest.mark.parametrize("dearest", [0, 3, 10**9])
def test_the_flow_meets_every_supply_at_the_least_cost_also_among_many_ties(size, dearest):
    random = np.random.default_rng(size)
    starts, ends = np.nonzero(~np.eye(size, dtype=bool))
    arcs = Arcs(starts, ends, random.integers(dearest + 1, size=len(starts)))
    supplies = random.integers(-3, 4, size)
    supplies[0] -= supplies.sum()
    graph = nx.DiGraph()
    graph.add_nodes_from((node, {"demand": -each}) for node, each in enumerate(supplies.tolist()))
    graph.add_weighted_edges_from(zip(*(column.tolist() for column in arcs), strict=True))

    found = cheapest_flow(supplies.tolist(), arcs)

    flows = np.array([found.get(arc, 0) for arc in range(len(starts))])
    assert flows.min() >= 0
    assert (np.bincount(starts, flows) - np.bincount(ends, flows)).tolist() == supplies.tolist()
    assert flows @ arcs.cost == nx.min_cost_flow_cost(graph)

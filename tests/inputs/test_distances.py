import networkx as nx
import numpy as np
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.km.distances import complete, pairs_by_source, straight_lines, with_terminal
from hubnet_core.inputs.samples import load_sample
from hubnet_core.network import KmSource, Terminal
from tests.inputs.support import TERMINALS, read


def test_a_degree_along_the_equator_is_111_km():
    assert straight_lines([Terminal("A", lat=0, lon=0), Terminal("B", lat=0, lon=1)])[0, 1] == pytest.approx(
        111.195, abs=1e-3
    )


def test_with_nothing_listed_roads_are_a_quarter_longer_than_the_straight_line():
    network = read().network
    assert network.km == pytest.approx(1.25 * straight_lines(network.terminals))


def test_each_pair_takes_the_best_source_that_it_has():
    network = read(
        terminals=TERMINALS + "D,,,\nE,,,", distances="origin,destination,km\nA,B,1200\nB,D,10\nD,B,0"
    ).network
    straight = straight_lines(network.terminals)
    fitted = straight[0, 2] * 1200 / straight[0, 1]
    assert network.km[0].tolist() == pytest.approx([0, 1200, fitted, 1210, np.inf])
    assert network.km[[1, 3, 3], [0, 1, 0]].tolist() == [1200, 0, 1200]
    assert list(pairs_by_source(network).values()) == [3, 1, 4, 4, 8]


@pytest.mark.parametrize("size", [5, 33, 70])
def test_shortest_paths_agree_with_networkx_and_alter_no_listed_km(size):
    random = np.random.default_rng(size)
    listed = np.where(random.random((size, size)) < 1.5 / size, random.integers(0, 900, (size, size)), np.nan)
    np.fill_diagonal(listed, 0)
    km, source = complete([Terminal(str(number)) for number in range(size)], listed)
    known = np.where(np.isnan(listed), listed.T, listed)
    graph = nx.DiGraph([(a, b, {"weight": known[a, b]}) for a, b in np.argwhere(~np.isnan(known))])
    assert np.array_equal(km, np.where(np.isnan(known), nx.floyd_warshall_numpy(graph, range(size)), known))
    assert np.array_equal(source == KmSource.UNKNOWN, np.isinf(km))


def test_an_added_terminal_gets_estimates_and_changes_nothing_else():
    before = load_sample("worked_example")
    after = with_terminal(
        before, Terminal("NEW", lat=before.terminal("BAU").lat, lon=before.terminal("BAU").lon)
    )
    assert np.array_equal(after.km[:-1, :-1], before.km) and after.demand() == before.demand()
    assert after.km[-1, after.index("QCF")] == before.km[before.index("BAU"), before.index("QCF")]
    assert set(after.km_source[-1, :-1]) == {KmSource.STRAIGHT_LINE}


def test_a_terminal_cannot_be_added_to_a_network_without_coordinates():
    with pytest.raises(HubnetError, match="need coordinates"):
        with_terminal(load_sample("carrier"), Terminal("NEW", lat=-20, lon=-44))

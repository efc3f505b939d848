"""Each change does what it says, and nothing to the baseline."""

import numpy as np
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.network import RODOTREM, KmSource, Terminal, VehicleType
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.studies import changes as c
from tests.studies.support import random_network
from tests.support import make_network

KM = [[0, 100, 300], [110, 0, 200], [300, 210, 0]]
LOADS = [("A", "B", 1000, 4), ("B", "C", 2000, 8), ("C", "A", 4000, 16), ("B", "B", 500, 2)]
BASELINE = Scenario(make_network(KM, LOADS, hubs="A"), Settings(hub_source="today"))


def changed(*changes, baseline=BASELINE):
    return c.apply_changes(baseline, changes)


def weights(scenario):
    ids, demand = scenario.network.ids, scenario.demand
    return {ids[a] + ids[b]: kg for a, b, kg, _ in zip(*demand.columns, strict=True)}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (c.ScaleDemand(2), {"AB": 2000, "BB": 1000, "BC": 4000, "CA": 8000}),
        (c.ScaleDemand(2, ("A",), direction="from"), {"AB": 2000, "BB": 500, "BC": 2000, "CA": 4000}),
        (c.ScaleDemand(2, ("A",), direction="to"), {"AB": 1000, "BB": 500, "BC": 2000, "CA": 8000}),
        (c.ScaleDemand(2, ("A", "B")), {"AB": 2000, "BB": 1000, "BC": 4000, "CA": 8000}),
    ],
)
def test_demand_is_scaled_once_even_with_both_ends_chosen(change, expected):
    assert weights(changed(change)) == expected
    assert list(changed(change).demand.volume_m3) == [kg / 250 for kg in expected.values()]


def test_a_state_stands_for_its_terminals_in_every_month():
    baseline = Scenario(random_network(), Settings(hub_source="today"))
    in_state = tuple(terminal.id for terminal in baseline.network.terminals if terminal.state == "SP")
    by_state = changed(c.ScaleDemand(1.5, states=("SP",)), baseline=baseline).network
    assert by_state == changed(c.ScaleDemand(1.5, in_state), baseline=baseline).network
    assert all(by_state.months[month] != demand for month, demand in baseline.network.months.items())


def test_vehicle_types_are_replaced_added_and_removed():
    dearer = VehicleType("carreta", 24_000, 2.0)
    fleet = changed(c.SetVehicle(dearer), c.SetVehicle(RODOTREM), c.RemoveVehicle("truck")).network.fleet
    assert fleet.types == (dearer, RODOTREM)


def test_changes_build_on_each_other():
    new = c.AddTerminal(Terminal("D"), like="B", share=0.5, km=10)
    lanes = (c.ForbidLane("D", "A"), c.ForbidLane("A", "B"), c.AllowLane("A", "B"))
    scenario = changed(new, c.OpenHub("D"), c.CloseHub("A"), *lanes)
    assert scenario.load_hubs == ("D",)
    assert scenario.settings.loads.forbidden_lanes == (("D", "A"),)


def test_a_new_terminal_takes_over_freight_or_brings_its_own():
    moved = changed(c.AddTerminal(Terminal("D"), "B", 0.25, takes_over=True, km=10))
    assert weights(moved) == {"AB": 750, "AD": 250, "BB": 375, "BC": 1500, "CA": 4000, "DC": 500, "DD": 125}
    added = changed(c.AddTerminal(Terminal("D"), "B", 0.25, km=10))
    assert weights(added) == weights(BASELINE) | {"AD": 250, "DC": 500, "DD": 125}


def test_a_new_terminal_is_reached_through_its_neighbour():
    network = changed(c.AddTerminal(Terminal("D"), "B", 0.25, km=10)).network
    assert (list(network.km[3]), list(network.km[:, 3])) == ([120, 10, 210, 0], [110, 10, 220, 0])
    assert list(network.km_source[3, :3]) == [KmSource.SHORTEST_PATH, KmSource.LISTED, KmSource.SHORTEST_PATH]


def test_a_new_terminal_with_coordinates_gets_estimated_distances():
    baseline = Scenario(random_network(), Settings(hub_source="today"))
    network = changed(c.AddTerminal(Terminal("N", lat=-21, lon=-46), "A", 0.5), baseline=baseline).network
    assert set(network.km_source[-1, :-1]) == {KmSource.STRAIGHT_LINE}
    assert np.array_equal(network.km[:-1, :-1], baseline.network.km)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([c.CloseHub("B")], "B is not a hub"),
        ([c.OpenHub("Z")], "no terminal Z"),
        ([c.ScaleDemand(2, states=("RJ",))], "state RJ"),
        ([c.ForbidLane("A", "A")], "two different"),
        ([c.RemoveVehicle("van")], "no van"),
        ([c.RemoveVehicle("truck"), c.RemoveVehicle("carreta")], "at least one"),
        ([c.AddTerminal(Terminal("A"), "B", 0.5, km=1)], "already a terminal A"),
        ([c.AddTerminal(Terminal("D"), "B", 0.5)], "coordinates"),
    ],
)
def test_an_impossible_change_is_refused_in_words(changes, words):
    with pytest.raises(HubnetError, match=words):
        changed(*changes)


def test_a_change_describes_itself_with_terminal_names():
    described = c.ScaleDemand(0.85, ("A",), ("SP",), "from").describe({"A": "Contagem"}.get)
    assert str(described) == "Freight from Contagem, SP -15%"
    assert described.render("pt") == "Carga que sai de Contagem, SP -15%"
